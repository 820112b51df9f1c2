import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng

from engine.errors import InputError
from engine.estimators.ecology.drop import DropOptions, drop_from_peak, healthy_counts
from engine.estimators.runner import estimate
from tests.support import ecology_surveys as simulated


def series(counts, site="A"):
    return pd.DataFrame({"site": site, "year": 2000 + np.arange(len(counts)), "count": counts})


def test_the_drop_is_from_the_highest_run_to_the_last():
    counts = np.array([10, 50, 30, 40, 20, 10])
    assert [drop_from_peak(counts, years) for years in (1, 2)] == pytest.approx([0.8, 1 - 15 / 40])


def test_a_collapse_is_told_from_a_wobble():
    collapse, wobble = (
        estimate("drop", series(counts)).fits[0]
        for counts in ([200, 210, 170, 120, 90, 60, 35, 20], [200, 210, 170, 190, 230, 180, 200, 175])
    )
    assert collapse["chance"].value < 0.01 and "unlikely explanation" in collapse.sentence
    assert wobble["chance"].value > 0.3 and "do not show that the stock is safe" in wobble.sentence


def test_the_same_drop_is_common_in_a_stock_that_cycles_widely():
    rows = series([200, 210, 170, 120, 90, 80, 75, 70])
    cycling = {"fecundity": 1000, "adult_mortality": 1.4, "juvenile_years": 5, "juvenile_mortality": 0.007}
    assert estimate("drop", rows).fits[0]["chance"].value < 0.05
    assert estimate("drop", rows, options=cycling).fits[0]["chance"].value > 0.3


def test_a_steady_stock_is_counted_with_the_stated_error():
    counts = healthy_counts(DropOptions(year_spread=0, counting_error=0.3), np.arange(10), 50, default_rng(0))
    assert (counts.mean(), counts.var()) == pytest.approx((50, 50 + 15**2), rel=0.04)


def test_a_site_left_uncounted_is_not_a_drop():
    rows = pd.concat([series([100] * 5, "A"), series([50] * 6, "B")])
    fit = estimate("drop", rows).fits[0]
    assert fit["drop"].value == pytest.approx(0, abs=1e-9)
    assert "1 of 12 site-years" in fit.warnings[0] and "no drop" in fit.sentence


def test_a_year_seen_only_at_a_minor_site_makes_no_peak():
    fit = estimate(
        "drop", pd.concat([series([100] * 6, "A").iloc[1:], series([9, 2, 2, 2, 2, 2], "B")])
    ).fits[0]
    assert fit["drop"].value == pytest.approx(0, abs=1e-9) and fit.warnings[0].endswith("2000.")


@pytest.mark.parametrize(
    ("counts", "options", "words"),
    [
        ([9, 4, 2], {}, "Too few years"),
        ([0] * 6, {}, "Every count is zero"),
        ([9] * 6, {"fecundity": 0.1}, "dies out"),
        ([9, -1, 3, 3, 3], {}, "negative"),
    ],
)
def test_a_series_that_cannot_be_judged_is_explained(counts, options, words):
    with pytest.raises(InputError, match=words):
        estimate("drop", series(counts), options=options)


@pytest.mark.parametrize("peak_day", [200, 3])
def test_seasonal_growth_recovers_its_curve(peak_day):
    fit = estimate(
        "seasonal-growth", simulated.tagged_growth(default_rng(0), 400, swing=0.8, peak_day=peak_day)
    ).fits[0]
    assert [fit[name].value for name in ("linf_mm", "k", "swing")] == pytest.approx(
        [300, 0.22, 0.8], rel=0.05
    )
    assert fit["peak_day"].lower - 2 < peak_day < fit["peak_day"].upper + 2 < peak_day + 15


def test_growth_with_no_season_or_no_slowing_says_so():
    rows = simulated.tagged_growth(default_rng(0), linf=1e6, k=3e-5, swing=0)
    fit = estimate("seasonal-growth", rows).fits[0]
    assert "do not show" in fit.sentence
    assert fit["linf_mm"].value is None and "Linf is not determined" in fit.warnings[0]


def test_too_few_recaptures_or_months_are_explained():
    rows = simulated.tagged_growth(default_rng(0))
    with pytest.raises(InputError, match="came back"):
        estimate("seasonal-growth", rows.drop_duplicates("tag"))
    with pytest.raises(InputError, match="cannot show a season"):
        estimate("seasonal-growth", rows[rows["date"].dt.month.isin([7, 8])])
