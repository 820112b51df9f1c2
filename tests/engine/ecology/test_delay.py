import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.ecology.delay import Stock, VariedStock, after_shock, equilibrium, through_varied_years
from engine.ecology.stability import leading_root, long_run

stocks = st.builds(
    Stock,
    fecundity=st.floats(0.5, 1e5),
    adult_mortality=st.floats(0.05, 5),
    juvenile_years=st.floats(0.5, 12),
    juvenile_mortality=st.floats(0, 2),
    crowding=st.floats(1e-8, 1),
)


def by_age_classes(stock, years, step):
    """A plain reference: one class for each step of age, and no delay equation."""
    adults, _ = equilibrium(stock)
    ages = (np.arange(round(stock.juvenile_years / step)) + 0.5) * step
    juveniles = 0.25 * stock.fecundity * adults * step * np.exp(-stock.balancing_mortality * ages)
    path = []
    for _ in range(round(years / step)):
        dying = (stock.juvenile_mortality + stock.crowding * juveniles.sum()) * step
        born, grown = stock.fecundity * adults * step, juveniles[-1]
        juveniles = np.append(born * math.exp(-dying / 2), juveniles[:-1] * math.exp(-dying))
        adults = adults * math.exp(-stock.adult_mortality * step) + grown
        path.append(adults)
    return np.array(path)


def test_the_path_matches_a_model_of_fine_age_classes():
    path = after_shock(Stock(), 20)
    reference = by_age_classes(Stock(), 20, 0.002)
    assert path.adults == pytest.approx(reference[24::25], rel=0.02)


def test_halving_the_step_changes_nothing():
    coarse, fine = long_run(Stock(), 20), long_run(Stock(), 40)
    for name in ("min_adults", "max_adults", "period_years"):
        assert getattr(coarse, name) == pytest.approx(getattr(fine, name), rel=1e-5)


def test_a_small_swing_fades_at_the_rate_and_period_of_the_leading_root():
    stock = VariedStock()
    path, root = after_shock(stock, 200), leading_root(stock)
    away = path.adults - equilibrium(stock)[0]
    tops = np.flatnonzero((away[1:-1] > away[:-2]) & (away[1:-1] > away[2:]))[-12:] + 1
    assert np.polyfit(path.year[tops], np.log(away[tops]), 1)[0] == pytest.approx(root.real, rel=0.01)
    assert np.diff(path.year[tops]).mean() == pytest.approx(2 * math.pi / root.imag, rel=0.005)


@given(stocks.filter(lambda stock: stock.persists))
def test_the_leading_root_solves_the_characteristic_equation(stock):
    z, death, delay = leading_root(stock), stock.adult_mortality, stock.juvenile_years
    mortality = stock.balancing_mortality
    crowded = mortality - stock.juvenile_mortality
    juveniles = mortality * (stock.fecundity - death - z) / (stock.fecundity - death)
    left = ((z + death) / death - np.exp(-z * delay)) * (z + mortality + crowded)
    assert left == pytest.approx(-crowded * (1 - np.exp(-z * delay)) / z * juveniles, rel=1e-4, abs=1e-6)


@settings(max_examples=20)
@given(stocks)
def test_any_stock_has_an_orderly_fate(stock):
    cycle = long_run(stock)
    assert 0 <= cycle.min_adults <= cycle.equilibrium_adults <= cycle.max_adults < math.inf
    assert (cycle.period_years is None) == (cycle.min_adults == cycle.max_adults)


def test_crowding_scales_the_stock_and_leaves_the_cycle_alone():
    small, large = long_run(Stock()), long_run(Stock(crowding=0.000005))
    assert large.max_adults == pytest.approx(100 * small.max_adults)
    assert large.period_years == pytest.approx(small.period_years)


def test_a_replicate_does_not_depend_on_the_others():
    one, several = (through_varied_years(VariedStock(), 20, n, seed=3) for n in (1, 4))
    assert several.adults[:, 0] == pytest.approx(one.adults[:, 0])
    assert several.adults[-1, 1] != pytest.approx(one.adults[-1, 0])
