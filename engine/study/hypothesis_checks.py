"""That the study stays valid under each of its hypotheses."""

from collections import deque
from collections.abc import Iterator
from hashlib import sha256

from engine.errors import InputError, Problem
from engine.study.editing import under_hypothesis
from engine.study.fields import Parameter
from engine.study.paths import Place, find
from engine.study.schema import Hypothesis, Study

# Digests of a fishery with a hypothesis that passed, and that only sets its parameters. No check of a rule or
# an objective reads a parameter, so an edit to those need not wait for the whole study to be checked again.
_passed: deque[bytes] = deque(maxlen=256)


def hypothesis_problems(study: Study) -> Iterator[Problem]:
    changing = [one for one in study.hypotheses if one.values or one.draws]
    fishery = sha256(study.fishery.model_dump_json().encode()).hexdigest() if changing else ""
    for hypothesis in changing:
        digest = sha256(f"{fishery} {hypothesis!a}".encode()).digest()
        if digest in _passed:
            continue
        try:
            _check(study, hypothesis)
        except InputError as error:
            field = f"hypotheses.{hypothesis.name}"
            for problem in error.problems:
                yield Problem(f"{problem.field}: {problem.cause}".removeprefix(": "), problem.mend, field)
        else:
            if all(_sets_parameters(study, path) for path in hypothesis.values):
                _passed.append(digest)


def _check(study: Study, hypothesis: Hypothesis) -> None:
    if not all(path.startswith(("fishery.", "regulations.")) for path in hypothesis.values):
        raise InputError("A hypothesis is about the fishery or a rule.", "Start each path with “fishery.”.")
    if None in hypothesis.values.values():
        raise InputError("A hypothesis cannot clear a value.", "Give it a value, or remove its path.")
    if _outline(under_hypothesis(study, hypothesis)) != _outline(study):
        raise InputError("It changes what the results are listed by.", "Change values only, not names.")


def _sets_parameters(study: Study, path: str) -> bool:
    def is_parameter(place: Place | None) -> bool:
        return place is not None and isinstance(place.value, Parameter)

    places = find(study, path)
    return path.startswith("fishery.") and all(
        is_parameter(one) or is_parameter(one.parent) for one in places
    )


def _outline(study: Study) -> list[list[str]]:
    fishery = study.fishery
    return [study.regulation_names, fishery.area_names, fishery.population_names, fishery.angler_names]
