"""One marking run and one recapture run: Chapman's form of the Petersen estimate."""

from typing import Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.abundance import _marks
from engine.estimators.abundance._visits import telling_columns
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


class ChapmanOptions(_marks.MarkOptions):
    variant: Literal["chapman", "petersen"] = Field(
        "chapman",
        title="Form",
        description="petersen is the plain M C / R, which runs high with few recaptures.",
    )


def chapman(marked: float, caught: float, recaptured: float) -> tuple[float, float]:
    """N = (M + 1)(C + 1) / (R + 1) - 1, and Seber's standard error."""
    number = (marked + 1) * (caught + 1) / (recaptured + 1) - 1
    variance = (
        (number + 1) * (marked - recaptured) * (caught - recaptured) / ((recaptured + 1) * (recaptured + 2))
    )
    return number, np.sqrt(variance)


def petersen(marked: float, caught: float, recaptured: float) -> tuple[float, float]:
    number = np.divide(marked * caught, recaptured)
    return number, np.sqrt(number * (marked - recaptured) * (caught - recaptured)) / recaptured


def fit(sample: Sample, options: ChapmanOptions) -> Fit:
    if len(sample.rows) > 1 and sample.rows["_standalone"].any():
        cause = f"These {len(sample.rows)} rows are separate estimates."
        raise InputError(
            cause, f"Group by {telling_columns(sample, '_standalone')}, or use schnabel for a series."
        )
    marks = _marks.marks_of(sample, options)
    if (runs := np.count_nonzero(marks.at_large)) > 1:
        raise InputError(f"There are {runs} recapture runs, and this method takes one.", "Use schnabel.")
    formula = chapman if options.variant == "chapman" else petersen
    return _marks.marks_fit(marks, *formula(marks.at_large[-1], marks.caught[-1], marks.recaptured[-1]), [])


METHOD = _marks.method(
    name="chapman",
    title="Mark-recapture (Chapman)",
    order=6,
    question="How many fish are there, from one marking run and one recapture run?",
    options=ChapmanOptions,
    prepare=_marks.prepare_marks,
    fit=fit,
    assumptions=_marks.ASSUMPTIONS,
    source="Chapman (1951), Some properties of the hypergeometric distribution with applications to "
    "zoological sample censuses; the interval follows Paul (2000), section 2.2.3.",
)
