import pytest

from app.examples.catalogue import load_example
from engine.errors import InputError
from engine.study import JointDraws, add_draws, get_value, parse_study, set_values, study_data
from engine.study.drafts import edited, edits_between, narrowed, steps_of

QUIRK, FRASER = load_example("quirk-creek"), load_example("upper-fraser")
LINF = ("fishery", "populations", 0, "growth", "linf_mm")
LINF_PATH = "fishery.populations.brook.growth.linf_mm"


def test_a_new_value_keeps_its_uncertainty_and_loses_its_source():
    steps = ("fishery", "populations", 0, "survival", "yearly", "value")
    after = parse_study(edited(FRASER, [(steps, 0.8)])).fishery.populations[0].survival.yearly
    assert (after.value, after.distribution, after.status, after.source) == (0.8, "beta", "assumed", "")


def test_changed_movement_is_no_longer_called_fitted_until_it_is_undone():
    after = parse_study(edited(FRASER, [(("fishery", "movement", 0, "shares", "1"), {"1": 1})]))
    assert (after.fishery.movement[0].status, after.fishery.movement[0].source) == ("assumed", "")
    assert parse_study(edited(after, edits_between(study_data(after), study_data(FRASER)))) == FRASER


def test_edits_sent_twice_change_nothing_more():
    edits = [((*LINF, "value"), 310), ((*LINF, "source"), "mine"), (("regulations", 1, "rules"), [])]
    once = parse_study(edited(QUIRK, edits))
    assert get_value(once, LINF_PATH).source == "mine"
    assert parse_study(edited(once, edits)) == once


def test_joint_draws_follow_their_parameter_and_come_back_on_undo():
    study = add_draws(QUIRK, JointDraws(name="fit", paths=[LINF_PATH], rows=[[270], [330]]), {LINF_PATH: 300})
    moved = parse_study(edited(study, [((*LINF, "value"), 400)]))
    assert moved.fishery.draws[-1].rows == [[360], [440]]
    assert parse_study(edited(moved, edits_between(study_data(moved), study_data(study)))) == study


def test_a_distribution_of_its_own_takes_a_parameter_out_of_joint_draws():
    study = add_draws(QUIRK, JointDraws(name="fit", paths=[LINF_PATH], rows=[[270], [330]]), {LINF_PATH: 300})
    after = parse_study(edited(study, [((*LINF, "distribution"), "normal"), ((*LINF, "sd"), 5)]))
    assert all(LINF_PATH not in draws.paths for draws in after.fishery.draws)


def test_the_edits_between_two_studies_turn_one_into_the_other():
    assert parse_study(edited(QUIRK, edits_between(study_data(QUIRK), study_data(FRASER)))) == FRASER


def test_an_edit_of_a_part_that_is_gone_is_refused():
    with pytest.raises(InputError, match="no longer has"):
        edited(QUIRK, [(("regulations", 9, "name"), "x")])


def test_a_path_of_names_leads_to_positions_even_through_a_name_with_a_dot():
    assert steps_of(study_data(QUIRK), "hypotheses.hooking-2.5.weight") == ("hypotheses", 1, "weight")


def test_a_study_is_not_narrowed_when_a_hypothesis_names_a_rule():
    assert narrowed(FRASER, "bag-1").regulation_names == ["current", "bag-1"]
    tied = set_values(FRASER, {"hypotheses.keep-0.5.values": {"regulations.bag-3.rules.0.limit": 2}})
    assert narrowed(tied, "bag-1") == tied
