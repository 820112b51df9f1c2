import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.special
import statsmodels.api as sm

from engine.errors import InputError
from engine.estimators import estimate
from tests.support.simulated_surveys import aged_fish, coverage


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def one(method, table, **options):
    (fit,) = estimate(method, table, options=options).fits
    return fit


def holds(value, truth):
    return value.lower < truth < value.upper


def von_bertalanffy(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def test_growth_matches_a_general_optimiser_and_keeps_linf_and_k_correlated(rng):
    fish = aged_fish(rng, 300)
    reference, _ = scipy.optimize.curve_fit(von_bertalanffy, fish.age, fish.length_mm, (600, 0.3, 0))
    fit = one("growth", fish)
    assert [fit[name].value for name in ("linf_mm", "k", "t0")] == pytest.approx(reference, rel=1e-4)
    assert np.corrcoef(fit["linf_mm"].draws, fit["k"].draws)[0, 1] < -0.85
    assert fit["length_cv"].value == pytest.approx(0.1, abs=0.015)
    assert not fit.warnings


def test_growth_with_t0_fixed(rng):
    fish = aged_fish(rng, 100)
    reference, _ = scipy.optimize.curve_fit(
        lambda a, x, k: von_bertalanffy(a, x, k, 0), fish.age, fish.length_mm, (600, 0.3)
    )
    fit = one("growth", fish, t0=0)
    assert [fit[name].value for name in ("linf_mm", "k", "t0")] == pytest.approx(
        [*reference, 0], rel=1e-4, abs=1e-9
    )


@pytest.mark.parametrize("oldest", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_only_young_fish_do_not_determine_linf(oldest, seed):
    fit = one("growth", aged_fish(np.random.default_rng(seed), 80, k=0.12, oldest=oldest))
    assert "Linf is not determined" in fit.warnings[0]
    assert fit["linf_mm"].value is None


def test_only_old_fish_do_not_determine_k(rng):
    fish = aged_fish(rng, 300, k=0.9, survival=1).query("age > 3")
    assert one("growth", fish)["k"].value is None


def test_a_row_of_many_fish_weighs_as_many_rows(rng):
    fish = aged_fish(rng, 40).assign(count=rng.integers(1, 5, 40))
    spread_out = fish.loc[fish.index.repeat(fish["count"])].assign(count=1)
    assert one("growth", fish)["k"].value == pytest.approx(one("growth", spread_out)["k"].value, rel=1e-5)


def test_a_mistyped_length_is_named_by_its_row(rng):
    fish = aged_fish(rng, 2000).assign(file_row=range(2, 2002))
    fish.loc[10, "length_mm"] = 4692
    fit = one("growth", fish)
    assert "row 12" in fit.warnings[0]
    assert fit["length_cv"].value == pytest.approx(0.1, abs=0.01)


def test_growth_intervals_cover_the_truth_about_95_times_in_100(rng):
    result = estimate("growth", aged_fish(rng, 120, sites=150), by=["site"])
    for parameter, truth in (("linf_mm", 600), ("k", 0.25), ("t0", -0.3)):
        assert 0.9 <= coverage(result, parameter, truth) <= 0.99


def test_length_weight_matches_statsmodels_and_counts_a_blank_length(rng):
    lengths = rng.uniform(100, 600, 80)
    fish = pd.DataFrame({"length_mm": lengths, "weight_g": 1e-5 * lengths**3 * rng.lognormal(0, 0.1, 80)})
    reference = sm.OLS(np.log(fish.weight_g), sm.add_constant(np.log(fish.length_mm))).fit()
    result = estimate("length-weight", pd.concat([fish, pd.DataFrame({"weight_g": [50]})]))
    a, b, condition = result.fits[0].values
    assert (np.log(a.value), b.value) == pytest.approx(tuple(reference.params))
    assert (b.lower, b.upper) == pytest.approx(tuple(reference.conf_int().iloc[1]))
    assert condition.value == pytest.approx(1, abs=0.05)
    assert result.warnings == ["1 row was set aside: length is blank."]


def test_weights_in_kilograms_are_queried():
    fish = pd.DataFrame({"length_mm": [200, 300, 400, 500], "weight_g": [0.08, 0.27, 0.65, 1.25]})
    assert "Check the units" in one("length-weight", fish).warnings[0]


def test_fecundity_as_a_power_and_as_a_line():
    lengths = np.array([150, 200, 250, 300.0])
    line = one("fecundity", pd.DataFrame({"length_mm": lengths, "eggs": 7 * lengths - 819}), form="line")
    power = one("fecundity", pd.DataFrame({"length_mm": lengths, "eggs": 1.72e-3 * lengths**2.31}))
    assert [v.value for v in (*line.values, *power.values)] == pytest.approx([-819, 7, 1.72e-3, 2.31])


def test_maturity_matches_statsmodels(rng):
    lengths = rng.uniform(200, 600, 300)
    mature = (rng.random(300) < scipy.special.expit((lengths - 400) / 30)).astype(float)
    intercept, slope = sm.Logit(mature, sm.add_constant(lengths)).fit(disp=0).params
    fit = one("maturity", pd.DataFrame({"length_mm": lengths, "mature": mature}))
    assert fit["l50_mm"].value == pytest.approx(-intercept / slope)
    assert holds(fit["l50_mm"], 400) and holds(fit["l95_mm"], 400 + 30 * np.log(19))


def test_maturity_that_hardly_rises_gives_no_length():
    fish = pd.DataFrame({"length_mm": [300, 300, 400, 400], "mature": [0, 1, 0, 1], "count": [20, 4, 19, 5]})
    fit = one("maturity", fish)
    assert fit["l50_mm"].value is None
    assert "not determined" in fit.warnings[0]


def test_maturity_with_no_overlap_falls_in_the_gap_and_says_so():
    fish = pd.DataFrame({"age": [1, 2, 3, 4, 5, 6], "mature": [0, 0, 0, 1, 1, 1], "count": 8})
    fit = one("maturity", fish, against="age")
    assert fit["a50"].value == pytest.approx(3.5)
    assert "do not overlap" in fit.warnings[0]
    with pytest.raises(InputError, match="All these fish are mature"):
        one("maturity", fish[3:], against="age")


@pytest.mark.parametrize("method", ["catch-curve", "chapman-robson"])
def test_mortality_recovers_truth_from_the_peak_on(method):
    counts = np.round(1e5 * np.exp(-0.5 * np.arange(20)) * np.append([0.1, 0.4], np.ones(18)))
    assert one(method, pd.DataFrame({"age": range(20), "count": counts}))["z"].value == pytest.approx(
        0.5, abs=0.005
    )


def test_chapman_robson_on_catch_rates_never_leaves_0_to_1_and_ignores_their_unit(rng):
    for _ in range(30):
        rates = pd.DataFrame({"age": range(6), "count": np.sort(rng.exponential(0.1, 6))[::-1]})
        survival = one("chapman-robson", rates)["survival"]
        assert 0 <= survival.lower <= survival.value <= survival.upper <= 1
        rescaled = one("chapman-robson", rates.assign(count=rates["count"] * 37))["survival"]
        assert (rescaled.value, rescaled.upper) == pytest.approx((survival.value, survival.upper))


def test_a_catch_that_rises_with_age_gives_no_mortality():
    fit = one("catch-curve", pd.DataFrame({"age": [1, 2, 3], "count": [5, 9, 20]}), first_age=1)
    assert fit["z"].value is None
    assert "does not fall" in fit.warnings[0]


def test_the_key_weights_each_class_by_the_fish_measured():
    fish = pd.DataFrame(
        [(100, 1, 4), (100, None, 76), (200, 1, 1), (200, 2, 3), (200, None, 11), (215, None, 5)],
        columns=["length_mm", "age", "count"],
    )
    fit = one("age-length-key", fish)
    assert [value.value for value in fit.values] == pytest.approx([0.85, 0.15])
    assert "5 fish in length classes with no aged fish" in fit.warnings[0]


def test_the_length_mixture_recovers_ages_it_never_saw(rng):
    fish = aged_fish(rng, 900, linf_mm=350, k=0.3, t0=0, oldest=3, cv=0.07, survival=0.5)
    fit = one("length-mixture", fish.drop(columns="age").round(), first_age=1)
    assert fit.get("fish", age=4) is None
    for age, group in fish.groupby("age"):
        assert fit.get("fish", age=age).value == pytest.approx(len(group), abs=8)
        assert holds(fit.get("mean_length_mm", age=age), group.length_mm.mean())


def test_size_structure_with_custom_classes():
    fish = pd.DataFrame({"length_mm": [100, 200, 299, 300, 450], "count": [50, 20, 10, 15, 5]})
    fit = one("size-structure", fish, breaks_mm="200, 300, 400")
    assert [v.value for v in fit.values if v.parameter == "proportion"] == [0.5, 0.3, 0.15, 0.05]
    assert [v.value for v in fit.values if v.parameter == "psd"] == [0.4, 0.1]


@pytest.mark.parametrize("method", ["catch-curve", "chapman-robson"])
def test_ageing_only_some_of_the_young_does_not_raise_survival(rng, method):
    ages = np.repeat(np.arange(1, 10), np.round(2000 * 0.55 ** np.arange(9)).astype(int))
    lengths = 600 * (1 - np.exp(-0.25 * ages)) * rng.normal(1, 0.06, len(ages))
    skipped = (lengths < 280) & (rng.random(len(ages)) < 0.6)
    fish = pd.DataFrame({"length_mm": lengths, "age": np.where(skipped, np.nan, ages)})
    fit = one(method, fish)
    assert fit["survival"].value == pytest.approx(0.55, abs=0.012)
    assert "took theirs from their length" in fit.sentence
    assert one(method, fish, unaged="leave-out")["survival"].value > 0.58


def test_unaged_fry_are_not_given_the_age_of_larger_fish():
    fish = pd.DataFrame(
        {"length_mm": [50, 120, 200, 260], "age": [None, 1, 2, 3], "count": [900, 80, 40, 20]}
    )
    fit = one("catch-curve", fish)
    assert fit["survival"].value == pytest.approx(0.5)
    assert "no fish as short was aged" in fit.warnings[0]


def test_a_catch_curve_with_a_thin_tail_says_that_it_runs_low():
    fish = pd.DataFrame({"age": range(1, 7), "count": [80, 30, 9, 1, 1, 1]})
    assert "3 ages have only one or two fish" in one("catch-curve", fish).warnings[0]
