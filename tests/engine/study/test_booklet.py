import pytest

from engine.errors import InputError
from engine.study import describe_regulation
from tests.support.studies import pond, population

LOW = {"population": "bull", "index": "redds", "below": 50}


def study_with(*rules):
    stocks = [population("bull", "bull trout"), population("brook", "brook trout")]
    return pond(current=rules, areas=["1", "2", "Elk Lake"], populations=stocks)


def words(*rules, units="metric"):
    study = study_with(*rules)
    return describe_regulation(study.regulations[0], study.fishery, units)


def test_a_regulation_reads_as_the_booklet_prints_it():
    rules = [
        {"kind": "closure", "first_day": "8-15", "last_day": "10-15"},
        {"kind": "length", "min_mm": 300, "max_mm": 500},
        {"kind": "bag", "limit": 2},
    ]
    study = pond(current=rules)
    assert (
        describe_regulation(study.regulations[0], study.fishery)
        == "2 a day, 30-50 cm, closed 15 August to 15 October"
    )
    assert words({"kind": "length", "min_mm": 508}, units="imperial") == "Over 20 in"
    assert words() == "Open, with no size or bag limit"


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        ({"kind": "length", "max_mm": 305}, "Under 30.5 cm"),
        ({"kind": "length", "min_mm": 300, "max_mm": 500, "protected": True}, "None 30-50 cm"),
        ({"kind": "bag", "limit": 5, "over_mm": 500}, "5 a day in total, only 1 over 50 cm"),
        (
            {"kind": "release", "species": ["bull trout"], "areas": ["2", "1"]},
            "Bull trout in areas 1 and 2: catch-and-release",
        ),
        ({"kind": "release", "when": LOW}, "Catch-and-release, when bull redds fall below 50"),
        ({"kind": "kill", "areas": ["Elk Lake"]}, "Elk Lake: every fish caught must be killed"),
        ({"kind": "gear", "name": "no bait", "from_year": 3}, "No bait, from year 3"),
        (
            {"kind": "closure", "share": 0.75, "from_year": 2, "to_year": 6},
            "75% of the water closed, in years 2-6",
        ),
        ({"kind": "open", "first_day": "06-16", "last_day": "10-31"}, "Open 16 June to 31 October"),
        ({"kind": "effort", "hours": 656}, "656 hours of angling a year"),
        ({"kind": "effort_cap", "hours": 2000}, "At most 2,000 hours of angling a year"),
        ({"kind": "quota", "fish": 100}, "Closes once 100 are kept in a year"),
        (
            {"kind": "removal", "share": 0.4, "min_mm": 100},
            "The agency removes 40% of those over 10 cm a year",
        ),
        ({"kind": "stocking", "population": "bull", "fish": 500}, "500 bull of age 1 stocked a year"),
        ({"kind": "habitat", "change": 0.2, "trend": -0.01}, "Habitat capacity up 20% and falling 1% a year"),
    ],
)
def test_each_rule_has_a_sentence(rule, sentence):
    assert words(rule) == sentence


BULL = {"species": ["bull trout"]}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"kind": "bag", "limit": 2}, {"kind": "bag", "limit": 3, "areas": ["1"]}),
        ({"kind": "bag", "limit": 2}, {"kind": "bag", "limit": 3} | BULL),
        ({"kind": "length", "min_mm": 300}, {"kind": "length", "max_mm": 200} | BULL),
        ({"kind": "release"}, {"kind": "bag", "limit": 1} | BULL),
        ({"kind": "release", "first_day": "01-01", "last_day": "02-01"}, {"kind": "kill"} | BULL),
        ({"kind": "kill"} | BULL, {"kind": "length", "min_mm": 300} | BULL),
        ({"kind": "open", "first_day": "06-01", "last_day": "09-30"}, {"kind": "closure", "areas": ["1"]}),
        (
            {"kind": "effort_cap", "hours": 9, "to_year": 4},
            {"kind": "effort_cap", "hours": 5, "from_year": 4},
        ),
        ({"kind": "release", "when": LOW}, {"kind": "bag", "limit": 1, "when": LOW}),
    ],
)
def test_rules_that_contradict_or_overlap_are_refused_with_both_named(first, second):
    with pytest.raises(InputError) as refusal:
        study_with(first, second)
    assert f"Rule 1 (“{words(first)}”) and rule 2 (“{words(second)}”)" in refusal.value.cause


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"kind": "bag", "limit": 5}, {"kind": "bag", "limit": 1} | BULL),
        ({"kind": "bag", "limit": 5}, {"kind": "release"} | BULL),
        ({"kind": "bag", "limit": 2, "to_year": 3}, {"kind": "release", "from_year": 4}),
        ({"kind": "bag", "limit": 2}, {"kind": "release", "when": LOW}),
        ({"kind": "bag", "limit": 2}, {"kind": "release", "first_day": "09-01", "last_day": "10-31"}),
        ({"kind": "gear", "name": "no bait"}, {"kind": "gear", "name": "barbless hooks"}),
    ],
)
def test_rules_that_go_together_are_accepted(first, second):
    assert len(study_with(first, second).regulations[0].rules) == 2
