"""Eggs against a female's length, as a power or a line."""

from typing import Literal

import numpy as np
from pydantic import Field

from engine.estimators.charts import Chart, fitted_curve
from engine.estimators.declaration import Method, Options
from engine.estimators.life_history._fish import BY_SPECIES, keep_measured
from engine.estimators.life_history._power import power_fit, typical_length
from engine.estimators.life_history._uses import SET_FECUNDITY
from engine.estimators.regression import fit_line, line_value
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


class FecundityOptions(Options):
    form: Literal["power", "line"] = Field(
        "power",
        title="Form",
        description="power: eggs = a x length^b. line: eggs = a + b x length. Length is in mm.",
    )


def _as_line(sample: Sample, length: float) -> tuple[Fit, float]:
    lengths, eggs = sample.numbers("length_mm"), sample.numbers("eggs")
    line = fit_line(lengths, eggs, sample.counts(), things="fish")
    a, b = line.draws(sample.rng)
    values = [
        line_value(
            "a",
            line.intercept,
            float(line.se_at(0)),
            line.multiplier,
            unit="eggs",
            draws=a,
            label="Intercept (a)",
        ),
        line_value(
            "b", line.slope, line.slope_se, line.multiplier, unit="eggs per mm", draws=b, label="Slope (b)"
        ),
    ]
    grid = np.linspace(lengths.min(), lengths.max(), 60)
    layers = fitted_curve(lengths, eggs, grid, line.at(grid), line.band(grid), "Fish")
    chart = Chart(title="Eggs at length", x="Length (mm)", y="Eggs", layers=layers)
    return Fit(values=values, charts=[chart]), float(line.at(length))


def fit(sample: Sample, options: FecundityOptions) -> Fit:
    length = typical_length(sample)
    if options.form == "line":
        result, eggs = _as_line(sample, length)
    else:
        result, line = power_fit(sample, "eggs", "Eggs at length", "Eggs", "eggs at 1 mm")
        eggs = float(np.exp(line.at(np.log(length))))
    if result["b"].lower <= 0:
        result.warnings.append("These fish do not show that longer females carry more eggs.")
    result.sentence = (
        f"A {length:g} mm female carries about {eggs:,.0f} eggs, from {sample.counts().sum():,.0f} fish."
    )
    return result


METHOD = Method(
    name="fecundity",
    title="Fecundity",
    family="Life history",
    order=4,
    question="How many eggs does a female of a given length carry?",
    inputs={"fish": ("length_mm", "eggs")},
    parameters={"a": "Egg coefficient (a)", "b": "Egg exponent (b)"},
    options=FecundityOptions,
    by=BY_SPECIES,
    prepare=lambda sample, _: keep_measured(sample, "length_mm", "eggs"),
    fit=fit,
    uses=(SET_FECUNDITY,),
    assumptions=(
        "The females were ripe and had shed no eggs.",
        "The power is fitted as a line in logarithms, so its a describes the median fish. A fishery "
        "gets the mean.",
    ),
    source="Bagenal (1978), Aspects of fish fecundity.",
)
