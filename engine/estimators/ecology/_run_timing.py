"""The fish that passed while a trap was out, from the shape of the run on either side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from engine.estimators.result import DRAWS

NEARBY_DAYS, CLOSE_DAYS = 16 * 7, 4 * 7
FEWEST_FISH, FEWEST_WEEKS = 20, 6


def run_curve(time: Any, highest: Any, peak: Any, start: Any, c: Any, d: Any) -> Any:
    """Parton and Innis's curve, as in Bernard's Table 4: nothing before `start`, and `highest` at `peak`."""
    x = np.maximum((time - start) / (peak - start), 1e-12)
    return highest * np.exp(c * np.log(x) + c / d * (1 - np.exp(np.minimum(d * np.log(x), 50))))


def _daily(days: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The curve by ln height, peak day, ln width, ln (lead ÷ width) and ln d, which data tell apart."""
    height, width, lead, d = (np.exp(np.clip(values[i], -12, 12)) for i in (0, 2, 3, 4))
    return run_curve(days, height, values[1], values[1] - lead * width, lead**2 / d, d)


@dataclass(frozen=True)
class Filled:
    """`daily` is the best rate on each day of the outage, and `draws` the possible totals."""

    daily: np.ndarray
    draws: np.ndarray
    peak_unseen: bool = False


def fill(catch: np.ndarray, watched: np.ndarray, outage: np.ndarray, rng: np.random.Generator) -> Filled:
    """`catch` and `watched` are by day; `outage` lists the days to fill.

    Days are pooled into weeks, since a trap is not emptied daily. A run with too few fish, or no clear
    peak, is filled at its mean rate in the four weeks on either side.
    """
    days = np.flatnonzero(watched)
    days = days[(days >= outage[0] - NEARBY_DAYS) & (days <= outage[-1] + NEARBY_DAYS)]
    if not catch[days].any():
        return Filled(np.zeros(len(outage)), np.zeros(DRAWS))
    _, week = np.unique(days // 7, return_inverse=True)
    seen, fish = np.bincount(week, catch[days]), catch[days].sum()
    level = np.bincount(week) * fish / len(days)

    def misfit(expected: np.ndarray) -> np.ndarray:
        expected = expected + 1e-3 * level  # A stray fish far from the run must not drag the curve to it.
        deviance = 2 * (scipy.special.xlogy(seen, seen / expected) - seen + expected)
        return np.sign(seen - expected) * np.sqrt(np.maximum(deviance, 0))

    def totals(means: np.ndarray, scatter: float) -> np.ndarray:
        return scatter * rng.poisson(np.minimum(means, 1e12) / scatter)

    if fish >= FEWEST_FISH and np.count_nonzero(seen) >= FEWEST_WEEKS:
        centre = np.average(days, weights=catch[days])
        width = max(np.sqrt(np.average((days - centre) ** 2, weights=catch[days])), 4.0)
        prior, loose = (
            np.array([np.log(seen.max() / 7), centre, np.log(width), np.log(5), np.log(2)]),
            [2, 60, 1, 0.5, 0.7],
        )

        def residuals(values: np.ndarray, scatter: float) -> np.ndarray:
            weekly = np.bincount(week, _daily(days, values))
            return np.concatenate([misfit(weekly) / np.sqrt(scatter), (values - prior) / loose])

        rough = scipy.optimize.least_squares(residuals, prior, x_scale=loose, args=(1.0,))
        deviance = float(np.sum(rough.fun[: len(seen)] ** 2))
        expected = np.bincount(week, _daily(days, rough.x))
        scatter = max(1.0, deviance / max(int(np.count_nonzero((expected > 0.5) | (seen > 0))) - 3, 1))
        if (np.sum(misfit(level) ** 2) - deviance) / scatter > 8:
            best = scipy.optimize.least_squares(residuals, rough.x, x_scale=loose, args=(scatter,))
            drawn = rng.multivariate_normal(best.x, np.linalg.inv(best.jac.T @ best.jac), DRAWS)
            means = _daily(outage, drawn.T[:, :, None]).sum(axis=1)
            return Filled(
                _daily(outage, best.x), totals(means, scatter), bool(outage[0] <= best.x[1] <= outage[-1])
            )

    scatter = max(1.0, float(np.sum((seen - level) ** 2 / level)) / max(len(seen) - 1, 1))
    distance = np.maximum(outage[0] - days, days - outage[-1])
    close = days[distance < distance.min() + CLOSE_DAYS]
    rates = rng.gamma(catch[close].sum() / scatter, scatter / len(close), DRAWS)
    return Filled(np.full(len(outage), catch[close].mean()), totals(rates * len(outage), scatter))
