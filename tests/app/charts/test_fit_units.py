import re

import pytest

from app.charts.fit_units import estimate_in, fit_in
from app.charts.sentences import unit_in
from app.intake.choices import Choices
from app.intake.reader import read
from engine.estimators import Fit, Table, Value, estimate
from tests.support.field_files import workbook


@pytest.fixture(scope="module")
def fish():
    return read(workbook(), "crew.xlsx", Choices(sheet="all")).checked()


@pytest.mark.parametrize("method", ["carle-strub", "growth", "age-length-key", "size-structure"])
def test_no_part_of_an_estimate_stays_metric(fish, method):
    result = estimate(method, fish, "fish", size_classes=[150] * (method == "carle-strub"))

    def metric(shown):
        text = shown.model_dump_json(include={"fits": {"__all__": set(Fit.model_fields) - {"details"}}})
        return re.findall(r"\b(?:mm|km|kg)\b", text)

    assert metric(result)
    assert not metric(estimate_in(result, "imperial"))
    assert [fit.warnings for fit in estimate_in(result, "metric").fits] == [
        one.warnings for one in result.fits
    ]


def test_figures_change_with_their_units_and_a_sites_name_stays():
    fit = Fit(
        values=[Value(parameter="density", unit="fish per km", value=100, se=10, lower=80)],
        tables=[Table(title="Key", columns=["Age (years)", "Mean length (mm)"], rows=[[2, 254], [3, None]])],
        warnings=["2 fish are over 508 mm."],
        group={"site": "5 km", "size_class": "under 127 mm"},
    )
    shown = fit_in(fit, "imperial")
    (density,), (key,) = shown.values, shown.tables
    assert (density.unit, density.upper) == ("fish per mile", None)
    assert (density.value, density.se, density.lower) == pytest.approx((160.9344, 16.09344, 128.74752))
    assert (key.columns[1], key.rows) == ("Mean length (in)", [[2, pytest.approx(10)], [3, None]])
    assert (shown.warnings, shown.name) == (["2 fish are over 20 inches."], "site 5 km, under 5 inches")


def test_both_halves_of_a_biomass_density_are_converted():
    shown = unit_in("kg per ha", "imperial")
    assert (shown.unit, shown.factor) == ("lb per acre", pytest.approx(0.892179))
