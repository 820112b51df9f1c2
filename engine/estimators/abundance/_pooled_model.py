"""Talbot's four estimators: the fit of capture across sites, and each site's abundance under it."""

from dataclasses import dataclass

import numpy as np

from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._pooling import Capture, Sites, fit_capture, likelihood_of
from engine.estimators.abundance._profile import most_likely
from engine.estimators.abundance.carle_strub import best_whole

EXTRA = {"declining": "gamma", "habitat": "slope"}  # The parameter that a variant adds.


@dataclass(frozen=True)
class Pooled:
    """`gain` is twice the log-likelihood that the variant's extra parameter adds."""

    numbers: np.ndarray
    capture: Capture
    gain: float = np.nan


def pooled_removal(
    catches: list[np.ndarray], variant: str = "beta", habitat: np.ndarray | None = None
) -> Pooled:
    sites = Sites.of(catches, habitat)
    telling = sites.only(sites.informative)
    capture, height = fit_capture(telling, ["level", "sd"], Capture())
    gain = np.nan
    if variant in EXTRA:
        capture, richer = fit_capture(telling, ["level", "sd", EXTRA[variant]], capture)
        gain = max(2 * (richer - height), 0)
    curve = likelihood_of(sites, capture)
    numbers = best_whole(curve, most_likely(curve, sites.caught))
    if variant == "combined":
        numbers = np.maximum(numbers * _mean_ratio(telling, numbers[sites.informative]), sites.caught)
    return Pooled(numbers, capture, gain)


def _mean_ratio(sites: Sites, pooled: np.ndarray) -> float:
    """Equation 12: the mean of single-site over pooled estimates, at the sites where the former converges."""
    caught, passes, gone = sites.caught[:, None], sites.passes[:, None], sites.gone[:, None]

    def exact(number: np.ndarray) -> np.ndarray:
        return removal.log_orderings(number, caught) + removal.binomial_peak(caught, passes * number - gone)

    alone = most_likely(exact, sites.caught)
    converged = alone <= np.maximum(1000, 5 * pooled)  # Talbot drops estimates above 1,000.
    return float(np.mean(alone[converged] / pooled[converged])) if converged.any() else 1.0
