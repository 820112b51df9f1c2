import pytest

from app.charts.sentences import in_units


@pytest.mark.parametrize(
    ("metric", "imperial"),
    [
        ("254 mm (give or take 25.4), published", "10 in (give or take 1), published"),
        ("254 mm (give or take 20%)", "10 in (give or take 20%)"),
        ("254 mm (at least 127, with no upper limit)", "10 in (at least 5, with no upper limit)"),
        ("254 mm a year (95% interval -127 to 2,540)", "10 in a year (95% interval -5 to 100)"),
        ("1.00e-05 g at 1 mm (give or take 2.00e-06)", "2.20e-08 lb at 1 mm (give or take 4.41e-09)"),
        ("0.5 eggs at 1 mm (95% interval 0.4 to 0.6)", "0.5 eggs at 1 mm (95% interval 0.4 to 0.6)"),
        ("127 to under 254 mm, with 12 fish", "5 to under 10 in, with 12 fish"),
    ],
)
def test_a_spread_is_converted_with_its_value(metric, imperial):
    assert in_units(metric, "imperial") == imperial
    assert in_units(metric, "metric") == metric
