from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.decision import with_rule, with_rules
from engine.decision.amendments import tidied, with_effort_times
from engine.projection import project, start_projection
from engine.study import Regulation, describe_regulation
from engine.study.conflicts import areas_of, days_of, find_conflicts, seasons_of, species_of
from engine.study.metrics import METRIC_INDEX
from engine.study.rules import Bag, Closure, Effort, EffortCap, Kill, Length, OpenDates, Release, Trigger
from tests.support.studies import pond, watershed

FISHERY = watershed().fishery
LOW = Trigger(population="north", below=50)


def amended(standing, rule):
    return with_rule(Regulation(name="r", rules=standing), rule, FISHERY)


@pytest.mark.parametrize(
    ("standing", "rule", "words"),
    [
        ([Bag(limit=2)], Bag(limit=3), "3 a day in total"),
        ([Release()], Bag(limit=1, areas=["lake"], species=["char"]),
         "River and creek: catch-and-release. Trout in lake: catch-and-release. Char in lake: 1 a day"),
        ([Length(min_mm=300)], Length(min_mm=400, from_year=3, to_year=5),
         "Over 30 cm, until the end of year 2. Over 30 cm, from year 6. Over 40 cm, in years 3-5"),
        ([Bag(limit=4, over_mm=500, species=["char"])], Bag(limit=2, species=["char"]),
         "Char: only 1 over 50 cm a day, 2 a day"),
        ([Bag(limit=5)], Bag(limit=2, species=["char"]), "5 a day in total. Char: 2 a day"),
        ([Bag(limit=2), Length(min_mm=300)], Release(), "Catch-and-release"),
        ([Release()], Kill(species=["trout"]),
         "Char: catch-and-release. Trout: every fish caught must be killed"),
        ([Bag(limit=2)], Release(when=LOW),
         "2 a day in total. Catch-and-release, when north adults fall below 50"),
        ([Closure(first_day="09-01", last_day="10-31")], Closure(first_day="08-15", last_day="09-30"),
         "Closed 15 August to 30 September"),
        ([Closure(areas=["creek"])], OpenDates(areas=["creek"], first_day="07-01", last_day="07-31"),
         "Creek: open 1 July to 31 July"),
    ],
)  # fmt: skip
def test_standing_rules_give_way_only_where_they_must(standing, rule, words):
    assert describe_regulation(amended(standing, rule), FISHERY) == words


def closed_days(regulation, area):
    return np.any([days_of(rule) for rule in regulation.rules if area in areas_of(rule, FISHERY)], axis=0)


def test_a_closed_season_does_not_open_a_sanctuary_or_the_winter():
    autumn = Closure(first_day="10-01", last_day="11-30")
    assert closed_days(amended([Closure(areas=["creek"])], autumn), "creek").all()
    summer = OpenDates(first_day="06-01", last_day="10-31")
    assert (closed_days(amended([summer], autumn), "lake") == days_of(summer) | days_of(autumn)).all()


def test_a_cap_that_loses_an_area_keeps_its_share_of_the_hours():
    left, _ = amended([EffortCap(hours=560)], EffortCap(hours=10, areas=["lake"])).rules
    assert (left.areas, left.hours) == (["river", "creek"], pytest.approx(200 + 60))


def some(names):
    return st.lists(st.sampled_from(names), unique=True, max_size=2)


WHEN = {"from_year": st.sampled_from([None, None, 2, 4]), "to_year": st.sampled_from([None, None, 4, 6])}
WHERE = {"areas": some(FISHERY.area_names), "seasons": some(FISHERY.season_names), **WHEN}
WHAT = {"species": some(FISHERY.species_names), **WHERE}
DATES = {"first_day": st.sampled_from(["03-01", "09-01"]), "last_day": st.sampled_from(["05-31", "12-31"])}
RULES = st.one_of(
    st.builds(Bag, limit=st.integers(0, 4), over_mm=st.sampled_from([None, 400]), **WHAT),
    st.builds(Length, min_mm=st.sampled_from([0, 300]), **WHAT),
    st.builds(Release, **WHAT),
    st.builds(Release, **WHAT, **DATES),
    st.builds(Kill, **WHAT),
    st.builds(Closure, share=st.sampled_from([0.5, 1]), **WHERE),
    st.builds(Closure, **WHERE, **DATES),
    st.builds(OpenDates, **WHERE, **DATES),
)


@settings(max_examples=300)
@given(st.lists(RULES, min_size=2, max_size=5))
def test_any_rules_put_in_one_after_another_agree_and_the_last_stands_whole(rules):
    regulation = with_rules(Regulation(name="r"), rules, FISHERY)
    assert regulation.rules[-1] == rules[-1]
    assert not find_conflicts(Regulation.model_validate(regulation.model_dump()), FISHERY)
    assert not find_conflicts(tidied(regulation, FISHERY), FISHERY)


@given(st.lists(st.builds(Length, min_mm=st.integers(100, 500), **WHAT), min_size=2, max_size=4))
def test_each_fish_meets_the_last_length_limit_that_names_it(rules):
    def limits(among, area, season, species, year):
        return [
            rule.min_mm
            for rule in among
            if rule.in_force(year)
            and area in areas_of(rule, FISHERY)
            and season in seasons_of(rule, FISHERY)
            and species in species_of(rule, FISHERY)
        ]

    merged = with_rules(Regulation(name="r"), rules, FISHERY).rules
    for cell in product(FISHERY.area_names, FISHERY.season_names, FISHERY.species_names, range(1, 8)):
        assert limits(merged, *cell) == limits(rules, *cell)[-1:]


def test_tidying_changes_the_words_and_no_result():
    wordy = Regulation(
        name="r",
        rules=[
            Bag(limit=0, species=["char"]),
            Length(min_mm=300, species=["char"]),
            Bag(limit=1, over_mm=300, species=["trout"]),
            Length(min_mm=0, species=["trout"]),
        ],
    )
    tidy, start = tidied(wordy, FISHERY), start_projection(watershed(), None, 1, range(2))
    assert describe_regulation(tidy, FISHERY) == "Trout: 1 a day. Char: catch-and-release"
    np.testing.assert_allclose(
        project(start, tidy).summary, project(start, wordy).summary, rtol=1e-9, atol=1e-12
    )


@pytest.mark.parametrize(
    ("rules", "hours"),
    [
        ([], 1000),
        ([Effort(hours=100, areas=["a"])], 600),
        ([Effort(scale=0.5)], 500),
        ([Effort(scale=0.2, when=Trigger(population="trout", below=1e9))], 200),
    ],
)
def test_effort_is_multiplied_whatever_sets_it(rules, hours):
    start = start_projection(pond(areas=("a", "b")))
    summary = project(start, with_effort_times(Regulation(name="r", rules=rules), 3)).summary
    assert summary[METRIC_INDEX["effort"], 0, 0] == pytest.approx(3 * hours)
