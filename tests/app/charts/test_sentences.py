import pytest

from app.charts.sentences import in_units


@pytest.mark.parametrize(
    ("metric", "imperial"),
    [
        ("254 mm (give or take 25.4), published", "10 inches (give or take 1), published"),
        ("254 mm (give or take 20%)", "10 inches (give or take 20%)"),
        ("254 mm (at least 127, with no upper limit)", "10 inches (at least 5, with no upper limit)"),
        ("254 mm a year (95% interval -127 to 2,540)", "10 inches a year (95% interval -5 to 100)"),
        ("1.00e-05 g at 1 mm (give or take 2.00e-06)", "2.20e-08 lb at 1 mm (give or take 4.41e-09)"),
        ("0.5 eggs at 1 mm (95% interval 0.4 to 0.6)", "0.5 eggs at 1 mm (95% interval 0.4 to 0.6)"),
        ("127 to under 254 mm, with 12 fish", "5 to under 10 inches, with 12 fish"),
        ("A 254 mm fish, between 127 and 254 mm", "A 10 inch fish, between 5 and 10 inches"),
        ("At age 1 and 254 mm", "At age 1 and 10 inches"),
        ("100 fish a km (95% interval 50 to 200)", "161 fish a mile (95% interval 80.5 to 322)"),
        ('In "254 mm" at 3,048 m, on 0.01 g/m³', 'In "254 mm" at 10,000 ft, on 0.01 g/m³'),
    ],
)
def test_a_spread_is_converted_with_its_value(metric, imperial):
    assert in_units(metric, "imperial") == imperial
    assert in_units(metric, "metric") == metric
