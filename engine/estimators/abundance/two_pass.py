"""Two removal passes, allowing for fish that left between them."""

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._passes import (
    PassOptions,
    passes_of,
)
from engine.estimators.abundance._profile import profile
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


def two_pass(first: float, second: float, escaped: float = 0.0) -> removal.Removal:
    """N = c1 (c1 + m) / (c1 - c2), with the delta method's variance for a fixed N.

    Bernard treats the three counts as Poisson, which adds N to this variance. Without escapes it is Seber's.
    """
    if first <= second:
        return removal.Removal(np.inf, np.nan, (np.nan, np.inf), np.zeros(2))
    counts, fall = np.array([first, second, escaped]), first - second
    number = first * (first + escaped) / fall
    slopes = np.array([2 * first + escaped - number, number, first]) / fall
    chance = first / number
    chance_slopes = np.array([1 - chance, -1, -chance]) / (first + escaped)

    def log_likelihood(total: np.ndarray) -> np.ndarray:
        left = total - first - escaped
        share = (first + second) / (total + left)
        orderings = removal.log_orderings(total, first) + removal.log_orderings(left, second)
        misses = np.maximum(total + left - first - second, 0)
        return orderings + (first + second) * np.log(share) + scipy.special.xlog1py(misses, -share)

    found = profile(log_likelihood, counts.sum())
    return removal.Removal(
        number=number,
        se=np.sqrt(max(counts @ slopes**2 - number, 0)),
        limits=(found.lower[0], found.upper[0]),
        chances=np.full(2, chance),
        chance_se=np.sqrt(counts @ chance_slopes**2),
        remark=f"This includes {escaped:g} that escaped." if escaped else "",
    )


def fit(sample: Sample, options: PassOptions) -> Fit:
    passes = passes_of(sample, options)
    if len(passes.catches) > 2:
        cause = f"There are {len(passes.catches)} passes, and this method takes two."
        raise InputError(cause, "Use carle-strub, or set the number of passes to 2 to leave out the rest.")
    return removal.removal_fit(passes, lambda c: two_pass(c[0], c[1], passes.escaped), passes.escaped)


METHOD = removal.method(
    name="two-pass",
    title="Two passes, with escapes",
    order=5,
    question="How many fish are in each site, from two passes and a count of those that left?",
    options=PassOptions,
    fit=fit,
    assumptions=(
        "No fish enter the site, and all that leave between the passes are counted in the escaped column.",
        removal.EQUAL_EFFORT,
        removal.EQUAL_CHANCE,
        "The standard error is by the delta method. The interval is the profile of the likelihood.",
    ),
    source="Bernard (1976), Reproduction by adfluvial salmonids in Spawn Creek, equation 2.",
)
