import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from engine.ecology import competitors as rivals
from engine.ecology.competitors import Competitors

pairs = st.builds(
    Competitors,
    effort=st.floats(0, 2000),
    hooking_mortality=st.floats(0, 0.4),
    effect_on_native=st.floats(0, 2),
    effect_on_invader=st.floats(0, 2),
    native_capacity=st.floats(300, 3000),
)


def test_a_species_alone_grows_on_the_logistic_curve():
    pair = Competitors(effect_on_native=0, hooking_mortality=0.1)
    years = np.linspace(0, 20, 5)
    rate = 0.4 - 0.1 * 0.0027 * 656
    ceiling = 1000 * rate / 0.4
    natives = rivals.paths(pair, np.array([[150.0], [850.0]]), years)[0, 0]
    assert natives == pytest.approx(ceiling / (1 + (ceiling / 150 - 1) * np.exp(-rate * years)), rel=1e-5)


@settings(max_examples=40)
@given(pairs)
def test_the_outcome_is_where_the_equations_lead(pair):
    native, invader = rivals.fished_capacities(pair, pair.effort, pair.hooking_mortality)
    margins = (
        native,
        invader,
        native - pair.effect_on_native * invader,
        invader - pair.effect_on_invader * native,
    )
    assume(min(map(abs, margins)) > 20)
    ends = rivals.paths(pair, np.array([[pair.native_now], [pair.invader_now]]), np.array([20_000.0]))
    assert rivals.long_run(pair) == pytest.approx(ends.ravel(), rel=1e-3, abs=0.01)


@given(pairs)
def test_the_natives_win_from_any_start_exactly_within_the_winning_effort(pair):
    least, most = rivals.winning_effort(pair) or (np.inf, np.inf)
    efforts = np.linspace(0.37, 30_000, 400)
    wins = rivals.outcome(pair, efforts, pair.hooking_mortality) == rivals.NATIVE_WINS
    assert (wins == ((efforts > least) & (efforts < most))).all()


def test_closing_the_fishery_leaves_the_invader_in_place():
    assert rivals.long_run(Competitors(effort=0)) == (0, 1000)
    assert rivals.long_run(Competitors(effort=0, native_now=900, invader_now=100)) == (1000, 0)
