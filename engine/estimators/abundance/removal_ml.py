"""Removal by maximum likelihood, in the three forms that go by that name."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._passes import (
    PassOptions,
    passes_of,
)
from engine.estimators.abundance._profile import profile
from engine.estimators.abundance.carle_strub import best_whole
from engine.estimators.result import Fit
from engine.estimators.sample import Sample
from engine.estimators.solvers import maximise

Variant = Literal["exact", "whole-fish", "large-sample"]
_REMARKS = {
    "exact": "This maximises the exact likelihood (Moran).",
    "whole-fish": "This maximises the exact likelihood over whole fish (Burnham).",
    "large-sample": "This solves Zippin's large-sample equation.",
}


class RemovalOptions(PassOptions):
    variant: Variant = Field(
        "exact",
        title="Form",
        description="exact: Moran's likelihood. whole-fish: the same over whole numbers, as in MicroFish. "
        "large-sample: Zippin's equation, as in Seber.",
    )


def _large_sample(catches: np.ndarray) -> float:
    """N = T / (1 - q^J), with the q = 1 - p that best explains how the catch was shared among the passes."""
    order = np.arange(len(catches))

    def shares(miss: np.ndarray) -> np.ndarray:
        return (catches @ order) * np.log(miss) - catches.sum() * np.log(
            (miss[..., None] ** order).sum(axis=-1)
        )

    miss = maximise(shares, np.array([1e-12]), np.ones(1), rounds=14)[0]
    return float(catches.sum() / (1 - miss ** len(catches))) if removal.rise(catches) < 0 else np.inf


def removal_ml(catches: np.ndarray, variant: Variant = "exact") -> removal.Removal:
    def exact(number: np.ndarray) -> np.ndarray:
        return removal.log_likelihood(number, catches)

    found = profile(exact, catches.sum())
    number = found.best[0]
    if variant == "large-sample":
        number = _large_sample(catches)
    elif variant == "whole-fish" and np.isfinite(number):
        number = best_whole(exact, found.best)[0]
    model = removal.constant_chance(number, (found.lower[0], found.upper[0]), catches)
    return replace(model, remark=_REMARKS[variant])


def fit(sample: Sample, options: RemovalOptions) -> Fit:
    return removal.removal_fit(
        passes_of(sample, options), lambda catches: removal_ml(catches, options.variant)
    )


METHOD = removal.method(
    name="removal-ml",
    title="Removal (maximum likelihood)",
    order=2,
    question="How many fish are in each site, by the classic removal likelihood?",
    options=RemovalOptions,
    fit=fit,
    assumptions=(
        removal.CLOSED,
        removal.EQUAL_EFFORT,
        removal.EQUAL_CHANCE,
        removal.RUNS_LOW,
        "The standard error is Zippin's. The interval is the profile of the exact likelihood.",
    ),
    source="Moran (1951), A mathematical theory of animal trapping; Zippin (1956), An evaluation of the "
    "removal method of estimating animal populations.",
)
