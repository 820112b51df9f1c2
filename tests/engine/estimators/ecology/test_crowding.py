import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng

from engine.errors import InputError
from engine.estimators.runner import estimate
from tests.support import ecology_surveys as simulated


def bull(method, rows, **options):
    return next(
        fit for fit in estimate(method, rows, options=options).fits if fit.group["species"] == "Bull trout"
    )


def test_survival_recovers_the_decline_and_each_age():
    fit = bull("crowding-survival", simulated.juveniles(default_rng(0), years=60, area=60_000))
    assert fit["decline"].value == pytest.approx(0.0012, rel=0.05)
    for age, survival in simulated.EUNICE_SURVIVAL.items():
        assert fit.get("uncrowded_survival", age=age).value == pytest.approx(0.95 * survival, rel=0.05)
    assert fit.get("competition") is None


@pytest.mark.parametrize("method", ["crowding-survival", "crowding-growth"])
def test_another_species_is_weighed_against_its_own(method):
    rows = simulated.juveniles(default_rng(0), years=100, area=60_000, competition=0.6)
    assert bull(method, rows)["competition"].value == pytest.approx(0.6, abs=0.1)


def test_no_crowding_is_not_reported_as_crowding():
    rows = simulated.juveniles(default_rng(0), decline=0, zero_growth=1e12)
    assert "do not show" in bull("crowding-survival", rows).sentence
    growth = bull("crowding-growth", rows)
    assert growth["capacity"].value is growth["capacity"].upper is None


def test_one_row_a_fish_gives_what_counts_give():
    rows = simulated.juveniles(default_rng(2))
    singly = rows.loc[rows.index.repeat(rows["count"])].assign(count=1).reset_index(drop=True)
    singly.loc[singly.duplicated(["year", "age"]) & (singly.index % 5 == 0), "length_mm"] = np.nan
    assert bull("crowding-survival", singly)["decline"].value == pytest.approx(
        bull("crowding-survival", rows)["decline"].value
    )


def test_a_year_with_no_visit_is_not_read_as_a_die_off():
    rows = simulated.juveniles(default_rng(0), years=40, area=60_000)
    fit = bull("crowding-survival", rows[rows["year"] % 4 != 0])
    assert fit.get("uncrowded_survival", age=1).value == pytest.approx(0.95, rel=0.06)


def test_lengths_can_stand_in_for_ages():
    rows = simulated.juveniles(default_rng(0))
    sliced = bull("crowding-survival", rows.drop(columns="age"), age_breaks_mm="70, 112, 146, 180")
    assert sliced["decline"].value == pytest.approx(bull("crowding-survival", rows)["decline"].value)


def test_the_share_caught_scales_the_density():
    rows = simulated.juveniles(default_rng(0))
    whole, half = (bull("crowding-survival", rows, share_caught=share)["decline"].value for share in (1, 0.5))
    assert half == pytest.approx(whole / 2)


def test_growth_recovers_the_density_that_stops_it():
    by_tags = bull("crowding-growth", simulated.enclosures(default_rng(0)))
    by_ages = bull("crowding-growth", simulated.juveniles(default_rng(0), years=80, area=60_000))
    assert by_tags["zero_growth_density"].value == pytest.approx(7926, rel=0.08)
    assert by_ages["zero_growth_density"].value == pytest.approx(7926, rel=0.05)
    assert by_tags["capacity"].value == pytest.approx(100 * by_tags["zero_growth_density"].value / 175**2)
    assert "rests on the line" in by_ages.warnings[0]


@pytest.mark.parametrize("method", ["crowding-survival", "crowding-growth"])
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda rows: rows[rows["year"] < 1974], "Too few years"),
        (lambda rows: rows.drop(columns="area_m2"), "area sampled"),
        (lambda rows: rows.drop(columns="age"), "needs age"),
        (
            lambda rows: rows.assign(
                date=pd.to_datetime(rows["year"].astype(str) + "-0" + (4 + rows["age"]).astype(str))
            ),
            "counted twice",
        ),
    ],
)
def test_what_is_missing_is_explained(method, spoil, words):
    with pytest.raises(InputError, match=words):
        estimate(method, spoil(simulated.juveniles(default_rng(0))))
