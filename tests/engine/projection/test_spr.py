"""SPR measures fishing alone: nothing that adds, mixes or spares fish in other ways may move it."""

from math import exp

import pytest

from tests.support.studies import TROUT, Run, pond

SLOW = {"projection.years": 12, "fishery.areas.a.effort_hours": 200}


@pytest.mark.parametrize("plus_group", [False, True])
def test_good_and_bad_years_leave_it_alone(plus_group):
    values = SLOW | {f"{TROUT}.plus_group": plus_group}
    noisy = Run(pond(values | {f"{TROUT}.recruitment.sd": 1}), seed=1)
    assert noisy.years("spr") == pytest.approx(Run(pond(values)).years("spr"), rel=1e-12)


def test_stocking_leaves_it_alone():
    stocked = Run(pond(SLOW), {"kind": "stocking", "population": "trout", "fish": 5000, "age": 2})
    assert stocked("eggs", 12) > 3 * Run(pond(SLOW))("eggs", 12)
    assert stocked.years("spr") == pytest.approx(Run(pond(SLOW)).years("spr"), rel=1e-12)


def test_relief_from_crowding_does_not_hide_fishing():
    crowding = {"last_juvenile_age": 2, "survival_slope": 2e-4, "no_growth_density": 20000}
    crowded = Run(pond(SLOW | {f"{TROUT}.crowding": crowding}))
    eggs = (
        crowded.start.model.unfished.traits.eggs[0, :, 0] * crowded.start.model.unfished.numbers[0, 0, :, 0]
    )
    survives_fishing = [exp(-0.2 * age) for age in range(1, 7)]
    assert crowded("spr", 12) == pytest.approx(eggs @ survives_fishing / eggs.sum(), rel=1e-9)


def test_it_stays_defined_in_a_stock_that_has_died_out():
    run = Run(pond({"projection.years": 200, "fishery.areas.a.effort_hours": 3000}))
    assert run("abundance", 200) < 1e-30
    assert run("spr", 200) == pytest.approx(run("spr", 10), rel=1e-9)
