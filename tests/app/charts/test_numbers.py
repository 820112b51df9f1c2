import pytest

from app.charts.numbers import change, number, odds, percent
from app.charts.theme import plain
from app.charts.units import quantity


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12345.6, "12,300"),
        (0.045678, "0.0457"),
        (999.9, "1,000"),
        (-2.5, "−2.5"),
        (100, "100"),
        (0, "0"),
        (None, "–"),
        (float("nan"), "–"),
    ],
)
def test_numbers_have_three_figures(value, text):
    assert number(value) == text


def test_a_small_risk_never_reads_as_none_nor_a_large_one_as_certain():
    assert [percent(share) for share in (0, 0.001, 0.005, 0.5, 0.999, 1)] == [
        "0%",
        "<1%",
        "<1%",
        "50%",
        ">99%",
        "100%",
    ]
    assert [odds(share) for share in (0.9, 0.96)] == ["in 9 of 10 futures", "in 96 of 100 futures"]
    assert [change(share) for share in (0.124, -0.03, -0.001)] == ["+12%", "−3%", "0%"]


def test_imperial_units():
    stored = [(508, "mm"), (1, "kg a year"), (1, "ha"), (0.05, "share"), (2, "fish a day")]
    shown = ["20 in", "2.2 lb a year", "2.47 acres", "5%", "2 fish a day"]
    assert [quantity(value, unit, "imperial") for value, unit in stored] == shown


def test_a_label_holds_no_markup():
    assert plain("<b>%{x}$a$") == "&lt;b&gt;%&#123;x}&#36;a&#36;"
