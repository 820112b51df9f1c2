"""Cormack-Jolly-Seber survival by maximum likelihood."""

import itertools
from typing import Literal

from pydantic import Field

from engine.estimators.declaration import Method
from engine.estimators.result import Fit
from engine.estimators.sample import Sample
from engine.estimators.tagging.design import Design
from engine.estimators.tagging.goodness import check_fit, rate_charts
from engine.estimators.tagging.likelihood import Releases
from engine.estimators.tagging.maximum import maximise
from engine.estimators.tagging.options import FAMILY, FISH_TABLES, HistoryOptions
from engine.estimators.tagging.reading import prepare, read_histories
from engine.estimators.tagging.uses import SET_SURVIVAL
from engine.estimators.tagging.values import (
    PARAMETERS,
    likelihood_comparison,
    likelihood_values,
    likelihood_verdict,
    survival_results,
)

Effect = Literal["constant", "time", "group", "time-and-group", "season"]
_MOST_OCCASIONS_COMPARED = 20

SURVIVAL_ASSUMPTIONS = (
    "Survival is apparent survival. Fish that leave for good, lose their tag or are caught and not reported "
    "count as dead.",
    "Tagged fish of one group share the same chances, and tagging does not change them.",
    "Occasions are short beside the time between them. Gathering detections over a long occasion blurs when "
    "a fish died.",
    "A detected tag is in a living fish. Remove the detections of tags that lie still by a receiver.",
)


class CjsOptions(HistoryOptions):
    survival: Effect = Field("constant", title="Survival varies by", description="Constant, or by what.")
    detection: Effect = Field("constant", title="Detection varies by", description="Constant, or by what.")


def fit(sample: Sample, options: CjsOptions) -> Fit:
    histories, tables = read_histories(sample, options, least_occasions=3)
    releases = Releases.of(histories)
    chosen = (options.survival, options.detection)
    effects = ["constant"] + ["time"] * (len(histories.occasions) <= _MOST_OCCASIONS_COMPARED)
    effects += ["group"] * (len(histories.stocks) > 1)
    models = {
        _name(*pair): maximise(Design.of(histories, *pair), releases)
        for pair in dict.fromkeys([chosen, *itertools.product(effects, effects)])
    }
    best = models[_name(*chosen)]
    design = best.objective.design
    values, warnings = likelihood_values(best, histories, sample.rng)
    yearly, details, sentence = survival_results(values, design, histories)
    rates = design.layout.rates(*best.objective.probabilities(best.logits))
    chart, misfit = check_fit(histories, rates, best.parameters)
    leader = min(models, key=lambda name: models[name].aicc)
    if (lead := best.aicc - models[leader].aicc) > 10:
        warnings.append(f"Another model fits far better ({leader}, by {lead:.0f} in AICc). Try it.")
    return Fit(
        values=[*values, *yearly],
        sentence=sentence,
        warnings=[*warnings, *misfit],
        charts=[*rate_charts(values), chart],
        tables=[likelihood_comparison(models, _name(*chosen)), *tables],
        convergence=likelihood_verdict(best),
        details={**details, "deviance": best.deviance},
    )


def _name(survival: str, detection: str) -> str:
    words = [
        effect if effect == "constant" else f"by {effect.replace('-', ' ')}"
        for effect in (survival, detection)
    ]
    return f"survival {words[0]}, detection {words[1]}"


METHOD = Method(
    name="cjs",
    title="Survival from tags (Cormack-Jolly-Seber)",
    family=FAMILY,
    question="What share of tagged fish survive from one occasion to the next?",
    inputs={"histories": ("tag", "occasion"), "detections": ("tag", "time")},
    parameters={name: PARAMETERS[name] for name in ("phi", "p")},
    fit=fit,
    options=CjsOptions,
    by=("species",),
    prepare=prepare,
    tables=FISH_TABLES,
    uses=(SET_SURVIVAL,),
    assumptions=SURVIVAL_ASSUMPTIONS,
    source="Lebreton, Burnham, Clobert and Anderson (1992), Modeling survival and testing biological "
    "hypotheses using marked animals",
    order=10,
)
