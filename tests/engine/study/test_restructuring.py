import pytest

from app.examples.catalogue import load_example
from engine.study import booklet_lines, parse_study, study_data
from engine.study.restructuring import restructure
from engine.study.starters import RULE_KINDS

QUIRK, FRASER = load_example("quirk-creek"), load_example("upper-fraser")


def after(study, verb, steps, value=None):
    return parse_study(restructure(study_data(study), verb, steps, value, study.fishery).data)


@pytest.mark.parametrize("kind", RULE_KINDS)
def test_every_kind_of_rule_starts_valid(kind):
    study = after(FRASER, "add", ("regulations",))
    assert [
        rule.kind for rule in after(study, "add", ("regulations", 5, "rules"), kind).regulations[5].rules
    ] == [kind]


def test_a_bag_takes_the_place_of_release_and_a_length_joins_it():
    study, rules = after(FRASER, "copy", ("regulations", 0)), ("regulations", 5, "rules")
    assert "takes the place" in restructure(study_data(study), "add", rules, "bag", study.fishery).note
    study = after(after(study, "add", rules, "bag"), "add", rules, "length")
    assert booklet_lines(study.regulation("option 1"), study.fishery)[:2] == [
        "Areas 3, 4 and 6: 1 a day, over 45 cm",
        "Areas 5 and 7: catch-and-release",
    ]


@pytest.mark.parametrize(
    "steps",
    [("fishery", part) for part in ("populations", "areas", "seasons", "movement")]
    + [("fishery", "anglers", "types"), ("hypotheses",)],
)
def test_a_part_that_is_added_and_removed_leaves_the_study_as_it_was(steps):
    done = restructure(study_data(QUIRK), "add", steps, None, QUIRK.fishery)
    assert parse_study(done.data) != QUIRK
    assert after(parse_study(done.data), "remove", done.steps) == QUIRK


def test_a_rule_for_a_removed_species_goes_and_never_widens_to_all():
    study = after(QUIRK, "remove", ("fishery", "populations", 2))
    assert booklet_lines(study.regulation("current"), study.fishery) == [
        "Cutthroat trout: 2 a day, over 25 cm"
    ]
    assert study.regulation("suppression").rules[1].species == ["cutthroat trout"]


def test_fish_that_moved_to_a_removed_area_stay():
    before = FRASER.fishery.movement[0].shares["1"]
    shares = after(FRASER, "remove", ("fishery", "areas", 4)).fishery.movement[0].shares
    assert "5" not in shares
    assert shares["1"]["1"] == pytest.approx(before["1"] + before["5"])


def test_a_renamed_species_keeps_its_rules():
    study = after(QUIRK, "rename", ("fishery", "populations", 0, "species"), "char")
    assert study.regulation("suppression").rules[0].species == ["char"]


def test_a_regulation_keeps_its_colour_when_others_come_and_go():
    study = after(FRASER, "remove", ("regulations", 2))
    assert list(study.regulation_colours.values()) == [0, 1, 3, 4]
    study = after(after(study, "copy", ("regulations", 3)), "copy", ("regulations", 3))
    assert list(study.regulation_colours.values()) == [0, 1, 3, 4, 2, 5]
    assert list(after(study, "remove", ("regulations", 1)).regulation_colours.values()) == [0, 3, 4, 2, 5]
