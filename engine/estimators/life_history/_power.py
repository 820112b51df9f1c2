"""A power of length, y = a L^b, fitted as a straight line in logarithms."""

import numpy as np

from engine.estimators.charts import Chart, fitted_curve
from engine.estimators.life_history._fish import strays
from engine.estimators.regression import StraightLine, fit_line, line_value, log_value
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


def power_fit(sample: Sample, column: str, title: str, axis: str, unit: str) -> tuple[Fit, StraightLine]:
    """`a` describes the median fish; `details["mean_factor"]` turns it into the mean."""
    lengths, amounts = sample.numbers("length_mm"), sample.numbers(column)
    line = fit_line(np.log(lengths), np.log(amounts), sample.counts(), things="fish")
    strays(sample, np.log(amounts) - line.at(np.log(lengths)), "curve")
    if lengths.max() < 1.3 * lengths.min():
        sample.warnings.append(
            "The fish are all of much the same length, so the curve says little about other sizes."
        )
    log_a, b = line.draws(sample.rng)
    grid = np.linspace(lengths.min(), lengths.max(), 60)
    layers = fitted_curve(
        lengths, amounts, grid, np.exp(line.at(np.log(grid))), np.exp(line.band(np.log(grid))), "Fish"
    )
    values = [
        log_value("a", line.intercept, float(line.se_at(0)), line.multiplier, unit=unit, draws=np.exp(log_a)),
        line_value("b", line.slope, line.slope_se, line.multiplier, draws=b),
    ]
    chart = Chart(title=title, x="Length (mm)", y=axis, layers=layers)
    return Fit(
        values=values, charts=[chart], details={"mean_factor": float(np.exp(line.residual_sd**2 / 2))}
    ), line


def typical_length(sample: Sample) -> float:
    """A round length near the middle of the sample, to quote in a sentence."""
    return float(f"{np.median(sample.numbers('length_mm')):.2g}")
