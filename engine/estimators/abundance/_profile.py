"""The most likely abundance, and its profile-likelihood interval."""

from dataclasses import dataclass

import numpy as np

from engine.estimators.regression import PROFILE_DROP
from engine.estimators.solvers import Curve, crossing, maximise

_WIDEST = 10_000  # An abundance this many times the catch stands for "no limit".


@dataclass(frozen=True)
class Profile:
    """For each site: the peak and its limits, infinite where the likelihood sets none."""

    best: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def _search_space(log_likelihood: Curve, caught: np.ndarray) -> tuple[Curve, np.ndarray]:
    """The likelihood against log(1 + fish not caught), and the far end of that axis."""
    return lambda missed: log_likelihood(caught[:, None] + np.expm1(missed)), np.log(_WIDEST * (caught + 1))


def most_likely(log_likelihood: Curve, caught: np.ndarray, rounds: int = 12) -> np.ndarray:
    curve, far = _search_space(log_likelihood, caught)
    return caught + np.expm1(maximise(curve, np.zeros(len(caught)), far, rounds))


def profile(log_likelihood: Curve, caught: np.ndarray | float) -> Profile:
    """Limits are whole fish, rounded outwards, and never below the number `caught`."""
    caught = np.atleast_1d(np.asarray(caught, dtype=float))
    curve, far = _search_space(log_likelihood, caught)
    near = np.zeros(len(caught))
    peak = maximise(curve, near, far)
    level = curve(peak[:, None])[:, 0] - PROFILE_DROP
    lower, upper = crossing(curve, level, peak, near), crossing(curve, level, peak, far)
    return Profile(
        best=np.where(peak > far - 1, np.inf, caught + np.expm1(peak)),
        lower=np.maximum(np.floor(caught + np.expm1(lower)), caught),
        upper=np.where(upper >= far, np.inf, np.ceil(caught + np.expm1(upper))),
    )
