"""Bernard (1976), Spawn Creek."""

import numpy as np
import pandas as pd
import pytest

from app.examples import ecology_surveys
from engine.estimators.ecology import _curves as curves
from engine.estimators.ecology._run_timing import run_curve
from engine.estimators.runner import estimate

ORIGIN = pd.Timestamp("1973-01-01")


def table(name):
    return pd.read_csv(ecology_surveys.FOLDER / name, parse_dates=["date"])


def numbers_1972(t):
    return 87.9 * np.exp(-0.03986 * t)


def weight_1972(t):
    return 353 * (1 + 0.509 * np.sin(2 * np.pi * (t - 29) / 60)) * (1 - np.exp(-0.0048 * (t + 88.3))) ** 3


def test_tables_16_and_22_give_1241_7_g_from_the_1972_brook_trout():
    """Table 24 prints 741 g, which does not follow from its own coefficients."""
    weeks = np.arange(13, 98, 3)
    rows = pd.DataFrame({"date": ORIGIN + pd.to_timedelta(7 * weeks, "D"), "year_class": 1972})
    rows = rows.assign(
        abundance=numbers_1972(weeks), se=1.0, mean_weight_g=weight_1972(weeks), weight_se_g=1.0
    )
    end = str((ORIGIN + pd.Timedelta(weeks=46)).date())
    fit = estimate("production", rows, options={"winf_g": 353, "end": end}).fits[0]
    assert fit["production_g"].value == pytest.approx(1241.7, abs=0.1)
    assert fit.tables[0].rows[1][-4:] == pytest.approx([0.0048, 0.509, 29, 60], rel=1e-4)


@pytest.mark.parametrize(("year", "start", "loss"), [(1970, 42.3, 0.031386), (1973, 28.4, 0.0044)])
def test_table_16_brook_trout_numbers(year, start, loss):
    rows = table("spawn-creek-cohorts.csv").query(
        "species == 'Brook trout' and year_class == @year and se > 0"
    )
    weeks = ((rows["date"] - ORIGIN).dt.days / 7).to_numpy()
    curve = curves.fit_numbers(weeks, rows["abundance"].to_numpy(), rows["se"].to_numpy(), "plain")
    assert curve.at(np.zeros(1))[0] == pytest.approx(start, rel=0.1)
    assert -curve.model.coefficients[1] == pytest.approx(loss, abs=0.005)


@pytest.mark.parametrize(
    ("year", "size", "start"), [(1970, 0.360, 22.5), (1971, 0.402, 25.3), (1972, 0.509, 29)]
)
def test_table_22_seasonal_wave_in_brook_trout_weight(year, size, start):
    rows = table("spawn-creek-cohorts.csv").query("species == 'Brook trout' and year_class == @year")
    rows = rows[rows["weight_se_g"] > 0]
    weeks = ((rows["date"] - ORIGIN).dt.days / 7).to_numpy()
    weights, errors = rows["mean_weight_g"].to_numpy(), rows["weight_se_g"].to_numpy()
    found_size, found_start, _ = curves.fit_weights(weeks, weights, errors, "seasonal", 353).season
    assert found_size == pytest.approx(size, abs=0.08)
    assert found_start == pytest.approx(start, abs=1.5)


def test_table_25_net_export():
    brown, cutthroat = estimate("migration", table("spawn-creek-trap-simulated.csv")).fits
    printed = {1974: 269, 1973: 67, 1972: 135, 1971: 2790, 1970: -150, 1969: -434, 1968: -1028}
    for year, grams in printed.items():
        assert cutthroat.get("class_net_export_g", year_class=year).value == pytest.approx(grams, abs=0.2)
    assert brown.get("class_net_export_g", year_class=1970).value == pytest.approx(-292)


def test_table_4_run_curve_peaks_at_its_printed_week():
    weeks = np.linspace(60, 110, 5001)
    run = run_curve(weeks, 1.0, 91.94, 72.27, 10.29, 5.28)
    assert (weeks[run.argmax()], run.max()) == pytest.approx((91.94, 1.0))
    assert run[weeks <= 72.27].max() < 1e-100
