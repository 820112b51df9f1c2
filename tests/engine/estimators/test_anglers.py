import numpy as np
import pandas as pd
import pytest
import scipy.special

from engine.errors import InputError
from engine.estimators import estimate


@pytest.fixture
def rng():
    return np.random.default_rng(13)


def holds(value, truth):
    return value.lower < truth < value.upper


def two_gears(rng):
    lengths = rng.uniform(80, 340, 9000)
    angled = lengths[3000:][rng.random(6000) < 0.4 * scipy.special.expit((lengths[3000:] - 190) / 18)]
    return pd.DataFrame({"length_mm": lengths[:3000]}), pd.DataFrame({"length_mm": angled})


def test_vulnerability_recovers_truth_from_a_gear_column_or_a_further_table(rng):
    shocked, angled = two_gears(rng)
    gears = {"Backpack electrofisher": shocked, "Test angling": angled, "Gill net": shocked[:7]}
    result = estimate("vulnerability", pd.concat(fish.assign(Method=gear) for gear, fish in gears.items()))
    fit = result.fits[0]
    assert holds(fit["l50_mm"], 190) and holds(fit["spread_mm"], 18)
    assert result.set_aside[0].rows == 7
    assert estimate("vulnerability", shocked, tables={"angled": angled}).fits[0].values == fit.values


def test_scaling_by_the_largest_ratio_as_in_the_source():
    lengths = np.arange(105, 400, 10)
    shocked = pd.DataFrame({"length_mm": lengths, "count": 1000})
    angled = shocked.assign(count=np.round(500 * scipy.special.expit((lengths - 190) / 18)))
    fit = estimate("vulnerability", shocked, tables={"angled": angled}, options={"scaling": "largest"}).fits[
        0
    ]
    assert (fit["l50_mm"].value, fit["spread_mm"].value) == pytest.approx((190, 18), abs=0.1)


def test_vulnerability_says_when_it_cannot_be_seen(rng):
    shocked, _ = two_gears(rng)
    assert "not determined" in estimate("vulnerability", shocked, tables={"angled": shocked}).warnings[0]
    with pytest.raises(InputError, match="No column says which fish were angled"):
        estimate("vulnerability", shocked)


INTERVIEWS = pd.DataFrame(
    [
        ("a", "Char", 2, 8, 4, 1),
        ("a", "Trout", 2, 8, 2, 2),
        ("b", "Trout", 1, 2, 3, 0),
        ("c", None, 3, 10, 0, 0),
    ],
    columns=["interview", "species", "anglers", "angler_hours", "caught", "kept"],
)


def test_every_interview_counts_towards_every_species_once():
    char, trout = estimate("creel", INTERVIEWS).fits
    assert (char["catch_rate"].value, trout["catch_rate"].value) == (4 / 20, 5 / 20)
    assert (char["release_rate"].value, trout["release_rate"].value) == (0.75, 0.6)
    assert char["trip_hours"].value == 20 / 6
    assert estimate("creel", INTERVIEWS, by=[]).fits[0]["catch_rate"].value == 9 / 20


def test_unfinished_trips_use_the_mean_of_ratios_without_the_shortest():
    trips = pd.DataFrame({"hours": [1, 4, 0.1], "caught": [2, 2, 1], "complete": 0})
    fit = estimate("creel", trips).fits[0]
    assert fit["catch_rate"].value == 1.25
    assert fit.get("trip_hours") is None


def test_the_evenness_of_catches_is_recovered_from_parties(rng):
    anglers = rng.integers(1, 4, 600)
    caught = rng.negative_binomial(0.7 * anglers, 0.7 / (0.7 + 1.5))
    fit = estimate("creel", pd.DataFrame({"anglers": anglers, "hours": 3, "caught": caught})).fits[0]
    assert holds(fit["catch_clumping"], 0.7)
    assert fit["catch_per_trip"].value == pytest.approx(1.5, abs=3 * fit["catch_per_trip"].se)
    assert fit["catch_rate"].se == pytest.approx(np.sqrt((1.5 + 1.5**2 / 0.7) / anglers.sum()) / 3, rel=0.15)


COUNTS = pd.DataFrame(  # February 2010 has 20 weekdays and 8 weekend days.
    {
        "date": pd.to_datetime(["2010-02-01", "2010-02-01", "2010-02-02", "2010-02-06", "2010-02-07"]),
        "count": [1, 3, 4, 10, 14],
    }
)


def test_angler_counts_expand_by_kind_of_day_and_interviews_add_the_catch():
    fit = estimate(
        "creel-effort", COUNTS, "angler_counts", options={"day_hours": 10}, tables={"interviews": INTERVIEWS}
    ).fits[0]
    assert fit["effort"].value == 20 * 30 + 8 * 120
    assert fit["effort"].se == pytest.approx(np.hypot(20 * 10, 8 * 20))
    assert fit.get("harvest", species="Trout").value == pytest.approx(1560 * 2 / 20)


def test_angler_counts_ask_for_the_day_length_and_both_kinds_of_day():
    with pytest.raises(InputError, match="day_hours"):
        estimate("creel-effort", COUNTS, "angler_counts")
    with pytest.raises(InputError, match="No weekends and holidays were sampled"):
        estimate("creel-effort", COUNTS[:3], "angler_counts", options={"day_hours": 10})


@pytest.mark.parametrize("fault", [{"caught": np.nan}, {"kept": 9}])
def test_a_catch_that_is_set_aside_does_not_return_as_zero(fault):
    rows = INTERVIEWS.astype({"caught": float})
    rows.loc[1, list(fault)] = list(fault.values())
    char, trout = estimate("creel", rows).fits
    assert (char["catch_rate"].value, trout["catch_rate"].value) == (4 / 20, 3 / 12)
    assert estimate("creel", rows, by=[]).fits[0]["catch_rate"].value == 3 / 12


def test_a_party_of_unknown_size_is_reported():
    trips = pd.DataFrame({"anglers": [2, None, 3], "hours": 2, "caught": 1})
    assert "1 party of unknown size counted as one angler." in estimate("creel", trips).warnings


SHIFTS = pd.DataFrame(
    [
        (site, day, period, 5.0, 2, 1.0)
        for day in COUNTS["date"].unique()
        for site, period in (("Bridge", "am"), ("Falls", "pm"))
    ],
    columns=["site", "date", "period", "hours", "caught", "kept"],
)


def test_a_shift_at_one_site_does_not_cover_the_day_at_another():
    assert [fit["effort"].value for fit in estimate("creel-effort", SHIFTS).fits] == [28 * 5 * 2] * 2


@pytest.mark.parametrize(("blank", "warning"), [("kept", "harvest is not given"), ("hours", "run low")])
def test_season_totals_say_what_a_blank_costs(blank, warning):
    rows, season = (
        SHIFTS.copy(),
        {"first_day": str(SHIFTS["date"].min().date()), "last_day": str(SHIFTS["date"].max().date())},
    )
    assert not estimate("creel-effort", rows, options=season).warnings
    rows.loc[0, blank] = np.nan
    assert any(warning in one for one in estimate("creel-effort", rows).warnings)


def test_a_catch_rate_borrowed_from_other_sites_is_reported():
    counts, tables = COUNTS.assign(site="Lake"), {"interviews": SHIFTS}
    result = estimate("creel-effort", counts, "angler_counts", options={"day_hours": 10}, tables=tables)
    assert any("that of the other sites" in one for one in result.warnings)


def test_effort_from_interviews_states_what_it_assumes_of_the_parties_and_the_season():
    days = pd.to_datetime(["2025-06-20", "2025-06-21", "2025-06-22", "2025-06-23"])
    interviews = pd.DataFrame({"date": days, "hours": [2, 3, 4, 5], "caught": 1})
    result = estimate("creel-effort", interviews)
    assert "only if every party was interviewed" in result.sentence
    assert "adds 26 days" in result.warnings[0]
    season = {"first_day": "2025-06-01", "last_day": "2025-06-30"}
    assert not estimate("creel-effort", interviews, options=season).warnings
