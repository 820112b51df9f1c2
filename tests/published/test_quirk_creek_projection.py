"""Paul, Post and Stelfox, Figure 8. Survival, native growth and vulnerability were fitted to it."""

import numpy as np
import pytest

from app.examples.catalogue import load_example
from engine.decision import simulate
from engine.projection import population_curves
from engine.study import set_values


@pytest.fixture(scope="module")
def change():
    results = simulate(set_values(load_example("quirk-creek"), {"projection.years": 5}))

    def after_five_years(metric, population, hypothesis):
        mean = results.series(metric, "suppression", hypothesis, population=population).mean
        return mean[5] / mean[0] - 1

    return after_five_years


def test_figure_8_brook_adults_halve_and_all_brook_trout_fall_less(change):
    assert -0.65 <= change("adults", "brook", "hooking-5") <= -0.30
    assert change("adults", "brook", "hooking-5") < change("abundance", "brook", "hooking-5") < 0


@pytest.mark.parametrize("metric", ["abundance", "adults"])
def test_figure_8_both_natives_fall_at_5_percent_and_bull_trout_most(change, metric):
    assert change(metric, "bull", "hooking-5") <= -0.20
    assert change(metric, "bull", "hooking-5") < change(metric, "cutthroat", "hooking-5") < 0


@pytest.mark.parametrize("metric", ["abundance", "adults"])
@pytest.mark.parametrize("native", ["cutthroat", "bull"])
def test_figure_8_the_natives_stay_about_level_at_1_percent(change, metric, native):
    assert abs(change(metric, native, "hooking-1")) <= 0.15


def test_figures_4_and_5_the_fitted_values_stay_inside_the_printed_limits():
    curves = population_curves(load_example("quirk-creek"))
    brook = curves["brook"]
    assert brook.length_mm[1:3] == pytest.approx([127, 210], abs=0.5)
    for name, stock in curves.items():
        assert name == "brook" or (stock.length_mm[1:3] < brook.length_mm[1:3]).all()
        assert ((stock.survival >= 0.3) & (stock.survival <= 0.7)).all()
        assert stock.compensation_ratio == pytest.approx(brook.compensation_ratio, rel=0.35)
        first, full = np.interp([125, 270], stock.grid_mm, stock.vulnerability_at_length)
        assert first < 0.1 and full > 0.95
