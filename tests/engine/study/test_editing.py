import numpy as np
import pytest

from engine.decision import simulate
from engine.errors import InputError
from engine.study import (
    JointDraws,
    Parameter,
    add_draws,
    differences,
    get_value,
    parse_assignment,
    rename,
    set_by_hypotheses,
    set_values,
)
from tests.support.studies import TROUT, pond, population, watershed

K, LINF = f"{TROUT}.growth.k", f"{TROUT}.growth.linf_mm"
CITED = Parameter(value=0.4, distribution="normal", sd=0.02, status="published", source="A study")


def with_draws():
    return add_draws(pond(), JointDraws(name="growth", paths=[LINF, K], rows=[[450, 0.5], [550, 0.3]]))


def test_a_moved_value_keeps_its_spread_and_loses_its_source():
    moved = get_value(set_values(pond({K: CITED}), {f"{K}.value": 0.5}), K)
    assert moved == Parameter(value=0.5, distribution="normal", sd=0.02)
    resourced = set_values(pond({K: CITED}), {f"{K}.value": 0.5, f"{K}.source": "Another"})
    assert (get_value(resourced, K).status, get_value(resourced, K).source) == ("published", "Another")
    assert get_value(set_values(pond({K: CITED}), {f"{K}.value": 0.4}), K) == CITED


def test_a_moved_value_takes_its_joint_draws_along():
    assert set_values(with_draws(), {f"{LINF}.value": 1000}).fishery.draws[0].rows == [
        [900, 0.5],
        [1100, 0.3],
    ]


def test_a_fixed_value_leaves_its_joint_draws():
    (draws,) = set_values(with_draws(), {K: 0.35}).fishery.draws
    assert (draws.paths, draws.rows) == ([LINF], [[450], [550]])


def test_new_draws_replace_old_ones_of_the_same_parameter():
    study = add_draws(with_draws(), JointDraws(name="growth", paths=[K], rows=[[0.1], [0.2]]), {K: 0.15})
    assert [(draws.name, draws.paths) for draws in study.fishery.draws] == [
        ("growth", [LINF]),
        ("growth (2)", [K]),
    ]


def test_names_may_hold_dots():
    study = set_values(pond(areas=["St. Mary", "St"]), {"fishery.areas.St. Mary.effort_hours": 7})
    assert [area.effort_hours.value for area in study.fishery.areas] == [7, 500]


def test_paths_that_hypotheses_replace_are_known():
    assert set_by_hypotheses(watershed())[f"{TROUT}.angling.hooking_mortality"] == ["frail"]


@pytest.mark.parametrize(
    ("text", "value"),
    [("a=2.5", 2.5), ("a = ricker", "ricker"), ('a=["x"]', ["x"]), ("a=08-15", "08-15"), ("a=", None)],
)
def test_assignments_from_a_command_line(text, value):
    assert parse_assignment(text) == ("a", value)


@pytest.mark.parametrize(
    ("what", "old"),
    [
        ("areas", "creek"),
        ("seasons", "spring"),
        ("populations", "south"),
        ("species", "trout"),
        ("anglers", "guided"),
    ],
)
def test_a_rename_follows_every_reference(what, old):
    values = {
        "fishery.movement.down.shares.creek.creek": 0.4,
        "fishery.movement.down.shares.creek.river": 0.4,
        "fishery.populations.south.growth.k": 0.3,
        "fishery.anglers.types.guided.skill": 3,
    }
    study = watershed({"hypotheses.frail.values": values, "projection.years": 2})
    # Random streams go by name, so only what is not drawn can be compared.
    study = set_values(study, {"fishery.populations.south.recruitment.sd": 0})
    renamed = rename(study, what, old, "new.name")
    assert "new.name" in getattr(
        renamed.fishery, {"species": "species_names"}.get(what, f"{what[:-1]}_names")
    )
    np.testing.assert_array_equal(simulate(renamed).summary, simulate(study).summary)


def test_current_cannot_be_renamed_away():
    with pytest.raises(InputError, match="current"):
        rename(pond(), "regulations", "current", "old")


def test_differences_name_each_changed_input_in_words():
    before = watershed()
    changes = {
        LINF: 380,
        f"{TROUT}.growth.k.source": "A survey",
        "regulations.current.rules.0.limit": 2,
        "regulations.booklet.rules.6.hooking_scale": 0.5,
    }
    found = {one.label: (one.before, one.after) for one in differences(before, set_values(before, changes))}
    assert found.pop("Length of old fish (trout)") == ("360 mm", "380 mm")
    assert found.pop("Source (trout)") == ("none", "A survey")
    assert found.pop("Effect on hooking mortality (booklet, 6)") == ("0.4", "0.5")
    assert "2 a day" in found.pop("Regulations (current)")[1]
    assert found == {} and differences(before, before) == []


def test_differences_read_as_the_forms_do_in_the_readers_units():
    before = set_values(watershed(), {f"{TROUT}.growth.cv": 0.1})
    changes = {
        LINF: {"value": 508, "distribution": "normal", "sd": 25.4},
        f"{TROUT}.growth.cv": {"value": 0.2, "distribution": "lognormal", "sd": 0.3},
        "projection.spr_threshold": 0.35,
        "regulations.current.rules": [{"kind": "length", "min_mm": 254}],
        "regulations.booklet.colour": 5,
    }
    found = differences(before, set_values(before, changes), "imperial")
    assert [one.after for one in found] == [
        "35%",
        "20 in (normal, sd 1 in)",
        "20% (lognormal, sd 0.3)",
        "Over 10 in",
    ]
    [slight] = differences(before, set_values(before, {LINF: 360.001}), "imperial")
    assert slight.before != slight.after


def test_adding_a_population_keeps_the_draws_of_the_others():
    study = with_draws()
    larger = set_values(study, {"fishery.populations": [*study.fishery.populations, population("char")]})
    assert larger.fishery.draws == study.fishery.draws


def test_a_changed_movement_share_fixes_its_whole_matrix():
    paths = [f"fishery.movement.down.shares.river.{to}" for to in ("river", "lake")]
    study = add_draws(watershed(), JointDraws(name="moves", paths=paths, rows=[[0.6, 0.4], [0.8, 0.2]]))
    assert set_values(study, {paths[0]: 0.701}).fishery.draws == []


@pytest.mark.parametrize(
    "values", [{"fishery": 3}, {"fishery": 3, K: 0.3}, {"fishery.populations": [], K: 0.3}]
)
def test_changes_that_wreck_the_study_are_refused_cleanly(values):
    with pytest.raises(InputError):
        set_values(with_draws(), values)
