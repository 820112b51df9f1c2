import json

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from engine.errors import InputError
from engine.estimators import estimate
from engine.estimators.abundance.two_pass import two_pass
from tests.support.simulated_surveys import coverage, passes_table, removal_catches

METHODS = ["carle-strub", "removal-ml", "generalized-removal"]


def one(method, catches, **options):
    return estimate(method, passes_table(catches), options=options).fits[0]


@pytest.mark.parametrize("method", [*METHODS, "leslie", "delury"])
def test_a_catch_that_rises_gives_a_warning_and_no_number(method):
    fit = one(method, [90, 80, 200])
    assert "did not decline" in fit.warnings[0]
    assert (fit["N"].value, fit["N"].lower, fit["N"].upper) == (None, 370, None)


def test_a_flat_catch_keeps_carle_and_strubs_number_but_no_upper_limit():
    fit = one("carle-strub", [5, 7, 8])
    assert (fit["N"].value, fit["N"].se, fit["N"].upper) == (44, None, None)
    assert "did not decline" in fit.warnings[0]


@pytest.mark.parametrize("method", METHODS)
def test_no_fish_is_zero_with_no_upper_limit(method):
    fit = one(method, [0, 0, 0])
    assert (fit["N"].value, fit["N"].upper, fit["p"].value) == (0, None, None)
    assert "No fish were caught" in fit.warnings[0]


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_last_pass_gives_a_finite_estimate(method):
    number = one(method, [12, 5, 0])["N"]
    assert (number.value, number.lower, number.upper) == (17, 17, 20)


def test_a_negative_catch_is_refused_with_its_row():
    with pytest.raises(InputError, match=r"Row 8 has a negative catch \(-5\)"):
        estimate("carle-strub", passes_table([12, -5, 1], file_row=[7, 8, 9]))


@pytest.mark.parametrize("method", [*METHODS, "leslie"])
@pytest.mark.parametrize("blank_row", [True, False])
def test_a_missing_middle_pass_is_not_closed_up_and_stops_no_other_site(method, blank_row):
    table = passes_table([50, np.nan, 10, 4], [50, 25, 10, 4])
    broken, whole = estimate(method, table if blank_row else table.dropna()).fits
    assert "Pass 2 is missing" in broken.failure
    assert broken["N"].value is None
    assert whole["N"].value > 89


def test_a_blank_last_pass_was_not_fished():
    assert one("carle-strub", [77, 50, 37, np.nan])["N"].value == 233


@pytest.mark.parametrize("method", [*METHODS, "two-pass", "leslie", "delury", "pooled-removal"])
def test_no_limit_or_estimate_is_ever_below_the_catch(method):
    rng = np.random.default_rng(1)
    passes = 2 if method == "two-pass" else 4
    sites = [rng.integers(0, rng.choice([2, 5, 200]), passes) // (1 + np.arange(passes)) for _ in range(80)]
    result = estimate(method, passes_table(*sites))
    json.dumps(result.to_json(), allow_nan=False)
    numbers = [value for fit in result.fits for value in fit.values if value.parameter == "N"]
    assert sum(number.lower is not None for number in numbers) > 10
    for number, catches in zip(numbers, sites, strict=True):
        ordered = [x for x in (catches.sum(), number.lower, number.value, number.upper) if x is not None]
        assert ordered == sorted(ordered)


def test_the_profile_interval_matches_a_plain_search_over_whole_fish():
    catches, numbers = np.array([77, 50, 37]), np.arange(164, 600)
    exposed = numbers[:, None] - np.array([0, 77, 127])
    chances = catches.sum() / exposed.sum(axis=1, keepdims=True)
    heights = scipy.stats.binom.logpmf(catches, exposed, chances).sum(axis=1)
    inside = numbers[heights >= heights.max() - 1.92]
    number = one("removal-ml", catches)["N"]
    assert (number.lower, number.upper) == (inside[0] - 1, inside[-1] + 1)


def test_escapes_follow_bernards_equations_2_and_3():
    c1, c2, m = 40, 12, 5
    fit = estimate("two-pass", passes_table([c1, c2], escaped=[m, np.nan])).fits[0]
    number = (c1**2 + c1 * m) / (c1 - c2)
    first_term = (c1**5 - 2 * c1**3 * c2 * (2 * c1 + m) + c1 * c2**2 * (2 * c1 + m) ** 2) / (c1 - c2) ** 4
    poisson_variance = first_term + (number**2 * c2 + c1**2 * m) / (c1 - c2) ** 2
    assert fit["N"].value == pytest.approx(number)
    assert fit["N"].se ** 2 == pytest.approx(poisson_variance - number)
    assert fit["N"].lower >= c1 + c2 + m
    assert not fit.warnings


def test_the_two_pass_error_matches_the_scatter_of_simulated_estimates():
    rng = np.random.default_rng(2)
    first = rng.binomial(2000, 0.6, 150)
    escaped = rng.binomial(2000 - first, 0.2)
    fits = list(map(two_pass, first, rng.binomial(2000 - first - escaped, 0.6), escaped))
    assert np.mean([fit.se for fit in fits]) == pytest.approx(np.std([fit.number for fit in fits]), rel=0.15)


def test_two_pass_does_not_drop_a_third_pass_unasked():
    with pytest.raises(InputError, match="There are 3 passes"):
        one("two-pass", [79, 28, 9])
    assert one("two-pass", [79, 28, 9], passes=2)["N"].value == pytest.approx(79**2 / 51)


def test_the_generalized_model_allows_for_an_easy_first_pass():
    catches = [5000, 1000, 800, 640, 512]  # 10,000 fish; half, then a fifth of the rest in each pass.
    fit = one("generalized-removal", catches)
    assert (fit["N"].value, fit["p"].value) == pytest.approx((10_000, 0.2), rel=0.005)
    assert "do not fall as this model expects" in one("removal-ml", catches).warnings[0]


def test_densities_are_per_km_and_per_100_square_metres():
    fit = estimate("carle-strub", passes_table([77, 50, 37], reach_m=200, area_m2=800)).fits[0]
    assert fit["density_per_km"].value == 233 * 5
    assert fit["density_per_100m2"].upper == fit["N"].upper / 8


def test_sites_added_together_add_their_water_and_say_so():
    table = passes_table([40, 25, 20], [37, 25, 17], reach_m=[100] * 3 + [150] * 3)
    fit = estimate("carle-strub", table, by=[]).fits[0]
    assert fit["density_per_km"].value == 233 * 4
    assert "2 visits were added" in fit.warnings[0]


def test_separate_series_are_not_added_silently():
    table = passes_table([40, 25, 20], [37, 25]).rename(columns={"site": "case"})
    with pytest.raises(InputError, match="Group by case"):
        estimate("carle-strub", table)
    assert len(estimate("carle-strub", table, by=["case"]).fits) == 2


def fish_table(catches, **columns):
    rows = [
        (species, number, count) for species, counts in catches.items() for number, count in counts.items()
    ]
    return pd.DataFrame(rows, columns=["species", "pass", "count"]).assign(**{"site": "A", **columns})


def bars(fit):
    return fit.charts[0].layers[0].y


def test_a_pass_without_a_species_counts_as_zero_for_it():
    fish = fish_table({"Brook trout": {1: 30, 2: 10, 3: 4}, "Bull trout": {1: 5, 3: 1}, "Char": {1: 3}})
    assert [bars(fit) for fit in estimate("carle-strub", fish, "fish").fits] == [
        [30, 10, 4],
        [5, 0, 1],
        [3, 0, 0],
    ]


def test_a_row_of_no_fish_shows_that_a_pass_was_fished():
    (fit,) = estimate("carle-strub", fish_table({"Char": {1: 12, 2: 5}, None: {3: 0}}), "fish").fits
    assert bars(fit) == [12, 5, 0]


def test_a_site_with_fewer_passes_is_queried_until_the_number_is_given():
    fish = pd.concat([fish_table({"Char": {1: 9, 2: 4, 3: 1}}), fish_table({"Char": {1: 6, 2: 2}}, site="B")])
    assert "most visits had 3 passes" in estimate("carle-strub", fish, "fish").fits[1].warnings[0]
    stated = estimate("carle-strub", fish, "fish", options={"passes": 3}).fits[1]
    assert (bars(stated), stated.warnings) == ([6, 2, 0], [])


def test_passes_on_following_days_are_one_visit_and_a_later_visit_is_another():
    days = pd.to_datetime(["2024-08-01", "2024-08-01", "2024-08-02", *["2024-08-04"] * 3])
    fits = estimate("carle-strub", passes_table([77, 50, 37], [38, 26, 12], site="A", date=days)).fits
    assert [(fit.group["date"], fit["N"].value) for fit in fits] == [("2024-08-01", 233), ("2024-08-04", 91)]


def test_size_classes_keep_the_passes_of_unmeasured_fish_and_count_them():
    fish = pd.DataFrame({"pass": [1, 1, 1, 2, 3], "length_mm": [90, 95, 200, 80, np.nan]})
    result = estimate("carle-strub", fish, "fish", size_classes=[150])
    assert [bars(fit) for fit in result.fits] == [[2, 1, 0], [1, 0, 0]]
    assert result.set_aside[0].rows == 1


@pytest.mark.parametrize("method", ["leslie", "delury"])
def test_depletion_recovers_truth_under_uneven_effort(method):
    efforts = np.array([3, 8, 2, 9, 5, 7.0])
    left = 5000 * np.exp(-0.01 * np.cumsum(np.append(0, efforts)))
    fit = estimate(method, pd.DataFrame({"catch": -np.diff(left), "effort": efforts})).fits[0]
    assert (fit["N"].value, fit["q"].value) == pytest.approx((5000, 0.01), rel=0.005)


@pytest.mark.parametrize(("method", "passes"), [("carle-strub", 3), ("removal-ml", 3), ("two-pass", 2)])
def test_intervals_cover_the_truth_about_95_times_in_100(method, passes):
    rng = np.random.default_rng(3)
    table = passes_table(*(removal_catches(rng, 150, 0.45, passes) for _ in range(300)))
    assert 0.92 <= coverage(estimate(method, table), "N", 150) <= 0.985
