"""What Leslie's and DeLury's regressions share."""

import functools

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.abundance._passes import Passes, PassOptions, lacks_passes, passes_of, prepare_passes
from engine.estimators.abundance._report import abundance_values
from engine.estimators.abundance._scale import SET_SCALE
from engine.estimators.abundance._visits import BY_VISIT
from engine.estimators.charts import Chart
from engine.estimators.declaration import Method
from engine.estimators.regression import StraightLine
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import with_interval

INPUTS = {"passes": (), "catch_effort": ("catch",), "fish": ()}
PARAMETERS = {"N": "Abundance at the start", "q": "Catchability"}
ASSUMPTIONS = (
    "Fishing is the only thing that changes the number of fish.",
    "A unit of effort always takes the same share of the fish. Where no effort is recorded, each "
    "pass is one unit.",
    "Enough fish are removed for the catch rate to fall.",
)
_LONGEST_GAP_DAYS = 60


class DepletionOptions(PassOptions):
    midpoints: bool = Field(
        True,
        title="Use the middle of each pass",
        description="Ricker's form, which counts half of a pass as already fished. Off: the original form.",
    )


def prepare(sample: Sample, options: DepletionOptions) -> None:
    if sample.kind == "catch_effort" and sample.has("year"):
        sample.drop(sample.rows["year"].isna(), "year is blank")
        if sample.rows["year"].nunique() > 1 and "year" not in sample.by:
            sample.warnings.append(
                "The series spans years, in which fish also recruit and die; it is not closed."
            )
        sample.rows = sample.rows.sort_values("year", kind="stable")
        if "year" not in sample.by:
            sample.rows = sample.rows.drop(columns="year")
    prepare_passes(sample, options, _LONGEST_GAP_DAYS)


def series_of(sample: Sample, options: DepletionOptions) -> tuple[Passes, np.ndarray]:
    """The passes, and the effort in each."""
    passes = passes_of(sample, options)
    efforts = np.ones(len(passes.catches)) if np.isnan(passes.efforts).all() else passes.efforts
    if not (efforts > 0).all():
        raise InputError(
            f"Pass {np.argmin(efforts > 0) + 1} has no effort.", "Enter the effort of every pass."
        )
    if not passes.catches.any():
        raise InputError("No fish were caught, so there is no decline to follow.")
    return passes, efforts


def so_far(amounts: np.ndarray, options: DepletionOptions) -> np.ndarray:
    return np.cumsum(amounts) - amounts * (0.5 if options.midpoints else 1)


def depletion_fit(
    passes: Passes, line: StraightLine, number: float, se: float, limits: tuple[float, float], chart: Chart
) -> Fit:
    """Report abundance, and the catchability that is minus the line's slope."""
    caught, warnings = float(passes.catches.sum()), []
    if line.slope > -1e-12:
        return Fit(
            values=[
                *abundance_values(np.nan, np.nan, (caught, np.inf), caught, passes.water),
                Value(parameter="q"),
            ],
            sentence=f"At least {caught:,.0f} fish: the catch rate did not decline, so there is no estimate.",
            warnings=["The catch rate did not decline, so abundance cannot be estimated."],
            charts=[chart],
        )
    steepest, flattest = line.slope_interval
    if flattest >= 0:
        limits = (limits[0], np.inf)
        warnings.append("The decline in catch rate could be chance, so there is no upper limit.")
    if number < caught:
        warnings.append(
            f"The line points to fewer fish ({number:,.0f}) than were caught, so the catch is given."
        )
    values = abundance_values(max(number, caught), se, limits, caught, passes.water)
    values[0].label = PARAMETERS["N"]
    rate = {"value": -line.slope, "se": line.slope_se, "lower": max(-flattest, 0), "upper": -steepest}
    values.insert(1, Value(parameter="q", unit="per unit of effort", **rate))
    sentence = f"About {with_interval(values[0])} at the start, of which {caught:,.0f} were removed."
    return Fit(values=values, sentence=sentence, warnings=warnings, charts=[chart])


method = functools.partial(
    Method,
    family="Abundance",
    by=BY_VISIT,
    uses=(SET_SCALE,),
    inputs=INPUTS,
    parameters=PARAMETERS,
    options=DepletionOptions,
    prepare=prepare,
    lacks=lacks_passes,
)
