"""What the two single-population stock-recruit curves share."""

import functools
from collections.abc import Callable

import numpy as np

from engine.errors import InputError
from engine.estimators.charts import Chart, Points, fitted_curve
from engine.estimators.declaration import Method
from engine.estimators.recruitment._curve_use import USES
from engine.estimators.result import DRAWS, Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import rounded, with_interval
from engine.normal import Z80, Z95

INPUTS = {"stock_recruit": ("stock", "recruits")}
PARAMETERS = {"a": "Recruits per spawner at low density (a)", "b": "Density dependence (b)"}
ASSUMPTIONS = (
    "Each row pairs a stock with the recruits that it produced, already shifted to their brood year.",
    "Recruits scatter lognormally about the curve, which is their median; the stock is measured "
    "without error.",
    "Short series and errors in the stock both make a too high, and so make a population look "
    "safer than it is.",
)
_LEAST_YEARS, _FEW_YEARS = 4, 10
Shape = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def prepare(sample: Sample, options: object) -> None:
    for column in ("stock", "recruits"):
        sample.drop(~(sample.numbers(column) > 0), f"{column} is not above zero, so it has no logarithm")


def series_of(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    stock, recruits = sample.numbers("stock"), sample.numbers("recruits")
    if len(stock) < _LEAST_YEARS or np.ptp(stock) == 0:
        cause = (
            f"A curve needs at least {_LEAST_YEARS} brood years with different stocks, and there "
            f"are {len(stock)}."
        )
        raise InputError(cause, "Add years, or borrow from other populations with a hierarchical fit.")
    return stock, recruits


def _autocorrelation(years: np.ndarray, residuals: np.ndarray) -> tuple[float, int]:
    """Between residuals of successive brood years, and the number of such pairs."""
    earlier, later = np.nonzero(years[None, :] - years[:, None] == 1)
    if len(earlier) < _LEAST_YEARS or not residuals.any():
        return np.nan, 0
    return float(residuals[earlier] @ residuals[later] / (residuals @ residuals)), len(earlier)


def curve_fit(sample: Sample, shape: Shape, a: Value, b: Value, warnings: list[str]) -> Fit:
    """Add the scatter about the curve, the checks on the series, and the charts."""
    stock, recruits = series_of(sample)
    residuals = np.log(recruits / shape(stock, a.value, b.value))
    degrees = len(stock) - 2
    sd = np.sqrt(residuals @ residuals / degrees)
    sds = sd * np.sqrt(degrees / sample.rng.chisquare(degrees, DRAWS))
    values = [
        a,
        b,
        Value.from_draws("sd", sds, value=sd, label="Year-to-year variation (SD of log recruits)"),
    ]
    correlation, pairs = _autocorrelation(sample.numbers("year"), residuals)
    if pairs:
        se = np.sqrt((1 - correlation**2) / pairs)
        lower, upper = np.clip([correlation - Z95 * se, correlation + Z95 * se], -1, 1)
        label = "Likeness of successive years (autocorrelation)"
        values.append(
            Value(
                parameter="autocorrelation", label=label, value=correlation, se=se, lower=lower, upper=upper
            )
        )
        if lower > 0:
            warnings.append("Good and bad years come in runs, so the intervals are too narrow.")
    if len(stock) < _FEW_YEARS:
        warnings.append(f"{len(stock)} brood years are few for a stock-recruit curve.")
    if stock.max() < 2 * stock.min():
        warnings.append(
            "The stock has varied less than twofold, so recruitment at low density is an extrapolation."
        )
    grid = np.linspace(0, stock.max(), 60)
    band = np.quantile(
        shape(grid, np.array(a.draws)[:, None], np.array(b.draws)[:, None]), [0.025, 0.975], axis=0
    )
    layers = fitted_curve(stock, recruits, grid, shape(grid, a.value, b.value), band, "Brood years")
    charts = [Chart(title="Recruits against stock", x="Stock", y="Recruits", layers=layers)]
    if sample.has("year"):
        strength = Points(name="Brood years", x=sample.numbers("year"), y=np.exp(residuals))
        charts.append(
            Chart(
                title="Strength of each year", x="Brood year", y="Recruits over expected", layers=[strength]
            )
        )
    sentence = (
        f"At low density each unit of stock gives {with_interval(a, 'recruits')}; "
        f"a good year brings about {rounded(np.exp(Z80 * sd), 2)} times the usual number."
    )
    return Fit(values=values, sentence=sentence, warnings=warnings, charts=charts)


method = functools.partial(
    Method,
    family="Recruitment",
    inputs=INPUTS,
    parameters=PARAMETERS,
    by=("population",),
    prepare=prepare,
    uses=USES,
)
