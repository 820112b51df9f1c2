import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine.decision import Ranking, Scale, objectives_of, simulate, years_to_recovery
from engine.decision.scoring import dominance, frontier, misses
from engine.projection import project, start_projection
from engine.study import Objective, set_values
from engine.study.metrics import METRIC_INDEX
from tests.support.decisions import ADULTS, HARVEST, NOISY, dilemma, hooking_hypotheses
from tests.support.studies import watershed

MORE = Objective(name="more", metric="catch", direction="maximize", weight=3, threshold=20)
LESS = Objective(name="less", metric="release_deaths", direction="minimize", threshold=5)


def rank(study):
    return Ranking(simulate(study), objectives_of(study))


def test_a_score_is_the_weighted_share_of_the_swing_from_worst_to_best():
    values = np.array([[10, 2], [30, 10], [20, 4], [np.nan, 2]])
    assert Scale.of([MORE, LESS], values).score(values) == pytest.approx([0.25, 0.75, 0.375 + 0.1875, 0.25])
    assert (misses([MORE, LESS], values) > 0).tolist() == [[1, 0], [0, 1], [0, 0], [1, 0]]


def test_rounding_noise_is_no_swing():
    values = np.array([[10, 2], [10 + 1e-13, 4]])
    assert Scale.of([MORE, LESS], values).score(values) == pytest.approx([1, 0.75])


def test_a_trifling_difference_carries_only_its_share_of_the_weight():
    risk = Objective(name="risk", metric="p_collapse", direction="minimize", weight=3)
    catch_tells = np.array([[100, 0.002], [50, 0.001]])  # A tenth of a point is a fiftieth of 5 points.
    assert Scale.of([MORE, risk], catch_tells).score(catch_tells) == pytest.approx([(1 + 0.98) / 2, 0.5])
    risk_tells = np.array([[100, 0.5], [99.5, 0]])
    assert Scale.of([MORE, risk], risk_tells).score(risk_tells) == pytest.approx([0.5, (0.9 + 1) / 2])
    assert Scale.of([MORE, risk], risk_tells, least_swing=0).score(risk_tells) == pytest.approx([0.5, 0.5])


@given(arrays(float, st.tuples(st.integers(1, 25), st.integers(1, 4)), elements=st.integers(0, 4)))
def test_the_frontier_is_each_row_that_nothing_dominates_once(good):
    undominated = {tuple(row) for row in good[~dominance(good).any(0)]}
    assert sorted(map(tuple, good[frontier(good)])) == sorted(undominated)


def test_thresholds_come_before_the_score_and_the_nearest_miss_leads_the_rest():
    study = dilemma({"objectives": [HARVEST | {"weight": 9}, ADULTS]})
    assert rank(study).standings[0].regulation == "open"
    adults = dict(zip(study.regulation_names, rank(study).values[:, 1], strict=True))
    strict = rank(set_values(study, {"objectives.Adults.threshold": adults["slot"] + 1}))
    assert [(one.regulation, one.broken) for one in strict.standings] == [
        ("current", []),
        ("slot", ["Adults"]),
        ("open", ["Adults"]),
    ]


def test_dominated_and_equal_regulations_are_marked():
    ranking = rank(dilemma(closed=[{"kind": "closure"}], shut=[{"kind": "effort", "hours": 0}]))
    assert {one.regulation: (one.rank, one.dominated_by) for one in ranking.standings} == {
        "closed": (1, []),
        "shut": (1, []),
        "current": (3, ["closed", "shut"]),
    }
    assert (ranking.chance("closed", "shut").ties, ranking.chance("closed", "current").wins) == (1, 1)


def test_worst_case_and_regret_follow_the_decision_table():
    hypotheses = hooking_hypotheses(0, 0.9, 1, weights=[3, 1, 0])
    study = dilemma(
        {"hypotheses": hypotheses, "objectives": [ADULTS]}, fewer=[{"kind": "effort", "hours": 240}]
    )
    ranking = rank(study)
    table = np.array(
        [
            [ranking.results.figure("adults", name, one["name"]).value for one in hypotheses[:2]]
            for name in study.regulation_names
        ]
    )
    regrets = table.max(0) - table
    assert regrets.max(1).all()  # Each is the wrong choice under one hypothesis.
    for standing in ranking.standings:
        at, found = study.regulation_names.index(standing.regulation), standing.objectives["Adults"]
        expected = (table[at].min(), regrets[at].max(), regrets[at] @ [0.75, 0.25])
        assert (found.worst_case, found.regret, found.expected_regret) == pytest.approx(expected)


def test_the_chance_of_winning_counts_paired_futures():
    quota = [{"kind": "quota", "fish": 290}]
    study = dilemma(NOISY, quota=quota, fewer=[{"kind": "effort", "hours": 330}])
    start = start_projection(study, None, 1, range(40))
    first, second = (project(start, one).summary[METRIC_INDEX["harvest"], 0] for one in study.regulations[1:])
    chance = rank(study).chance("quota", "fewer", "Harvest")
    assert 0.1 < chance.wins == (first > second).mean() < 0.9
    assert chance.se == pytest.approx(np.sqrt(chance.wins * (1 - chance.wins) / 39))


def test_an_objective_for_every_population_reads_the_worst():
    objective = {"name": "SPR", "metric": "spr", "direction": "maximize", "every_population": True}
    ranking = rank(watershed({"objectives": [objective]}))
    for standing in ranking.standings:
        each = {
            name: ranking.results.figure("spr", standing.regulation, population=name).value
            for name in ("north", "south", "trout")
        }
        found = standing.objectives["SPR"]
        assert (found.population, found.value) == min(each.items(), key=lambda pair: pair[1])


def test_recovery_is_the_first_year_from_which_the_level_holds():
    results = simulate(dilemma({"projection.burn_in_years": 20}, current=[], closed=[{"kind": "closure"}]))
    spr = results.series("spr", "closed", population="trout").mean
    assert years_to_recovery(results, "closed", "trout", (spr[2] + spr[3]) / 2).years == 3
    assert years_to_recovery(results, "closed", "trout", spr[0] / 2).years == 0
    assert years_to_recovery(results, "current", "trout", 0.9).years is None
