import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng

from engine.errors import InputError
from engine.estimators.runner import estimate
from tests.support import ecology_surveys as simulated

START = pd.Timestamp("2020-01-01")


def exponential_cohort(**more):
    weeks = np.arange(0, 41, 8)
    rows = {
        "date": START + pd.to_timedelta(7 * weeks, "D"),
        "year_class": 2019,
        "se": 5.0,
        "weight_se_g": 0.1,
    }
    return pd.DataFrame(
        rows | {"abundance": 500 * np.exp(-0.03 * weeks), "mean_weight_g": 2 * np.exp(0.05 * weeks)} | more
    )


def test_production_of_exponential_curves_is_rickers_closed_form():
    fit = estimate("production", exponential_cohort()).fits[0]
    assert fit["production_g"].value == pytest.approx(0.05 * 1000 * np.expm1(0.02 * 40) / 0.02, rel=1e-4)
    assert fit["production_g"].lower < fit["production_g"].value < fit["production_g"].upper


def test_periods_add_up_and_eggs_count_where_they_fall():
    rows = exponential_cohort(eggs_shed_g=[0, 70, 0, 0, 0, 0])
    whole, early, late, barren = (
        estimate("production", table, options=options).fits[0]["production_g"].value
        for table, options in (
            (rows, {}),
            (rows, {"end": "2020-05-01"}),
            (rows, {"start": "2020-05-01"}),
            (exponential_cohort(), {}),
        )
    )
    assert early + late == pytest.approx(whole, rel=1e-4)
    assert whole - barren == pytest.approx(70)


def test_production_recovers_a_seasonal_truth():
    rows, truth = simulated.seasonal_cohort(default_rng(0))
    total = estimate("production", rows).fits[0]["production_g"]
    assert total.lower < truth < total.upper < 1.5 * truth


def test_a_year_class_seen_once_is_left_out_and_named():
    rows = pd.concat([exponential_cohort(), exponential_cohort(year_class=2018).head(1)])
    assert "too few dates" in (warning := estimate("production", rows).warnings[0]) and "2018" in warning
    with pytest.raises(InputError, match="too few dates"):
        estimate("production", exponential_cohort().head(1))


def migration(rows, **options):
    return estimate("migration", rows, options=options).fits[0]


@pytest.mark.parametrize(
    "outage", ["2020-04-15/2020-05-05", "2020-05-20/2020-06-05", "2020-03-01/2020-04-30"]
)
def test_an_outage_is_filled_from_the_run(outage):
    covered, ratios = 0, []
    for seed in range(10):
        rows = simulated.daily_run(default_rng(seed))
        lost = rows["date"].between(*outage.split("/"))
        left = migration(rows[~lost], outages=outage)["fish_out"]
        covered += left.lower <= rows["count"].sum() <= left.upper
        ratios.append((left.value - rows["count"][~lost].sum()) / rows["count"][lost].sum())
    assert covered >= 8
    assert np.mean(ratios) == pytest.approx(1, abs=0.2)


def test_a_blank_count_is_an_outage_and_a_missing_day_is_not():
    rows = simulated.daily_run(default_rng(0))
    lost = rows["date"].between("2020-05-10", "2020-05-30")
    blank = migration(rows.assign(count=rows["count"].mask(lost)))
    assert (
        blank["fish_out"].value == migration(rows[~lost], outages="2020-05-10/2020-05-30")["fish_out"].value
    )
    assert any("peaked while the trap was out" in warning for warning in blank.warnings)
    assert migration(rows[~lost])["fish_out"].value == rows["count"][~lost].sum()


def test_net_export_is_weight_out_less_weight_in():
    rows = pd.DataFrame(
        {"date": START, "direction": ["down", "up", "sideways"], "count": [10, 2, 1], "weight_g": [5, 100, 9]}
    )
    each = migration(rows)
    assert each["net_export_g"].value == -150
    assert "took more weight than it gave" in each.sentence and "direction is neither" in each.warnings[0]


def test_production_sets_the_export_of_the_same_days_beside_it():
    trap = pd.DataFrame(
        {
            "date": pd.to_datetime(["2020-02-01", "2020-12-30"]),
            "direction": "down",
            "count": 10,
            "weight_g": 3,
        }
    )
    fit = estimate("production", exponential_cohort(), tables={"trap": trap}).fits[0]
    assert fit["net_export_g"].value == 30 and fit.sentence.endswith("30 g more left than entered.")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"outages": "June"}, "not a date"),
        ({"outages": "2020-05-30/2020-05-01"}, "holds no day"),
        ({"start": "2031-01-01"}, "did not run"),
    ],
)
def test_bad_dates_are_explained(options, words):
    with pytest.raises(InputError, match=words):
        migration(simulated.daily_run(default_rng(0)), **options)


def test_an_assumed_weight_of_old_fish_is_a_warning_where_a_curve_uses_it():
    slowing = exponential_cohort(mean_weight_g=100 * (1 - 0.7 * np.exp(-0.02 * np.arange(0, 41, 8))) ** 3)
    (warning,) = estimate("production", slowing).warnings
    assert "assumed to be 96.6 g, 3 times the heaviest" in warning
    assert not estimate("production", slowing, options={"winf_g": 100}).warnings
    assert not estimate("production", exponential_cohort()).warnings
