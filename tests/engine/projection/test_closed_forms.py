from math import exp, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.projection import CAUSES_OF_DEATH, population_curves
from tests.support.studies import TROUT, Run, pond, population, watershed

AGES = np.arange(1, 7)
LENGTHS = 500 * (1 - np.exp(-0.4 * AGES))
EGGS = 0.5 * 0.001 * LENGTHS**2.4 * (AGES >= 3)
CLOSED = {"kind": "closure"}


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker"])
def test_an_unfished_stock_stays_at_r0(curve):
    run = Run(pond({f"{TROUT}.recruitment.curve": curve, "projection.years": 40}), CLOSED)
    assert run.years("abundance") == pytest.approx(1000 * (1 - 0.6**6) / (1 - 0.6), rel=1e-12)
    assert run.years("spr") == pytest.approx(1, rel=1e-12)


def test_a_plus_group_holds_the_whole_geometric_series():
    run = Run(pond({f"{TROUT}.plus_group": True}), CLOSED)
    assert run.years("abundance") == pytest.approx(1000 / (1 - 0.6), rel=1e-12)


@pytest.mark.parametrize("crowding", [None, {"survival_slope": 2e-4, "no_growth_density": 15000}])
def test_an_unfished_watershed_stands_still_in_every_area(crowding):
    study = watershed({"regulations.current.rules": [CLOSED], "fishery.populations.south.crowding": crowding})
    run = Run(study, CLOSED)
    for stock, area in np.ndindex(3, 3):
        fish = run.years(
            "abundance", population=study.fishery.population_names[stock], area=study.fishery.area_names[area]
        )
        assert fish == pytest.approx(run.start.model.unfished.numbers[stock, area].sum(), rel=1e-10)


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker"])
def test_a_fished_stock_reaches_the_closed_form_equilibrium(curve):
    fishing = 0.3
    run = Run(
        pond(
            {
                f"{TROUT}.recruitment.curve": curve,
                "projection.years": 200,
                "fishery.areas.a.effort_hours": 300,
            }
        )
    )
    lives = 0.6 * exp(-fishing)
    spr = (lives**AGES @ EGGS) / (0.6**AGES @ EGGS)
    recruits = 1000 * (log(8 * spr) / (spr * log(8)) if curve == "ricker" else (8 * spr - 1) / (7 * spr))
    fished = recruits * lives ** (AGES - 1) * 0.6
    assert run("spr", 200) == pytest.approx(spr, rel=1e-9)
    assert run("abundance", 200) == pytest.approx(recruits * (lives ** (AGES - 1)).sum(), rel=1e-8)
    assert run("yield_kg", 200) == pytest.approx(fished @ (1e-8 * LENGTHS**3) * (1 - exp(-fishing)), rel=1e-8)


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker"])
def test_a_curve_given_by_its_top_passes_through_half_of_it(curve):
    recruitment = {"curve": curve, "most_recruits": 3250, "eggs_for_half": 62500}
    curve = Run(pond({f"{TROUT}.recruitment": recruitment})).start.model.unfished.curve
    assert curve.recruits(np.array(62500.0)).item() == pytest.approx(1625)
    assert curve.recruits(np.geomspace(1e3, 1e12, 20000)).max() == pytest.approx(3250)


@pytest.mark.parametrize(
    ("first_age", "hatch", "lag"), [(1, "same_year", 1), (1, "next_year", 2), (5, "next_year", 6)]
)
def test_recruits_come_from_the_eggs_of_their_brood_year(first_age, hatch, lag):
    stock = population(first_age=first_age, last_age=9, spawning={"hatch": hatch})
    run = Run(
        pond({"projection.years": 8}, populations=[stock]), {"kind": "removal", "share": 1, "to_year": 1}
    )
    # Year 1's spawners are all removed, so the fish that would be fished first in year 1 + lag never enter.
    fish = run.years("abundance")
    recruits = fish[1:] - np.r_[0, 0.6 * fish[1:-1]]
    assert np.flatnonzero(recruits < 1e-6)[0] + 1 == lag


@settings(max_examples=15)
@given(st.lists(st.floats(0.01, 1), min_size=9, max_size=9))
def test_movement_loses_no_fish(weights):
    shares = np.reshape(weights, (3, 3))
    table = {a: dict(zip("abc", row / row.sum(), strict=True)) for a, row in zip("abc", shares, strict=True)}
    stock = population(recruitment={"unfished_recruits": 1000, "compensation_ratio": 8, "areas": {"a": 1}})
    movement = [{"name": "mixing", "season": "year", "shares": table}]
    moving = Run(pond(areas="abc", populations=[stock], movement=movement))
    assert moving.years("abundance") == pytest.approx(Run(pond()).years("abundance"), rel=1e-12)


def test_every_fish_that_leaves_the_stock_has_a_cause_of_death():
    study = watershed({"projection.years": 1})
    rules = [rule.model_dump() for rule in study.regulation("agency").rules]
    run = Run(study, *rules, {"kind": "length", "species": ["char"], "min_mm": 300}, seed=3, replicates=4)
    model, before = run.start.model, run.start.state
    for at, name in enumerate(study.fishery.population_names):
        eggs = (
            before.past_eggs[model.lag[at] - 2, at]
            if model.lag[at] > 1
            else run("eggs", 1, slice(None), population=name)
        )
        recruits = (model.unfished.curve.recruits(eggs) * run.start.strengths[0])[at]
        dead = run.trajectory.deaths[:, run.start.scopes.index(name)]
        opening, closing = (run("abundance", year, slice(None), population=name) for year in (0, 1))
        assert opening + recruits - dead.sum(0) == pytest.approx(closing, rel=1e-12)
    assert all(run.trajectory.deaths[cause, 0].min() > 0 for cause in range(len(CAUSES_OF_DEATH)))


def test_growth_groups_keep_the_spread_of_lengths():
    traits = Run(pond({f"{TROUT}.growth.cv": 0.1, "fishery.growth_groups": 7})).start.model.unfished.traits
    lengths, within = traits.length_mm.reshape(6, 7), traits.spread_mm.reshape(6, 7)
    assert lengths.mean(1) == pytest.approx(LENGTHS)
    assert np.sqrt(lengths.var(1) + (within**2).mean(1)) == pytest.approx(0.1 * LENGTHS, rel=1e-3)


def test_a_minimum_length_thins_the_fast_growers():
    study = pond(
        {f"{TROUT}.growth.cv": 0.1, "fishery.growth_groups": 7, "projection.burn_in_years": 10},
        current=[{"kind": "length", "min_mm": 400}],
    )
    oldest = Run(study).start.state.numbers[0, 0, -7:, 0]
    assert (np.diff(oldest) < 0).all()


def test_the_plotted_curves_are_the_stated_ones():
    curves = population_curves(pond({"fishery.growth_groups": 7, f"{TROUT}.growth.cv": 0.1}))["trout"]
    assert curves.length_mm == pytest.approx(LENGTHS)
    assert curves.eggs_per_fish == pytest.approx(EGGS)
    assert (curves.unfished_recruits, curves.compensation_ratio) == pytest.approx((1000, 8))
    assert np.interp(curves.unfished_eggs, curves.eggs, curves.recruits) == pytest.approx(1000, rel=1e-4)
