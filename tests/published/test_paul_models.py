"""Paul (2000). docs/validation/ecology.md sets the misses beside these matches."""

import numpy as np
import pytest

from engine.ecology import competitors as rivals
from engine.ecology import regimes
from engine.ecology.cohorts import Stream, simulate, steps_to_hatch
from engine.ecology.declaration import run_model
from engine.ecology.delay import Stock, VariedStock, after_shock
from engine.ecology.energetics import Physiology, grow, length_mm
from engine.ecology.stability import long_run
from engine.estimators.ecology.crowding_growth import capacity_by_growth, capacity_by_territory
from engine.estimators.ecology.missed_fish import most_missed


def test_figure_2_3_limit_cycle():
    cycle = long_run(Stock(fecundity=1000, adult_mortality=0.9, juvenile_years=5, juvenile_mortality=0.007))
    assert not cycle.stable
    assert [cycle.equilibrium_adults, cycle.min_adults, cycle.max_adults] == pytest.approx(
        [3.919, 2.061, 6.899], abs=5e-4
    )
    assert cycle.period_years == pytest.approx(6.26, abs=0.005)


def test_figure_2_3_orbit_turns_anticlockwise():
    parents, recruits = (series[-126:] for series in after_shock(Stock(), 200).stock_and_recruits())
    assert np.sum(parents * np.roll(recruits, -1) - np.roll(parents, -1) * recruits) > 0


def test_figure_2_9_is_stable_until_years_differ():
    cycle = long_run(VariedStock())
    assert cycle.stable and cycle.equilibrium_adults == pytest.approx(7.794, abs=5e-4)
    varied = run_model("quasi-cycles")
    assert varied["high_adults"].value > 1.3 * varied["low_adults"].value
    assert 5 < varied["period_years"].value < 7


def test_section_2_4_cycles_need_adult_mortality_of_1_2():
    eunice = VariedStock().model_dump(exclude={"year_spread"})
    assert run_model("stability-map", eunice | {"size": 10})["onset"].value == pytest.approx(1.2, abs=0.005)


def test_section_3_4_capacities():
    assert [round(capacity_by_growth(7926, mm)) for mm in (110, 175)] == [66, 26]
    assert round(capacity_by_territory(175)) == 39


def test_figure_4_2_length_and_reserve():
    body = Physiology()
    growth = grow(body, np.linspace(0.003, 0.010, 8), 5)
    lengths = length_mm(body, growth.structure)
    assert lengths[round(4.5 * 208), [0, -1]] == pytest.approx([103, 248], abs=1)  # Printed: 90 to 250.
    assert growth.reserve[:208, 0].min() < 0 < growth.reserve[:208, 1:].min()
    younger, older = (round((age + 0.9) * 208) for age in (2, 3))
    same_length = np.interp(lengths[younger, 3:], lengths[older], growth.reserve_share[older])
    assert (same_length < growth.reserve_share[younger, 3:]).all()


def test_figure_5_8_only_eggs_of_week_13_hatch_before_winter():
    hatch = [week + steps_to_hatch(Stream(), week, 2) / 2 for week in (13, 14, 15)]
    assert 26 < hatch[0] < 31 and 48 < hatch[1] < hatch[2]


@pytest.mark.slow
def test_figure_5_6_dominance_gives_way_as_juvenile_mortality_rises():
    rates = [(0.2, 0.8), (0.3, 0.4), (0.4, 0.6), (0.7, 0.3), (0.8, 0.3), (0.9, 0.8), (1.0, 0.8)]
    history = simulate(Stream(), rates, 150)
    found = [regimes.classify(history, run) for run in range(len(rates))]
    assert [one.regime for one in found[:3]] == [regimes.DOMINANCE] * 3
    assert 6 <= found[0].period_years <= 10
    assert max(one.variation for one in found[3:5]) < 0.35
    assert all(0.3 < one.variation < 1.2 and 4 <= one.period_years <= 7 for one in found[5:])


def test_section_6_2_missed_fish():
    """Paul prints 12, which is 94.5% sure; the first number that is 95% sure is 13."""
    assert (most_missed(0.2, 1, 0.945), most_missed(0.2, 1, 0.95)) == (12, 13)


@pytest.mark.parametrize(
    ("on_native", "on_invader", "expected"),
    [
        (0.5, 0.5, rivals.COEXIST),
        (0.5, 1.5, rivals.NATIVE_WINS),
        (1.5, 0.5, rivals.INVADER_WINS),
        (1.5, 1.5, rivals.EITHER),
    ],
)
def test_table_7_4_outcomes(on_native, on_invader, expected):
    pair = rivals.Competitors(effect_on_native=on_native, effect_on_invader=on_invader)
    assert rivals.outcome(pair, 0, 0.05) == expected
