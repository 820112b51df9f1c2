"""The candidate movement models, fitted by likelihood or sampled."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.bayes.chains import Posterior, sample_posteriors
from engine.estimators.bayes.comparison import compare, comparison_table
from engine.estimators.bayes.priors import prior_chart
from engine.estimators.bayes.verdict import worst_of
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.tagging.design import Design
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.likelihood import Rates, Releases, outcome_probabilities
from engine.estimators.tagging.maximum import Maximum, maximise
from engine.estimators.tagging.movement_options import MovementOptions
from engine.estimators.tagging.values import (
    described,
    likelihood_comparison,
    likelihood_values,
    likelihood_verdict,
    names_of,
)

_MODELS = "engine.estimators.tagging._movement_model"
_CLEAR_LEAD = 2.0  # In AICc: what the model with more parameters must gain to be preferred.
_RELEASES_FOR_EACH_FREE_MOVE = 5


@dataclass(frozen=True)
class Candidate:
    name: str
    histories: Histories
    design: Design
    separate: bool
    shown_if_best: bool = True


@dataclass
class Chosen:
    """The model to show, with its rates and the part of the result that depends on how it was fitted."""

    candidate: Candidate
    rates: Rates
    parameters: float
    fit: Fit = field(default_factory=Fit)


def candidates(histories: Histories, options: MovementOptions, gravity: bool) -> list[Candidate]:
    """The simplest first."""

    def candidate(name: str, assigned: Histories, separate: bool, shown_if_best: bool = True) -> Candidate:
        if not separate and "stock" not in (options.survival, options.detection):
            assigned = assigned.in_one_stock()
        effects = ["season"] * (len(histories.seasons) > 1) + ["stock"] * separate
        matrices = "-and-".join(effects) or "constant"
        design = Design.of(assigned, options.survival, options.detection, matrices, gravity)
        return Candidate(
            f"{'gravity' if gravity else 'free'}, {name}", assigned, design, separate, shown_if_best
        )

    found = []
    if options.stocks != "separate":
        found.append(candidate("one matrix for all fish", histories.assigned_at(options.cutoffs[0]), False))
    if options.stocks != "shared":
        cutoffs = options.cutoffs if histories.assignment is not None else options.cutoffs[:1]
        for cutoff in dict.fromkeys(cutoffs):
            name = "one for each stock" + f" (assigned at {cutoff:.0%})" * (histories.assignment is not None)
            found.append(candidate(name, histories.assigned_at(cutoff), True, cutoff == cutoffs[0]))
    return found


def forms(histories: Histories, options: MovementOptions) -> list[bool]:
    """Whether each form worth fitting is gravity. With two areas the forms are the same model."""
    if options.matrix != "automatic":
        return [options.matrix == "gravity"]
    moves = candidates(histories, options, gravity=False)[0].design.sizes[2]
    enough = Releases.of(histories).count.sum() >= _RELEASES_FOR_EACH_FREE_MOVE * moves
    return [True, False] if enough and len(histories.areas) > 2 else [True]


def _maximise(candidate: Candidate) -> Maximum:
    if sum(candidate.design.sizes) > 1500:
        raise InputError(
            f"The model has {sum(candidate.design.sizes):,} parameters, which is too many.",
            "Choose gravity movement or fewer areas.",
        )
    return maximise(candidate.design, Releases.of(candidate.histories))


def _best_by_aicc(
    models: list[Candidate], sample: Sample, share: float
) -> tuple[Candidate, dict[str, Maximum]]:
    fitted = dict(zip((c.name for c in models), sample.mapper(_maximise, models, share=share), strict=True))
    eligible = [candidate for candidate in models if candidate.shown_if_best]
    lowest = min(fitted[candidate.name].aicc for candidate in eligible)
    close = [candidate for candidate in eligible if fitted[candidate.name].aicc <= lowest + _CLEAR_LEAD]
    return min(close, key=lambda candidate: sum(candidate.design.sizes)), fitted


def _likelihood_values(task: tuple[Maximum, Histories, np.random.Generator]) -> tuple[list[Value], list[str]]:
    with np.errstate(all="ignore"):
        return likelihood_values(*task)


def by_likelihood(histories: Histories, options: MovementOptions, sample: Sample) -> Chosen:
    models = [c for gravity in forms(histories, options) for c in candidates(histories, options, gravity)]
    chosen, fitted = _best_by_aicc(models, sample, share=0.7)
    best = fitted[chosen.name]
    [(values, warnings)] = sample.mapper(
        _likelihood_values, [(best, chosen.histories, sample.rng)], share=0.25
    )
    fit = Fit(
        values=values,
        warnings=warnings,
        tables=[likelihood_comparison(fitted, chosen.name)],
        convergence=likelihood_verdict(best),
        details={"deviance": best.deviance},
    )
    rates = chosen.design.layout.rates(*best.objective.probabilities(best.logits))
    return Chosen(chosen, rates, best.parameters, fit)


def by_sampling(histories: Histories, options: MovementOptions, sample: Sample) -> Chosen:
    fit, (gravity, *others) = Fit(), forms(histories, options)
    if others:
        simplest = [candidates(histories, options, form)[0] for form in (True, False)]
        better, fitted = _best_by_aicc(simplest, sample, share=0.05)
        gravity = better.design.gravity
        fit.tables.append(likelihood_comparison(fitted, better.name))
    models = candidates(histories, options, gravity)
    model = f"{_MODELS}:{'gravity' if gravity else 'free'}"
    data = [_sampler_data(candidate, options) for candidate in models]
    posteriors = sample_posteriors(model, data, options, sample.rng, sample.mapper, share=0.87)
    position = 0
    if len(models) > 1:
        by_fish = sample.mapper(
            _log_likelihood_by_fish, list(zip(models, posteriors, strict=True)), share=0.03
        )
        scores = compare(
            dict(zip((c.name for c in models), by_fish, strict=True)), sample.rng, histories.count
        )
        fit.tables.insert(0, comparison_table(scores))
        simple, other = scores[models[0].name], scores[models[1].name]
        position = int(
            models[1].shown_if_best and simple.waic - other.waic > max(simple.se, other.se, _CLEAR_LEAD)
        )
    chosen, posterior = models[position], posteriors[position]
    flat = np.hstack([posterior[name].reshape(len(posterior["phi"]), -1) for name in ("phi", "p", "psi")])
    for (parameter, at), draws in zip(
        names_of(chosen.design, chosen.histories), flat.round(6).T, strict=True
    ):
        # Means, unlike medians, keep each row of a matrix summing to 1.
        centre = {"value": draws.mean()} if parameter == "psi" else {}
        fit.values.append(Value.from_draws(parameter, draws, at=at, **centre))
    priors = {
        "phi": scipy.stats.beta(options.survival_prior_a, options.survival_prior_b),
        "p": scipy.stats.beta(options.detection_prior_a, options.detection_prior_b),
    }
    for parameter, prior in priors.items():
        least_known = max((v for v in fit.values if v.parameter == parameter), key=lambda value: value.se)
        title = described(least_known)
        fit.charts.append(
            prior_chart(title[0].upper() + title[1:], "Probability", prior, np.array(least_known.draws))
        )
    fit.convergence = worst_of({c.name: each.convergence for c, each in zip(models, posteriors, strict=True)})
    rates = chosen.design.layout.rates(*(posterior[name].mean(0) for name in ("phi", "p", "psi")))
    return Chosen(chosen, rates, sum(chosen.design.sizes), fit)


def _sampler_data(candidate: Candidate, options: MovementOptions) -> dict:
    design = candidate.design
    cells, fish = Releases.of(candidate.histories).tally()
    matrices, areas = len(design.matrices), design.areas
    return {
        "layout": design.layout,
        "cells": cells,
        "fish": fish,
        "phi_shapes": np.outer(
            [options.survival_prior_a, options.survival_prior_b], np.ones(len(design.phi))
        ),
        "p_shapes": np.outer([options.detection_prior_a, options.detection_prior_b], np.ones(len(design.p))),
        "gravity_sd": np.full((matrices, areas), float(options.gravity_prior_sd)),
        "concentration": np.full((matrices, areas, areas), float(options.free_prior_fish)),
    }


def _log_likelihood_by_fish(task: tuple[Candidate, Posterior]) -> np.ndarray:
    """[draw, history]."""
    candidate, posterior = task
    releases, layout = Releases.of(candidate.histories), candidate.design.layout
    cells, histories = releases.cells, len(candidate.histories.count)
    chances = (
        outcome_probabilities(layout.rates(*draw)).ravel()[cells]
        for draw in zip(posterior["phi"], posterior["p"], posterior["psi"], strict=True)
    )
    return np.array([np.bincount(releases.history, np.log(chance), histories) for chance in chances])
