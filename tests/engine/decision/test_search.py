from itertools import product

import numpy as np
import pytest

from app.examples.catalogue import example_names, load_example
from engine.decision import simulate
from engine.decision.levers import Candidates, check_space, default_space, starter_levers
from engine.decision.search import SearchOptions, choose_finalists, search_regulations
from engine.errors import InputError
from engine.projection import project, start_projection
from engine.study import Lever, Objective, Regulation, parse_part, read_study, set_values, write_study
from engine.study.metrics import METRIC_INDEX
from engine.work import in_process
from tests.support.decisions import ADULTS, HARVEST, NOISY, dilemma, hooking_hypotheses
from tests.support.studies import TROUT, watershed

CATCH = {"name": "Catch", "metric": "catch", "direction": "maximize"}
BAGS, MINIMA, HOURS = [1, 2, 4], [150, 250, 320, 380, 420], [100, 250, 500, 750, 1000, 2000]
WIDE = {
    f"{TROUT}.growth.cv": 0.1,
    "search.levers": [
        {"name": "Bag", "rule": {"kind": "bag"}, "vary": {"limit": BAGS}, "optional": False},
        {"name": "Size", "rule": {"kind": "length"}, "vary": {"min_mm": MINIMA}, "optional": False},
        {"name": "Effort", "rule": {"kind": "effort"}, "vary": {"hours": HOURS}, "optional": False},
    ],
}


def brute_force(study, metrics, replicates=range(1)):
    """Every candidate of WIDE, projected without the search's help."""
    starts = [start_projection(study, one, 1, replicates) for one in study.hypotheses]
    rows, found = [METRIC_INDEX[name] for name in metrics], {}
    for bag, minimum, hours in product(BAGS, MINIMA, HOURS):
        rules = [
            {"kind": "bag", "limit": bag},
            {"kind": "length", "min_mm": minimum},
            {"kind": "effort", "hours": hours},
        ]
        regulation = parse_part(Regulation, {"name": "one", "rules": rules})
        means = [project(start, regulation).summary[rows, 0].mean(-1) for start in starts]
        found[bag, minimum, hours] = np.average(means, 0, study.hypothesis_weights)
    return found


def levers_of(point):
    bag, length, effort = point.rules
    return bag.limit, length.min_mm, effort.hours


@pytest.mark.parametrize(
    ("objectives", "least_adults"),
    [
        ([HARVEST, ADULTS], 0),
        ([HARVEST, ADULTS, CATCH], 0),
        ([HARVEST, ADULTS | {"threshold": 400}, CATCH], 400),
    ],
)
def test_a_small_space_gives_exactly_the_brute_force_frontier(objectives, least_adults):
    study = dilemma(
        WIDE | {"objectives": objectives, "hypotheses": hooking_hypotheses(0.05, 0.3, weights=[2, 1])}
    )
    everything = brute_force(study, [one["metric"] for one in objectives])
    allowed = {key: values for key, values in everything.items() if values[1] >= least_adults}
    expected = {
        key: values
        for key, values in allowed.items()
        if not any((other >= values).all() and (other > values).any() for other in allowed.values())
    }
    found = search_regulations(study, SearchOptions(replicates=1))
    assert 3 < len(expected) < len(allowed)
    assert (found.evaluated, found.feasible) == (90, len(allowed))
    assert {levers_of(point): pytest.approx(list(point.objectives.values())) for point in found.frontier} == {
        key: list(values) for key, values in expected.items()
    }
    assert [point.score for point in found.frontier] == sorted(
        (one.score for one in found.frontier), reverse=True
    )


def test_every_figure_comes_from_replicates_that_took_no_part_in_the_choosing():
    study = dilemma(WIDE | NOISY)
    found = search_regulations(study, SearchOptions(replicates=5))
    fresh = brute_force(study, ["harvest", "adults"], range(5, 5 + found.fresh_replicates))
    for point in found.frontier:
        assert list(point.objectives.values()) == pytest.approx(fresh[levers_of(point)])
        assert all(error > 0 for error in point.errors.values())


def test_a_candidate_that_met_the_threshold_by_luck_is_dropped():
    study = dilemma(
        NOISY | {"search.levers": [{"name": "Bag", "rule": {"kind": "bag", "limit": 2}, "optional": False}]}
    )

    def adults(seed, replicates):
        start = start_projection(study, None, seed, replicates)
        regulation = Candidates(study, study.search).regulation(0)
        return project(start, regulation).summary[METRIC_INDEX["adults"], 0].mean()

    seed = next(seed for seed in range(20) if adults(seed, range(4)) > adults(seed, range(4, 8)))
    between = (adults(seed, range(4)) + adults(seed, range(4, 8))) / 2
    found = search_regulations(
        set_values(study, {"projection.seed": seed, "objectives.Adults.threshold": between})
    )
    assert (found.feasible, found.frontier, found.nearest[0].broken) == (1, [], ["Adults"])


def test_a_near_miss_within_its_error_is_a_finalist():
    objectives = [Objective(**HARVEST), Objective(**ADULTS, threshold=100, weight=0)]
    values = np.array([[at, 200.0] for at in range(100)] + [[500, 99], [900, 50]])
    assert {100, 101} & set(choose_finalists(objectives, values, np.ones_like(values))) == {100}


def test_when_nothing_is_feasible_it_gives_the_nearest_misses():
    found = search_regulations(dilemma({"objectives.Adults.threshold": 1e6}))
    adults = [point.objectives["Adults"] for point in found.nearest]
    assert (found.frontier, found.feasible, found.nearest[0].regulation) == ([], 0, "Catch-and-release")
    assert adults == sorted(adults, reverse=True)


def test_equal_and_impossible_candidates_are_not_counted():
    # Catch-and-release, and two bags with: no limit, under 30, over 20, 20-30, over 30.
    assert search_regulations(dilemma()).evaluated == 1 + 2 * 5


def test_a_point_made_a_regulation_gives_the_same_results():
    study = dilemma()
    point = search_regulations(study).frontier[0]
    results = simulate(set_values(study, {"regulations.open.rules": point.rules}))
    assert results.figure("harvest", "open").value == pytest.approx(point.objectives["Harvest"])


def test_the_size_of_the_tasks_changes_nothing_and_the_shares_fill_the_bar(monkeypatch):
    study, shares = dilemma(NOISY), []
    whole = search_regulations(study)

    def counting(function, tasks, share=1):
        shares.append((len(tasks), share))
        return in_process(function, tasks)

    monkeypatch.setattr("engine.decision.trials._WORK_A_TASK", 1)
    assert search_regulations(study, mapper=counting) == whole
    assert shares[1][0] > 1
    assert sum(share for _, share in shares) == pytest.approx(1)


def test_a_space_too_large_is_refused_with_its_size_and_a_way_to_narrow_it():
    lengths = {"min_mm": list(range(100, 300)), "max_mm": list(range(300, 500))}
    study = dilemma(
        {"search.levers.Size.vary": lengths, "search.levers.Bag.vary": {"limit": list(range(10))}}
    )
    with pytest.raises(InputError, match=r"400,010 combinations.*“Size” alone has 40,001 positions"):
        search_regulations(study)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"min_cm": [30]}, "min_cm"),
        ({"min_mm": [300, -1]}, "“-1” cannot be tried"),
        ({"min_mm": [300, "big"]}, "“big” cannot be tried"),
        ({"areas": ["a"]}, "no “areas” to vary|valid list"),
    ],
)
def test_a_value_that_no_rule_could_hold_is_refused_and_not_skipped(vary, message):
    with pytest.raises(InputError, match=message):
        dilemma({"search.levers.Size.vary": vary})


def test_levers_that_make_no_rule_are_refused():
    with pytest.raises(InputError, match="No combination"):
        search_regulations(dilemma({"search.levers.Size.vary": {"min_mm": [400], "max_mm": [300]}}))
    fry = {
        "name": "Fry",
        "rule": {"kind": "stocking", "population": "trout", "fish": 9, "age": 0},
        "optional": False,
    }
    with pytest.raises(InputError, match="Age 0 of trout is not modelled"):
        search_regulations(dilemma({"search.levers": [fry]}))


def test_a_trigger_level_can_vary_and_a_space_survives_its_file():
    rule = {"kind": "release", "when": {"population": "trout", "below": 10}}
    study = dilemma({"search.levers.Bag": {"name": "Bag", "rule": rule, "vary": {"when.below": [50, 100]}}})
    assert [one and one.when.below for one in study.search.levers[0].positions()] == [None, 50, 100]
    assert read_study(write_study(study)) == study


def test_default_and_starter_levers_suit_the_fish():
    study = watershed()
    sizes = default_space(study).levers[1]
    assert sizes.rule.species == ["char"]
    assert 260 <= min(filter(None, sizes.vary["min_mm"])) < max(sizes.vary["min_mm"]) <= 620
    for lever in starter_levers(study).values():
        check_space(study, set_values(study, {"search": {"levers": [parse_part(Lever, lever)]}}).search)


@pytest.mark.parametrize("name", example_names())
def test_each_example_has_a_thousand_different_candidates(name):
    study = load_example(name)
    check_space(study, study.search)
    candidates = Candidates(study, study.search)
    assert len(set(candidates.fingerprints(range(len(candidates)))) - {-1}) >= 1000
