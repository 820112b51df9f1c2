"""Mark-recapture over several runs."""

import numpy as np

from engine.estimators.abundance import _marks
from engine.estimators.abundance._visits import number_runs
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.regression import chi_square_p, wilson
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


def schnabel(marks: _marks.Marks) -> tuple[float, float]:
    """N = sum(C M) / (sum(R) + 1), with Chapman's added one, and its standard error (Poisson R)."""
    recaptures = marks.recaptured.sum()
    number = marks.caught @ marks.at_large / (recaptures + 1)
    return number, number * np.sqrt(recaptures) / (recaptures + 1)


def prepare(sample: Sample, options: _marks.MarkOptions) -> None:
    if sample.kind == "marks":  # Here the rows are always one series, whatever the first of them holds.
        number_runs(sample, "occasion")
    _marks.prepare_marks(sample, options)


def fit(sample: Sample, options: _marks.MarkOptions) -> Fit:
    marks = _marks.marks_of(sample, options)
    number, se = schnabel(marks)
    used = (marks.at_large > 0) & (marks.caught > 0)
    at_large, caught, recaptured = marks.at_large[used], marks.caught[used], marks.recaptured[used]
    expected = np.minimum(at_large / number, 0.999)
    misfit = ((recaptured - caught * expected) ** 2 / (caught * expected * (1 - expected))).sum()
    if used.sum() > 2 and recaptured.any() and chi_square_p(misfit, used.sum() - 1) < 0.01:
        sample.warnings.append(
            "The marked share of the catch does not rise in step with the marks released. "
            "Fish may have come or gone, or marked fish may not have mixed."
        )
    lower, upper = wilson(recaptured / caught, caught)
    chart = Chart(
        title="Marked share of each catch",
        x="Marks at large (fish)",
        y="Share of the catch marked",
        layers=[
            Points(name="Observed", x=at_large, y=recaptured / caught, lower=lower, upper=upper),
            Line(name="Expected by the model", x=[0, *at_large], y=[0, *expected]),
        ],
    )
    return _marks.marks_fit(marks, number, se, [chart])


METHOD = _marks.method(
    name="schnabel",
    title="Mark-recapture (Schnabel)",
    order=7,
    question="How many fish are there, from marking over several runs?",
    options=_marks.MarkOptions,
    prepare=prepare,
    fit=fit,
    assumptions=(*_marks.ASSUMPTIONS, "Where the survey does not say which fish were marked, all were."),
    source="Schnabel (1938), The estimation of the total fish population of a lake, with "
    "Chapman's correction.",
)
