"""Small steps, maps, the most effort, per-recruit curves and the tornado, each against a run or a formula."""

import numpy as np
import pytest

from engine.decision import simulate
from engine.decision.tools import TOOLS
from engine.errors import InputError
from engine.study import describe_rule, set_values
from engine.work import in_process
from tests.support.decisions import HOOKING, NOISY, dilemma, hooking_hypotheses
from tests.support.studies import TROUT, watershed

BOOKLET = [
    {"kind": "bag", "limit": 1},
    {"kind": "length", "min_mm": 300, "max_mm": 310},
    {"kind": "open", "first_day": "06-01", "last_day": "09-30"},
]
SANCTUARY = {"kind": "closure", "areas": ["creek"]}
SPREAD = {f"{TROUT}.growth.cv": 0.1}


def use(tool, study, **options):
    return TOOLS[tool].run(study, TOOLS[tool].checked(study, options), in_process)


def test_each_step_is_the_paired_change_that_a_run_gives():
    study = dilemma(NOISY | SPREAD, current=BOOKLET)
    steps = use("steps", study, replicates=40).steps
    assert [describe_rule(step.rule, study.fishery) for step in steps] == [
        "2 a day", "Keep none", "29-31 cm", "30-32 cm",  # The slot is too narrow to narrow.
        "Open 25 May to 30 September", "Open 8 June to 30 September",
        "Open 1 June to 23 September", "Open 1 June to 7 October", "Closed 29 July to 4 August",
    ]  # fmt: skip
    others = [{"name": str(at), "rules": step.rules} for at, step in enumerate(steps)]
    results = simulate(set_values(study, {"regulations": [study.regulations[0], *others]}))
    for at, step in enumerate(steps):
        figure, change = results.figure("harvest", str(at)), step.changes["Harvest"]
        assert (change.value, change.se) == pytest.approx((figure.change, figure.change_se))


def test_the_step_from_catch_and_release_is_one_fish():
    first = use("steps", dilemma(), replicates=1).steps[0]
    assert [(rule.kind, rule.limit) for rule in first.rules] == [("bag", 1)]
    assert first.changes["Harvest"].value > 0 > first.changes["Adults"].value


def test_a_closed_week_opens_no_water():
    (step,) = use("steps", watershed({"regulations.current.rules": [SANCTUARY]}), replicates=1).steps
    assert [(rule.areas, bool(rule.first_day)) for rule in step.rules] == [
        (["creek"], False),
        (["lake", "river"], True),
    ]
    assert not use("steps", dilemma(current=[{"kind": "closure"}]), replicates=1).steps


def test_a_map_of_closed_water_starts_from_none_closed():
    study = dilemma(half=[{"kind": "closure", "share": 0.5}])
    found = use("map", study, regulation="half", metric="effort", x="closed", y_from=1, steps=2, replicates=1)
    assert found.values[0] == pytest.approx([500, 100])


def test_every_step_from_every_kind_of_rule_is_a_regulation_that_can_be_saved():
    study = watershed()
    for name in study.regulation_names:
        steps = use("steps", study, regulation=name, replicates=1).steps
        others = [{"name": str(at), "rules": step.rules} for at, step in enumerate(steps)]
        assert len(set_values(study, {"regulations": [study.regulations[0], *others]}).regulations) > 5


def test_a_cell_of_size_limit_by_effort_is_a_run_of_that_regulation():
    rules = [{"kind": "length", "min_mm": 350}, {"kind": "effort", "hours": 1000}]
    study = dilemma(NOISY | SPREAD, cell=rules)
    ranges = {"x_from": 250, "x_to": 350, "y_from": 1, "y_to": 3}
    found = use("map", study, metric="yield_kg", steps=3, replicates=40, **ranges)
    figure = simulate(study).figure("yield_kg", "cell")
    assert (found.values[1][2], found.errors[1][2]) == pytest.approx((figure.value, figure.se))


def test_a_cell_of_hooking_mortality_by_effort_overrides_the_hypotheses():
    study = dilemma({"hypotheses": hooking_hypotheses(0.01, 0.02)})
    found = use(
        "map", study, x="hooking_mortality", x_from=0, x_to=0.4, y_from=0, y_to=1, steps=2, replicates=1
    )
    assert found.values[1][1] == pytest.approx(
        simulate(dilemma({HOOKING: 0.4})).figure("spr", "current").value
    )
    assert found.values[0][0] == found.values[1][0] == pytest.approx(1)


def test_a_map_leaves_empty_slots_blank_and_sanctuaries_alone():
    study = watershed()
    ranges = {"x_from": 200, "x_to": 400, "y_from": 300, "y_to": 500}
    found = use("map", study, y="max_length", metric="harvest", area="creek", steps=2, replicates=1, **ranges)
    assert found.values == [[0, None], [0, 0]]
    assert len(found.warnings) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": "min_length"}, "same input"),
        ({"x": "hooking"}, "no “hooking” to choose"),
        ({"x": "hooking_mortality", "x_to": 20}, "cannot be 2000%"),
        ({"x_from": 400, "x_to": 300}, "no range"),
        ({"metric": "effort", "population": "trout"}, "no value here"),
        ({"regulation": "opne"}, "Did you mean “open”"),
        ({"x": "min_length", "y": "max_length", "x_from": 400, "x_to": 500, "y_to": 350}, "Every minimum"),
    ],
)
def test_a_map_that_cannot_be_drawn_says_why(options, message):
    with pytest.raises(InputError, match=message):
        use("map", dilemma(), **options)


def equilibrium(hours, smallest_age=1):
    """Yield per recruit and SPR of the pond by hand. Fish die naturally, are fished, and then spawn."""
    age = np.arange(1, 7)
    length = 500 * (1 - np.exp(-0.4 * age))
    escapes = np.where(age >= smallest_age, np.exp(-0.001 * hours), 1)
    spawners = np.cumprod(0.6 * escapes)
    eggs = (age >= 3) * length**2.4
    return (spawners / escapes * (1 - escapes)) @ (1e-8 * length**3), spawners @ eggs / (0.6**age @ eggs)


def test_per_recruit_curves_match_the_sums_worked_by_hand():
    study = dilemma({HOOKING: 0, f"{TROUT}.growth.t0": 0})
    found = use("per-recruit", study, regulation="slot", most_hours=6000)
    (stock,) = found.stocks
    ypr, spr = np.array([equilibrium(hours, smallest_age=3) for hours in found.hours]).T
    assert stock.yield_per_recruit_kg.mean == pytest.approx(ypr, abs=1e-12)
    assert stock.spr.mean == pytest.approx(spr, abs=1e-12)
    recruits = 1000 * np.maximum(8 * spr - 1, 0) / (7 * spr)  # Beverton-Holt with a compensation ratio of 8.
    far_from_the_edge = np.abs(8 * spr - 1) > 0.3
    assert np.array(stock.yield_kg.mean)[far_from_the_edge] == pytest.approx(
        (recruits * ypr)[far_from_the_edge], abs=1e-4
    )
    assert equilibrium(stock.hours_at_threshold, 3)[1] == pytest.approx(0.4, abs=0.003)


def test_the_best_yield_and_the_fams_factor():
    (stock,) = use("per-recruit", dilemma(), regulation="open", most_hours=2500).stocks
    assert (
        stock.hours_at_best_yield == max(range(0, 2501, 50), key=lambda hours: equilibrium(hours)[0]) < 2500
    )
    (stock,) = use("per-recruit", dilemma({f"{TROUT}.growth.t0": -0.5})).stocks
    assert stock.fams_factor == pytest.approx(np.sqrt(0.6))  # exp(M t0), with exp(-M) = 0.6.


def test_per_recruit_says_which_rules_it_leaves_out():
    found = use("per-recruit", watershed(), regulation="agency", hypothesis="usual")
    assert len(found.warnings) == 4
    assert all(stock.spr.mean[0] > stock.spr.mean[-1] > 0 for stock in found.stocks)


def test_the_most_effort_is_where_spawning_potential_reaches_the_threshold():
    study = dilemma(
        {"projection.years": 12, HOOKING: 0}, open=[], capped=[{"kind": "effort_cap", "hours": 50}]
    )
    current, open_, capped = use("effort", study, limit=0, replicates=1).regulations
    most = open_.most.hours.value
    assert equilibrium(most)[1] >= 0.4 > equilibrium(most * 1.03)[1]
    assert (open_.usual.hours.value, open_.unbounded) == (pytest.approx(500), False)
    assert current.unbounded
    assert (capped.unbounded, capped.most.hours.value) == (True, pytest.approx(50))


def test_the_most_effort_has_a_range_and_holds_in_a_run():
    catchability = {"value": 0.001, "distribution": "lognormal", "sd": 0.4}
    study = dilemma({f"{TROUT}.angling.catchability": catchability, "projection.replicates": 100})
    (found,) = use("effort", study, regulations=["open"], limit=0.2, replicates=100).regulations
    assert found.hours_range[0] < found.most.hours.value < found.hours_range[1]
    tried = set_values(
        study, {"regulations.open.rules": [{"kind": "effort", "hours": found.most.hours.value}]}
    )
    assert 0.18 < simulate(tried).figure("p_spr_below", "open").value <= 0.2


def test_a_stock_too_depleted_for_any_effort_is_reported():
    study = dilemma({"fishery.areas.a.effort_hours": 3000}, current=[])
    assert use("effort", study, limit=0.1, replicates=1).regulations[0].most is None


def test_a_tornado_bar_is_a_run_with_the_parameter_moved():
    study = dilemma(NOISY, current=[])
    found = use("tornado", study, replicates=40)
    bars = {bar.path: bar for bar in found.bars}
    base = simulate(study).figure("adults", "current").value
    for side, survival in (("down", 0.54), ("up", 0.66)):
        moved = simulate(set_values(study, {f"{TROUT}.survival.yearly": survival})).figure(
            "adults", "current"
        )
        assert getattr(bars[f"{TROUT}.survival.yearly"], side)["Adults"].value == pytest.approx(
            moved.value - base
        )
    assert bars[f"{TROUT}.growth.weight_a"].swing("Adults") == 0
    assert found.widest_first("Adults")[0].label == "Yearly survival"
    assert "Noncompliance" in found.at_zero


def test_the_tornado_moves_uncertain_values_and_those_that_hypotheses_set():
    recruits = {"value": 1000, "distribution": "lognormal", "sd": 0.5}
    values = {f"{TROUT}.recruitment.unfished_recruits": recruits, HOOKING: 0}
    found = use("tornado", dilemma(values | {"hypotheses": hooking_hypotheses(0.5, 1)}), replicates=5)
    bars = {bar.path: bar for bar in found.bars}
    assert bars[f"{TROUT}.recruitment.unfished_recruits"].up["Adults"].value == pytest.approx(
        found.base["Adults"].value / 10
    )
    assert bars[HOOKING].limited
    assert bars[HOOKING].down["Adults"].value > 0 > bars[HOOKING].up["Adults"].value


def test_work_beyond_one_job_is_refused_at_once():
    study = watershed({"projection.years": 200, "projection.burn_in_years": 500})
    with pytest.raises(InputError, match="times the work"):
        TOOLS["map"].checked(
            study, {"x": "hooking_mortality", "y": f"{TROUT}.growth.k", "steps": 41, "replicates": 2000}
        )
