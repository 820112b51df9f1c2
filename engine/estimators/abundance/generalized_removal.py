"""Otis's generalized removal model: early passes may have capture probabilities of their own."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._passes import (
    PassOptions,
    passes_of,
)
from engine.estimators.abundance._profile import profile
from engine.estimators.result import Fit, Table
from engine.estimators.sample import Sample

_ACCEPTED = 0.2  # Otis's level for the test of fit, set high because too simple a model is the worse error.
_MOST_MODELS = 10


class GeneralizedOptions(PassOptions):
    steady_from: int | None = Field(
        None,
        ge=1,
        title="Capture is steady from pass",
        description="Leave blank to take the simplest model that fits.",
    )


def steady_from(catches: np.ndarray, first: int) -> removal.Removal:
    """The model in which passes from `first` on share one capture probability."""
    own = first - 1
    found = profile(lambda number: removal.log_likelihood(number, catches, own), catches.sum())
    number, early = found.best[0], catches[:own]
    if not catches[own:].any():
        number = np.inf  # Nothing was caught in the steady passes, so they say nothing.
    late = removal.constant_chance(number - early.sum(), (found.lower[0], found.upper[0]), catches[own:])
    chances = np.concatenate([early / (number - removal.removed_before(early)), late.chances])
    remark = f"Capture is taken as steady from pass {first}."
    return replace(late, number=number, chances=chances, fitted=first + 1, remark=remark)


def generalized_removal(catches: np.ndarray) -> removal.Removal:
    """The simplest model that passes the test of fit, or failing that the one that comes nearest."""
    models = [steady_from(catches, first) for first in range(1, min(max(len(catches) - 1, 2), _MOST_MODELS))]
    fits = np.array([removal.goodness_of_fit(catches, model) for model in models])
    chosen = int(
        np.argmax(fits > _ACCEPTED) if (fits > _ACCEPTED).any() else np.nan_to_num(fits, nan=-1).argmax()
    )
    table = Table(
        title="Models tried",
        columns=["Steady from pass", "Abundance (fish)", "Test of fit (P)", "Chosen"],
        rows=[(i + 1, model.number, fits[i], "yes" if i == chosen else "") for i, model in enumerate(models)],
        note=f"The first model with P above {_ACCEPTED} is chosen.",
    )
    return replace(models[chosen], tables=[table])


def fit(sample: Sample, options: GeneralizedOptions) -> Fit:
    def solve(catches: np.ndarray) -> removal.Removal:
        if options.steady_from is None:
            return generalized_removal(catches)
        if options.steady_from >= len(catches):
            cause = (
                f"With {len(catches)} passes, capture must be steady from pass {len(catches) - 1} or before."
            )
            raise InputError(cause, "Choose an earlier pass.")
        return steady_from(catches, options.steady_from)

    return removal.removal_fit(passes_of(sample, options), solve)


METHOD = removal.method(
    name="generalized-removal",
    title="Removal (generalized)",
    order=3,
    question="How many fish are in each site, if the easy ones are caught first?",
    options=GeneralizedOptions,
    fit=fit,
    assumptions=(
        removal.CLOSED,
        removal.EQUAL_EFFORT,
        "Capture probability may change over the first passes and is steady after that; p is "
        "the steady value.",
        "It takes four passes to test for a change. With fewer, this is the maximum-likelihood estimate.",
        "The interval is that of the chosen model, and leaves out the doubt over which model is right.",
    ),
    source="Otis, Burnham, White and Anderson (1978), Statistical inference from capture data on closed "
    "animal populations.",
)
