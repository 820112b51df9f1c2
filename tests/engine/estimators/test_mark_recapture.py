import numpy as np
import pandas as pd
import pytest
import scipy.stats

from engine.errors import InputError
from engine.estimators import estimate
from tests.support.simulated_surveys import coverage, marks_table, schnabel_table


def marks(marked, caught, recaptured, **columns):
    counts = {"marked": marked, "caught": caught, "recaptured": recaptured}
    return pd.DataFrame({name: np.atleast_1d(count) for name, count in counts.items()}).assign(**columns)


def one(method, table, kind=None, **options):
    (fit,) = estimate(method, table, kind, options=options).fits
    return fit


def test_the_interval_is_a_drop_of_1_92_in_the_binomial_likelihood():
    numbers = np.arange(230, 1000)
    heights = scipy.stats.binom.logpmf(57, 177, 109 / numbers)
    inside = numbers[heights >= heights.max() - 1.92]
    number = one("chapman", marks(109, 177, 57))["N"]
    assert (number.lower, number.upper) == (inside[0] - 1, inside[-1] + 1)


@pytest.mark.parametrize("method", ["chapman", "schnabel"])
def test_no_recaptures_gives_a_warning_and_no_upper_limit(method):
    fit = one(method, marks(15, 17, 0))
    assert "no recaptures" in fit.warnings[0]
    assert fit["N"].upper is None
    assert fit["N"].lower >= 32


def test_no_marks_gives_only_the_fish_seen():
    number = one("chapman", marks(0, 50, 0))["N"]
    assert (number.value, number.lower, number.upper) == (None, 50, None)


def test_the_lower_limit_is_never_below_the_fish_handled():
    assert one("chapman", marks(20, 22, 19))["N"].lower == 23


def test_fish_released_unmarked_may_be_the_same_fish_again():
    fish = pd.DataFrame({"pass": [1, 2], "count": [55, 50], "marked": 0, "recaptured": 0})
    assert one("chapman", fish, "fish")["N"].lower == 55


def test_more_recaptures_than_marks_is_refused():
    with pytest.raises(InputError, match="12 recaptures, more than the 10 marked"):
        one("chapman", marks(10, 40, 12))


def test_whole_studies_on_different_days_stay_apart():
    table = marks([109, 421], [177, 332], [57, 88], date=pd.to_datetime(["2024-06-01", "2024-06-20"]))
    assert [round(fit["N"].value) for fit in estimate("chapman", table).fits] == [337, 1578]
    with pytest.raises(InputError, match="Group by date"):
        estimate("chapman", table, by=[])


@pytest.mark.parametrize(
    "marked",
    [[0, 30, 65, 85], [30, 35, 20, 0], [30, 40, 32, np.nan], [np.nan] * 4],
    ids=["large", "new", "released", "all"],
)
@pytest.mark.parametrize("numbered", [True, False])
def test_schnabel_reads_each_way_of_writing_the_marks(marked, numbered):
    days = pd.to_datetime(["2024-06-01", "2024-06-03", "2024-06-09", "2024-06-12"])
    table = marks(
        marked, [30, 40, 32, 50], [0, 5, 12, 20], date=days, occasion=[1, 2, 3, 4] if numbered else None
    )
    assert one("schnabel", table)["N"].value == pytest.approx((40 * 30 + 32 * 65 + 50 * 85) / 38)


def test_schnabel_asks_when_the_marks_could_mean_two_things():
    table = marks([28, 30, 15, 0], [30, 40, 32, 50], [0, 5, 12, 20])
    with pytest.raises(InputError, match="newly-marked or released"):
        one("schnabel", table)
    expected = (40 * 28 + 32 * 58 + 50 * 73) / 38
    assert one("schnabel", table, marked="newly-marked")["N"].value == pytest.approx(expected)


def test_marks_come_from_fish_caught_days_apart_and_only_marked_fish_count():
    fish = pd.DataFrame(
        {
            "date": pd.to_datetime(["2024-08-01"] * 2 + ["2024-08-06"] * 2),
            "count": [109, 11, 120, 57],
            "marked": [1, 0, 0, 0],
            "recaptured": [0, 0, 0, 1],
        }
    )
    assert one("chapman", fish, "fish")["N"].value == pytest.approx(110 * 178 / 58 - 1)


def test_recaptures_come_from_repeated_tags():
    fish = pd.DataFrame({"pass": [1] * 4 + [2] * 5, "tag": ["a", "b", "c", "d", "a", "c", "e", None, None]})
    assert one("chapman", fish, "fish")["N"].value == pytest.approx(5 * 6 / 3 - 1)


def test_intervals_cover_the_truth_about_95_times_in_100():
    rng = np.random.default_rng(5)
    assert 0.93 <= coverage(estimate("chapman", marks_table(rng, 1000, 120, 120, 300)), "N", 1000) <= 0.99
    assert 0.93 <= coverage(estimate("schnabel", schnabel_table(rng, 1000, 50, 5, 200)), "N", 1000) <= 0.99
