"""Each rule against a case worked by hand. In year 1, 500 hours at a catchability of 0.001 give f = 0.5."""

from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.projection import CAUSES_OF_DEATH
from tests.support.studies import TROUT, Run, pond, population

FISH = 1000 * 0.6 ** np.arange(1, 7)  # By age as fishing begins; 165, 275, 349, 399, 432 and 455 mm long.
ALL_FISH = FISH.sum()
TAKEN = 1 - exp(-0.5)
TWO_SPECIES = [population(), population("char", "char")]


def length(**limits):
    return {"kind": "length", **limits}


@pytest.mark.parametrize(
    ("rule", "legal_ages"),
    [
        (length(min_mm=300), [3, 4, 5, 6]),
        (length(max_mm=300), [1, 2]),
        (length(min_mm=300, max_mm=420), [3, 4]),
        (length(min_mm=300, max_mm=420, protected=True), [1, 2, 5, 6]),
    ],
)
def test_length_limits(rule, legal_ages):
    assert Run(pond(), rule)("harvest") == pytest.approx(FISH[np.array(legal_ages) - 1].sum() * TAKEN)


def test_a_bag_of_one_keeps_a_fish_on_every_trip_that_catches_any():
    a_trip = 4 * 0.001 * ALL_FISH
    share = (1 - exp(-a_trip)) / a_trip
    assert Run(pond(), {"kind": "bag", "limit": 1})("harvest") == pytest.approx(
        ALL_FISH * (1 - exp(-0.5 * share))
    )


def test_a_combined_bag_fills_with_both_species():
    a_trip = 2 * 4 * 0.001 * ALL_FISH
    share = (1 - exp(-a_trip)) / a_trip
    run = Run(pond(populations=TWO_SPECIES), {"kind": "bag", "limit": 1})
    assert run("harvest", population="char") == pytest.approx(ALL_FISH * (1 - exp(-0.5 * share)))


def test_only_one_over_a_length():
    large = 4 * 0.001 * FISH[3:].sum()
    share = (1 - exp(-large)) / large
    run = Run(pond(), {"kind": "bag", "over_mm": 380})
    assert run("harvest") == pytest.approx(FISH[:3].sum() * TAKEN + FISH[3:].sum() * (1 - exp(-0.5 * share)))


def test_catch_and_release_kills_by_hooking_and_noncompliance():
    study = pond({f"{TROUT}.angling.hooking_mortality": 0.1, "fishery.anglers.noncompliance": 0.1})
    run, dead = Run(study, {"kind": "release"}), ALL_FISH * (1 - exp(-0.5 * 0.19))
    assert (run("harvest"), run("catch")) == pytest.approx((0, dead / 0.19))
    assert (run("illegal_harvest"), run("release_deaths")) == pytest.approx((dead * 10 / 19, dead * 9 / 19))


def test_a_harmless_release_lets_a_fish_be_caught_again():
    assert Run(pond({"fishery.areas.a.effort_hours": 3000}), {"kind": "release"})("catch") == pytest.approx(
        3 * ALL_FISH
    )


def test_release_between_two_dates():
    run = Run(pond(), {"kind": "release", "first_day": "12-01", "last_day": "02-11"})
    assert run("harvest") == pytest.approx(ALL_FISH * (1 - exp(-0.5 * 0.8)))  # 73 of 365 days


def test_mandatory_kill_overrides_voluntary_release_and_counts_towards_no_bag():
    study = pond({"fishery.populations.*.angling.voluntary_release": 0.5}, populations=TWO_SPECIES)
    run = Run(study, {"kind": "kill", "species": ["trout"]}, {"kind": "bag", "limit": 1})
    alone = Run(study, {"kind": "bag", "limit": 1, "species": ["char"]})
    assert run("harvest", population="trout") == pytest.approx(ALL_FISH * TAKEN)
    assert run("harvest", population="char") == pytest.approx(alone("harvest", population="char"))


def test_open_dates_are_weighted_by_the_effort_in_each_month():
    study = pond({"fishery.anglers.effort_by_month": [0, 0, 0, 0, 1, 3, 4, 2, 0, 0, 0, 0]})
    run = Run(study, {"kind": "open", "first_day": "06-16", "last_day": "07-31"})
    assert run("effort") == pytest.approx(500 * (1.5 + 4) / 10)


def test_a_sanctuary_and_a_closed_season_multiply():
    season = {"kind": "closure", "first_day": "01-01", "last_day": "03-14"}
    assert Run(pond(), {"kind": "closure", "share": 0.25}, season)("effort") == pytest.approx(
        500 * 0.75 * 0.8
    )


def test_a_rule_holds_only_in_its_season():
    study = pond(seasons=[{"name": "early"}, {"name": "late", "starts": "03-15"}])
    assert Run(study, {"kind": "closure", "seasons": ["late"]})("effort") == pytest.approx(500 * 0.2)


def test_a_stated_share_of_effort_moves_from_a_closed_area():
    study = pond({"fishery.areas.c.effort_hours": 1500}, areas="abc")
    run = Run(study, {"kind": "closure", "areas": ["a"], "displaced": 0.8})
    assert [run("effort", area=area) for area in "abc"] == pytest.approx([0, 500 + 100, 1500 + 300])


@settings(max_examples=20)
@given(st.floats(0.05, 1), st.floats(0.05, 0.95), st.integers(1, 12), st.booleans())
def test_displaced_effort_is_conserved_in_every_year(first, second, month, to_one_area):
    rules = [
        {
            "kind": "closure",
            "areas": ["a"],
            "share": first,
            "displaced": 1,
            "displaced_to": ["c"] * to_one_area,
        },
        {"kind": "closure", "areas": ["b"], "share": second, "displaced": 1, "from_year": 3},
        {
            "kind": "open",
            "areas": ["b", "c"],
            "first_day": f"{month}-01",
            "last_day": "12-20",
            "displaced": 1,
        },
    ]
    assert Run(pond(areas="abc"), *rules).years("effort")[1:] == pytest.approx(1500, rel=1e-12)


def test_gear_changes_catchability_and_hooking_mortality():
    gear = {"kind": "gear", "name": "no bait", "catchability_scale": 0.6, "hooking_scale": 0.25}
    run = Run(pond({f"{TROUT}.angling.hooking_mortality": 0.2}), {"kind": "release"}, gear)
    assert run("release_deaths") == pytest.approx(ALL_FISH * (1 - exp(-0.3 * 0.05)))


def test_an_effort_cap_is_shared_in_proportion():
    run = Run(pond({"fishery.areas.b.effort_hours": 1500}, areas="ab"), {"kind": "effort_cap", "hours": 400})
    assert [run("effort", area=area) for area in "ab"] == pytest.approx([100, 300])


@pytest.mark.parametrize(
    "seasons", [[{"name": "year"}], [{"name": "early"}, {"name": "late", "starts": "02-01"}]]
)
def test_a_quota_closes_the_water_when_it_is_reached(seasons):
    run = Run(pond(seasons=seasons), {"kind": "quota", "fish": 200})
    assert run.years("harvest")[1:] == pytest.approx(200, rel=1e-11)
    if len(seasons) == 1:
        assert run("effort") == pytest.approx(-1000 * np.log(1 - 200 / ALL_FISH))


def test_natives_are_kept_in_mistake_for_a_look_alike():
    confused = {
        "fishery.populations.char.angling.mistaken_for": "trout",
        "fishery.populations.char.angling.mistaken_share": 0.2,
    }
    run = Run(
        pond(confused | {"projection.years": 1}, populations=TWO_SPECIES),
        {"kind": "release", "species": ["char"]},
    )
    mistaken = run.trajectory.deaths[
        list(CAUSES_OF_DEATH).index("mistaken"), run.start.scopes.index("char"), 0
    ]
    assert mistaken == pytest.approx(ALL_FISH * (1 - exp(-0.5 * 0.2)))
    assert run("harvest", population="char") == 0


def test_agency_removal():
    run = Run(pond(), {"kind": "closure"}, {"kind": "removal", "share": 0.4, "min_mm": 300})
    assert run("abundance") == pytest.approx(1000 + FISH[:2].sum() + 0.6 * FISH[2:5].sum())


def test_stocked_fish_are_there_to_be_caught():
    run = Run(pond(), {"kind": "stocking", "population": "trout", "fish": 400, "age": 2, "survival": 0.5})
    assert run("harvest") == pytest.approx((ALL_FISH + 200) * TAKEN)


def test_habitat_scales_the_stock_it_can_hold():
    run = Run(pond({"projection.years": 200}), {"kind": "closure"}, {"kind": "habitat", "change": 0.3})
    assert run("abundance", 200) == pytest.approx(1.3 * run("abundance", 0))


def test_a_habitat_trend_compounds_from_its_first_year():
    steep = {f"{TROUT}.recruitment.compensation_ratio": 1e7}  # Recruits then equal the capacity.
    run = Run(pond(steep), {"kind": "closure"}, {"kind": "habitat", "trend": -0.1, "from_year": 3})
    lost = run("abundance", 0) - run.years("abundance")
    assert lost[2:5] == pytest.approx([0, 100, 190 + 60], abs=1e-3)


def test_a_rule_starts_and_ends_in_its_years():
    run = Run(pond(), {"kind": "closure", "from_year": 2, "to_year": 3})
    assert run.years("effort").tolist() == pytest.approx([0, 500, 0, 0, 500, 500])


def test_angler_types_differ_in_skill_taste_and_satisfaction():
    types = [
        {"name": "eater", "share": 0.6, "keep_weight": 1},
        {
            "name": "hunter",
            "share": 0.4,
            "skill": 2,
            "harvest_taste": 0,
            "keep_weight": 0,
            "trophy_weight": 5,
            "quit_below": 1,
        },
    ]
    run = Run(pond({f"{TROUT}.angling.trophy_mm": 420}, anglers={"types": types}))
    present = FISH * (1 - exp(-0.3)) / 0.3  # Only the eaters' 300 hours kill.
    eater, hunter = 4 * 0.001 * present.sum(), 4 * 0.002 * (present.sum() + 5 * present[4:].sum()) - 1
    assert [run("satisfaction", angler=name) for name in ("eater", "hunter")] == pytest.approx(
        [eater, hunter]
    )
    assert run("satisfaction") == pytest.approx(0.6 * eater + 0.4 * hunter)
    assert (run("harvest", angler="hunter"), run("catch", angler="hunter")) == pytest.approx(
        (0, 0.4 * present.sum())
    )


@pytest.mark.parametrize(
    "rule",
    [
        length(min_mm=100),
        length(max_mm=2000),
        length(min_mm=900, max_mm=1000, protected=True),
        {"kind": "bag", "limit": 60},
        {"kind": "bag", "limit": 60, "over_mm": 900},
        {"kind": "effort_cap", "hours": 501},
        {"kind": "quota", "fish": 1e6},
        {"kind": "closure", "when": {"population": "trout", "below": 1e-3}},
    ],
)
def test_a_limit_that_binds_no_fish_changes_nothing(rule):
    study = pond({f"{TROUT}.angling.hooking_mortality": 0.1}, current=[])
    np.testing.assert_allclose(
        Run(study, rule).trajectory.series, Run(study).trajectory.series, rtol=1e-9, atol=1e-8
    )


@pytest.mark.parametrize("effort", ["fixed", "responsive"])
def test_a_full_closure_equals_no_fishing_and_gives_anglers_nothing(effort):
    study = pond(
        {"fishery.anglers.effort": effort, "fishery.areas.*.other_effort_hours": 50}, areas="ab", current=[]
    )
    closed = Run(study, {"kind": "closure", "displaced": 1})
    assert closed.years("adults") == pytest.approx(
        Run(study, {"kind": "effort", "hours": 0}).years("adults"), rel=1e-12
    )
    for metric in ("effort", "catch", "harvest", "cpue", "satisfaction"):
        assert closed(metric, 0) > 0
        assert not closed.years(metric)[1:].any()


@pytest.mark.parametrize(
    "rule",
    [
        {"kind": "closure", "share": 0.5},
        {"kind": "bag", "limit": 1},
        {"kind": "gear", "name": "flies", "catchability_scale": 0.5},
    ],
)
def test_a_closure_a_smaller_bag_and_a_gear_ban_each_cost_anglers_something(rule):
    study = pond({"fishery.areas.a.effort_hours": 10})
    assert Run(study, rule)("satisfaction") < 0.9 * Run(study)("satisfaction")
