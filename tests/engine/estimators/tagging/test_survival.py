import numpy as np
import pandas as pd
import pytest

from engine.errors import InputError
from engine.estimators import estimate
from tests.support import simulated_fish
from tests.support.tagged_fish import histories_of


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def covers(value, truth):
    """Within three standard errors; the benchmark checks the intervals over repeated simulations."""
    return abs(value.value - truth) < 3 * value.se < 0.15


def test_survival_and_detection_are_recovered_by_group(rng):
    rows = pd.concat(
        [simulated_fish.histories(rng, 400, phi=phi, group=name) for name, phi in (("a", 0.8), ("b", 0.5))]
    )
    [fit] = estimate("cjs", rows, options={"survival": "group"}).fits
    assert covers(fit.get("phi", group="a"), 0.8) and covers(fit.get("phi", group="b"), 0.5)
    assert covers(fit["p"], 0.6) and not fit.warnings
    assert "Another model fits far better (survival by group" in estimate("cjs", rows).warnings[0]


def test_a_fish_never_seen_again_lowers_survival_unless_it_was_not_released():
    base = {"111": 30, "110": 10, "101": 10, "100": 20}
    phi = [
        estimate("cjs", histories_of(base | more)).fits[0]["phi"].value
        for more in ({}, {"010": 20}, {"010": -20})
    ]
    assert phi[1] < phi[0] == pytest.approx(phi[2], abs=1e-6)


def test_with_certain_detection_survival_is_the_share_seen_again():
    [fit] = estimate("cjs", histories_of({"111": 36, "110": 24, "100": 40})).fits
    assert fit["phi"].value == pytest.approx(96 / 160, abs=1e-4)
    assert (fit["p"].value, fit["p"].upper, fit["p"].se) == (1, 1, None)
    assert 0.9 < fit["p"].lower < 0.99
    assert "detection is 1" in fit.warnings[0]


def test_when_no_fish_dies_survival_is_one_with_a_profile_limit():
    [fit] = estimate("cjs", histories_of({"111": 20})).fits
    # The likelihood is phi^40, and falls by 1.92 at exp(-1.92 / 40).
    assert (fit["phi"].value, fit["phi"].lower) == (1, pytest.approx(np.exp(-1.9207 / 40), abs=1e-3))


def test_the_last_survival_and_detection_are_not_given_when_both_vary(rng):
    options = {"survival": "time", "detection": "time"}
    [fit] = estimate("cjs", simulated_fish.histories(rng, occasions=4), options=options).fits
    assert [value.at for value in fit.values if value.value is None] == [
        {"occasion": 2017},
        {"occasion": 2018},
    ]
    assert "cannot separate survival (occasion 2017), detection (occasion 2018)" in fit.warnings[0]


def test_a_skipped_year_gives_the_same_yearly_survival_however_it_is_written(rng):
    rows = simulated_fish.histories(rng)
    blank = rows.assign(state=rows["state"].where(rows["occasion"] != 2017))
    skipped = rows[rows["occasion"] != 2017]
    numbered = skipped.assign(occasion=skipped["occasion"].rank(method="dense").astype(int))
    results = [
        estimate("cjs", blank),
        estimate("cjs", skipped),
        estimate("cjs", numbered, options={"interval_years": "1,2,1,1"}),
    ]
    yearly = [result.fits[0]["annual_survival"] for result in results]
    assert [value.value for value in yearly] == pytest.approx([yearly[0].value] * 3, abs=1e-5)
    assert covers(yearly[0], 0.75)
    assert estimate("cjs", numbered).fits[0].get("annual_survival") is None


@pytest.mark.parametrize(
    ("histories", "options", "message"),
    [
        ({"100": 5, "010": 5}, {}, "No fish was seen again"),
        ({"11": 5, "10": 5}, {}, "at least 3 occasions"),
        ({"1.1": 1, "111": 5}, {}, "tag 1.1 is blank on an occasion"),
        ({"111": 5}, {"survival": "group"}, "All fish are in one group"),
        ({"111": 5}, {"interval_years": "1,1,1"}, "2 intervals"),
        ({"111": 5}, {"seasons": "summer: 1 May"}, "no use for seasons"),
    ],
)
def test_histories_that_cannot_be_fitted_are_named(histories, options, message):
    with pytest.raises(InputError, match=message):
        estimate("cjs", histories_of(histories), options=options)


@pytest.mark.parametrize(
    "options", [{}, {"form": "bounded"}, {"survival": "constant", "detection": "constant"}]
)
def test_jolly_seber_recovers_abundance(rng, options):
    survey = simulated_fish.open_population(rng, size=2000)
    [fit] = estimate("jolly-seber", survey.rows, options=options).fits
    for occasion in range(1, 6):
        found, truth = fit.get("N", occasion=2015 + occasion), survey.truth["N"][occasion]
        assert abs(found.value - truth) < 3 * found.se < 0.4 * truth


def test_the_plain_formulas_are_the_maximum_of_the_likelihood(rng):
    rows = simulated_fish.open_population(rng).rows
    plain, bounded = (
        estimate("jolly-seber", rows, options={"form": form}).fits[0] for form in ("plain", "bounded")
    )
    for value in plain.values:
        assert bounded.get(value.parameter, **value.at).value == pytest.approx(value.value, rel=1e-4)


def test_a_survival_above_one_comes_with_its_explanation():
    rows = histories_of({"1100": 8, "1010": 8, "1000": 2, "0110": 3, "0100": 20, "0011": 9, "0010": 9})
    result = estimate("jolly-seber", rows)
    assert result.fits[0]["phi"].value > 1 and "sampling error" in result.fits[0]["phi"].label
    assert "above 1 after occasion 1 (" in result.to_json()["warnings"][0]
    assert estimate("jolly-seber", rows, options={"form": "bounded"}).fits[0]["phi"].value <= 1


def marks(rows, **options):
    table = pd.DataFrame(rows, columns=["occasion", "marked", "caught", "recaptured"])
    return estimate("marks-over-years", table, options={"survival": 0.5, **options}).fits[0]


def test_marks_over_years_allow_for_the_marks_that_died():
    # 100 marks are 50 a year on; with 90 more, 70 the year after. Each catch is a tenth and 14% marked.
    found = marks([(1, 100, 100, 0), (2, 90, 100, 10), (3, 0, 100, 14)])["N"]
    assert found.value == pytest.approx(500, rel=1e-3)
    assert marks([(2001, 100, 100, 0), (2003, 0, 100, 5)])["N"].value == pytest.approx(500, rel=1e-3)
    doubtful = marks([(1, 100, 100, 0), (2, 90, 100, 10), (3, 0, 100, 14)], survival_se=0.1)["N"]
    assert doubtful.lower < found.lower and found.upper < doubtful.upper


def test_marks_over_years_without_recaptures_have_no_upper_limit():
    found = marks([(1, 100, 100, 0), (2, 100, 100, 0)])["N"]
    assert (found.value, found.upper) == (None, None)
    assert found.lower == pytest.approx(50 / (1 - np.exp(-1.9207 / 100)), rel=0.01)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([(1, 10, 10, 0), (2, 0, 50, 11)], {}, "In 2 there are more recaptures"),
        (
            [(1, 10, 10, 0), (2, 20, 20, 5), (3, 0, 9, 1)],
            {},
            "more fish are marked than were caught unmarked",
        ),
        ([(1, 10, 10, 0)], {}, "No fish were caught in a year after"),
        ([(1, 10, 10, 0), (2, 0, 9, 1)], {"survival": None}, "survival of marked fish.* is needed"),
    ],
)
def test_impossible_marks_are_refused(rows, options, message):
    with pytest.raises(InputError, match=message):
        marks(rows, **options)


def test_a_survival_under_one_never_reads_as_all():
    [fit] = estimate("cjs", histories_of({"111": 2000, "101": 20, "110": 25, "100": 5})).fits
    assert 0.995 < fit["phi"].value < 0.9995
    assert f"{fit['phi'].value:.1%} survive" in fit.sentence
    assert "100%" not in fit.sentence
