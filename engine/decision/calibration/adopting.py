"""Starts projections from a fitted state: each replicate relives the past with one refit's values."""

from typing import TYPE_CHECKING, Any

import numpy as np

from engine.decision.calibration.past import FIT_NAME, fingerprint, without_earlier_fit
from engine.errors import InputError
from engine.study import JointDraws, Study, add_draws, get_value, set_values, under_hypothesis

if TYPE_CHECKING:
    from engine.estimators.result import Fit

_MOST_NOTES = 20


def start_from_fit(study: Study, fit: "Fit", citation: str = "", override: str = "") -> Study:
    """`override` is the reason to use a fit that did not converge; the study records it."""
    if fingerprint(study) != fit.details["fingerprint"]:
        cause = "The fishery, its hypotheses or its current regulation have changed since this fit."
        raise InputError(cause, "Fit it again.")
    source, notes = f"{FIT_NAME}{citation and f' ({citation})'}.", []
    if fit.convergence and not fit.convergence.converged:
        if not override.strip():
            mend = "Fit it again, or give your reason for using it anyway; the study will record that reason."
            raise InputError(fit.convergence.verdict, mend, "override")
        notes.append(f"{FIT_NAME} did not converge, and was used anyway: {override.strip()}")
        source = f"{source} {notes[0]}"
    if not fit.details["follows"]:
        notes.append(f"{FIT_NAME}: the model could not fully follow the past, so it may lack something.")

    def fitted(value: float) -> dict[str, Any]:
        return {"value": float(f"{value:.5g}"), "status": "fitted", "source": source}

    study = without_earlier_fit(study)
    notes = [*notes, *study.notes][:_MOST_NOTES]
    study = set_values(study, {"fishery.history": fit.details["history"], "notes": notes})
    study = set_values(study, {path: fitted(value) for path, value in fit.details["fitted"].items()})
    hypotheses = []
    for hypothesis, own in zip(study.hypotheses, fit.details["draws"], strict=True):
        joint = JointDraws(name=FIT_NAME, paths=own["paths"], rows=own["rows"], source=source)
        if len(study.hypotheses) == 1 and not (hypothesis.values or hypothesis.draws):
            return add_draws(study, _spanning_values(joint, study))
        # The fishery keeps the pooled values, and each hypothesis brings its own.
        medians = dict(zip(own["paths"], np.median(own["rows"], axis=0), strict=True))
        values = hypothesis.values | {path: fitted(medians[path]) for path in own["fitted"]}
        hypothesis = hypothesis.model_copy(update={"values": values})
        joint = _spanning_values(joint, under_hypothesis(study, hypothesis))
        hypotheses.append(hypothesis.model_copy(update={"draws": [*hypothesis.draws, joint]}))
    return set_values(study, {"hypotheses": hypotheses})


def _spanning_values(joint: JointDraws, study: Study) -> JointDraws:
    """A held parameter whose few draws all miss its own value keeps the distribution that it had."""
    columns = np.array(joint.rows).T
    kept = [
        i
        for i, (path, column) in enumerate(zip(joint.paths, columns, strict=True))
        if column.min() <= float(f"{get_value(study, path).value:.5g}") <= column.max()
    ]
    return joint.model_copy(
        update={"paths": [joint.paths[i] for i in kept], "rows": columns[kept].T.tolist()}
    )
