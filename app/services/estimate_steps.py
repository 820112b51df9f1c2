"""The order in which estimates should enter a fishery, and which of them a study has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from engine.estimators import Method
from engine.estimators.before_and_after import Outcome
from engine.study import Parameter, Study, parameters

_CITED = re.compile(r"\(estimate (\w+)\)")
_NOTICEABLE = 0.05


@dataclass(frozen=True)
class Step:
    """`uses` are the names of the uses that take it, and `path` finds the parameters that they set.

    A step with `matches` is solved for that metric of the fishery as it stands, so earlier steps undo it.
    """

    title: str
    takes: str
    uses: tuple[str, ...]
    path: str
    matches: str = ""
    kind: str = ""  # The only kind of survey from which it is suggested.

    def values(self, study: Study) -> list[Parameter]:
        return [place.value for place in parameters(study) if re.search(self.path, place.path)]

    def use_of(self, method: Method) -> str | None:
        """The name of the method's use that takes this step."""
        return next((use.name for use in method.uses if use.name in self.uses), None)

    def cited(self, study: Study) -> str | None:
        """The id of the estimate that the study has this from."""
        return next((found[1] for one in self.values(study) if (found := _CITED.search(one.source))), None)


STEPS = (
    Step("Growth", "lengths and ages", ("growth",), r"\.growth\.linf_mm$"),
    Step("Weight at length", "lengths and weights", ("weight",), r"\.growth\.weight_b$"),
    Step("Maturity", "fish scored for maturity", ("maturity",), r"\.maturity\."),
    Step("Eggs at length", "egg counts", ("eggs",), r"\.fecundity\."),
    Step("Natural survival", "ages or tags", ("survival",), r"\.survival\.yearly$"),
    Step("Length of a trip", "angler interviews", ("trips",), r"\.trip_hours$"),
    Step("Voluntary release", "angler interviews", ("release",), r"\.voluntary_release$"),
    Step("Effort", "angler counts", ("effort",), r"\.effort_hours$", kind="angler_counts"),
    Step("Number of fish", "passes or marks", ("scale",), r"\.(unfished|most)_recruits$", "abundance"),
    Step(
        "Catchability",
        "angler interviews",
        ("catch-rate", "catchability"),
        r"\.(catchability|unfished_catch_per_trip)$",
        "cpue",
    ),
)


def citation(estimate_id: str) -> str:
    """The words of a source by which `Step.cited` knows the estimate."""
    return f"(estimate {estimate_id})"


def suggested(methods: Sequence[Method], kind: str | None) -> dict[Step, Method]:
    """For each step that a survey of this kind can give, the first of these methods that takes it."""
    possible = [step for step in STEPS if step.kind in ("", kind)]
    return {step: method for method in reversed(methods) for step in possible if step.use_of(method)}


def still_to_take(study: Study, use: str, outcomes: Sequence[Outcome]) -> list[Step]:
    """What follows a use that had these outcomes: later steps that the study lacks, and matches to redo."""
    later = next((STEPS[at + 1 :] for at, step in enumerate(STEPS) if use in step.uses), STEPS)
    undone = [step for step in STEPS if step.matches in _moved(outcomes) and step.cited(study)]
    wanted = [*undone, *(step for step in later if step.matches or not step.cited(study))]
    return [step for step in STEPS if step in wanted and use not in step.uses]


def upsets(before: Study, after: Study, outcomes: Sequence[Outcome]) -> list[str]:
    """A note for each match to a survey that this change leaves in place and noticeably undoes."""
    moved = _moved(outcomes)
    return [
        f"“{step.title}” was matched to a survey, and this change moves the fishery away from that match. "
        "Use that estimate again afterwards."
        for step in STEPS
        if step.matches in moved and step.cited(before) and step.values(before) == step.values(after)
    ]


def _moved(outcomes: Sequence[Outcome]) -> set[str]:
    return {one.metric for one in outcomes if abs(one.after - one.before) > _NOTICEABLE * one.before}
