"""Fits the fishery to its past under each hypothesis, so that each starts from a state that was seen."""

from typing import TYPE_CHECKING

import numpy as np

from engine.decision.calibration.past import fingerprint, with_history
from engine.decision.calibration.problem import Problem
from engine.decision.calibration.request import HistoryRequest
from engine.decision.calibration.solving import best_fit, refit
from engine.decision.calibration.unknowns import unknowns, year_classes
from engine.errors import InputError
from engine.study import Study, set_by_hypotheses, set_values, under_hypothesis
from engine.study.size import cells_per_replicate
from engine.work import Mapper, in_process

if TYPE_CHECKING:
    from engine.estimators.result import Fit

_MEMBERS_A_TASK = 25
_LEAST_REFITS = 20
_MOST_SCORES = 500
_MOST_WORK = 4e10  # Cells projected through a year, for one round of every refit.


def _problems(study: Study, request: HistoryRequest) -> tuple[Study, list[Problem]]:
    fishery = study.fishery
    for series in request.series:
        for name, known in ((series.population, fishery.population_names), (series.area, fishery.area_names)):
            if name and name not in known:
                raise InputError(
                    f"The fishery has no “{name}”.", f"Use one of: {', '.join(known)}.", "series"
                )
    study = with_history(study, request)
    average = {path: 1.0 for classes in year_classes(study, request) for path in classes.paths}
    study, replaced, problems = set_values(study, average), set_by_hypotheses(study), []
    for hypothesis in study.hypotheses:
        settled = under_hypothesis(study, hypothesis)
        free = unknowns(settled, request)
        if masked := next((unknown for unknown in free if unknown.path in replaced), None):
            cause = f"“{masked.label}” is set by the hypothesis {replaced[masked.path][0]}."
            raise InputError(cause, "Do not free it, or take it out of the hypotheses.", "free")
        classes = year_classes(settled, request)
        settled = set_values(settled, {path: 1.0 for each in classes for path in each.paths})
        problems.append(Problem(settled, request.series, free, classes, np.zeros(len(request.series))))
    if not all(problem.in_model for problem in problems):
        mend = "Free a parameter, or give the observed populations good and bad years."
        raise InputError("There is nothing to fit.", mend, "free")
    years, scores = study.projection.burn_in_years + len(problems[0].years), max(p.in_model for p in problems)
    refits = _refits_each(request, len(problems)) * len(problems)
    if scores > _MOST_SCORES or cells_per_replicate(fishery) * years * scores * refits > _MOST_WORK:
        mend = "Shorten the past, observe fewer populations, or ask for fewer refits."
        raise InputError(f"A fit of {scores} unknowns in this fishery is too large.", mend)
    return study, problems


def _refits_each(request: HistoryRequest, hypotheses: int) -> int:
    return max(request.draws // hypotheses, _LEAST_REFITS)


def check_request(study: Study, request: HistoryRequest) -> None:
    """Refuses at once what a fit would refuse later."""
    _problems(study, request)


def fit_to_history(study: Study, request: HistoryRequest, mapper: Mapper = in_process) -> "Fit":
    """The hindcasts and fitted values. `start_from_fit` puts them into the study."""
    from engine.decision.calibration.report import report  # It brings pandas, which start-up does without.

    with_past, problems = _problems(study, request)
    [first] = mapper(best_fit, [(problems[0], request.seed, None)], share=0.15)
    bests = [
        first,
        *mapper(best_fit, [(problem, request.seed, first) for problem in problems[1:]], share=0.1),
    ]
    each = _refits_each(request, len(problems))
    parts = [range(i, min(i + _MEMBERS_A_TASK, each)) for i in range(0, each, _MEMBERS_A_TASK)]
    done = list(mapper(refit, [(best, request.seed, part) for best in bests for part in parts], share=0.75))
    members = [done[i : i + len(parts)] for i in range(0, len(done), len(parts))]
    fit = report(with_past, bests, members)
    fit.details["fingerprint"] = fingerprint(study)
    return fit
