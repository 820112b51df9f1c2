import numpy as np
import pytest
from scipy.stats import norm

from engine.decision import simulate
from engine.decision.information import InformationOptions, value_of_information
from engine.errors import InputError
from engine.study import JointDraws, add_draws
from tests.support.decisions import ADULTS, HARVEST, HOOKING, NOISY, dilemma, hooking_hypotheses
from tests.support.studies import TROUT

EFFORT = "fishery.areas.a.effort_hours"
HOURS = {"name": "Hours", "metric": "effort", "direction": "maximize"}
UNSURE_SURVIVAL = {f"{TROUT}.survival.yearly": {"value": 0.6, "distribution": "beta", "sd": 0.05}}


def weigh(study, **options):
    return value_of_information(study, InformationOptions(**{"replicates": 10, "levels": 6} | options))


def test_it_is_zero_where_one_regulation_always_wins():
    values = NOISY | UNSURE_SURVIVAL | {"objectives": [ADULTS], "hypotheses": hooking_hypotheses(0.05, 0.5)}
    found = weigh(dilemma(values))
    assert found.choice == "current"
    assert [(one.value.value, one.value.se, one.changes_choice) for one in found.unknowns] == [(0, 0, 0)] * 2


def test_a_normal_unknown_against_a_sure_thing_matches_the_unit_normal_loss():
    """Effort is Normal(500, 100), or a sure 530: knowing it gains sd (pdf(z) - z (1 - cdf(z))), z = 0.3."""
    unsure = {EFFORT: {"value": 500, "distribution": "normal", "sd": 100}, "objectives": [HOURS]}
    study = dilemma(unsure | {"projection.years": 1}, sure=[{"kind": "effort", "hours": 530}])
    found = weigh(study, levels=100, replicates=500)
    (worth,) = found.unknowns
    assert found.choice == "sure"
    assert worth.gains["Hours"] == pytest.approx(100 * (norm.pdf(0.3) - 0.3 * norm.sf(0.3)), rel=0.005)
    assert worth.changes_choice == pytest.approx(norm.sf(0.3), abs=0.01)
    swing = max(530 - simulate(study, 500).figure("effort", "current").value, 0.05 * 530)
    assert worth.value.value == pytest.approx(worth.gains["Hours"] / swing)


def test_hypotheses_match_the_table_worked_by_hand():
    """Effort is 300 (weight 3) or 900 (weight 1), or a sure 600. Knowing gains 0.25 x 300 hours."""
    hypotheses = [
        {"name": "quiet", "weight": 3, "values": {EFFORT: 300}},
        {"name": "busy", "weight": 1, "values": {EFFORT: 900}},
    ]
    study = dilemma(
        {"hypotheses": hypotheses, "objectives": [HOURS]}, sure=[{"kind": "effort", "hours": 600}]
    )
    (worth,) = weigh(study).unknowns
    assert (worth.label, worth.survey) == ("Effort (the hypotheses)", "angler counts")
    assert (worth.gains["Hours"], worth.value.value) == pytest.approx((75, 75 / (600 - 450)))
    assert [(one.found, one.choice) for one in worth.answers] == [("quiet", "sure"), ("busy", "current")]


def test_the_unknown_that_matters_comes_first_and_one_that_cannot_is_worth_exactly_nothing():
    values = {
        HOOKING: {"value": 0.5, "distribution": "uniform", "lower": 0, "upper": 1},
        f"{TROUT}.growth.weight_a": {"value": 1e-5, "distribution": "lognormal", "sd": 0.5},
        "objectives": [ADULTS],
    }
    found = weigh(dilemma(NOISY | values, fewer=[{"kind": "effort", "hours": 240}]), replicates=30)
    hooking, weight = found.unknowns
    assert hooking.paths == [HOOKING]
    assert hooking.value.value > 4 * hooking.value.se > 0
    assert (weight.value.value, weight.changes_choice) == (0, 0)


def test_a_measurement_can_unlock_a_regulation_that_a_threshold_forbids():
    hypotheses = hooking_hypotheses(0, 1)
    study = dilemma({"hypotheses": hypotheses}, slot=[{"kind": "length", "min_mm": 380}])
    adults = simulate(study).figure("adults", "slot").value
    objectives = [HARVEST, ADULTS | {"threshold": adults + 1, "weight": 0}]
    study = dilemma({"hypotheses": hypotheses, "objectives": objectives},
                    current=[{"kind": "release"}], closed=[{"kind": "closure"}],
                    slot=[{"kind": "length", "min_mm": 380}])  # fmt: skip
    found = weigh(study, regulations=["closed", "slot"])
    assert [found.choice, *(one.choice for one in found.unknowns[0].answers)] == ["closed", "slot", "closed"]
    assert found.unknowns[0].gains["Harvest"] > 0


def test_joint_draws_are_one_unknown():
    study = dilemma({"objectives": [HOURS]}, sure=[{"kind": "effort", "hours": 600}])
    rows = [[hours, 0.1] for hours in (700, 100, 500, 300)]
    (worth,) = weigh(
        add_draws(study, JointDraws(name="creel", paths=[EFFORT, HOOKING], rows=rows)), levels=4
    ).unknowns
    assert (worth.label, worth.changes_choice) == ("creel", 0.25)
    assert worth.gains["Hours"] == pytest.approx(np.mean([100, 0, 0, 0]))


def test_one_regulation_is_no_choice():
    with pytest.raises(InputError, match="no choice"):
        weigh(dilemma(), regulations=["current"])
