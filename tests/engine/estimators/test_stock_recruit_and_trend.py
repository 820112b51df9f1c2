import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import statsmodels.api as sm

from engine.errors import InputError
from engine.estimators import estimate


def broods(curve, years=30, sd=0.25):
    rng = np.random.default_rng(11)
    stock = rng.uniform(10, 400, years)
    return pd.DataFrame(
        {"year": range(years), "stock": stock, "recruits": curve(stock) * rng.lognormal(0, sd, years)}
    )


def test_beverton_holt_matches_a_general_optimiser():
    table = broods(lambda stock: 5 * stock / (1 + 0.01 * stock))
    reference, _ = scipy.optimize.curve_fit(
        lambda s, a, b: np.log(a * s / (1 + b * s)), table.stock, np.log(table.recruits), (4, 0.02)
    )
    fit = estimate("beverton-holt", table).fits[0]
    assert (fit["a"].value, fit["b"].value) == pytest.approx(reference, rel=1e-4)
    assert fit["most_recruits"].lower < 500 < fit["most_recruits"].upper
    assert fit["sd"].lower < 0.25 < fit["sd"].upper


def test_level_recruitment_puts_no_upper_limit_on_the_slope():
    fit = estimate("beverton-holt", broods(lambda stock: 300 + 0 * stock)).fits[0]
    assert fit["a"].upper is None
    assert "no upper limit" in fit.warnings[0]


@pytest.mark.parametrize("method", ["ricker", "beverton-holt"])
def test_no_density_dependence_and_too_few_years_are_said(method):
    assert (
        "do not show that recruits per spawner fall" in estimate(method, broods(lambda s: s**1.1)).warnings[0]
    )
    with pytest.raises(InputError, match="at least 4 brood years"):
        estimate(method, broods(lambda stock: stock, years=3))


def redds(sites):
    rng = np.random.default_rng(12)
    table = pd.DataFrame({"site": np.repeat(range(sites), 15), "year": np.tile(range(2000, 2015), sites)})
    means = 40 * (1 + table.site) * 0.93 ** (table.year - 2000)
    return table.assign(count=rng.negative_binomial(10, 10 / (10 + means)))


def test_a_trend_matches_a_quasi_poisson_regression():
    table = redds(1)
    reference = sm.GLM(table["count"], sm.add_constant(table.year), sm.families.Poisson()).fit(
        scale="X2", use_t=True
    )
    fit = estimate("trend", table).fits[0]
    expected = 100 * np.expm1([reference.params["year"], *reference.conf_int().loc["year"]])
    assert (fit["change"].value, fit["change"].lower, fit["change"].upper) == pytest.approx(
        expected, rel=1e-4
    )
    assert expected[2] > 0 and "no clear trend" in fit.sentence


def test_adding_a_large_site_late_is_not_a_rise():
    table = redds(4).query("site == 0 or year > 2007")
    fit = estimate("trend", table, by=[]).fits[0]
    assert fit["change"].lower < -7 < fit["change"].upper < 0
    assert "fell" in fit.sentence


def test_an_empty_site_and_a_short_series_are_explained():
    table = pd.DataFrame(
        {"site": [*"AAABBCCC"], "year": [1, 2, 3, 1, 2, 1, 2, 3], "count": [0, 0, 0, 4, 5, 8, 4, 2]}
    )
    empty, short, halving = estimate("trend", table).fits
    assert "Every count is zero" in empty.failure
    assert "2 years" in short.failure
    assert halving["change"].value == pytest.approx(-50, abs=0.01)


def test_a_trend_says_when_it_cannot_allow_for_effort():
    counts = pd.DataFrame(
        {"year": range(2000, 2005), "count": [10, 20, 30, 40, 50], "effort": [1, 2, 3, 4, 5]}
    )
    assert estimate("trend", counts).fits[0]["change"].value == pytest.approx(0, abs=1e-3)
    gapped = estimate("trend", counts.assign(effort=[1, 2, None, 4, 5]))
    assert any("does not allow for it" in warning for warning in gapped.warnings)
