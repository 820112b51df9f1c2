"""Least squares against the observations and the priors.

The uncertainty comes from refitting (the method of randomized maximum likelihood): each member
meets observations and priors shifted by their own errors. That is the exact posterior for a linear model, and
unlike a normal approximation it keeps every member on a curved ridge, where the hindcast follows the data.
All members step together, because a projection of hundreds costs little more than one.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np

from engine.decision.calibration.problem import Held, Problem, repeated
from engine.errors import InputError
from engine.projection.arrays import Array
from engine.projection.draws import Draws
from engine.study import parameters

_STARTS = 5
_DAMPINGS = np.array([0, 0, 0.3, 2, 10, 100, 1e4])  # Levenberg-Marquardt, all tried at once.
_LENGTHS = np.array([1, 0.5, 1, 1, 1, 1, 1])
_PRIOR_YEARS = 2  # The assumed error weighs as much as this many observations.


@dataclass(frozen=True)
class Targets:
    """By member: the observations' logs, their standard deviations, and the centres of the priors."""

    logs: Array
    sd: Array
    centres: Array

    def __getitem__(self, members: np.ndarray) -> "Targets":
        return Targets(self.logs[members], self.sd[members], self.centres[members])

    def cost(self, scores: Array, predicted: Array) -> Array:
        total = (((predicted - self.logs) / self.sd) ** 2).sum(-1) + ((scores - self.centres) ** 2).sum(-1)
        return np.nan_to_num(total, nan=np.inf)


def descend(
    problem: Problem,
    scores: Array,
    held: Held,
    targets: Targets,
    *,
    tolerance: float,
    rounds: int,
    first_slopes: Array | None = None,
) -> tuple[Array, Array, np.ndarray]:
    """Each member's best scores, its cost, and whether it stopped gaining more than `tolerance`."""
    scores, predicted = scores.copy(), problem.predict(scores, held)
    cost, active, tries = targets.cost(scores, predicted), np.arange(len(scores)), len(_DAMPINGS)
    for number in range(rounds):
        own, own_held = targets[active], {path: column[active] for path, column in held.items()}
        borrowed = first_slopes if number == 0 else None
        slopes = (problem.slopes(scores[active], own_held) if borrowed is None else borrowed) / own.sd[
            ..., None
        ]
        misfit = np.nan_to_num((own.logs - predicted[active]) / own.sd)
        downhill = np.einsum("mos,mo->ms", slopes, misfit) + own.centres - scores[active]
        curvatures, directions = np.linalg.eigh(slopes.swapaxes(1, 2) @ slopes)
        along = np.einsum("msd,ms->md", directions, downhill)[:, None]
        along = along * _LENGTHS[:, None] / (np.maximum(curvatures, 0)[:, None] + 1 + _DAMPINGS[:, None])
        trials = (scores[active][:, None] + along @ directions.swapaxes(1, 2)).reshape(-1, problem.size)
        outcomes = problem.predict(trials, repeated(own_held, tries))
        costs = targets[np.repeat(active, tries)].cost(trials, outcomes)
        best = costs.reshape(-1, tries).argmin(1) + tries * np.arange(len(active))
        gain = cost[active] - costs[best]
        better, taken = active[gain > 0], best[gain > 0]
        scores[better], predicted[better], cost[better] = trials[taken], outcomes[taken], costs[taken]
        active = active if borrowed is not None else active[gain > tolerance]
        if not len(active):
            break
    return scores, cost, ~np.isin(np.arange(len(scores)), active) & np.isfinite(cost)


@dataclass(frozen=True)
class Best:
    """The best fit. By series, `inflation` multiplies the stated variance and rests on `freedom` years."""

    problem: Problem
    scores: Array
    slopes: Array
    residuals: Array
    inflation: Array
    freedom: Array
    converged: bool

    @property
    def sd(self) -> Array:
        return self.problem.observed.sd * np.sqrt(self.inflation)[self.problem.observed.series]

    @property
    def precision(self) -> Array:
        weighted = self.slopes / self.sd[:, None]
        return weighted.T @ weighted + np.eye(self.problem.size)


def best_fit(task: tuple[Problem, int, Best | None]) -> Best:
    """From several starts, or from a fit like it. The fit and each series' scatter are updated in turn."""
    problem, seed, like = task
    with np.errstate(all="ignore"):
        problem, at = _with_scales_centred(problem), problem.observed
        starts = np.zeros((_STARTS, problem.size))
        starts[1:, : len(problem.free)] = np.random.default_rng(seed).normal(
            size=(_STARTS - 1, len(problem.free))
        )
        scores, inflation = starts if problem.free else starts[:1], np.ones(len(problem.series))
        if like and like.problem.size == problem.size:
            problem = dataclasses.replace(problem, scale_centres=like.problem.scale_centres)
            scores, inflation = like.scores[None], like.inflation
        for _ in range(12):
            sd = at.sd * np.sqrt(inflation)[at.series]
            targets = Targets(
                *(np.tile(row, (len(scores), 1)) for row in (at.logs, sd, np.zeros(problem.size)))
            )
            scores, cost, settled = descend(
                problem, scores, {}, targets, tolerance=0.3 if len(scores) > 1 else 0.02, rounds=40
            )
            converged, scores = bool(settled[cost.argmin()]), scores[[cost.argmin()]]
            residuals = at.logs - problem.predict(scores, {})[0]
            best = Best(
                problem, scores[0], problem.slopes(scores, {})[0], residuals, inflation, inflation, converged
            )
            best = _with_scatter_updated(best)
            if np.allclose(best.inflation, inflation, rtol=0.05):
                break
            inflation = best.inflation
    return best


def _with_scales_centred(problem: Problem) -> Problem:
    at = problem.observed
    projected = problem.project(np.zeros((1, problem.size)), {})[0][at.series, at.position]
    for number, series in enumerate(problem.series):
        none = (at.series == number) & (projected <= 1e-200) & (np.exp(at.logs) > 1.5 * at.offset)
        if none.any():
            year = problem.years[at.position[none][0]]
            cause = f"The model has no {series.title} in {year}, though some was observed."
            raise InputError(cause, "Check that year's regulation and effort, and the area.")
    gaps = np.bincount(at.series, at.logs - np.log(projected).clip(-30)) / np.bincount(at.series)
    return dataclasses.replace(problem, scale_centres=gaps)


def _with_scatter_updated(best: Best) -> Best:
    """Residual variance over the years that the fit has not used up. A stated error is never narrowed."""
    at, weighted = best.problem.observed, best.slopes / best.sd[:, None]
    leverage = (weighted.T * np.linalg.solve(best.precision, weighted.T)).sum(0)
    freedom = _PRIOR_YEARS + np.bincount(at.series, 1 - leverage).astype(float)
    inflation = (_PRIOR_YEARS + np.bincount(at.series, (best.residuals / at.sd) ** 2)) / freedom
    stated = np.array([bool(series.cv) for series in best.problem.series])
    return dataclasses.replace(best, inflation=np.maximum(inflation, stated), freedom=freedom)


@dataclass(frozen=True)
class Members:
    scores: Array
    values: dict[str, Array]
    hindcasts: Array  # [member, series, year], in the observations' units.
    adults: Array  # [member, population], in year 0.
    adults_unfitted: Array
    settled: np.ndarray


def refit(task: tuple[Best, int, range]) -> Members:
    """Each member also holds its own draw of every uncertain parameter that is not fitted."""
    best, seed, members = task
    problem, at = best.problem, best.problem.observed
    rng, count = np.random.default_rng([seed, members.start]), len(members)
    fitted = problem.values(best.scores[None])
    known = {place.path for place in parameters(problem.study)} - set(fitted)
    held = {
        path: column for path, column in Draws(problem.study, seed, members).by_path.items() if path in known
    }
    for classes in (each for each in problem.classes if not each.observed):
        held |= zip(classes.paths, classes.values(rng.normal(size=(classes.years, count))), strict=True)

    doubt = best.freedom / rng.chisquare(best.freedom, (count, len(best.freedom)))
    as_stated = [
        bool(series.cv) and more <= 1 for series, more in zip(problem.series, best.inflation, strict=True)
    ]
    sd = best.sd * np.sqrt(np.where(as_stated, 1, doubt))[:, at.series]
    targets = Targets(at.logs + sd * rng.normal(size=sd.shape), sd, rng.normal(size=(count, problem.size)))
    with np.errstate(all="ignore"):
        starts = np.tile(best.scores, (count, 1))
        scores, _, settled = descend(
            problem, starts, held, targets, tolerance=0.3, rounds=20, first_slopes=best.slopes
        )
        hindcasts = problem.scaled(problem.project(scores, held), scores)
        values = {**problem.values(scores), **held}
        adults = problem.adults_today(values, count), problem.adults_today({}, 1)[0]
    return Members(scores, values, hindcasts, *adults, settled)
