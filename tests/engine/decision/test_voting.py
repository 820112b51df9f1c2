import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from engine.decision.agenda import Agenda
from engine.decision.consequences import Consequence, Option
from engine.decision.voting import Ballot, Tipping, least_move, pooled, shares, tally
from engine.errors import InputError
from engine.study import Objective

# Options: all for the fish, all for the harvest, and a middle way.
SCALED = np.array([[1.0, 0.0], [0.0, 1.0], [0.7, 0.6]])
NONE = np.zeros(3)
ROOM = [Ballot("Anglers", [10, 90])] * 150 + [Ballot("Stewards", [50, 0])] * 50


def agenda(values, thresholds=(None, None)):
    objectives = [
        Objective(name="fish", metric="adults", direction="maximize", threshold=thresholds[0]),
        Objective(name="risk", metric="p_collapse", direction="minimize", threshold=thresholds[1]),
    ]
    options = [
        Option(f"option {at}", [], [Consequence(value, None, None, 0, 0, True, None) for value in row], at)
        for at, row in enumerate(values)
    ]
    return Agenda.of(objectives, options)


def test_a_room_worked_by_hand():
    by_head = tally(SCALED, NONE, ROOM)  # Weights: (150 x 0.1 + 50) / 200 = 0.325, and 0.675.
    assert by_head.overall.scores == [33, 68, 63]
    assert [group.scores for group in by_head.groups] == [[10, 90, 61], [100, 0, 70]]
    assert (by_head.overall.ranks, by_head.acceptable, by_head.compromise) == ([3, 1, 2], [], 2)
    # The middle way leads once 0.7 w + 0.6 (1 - w) > 1 - w: at w = 4 / 11, which is 3.9 points away.
    assert by_head.tippings == [Tipping(2, [1], 0, 3, 4), Tipping(0, [1], 0, 17, 18)]

    by_group = tally(SCALED, NONE, ROOM, equal_groups=True, tolerance=30)
    assert (by_group.overall.weights, by_group.overall.ranks) == ([55, 45], [2, 3, 1])
    assert by_group.acceptable == [2]


def test_an_option_that_breaks_a_limit_comes_last_and_suits_nobody():
    result = tally(SCALED, np.array([0, 0.1, 0]), ROOM, tolerance=100)
    assert (result.overall.ranks, result.acceptable) == ([2, 3, 1], [2, 0])
    assert [tipping.rival for tipping in result.tippings] == [0]


def test_equal_options_share_a_rank():
    result = tally(SCALED[:2], NONE[:2], [Ballot("a", [30, 30])] * 3)
    assert (result.overall.ranks, result.tippings[0].at_most) == ([1, 1], 0)


def test_an_open_vote_shows_orders_alone_and_two_ballots_show_nothing():
    live = tally(SCALED, NONE, ROOM, figures=False)
    assert live.overall.ranks == [3, 1, 2] and live.tippings is None
    assert all(one.scores is None and one.weights is None for one in (live.overall, *live.groups))
    assert tally(SCALED, NONE, ROOM[:2]) is None


@given(st.lists(st.sampled_from("abcdef"), min_size=3, max_size=30))
def test_every_ballot_is_in_one_shown_group_of_at_least_three(names):
    groups = pooled([Ballot(name, [1]) for name in names])
    assert min(map(len, groups)) >= 3
    assert sorted(ballot.group for group in groups for ballot in group) == sorted(names)
    assert sum(len({ballot.group for ballot in group}) > 1 for group in groups) <= 1


def test_a_lone_ballot_joins_the_smallest_group():
    result = tally(SCALED, NONE, [*ROOM, Ballot("Guides", [1, 1])])
    assert [(one.groups, one.ballots) for one in result.groups] == [
        (["Anglers"], 150),
        (["Guides", "Stewards"], 51),
    ]


@pytest.mark.parametrize("equal_groups", [False, True])
@pytest.mark.parametrize("size", [3, 4, 9, 24, 60])
def test_the_figures_before_and_after_a_ballot_fit_very_different_ballots(size, equal_groups):
    """Each figure steps at most twice as one ballot goes from one extreme to the other."""
    random = np.random.default_rng(size)
    others = [Ballot(group, random.uniform(0, 100, 2)) for group in "a" * size + "b" * 40]
    seen = [
        tally(SCALED, NONE, [*others, Ballot("a", [weight, 100 - weight])], equal_groups=equal_groups)
        for weight in range(0, 101, 2)
    ]
    assert len({one.groups[size < 40].weights[0] for one in seen}) <= 3
    assert len({one.overall.weights[0] for one in seen}) <= 3


@pytest.mark.parametrize("seed", range(30))
def test_the_least_move_is_that_of_a_linear_programme(seed):
    random = np.random.default_rng(seed)
    size = random.integers(2, 7)
    weights, advantage = random.dirichlet(np.ones(size)), random.uniform(-1, 1, size)
    advantage *= np.sign(weights @ advantage)
    taken_then_given = linprog(
        [*np.ones(size), *np.zeros(size)],
        A_ub=[[*-advantage, *advantage]],
        b_ub=[-weights @ advantage],
        A_eq=[[*np.ones(size), *-np.ones(size)]],
        b_eq=[0],
        bounds=[*((0, weight) for weight in weights), *[(0, None)] * size],
    )
    move = least_move(advantage, weights)
    assert (move is not None) == taken_then_given.success
    assert move is None or move[0] == pytest.approx(taken_then_given.fun)


@pytest.mark.parametrize("weights", [[0, 0], [-1, 5], [101, 5], [np.nan, 5], [np.inf, 5]])
def test_impossible_weights_are_refused(weights):
    with pytest.raises(InputError, match=r"zero|out of range"):
        shares(weights)


def test_weights_refer_to_the_worst_and_best_outcomes():
    weighed = agenda([[100, 0.1], [300, 0.5], [250, 0.2]])
    assert weighed.swings == [(100, 300), (0.5, 0.1)]
    assert [(fit.option[-1], fit.score) for fit in weighed.fit([20, 60])] == [("0", 75), ("2", 75), ("1", 25)]
    assert [fit.rank for fit in weighed.fit([20, 60])] == [1, 1, 3]
    assert agenda([[100, 0.1], [300, 0.5]], (None, 0.3)).fit([100, 0])[0].option == "option 0"


def test_an_objective_on_which_all_options_are_alike_is_not_weighed():
    alike = agenda([[100, 0.0], [300, 0.0]])
    assert alike.in_order({"fish": 5}) == [5, 0]
    with pytest.raises(InputError, match="one for each of: fish"):
        alike.in_order({"fish": 5, "risk": 5})
