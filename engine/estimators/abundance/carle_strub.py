"""Carle and Strub's removal estimate: the likelihood weighted by a Beta prior on capture probability."""

import numpy as np
import scipy
from pydantic import Field

from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._passes import (
    PassOptions,
    passes_of,
)
from engine.estimators.abundance._profile import most_likely, profile
from engine.estimators.result import Fit
from engine.estimators.sample import Sample
from engine.estimators.solvers import Curve


class CarleStrubOptions(PassOptions):
    alpha: float = Field(
        1.0,
        gt=0,
        le=1e4,
        title="Prior: fish caught",
        description="Alpha of the Beta prior on capture probability.",
    )
    beta: float = Field(
        1.0,
        gt=0,
        le=1e4,
        title="Prior: fish missed",
        description="Beta of that prior. 1 and 1 favour no value.",
    )


def weighted_likelihood(
    number: np.ndarray,
    caught: np.ndarray | float,
    passes: np.ndarray | float,
    gone: np.ndarray | float,
    alpha: np.ndarray | float,
    beta: np.ndarray | float,
) -> np.ndarray:
    """log of N! / (N - T)! x B(T + a, J N - X - T + b) / B(a, b), where `gone` is X = sum (J - j) C_j."""
    misses = np.maximum(passes * number - gone - caught, 0)
    weight = scipy.special.betaln(caught + alpha, misses + beta) - scipy.special.betaln(alpha, beta)
    return removal.log_orderings(number, caught) + weight


def best_whole(curve: Curve, near: np.ndarray) -> np.ndarray:
    """The better of the whole numbers on either side of each peak; the smaller if they tie."""
    below = np.floor(near)
    heights = curve(below[:, None] + np.array([0, 1]))
    return below + (heights[:, 1] > heights[:, 0] + 1e-12)


def carle_strub(catches: np.ndarray, alpha: float = 1.0, beta: float = 1.0) -> removal.Removal:
    caught, gone = catches.sum(), removal.removed_before(catches).sum()

    def weighted(number: np.ndarray) -> np.ndarray:
        return weighted_likelihood(number, caught, len(catches), gone, alpha, beta)

    number = best_whole(weighted, most_likely(weighted, np.array([caught])))[0]
    limits = profile(weighted, caught)
    return removal.constant_chance(number, (limits.lower[0], limits.upper[0]), catches)


def fit(sample: Sample, options: CarleStrubOptions) -> Fit:
    passes = passes_of(sample, options)
    return removal.removal_fit(passes, lambda catches: carle_strub(catches, options.alpha, options.beta))


METHOD = removal.method(
    name="carle-strub",
    title="Removal (Carle-Strub)",
    order=1,
    question="How many fish are in each site, from two or more removal passes?",
    options=CarleStrubOptions,
    fit=fit,
    assumptions=(
        removal.CLOSED,
        removal.EQUAL_EFFORT,
        removal.EQUAL_CHANCE,
        removal.RUNS_LOW,
        "The standard error is Zippin's. The interval follows the weighted likelihood, so it is lopsided.",
    ),
    source="Carle and Strub (1978), A new method for estimating population size from removal data.",
)
