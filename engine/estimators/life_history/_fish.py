"""Checks that the methods on measured fish share."""

from typing import Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options
from engine.estimators.sample import Sample
from engine.estimators.wording import column_words

BY_SPECIES = ("species",)


class FishOptions(Options):
    sex: Literal["all", "female", "male"] = Field(
        "all", title="Sex", description="Use the fish of one sex only."
    )


def keep_measured(sample: Sample, *columns: str) -> None:
    """Leave out rows of no fish, and set aside those whose measurement cannot be real."""
    sample.rows = sample.rows[sample.counts() > 0]
    for column in columns:
        sample.drop(~(sample.numbers(column) > 0), f"{column_words(column)} is not above zero")


def keep_sex(sample: Sample, options: FishOptions) -> None:
    if options.sex == "all":
        return
    if not sample.has("sex"):
        raise InputError(
            "This survey does not record sex.", "Use all the fish, or say which column holds it."
        )
    initial = sample.rows["sex"].astype("string").str.strip().str[:1].str.lower().fillna("")
    sample.drop(initial != options.sex[0], f"the fish is not recorded as {options.sex}")


def strays(sample: Sample, residuals: np.ndarray, curve: str) -> np.ndarray:
    """Warn of fish far from a curve, and give their positions. Only the user can call them wrong."""
    distance = np.abs(residuals - np.median(residuals))
    spread = max(1.4826 * np.median(distance), 0.02)
    far = np.flatnonzero(distance > 6 * spread)
    if len(far):
        worst = sample.row_numbers()[far[np.argsort(-distance[far])][:5]]
        sample.warnings.append(
            f"{len(far):,} fish {'lies' if len(far) == 1 else 'lie'} far from the {curve} and "
            "may be mistyped "
            f"(the furthest in row {', '.join(map(str, worst))}). They are in the fit; filter "
            "them out if wrong."
        )
    return far
