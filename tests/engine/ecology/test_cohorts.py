import numpy as np
import pytest
from scipy.integrate import solve_ivp

from engine.ecology import energetics, regimes
from engine.ecology.cohorts import History, Stream, simulate
from engine.ecology.energetics import Physiology, grow


def test_growth_matches_the_equations_with_food_as_a_state():
    """The source's three equations, written out plainly and given to a stiff solver."""

    def rates(t, state):
        x, y, food = state
        warmth = min(max(4 * (1 - 1.38 * np.cos(2 * np.pi * (t - 0.75))), 0), 10)
        full = 1.75 * x
        eaten = 21.5 * full**0.69 * np.exp(0.1225 * warmth) * food / (0.01 + food)
        speed = 11.7 * np.exp(0.0405 * warmth) * full**0.05
        surplus = 0.5 * eaten - 1.7 * (x + y) ** 0.71 * np.exp(0.059 * warmth + 0.0232 * speed)
        built = surplus * y / x / (1.75 * 0.75) if surplus > 0 else 0
        drift = 0.007 * (1 - np.cos(2 * np.pi * (t - 0.75))) * full**0.2
        return built, surplus - built, 10_000 * (drift - food) - eaten

    reference = solve_ivp(rates, (0, 2.9), [0.08, 0.06, 0.005], "LSODA", rtol=1e-8, atol=1e-11).y[:2, -1]
    growth = grow(Physiology(), np.array([0.007]), 2.9, 200)
    assert [growth.structure[-1, 0], growth.reserve[-1, 0]] == pytest.approx(reference, rel=2e-3)


def test_structure_never_shrinks_and_the_reserve_never_overfills():
    growth = grow(Physiology(), np.linspace(0.002, 0.02, 7), 5)
    assert (np.diff(growth.structure, axis=0) >= 0).all()
    assert (growth.reserve <= 0.75 * growth.structure * (1 + 1e-9)).all()


@pytest.mark.parametrize("demand", [0, 1e-9, 0.004, 5.0])
def test_food_brought_in_is_eaten_or_washed_out(demand):
    share = energetics.fed_share(Physiology(), 0.007, demand)
    left_in_water = 0.01 * share / (1 - share)
    assert demand * share + left_in_water == pytest.approx(0.007)


@pytest.fixture(scope="module")
def history():
    return simulate(Stream(), [(0.3, 0.4), (1.0, 0.5), (3.0, 3.0)], 25)


def test_the_model_balances_mass(history):
    book = history.ledger
    assert min(book.hatched[0], book.spawned[0], book.died[0], book.burnt[0]) > 1000
    balance = book.assimilated + book.hatched - book.burnt - book.died - book.spawned
    assert history.start_biomass + balance == pytest.approx(
        history.end_biomass, abs=1e-9 * book.assimilated.max()
    )


def test_a_run_does_not_depend_on_its_companions(history):
    assert simulate(Stream(), [(1.0, 0.5)], 25).numbers[:, 0] == pytest.approx(history.numbers[:, 1])


def test_halving_the_step_barely_changes_the_first_years():
    coarse, fine = (simulate(Stream(), [(0.6, 0.3)], 4, steps) for steps in (4, 8))
    assert coarse.length_mm[3, 0, :3] == pytest.approx(fine.length_mm[3, 0, :3], rel=0.02, nan_ok=True)
    assert coarse.numbers[3, 0].sum() == pytest.approx(fine.numbers[3, 0].sum(), rel=0.05)


def test_founders_die_at_the_adult_rate():
    adults = simulate(Stream(adult_food=3), [(0.5, 0.2)], 3).adults[:, 0]
    assert adults == pytest.approx(72 * np.exp(-0.2 * (np.arange(3) + 11 / 52)))


def made_up(yearlings, fry, adults):
    numbers = np.stack([np.roll(fry, -1), yearlings], axis=-1)[:, None, :]
    return History(adults[:, None], numbers, numbers, np.zeros(1), None)


YEARS, LEVEL = np.arange(60), np.full(60, 100.0)
WAVE = 100 + 60 * np.sin(2 * np.pi * YEARS / 6.0 + 0.3)


@pytest.mark.parametrize(
    ("series", "regime", "period"),
    [
        ((LEVEL, 5 * LEVEL, LEVEL), regimes.STEADY, None),
        ((np.where(YEARS % 8, 1.0, 400), 5 * LEVEL, LEVEL), regimes.DOMINANCE, 8),
        ((WAVE, 5 * WAVE, WAVE), regimes.SUPPRESSION, 6),
        ((WAVE, 5 * WAVE, 100 + 60 * np.sin(2 * np.pi * YEARS / 20)), regimes.LONGEVITY, 6),
        ((0 * LEVEL, 0 * LEVEL, 0 * LEVEL), regimes.DIES_OUT, None),
    ],
)
def test_each_regime_is_known_by_its_mechanism(series, regime, period):
    behaviour = regimes.classify(made_up(*series))
    assert (behaviour.regime, behaviour.period_years) == (regime, period)
