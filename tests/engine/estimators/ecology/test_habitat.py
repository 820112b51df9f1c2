import numpy as np
import pandas as pd
import pytest
import scipy.stats
from numpy.random import default_rng

from engine.errors import InputError
from engine.estimators.ecology.missed_fish import most_missed
from engine.estimators.ecology.stocking import nearest_km
from engine.estimators.runner import estimate
from tests.support import ecology_surveys as simulated

LONG_RECORD = dict(enumerate(default_rng(9).integers(60, 400, 40), start=1950))


def sites(*slopes):
    return [(f"S{i}", i // 2, 40, None, slope) for i, slope in enumerate(slopes)]


def test_site_response_recovers_slopes_and_ranks_by_them():
    fit = estimate("site-response", simulated.parr_counts(default_rng(0), sites(0, 2, 1), LONG_RECORD)).fits[
        0
    ]
    assert [fit.get("b", site=f"S{i}").value for i in range(3)] == pytest.approx([0, 2, 1], abs=0.2)
    assert [row[1] for row in fit.tables[0].rows] == ["S1", "S2", "S0"]
    assert fit.sentence.startswith("Monitor sites S1, S2")
    assert fit["dispersion"].value == pytest.approx(2, rel=0.25)


def test_equal_slopes_name_no_site():
    fit = estimate(
        "site-response", simulated.parr_counts(default_rng(0), sites(*[0.8] * 8), LONG_RECORD)
    ).fits[0]
    assert fit.sentence.startswith("No site clearly warns")
    assert fit["common_b"].value == pytest.approx(0.8, abs=0.07)


def test_spawners_may_come_from_a_further_table_with_a_lag():
    rows = simulated.parr_counts(default_rng(0))
    parents = pd.DataFrame(
        {"year": np.array(list(simulated.CODROY_SPAWNERS)) - 2, "count": simulated.CODROY_SPAWNERS.values()}
    )
    apart = estimate("site-response", rows.drop(columns="spawners"), tables={"spawners": parents}).fits[0]
    assert apart["mean_b"].value == pytest.approx(estimate("site-response", rows).fits[0]["mean_b"].value)
    assert "total of the other sites" in estimate("site-response", rows.drop(columns="spawners")).warnings[0]


def test_the_rivers_total_is_not_taken_for_each_sites_count():
    rows = simulated.parr_counts(default_rng(0))
    with pytest.raises(InputError, match="same count in each year"):
        estimate("site-response", rows.assign(count=rows["spawners"]))


def test_sites_that_cannot_be_fitted_are_named_with_the_reason():
    rows = simulated.parr_counts(default_rng(0), sites(1, 1, 1, 1, 1))
    rows.loc[rows["site"] == "S0", "count"] = 0
    rows.loc[(rows["site"] == "S1") & (rows["year"] > 1956), "count"] = 0
    rows = rows[(rows["site"] != "S2") | (rows["year"] < 1958)]
    empty, extreme, brief = estimate("site-response", rows).warnings
    assert "Always empty" in empty and empty.endswith("S0.")
    assert "no finite slope: S1" in extreme and "Too few years" in brief
    with pytest.raises(InputError, match="Too few years"):
        estimate("site-response", rows[rows["year"] < 1958])


@pytest.mark.parametrize(("spread", "power"), [(0, 1), (0.5, 2)])
def test_taylors_power_is_one_by_chance_and_two_when_sites_swing_alike(spread, power):
    rng = default_rng(0)
    site, year = np.divmod(np.arange(30 * 60), 60)
    counts = rng.poisson(200 * 1.2**site * rng.lognormal(0, spread, len(site)))
    fit = estimate("taylor", pd.DataFrame({"site": site, "year": year, "count": counts})).fits[0]
    assert fit["b_time"].value == pytest.approx(power, abs=0.08)


def test_growth_density_tells_the_scales_apart():
    rows = simulated.parr_lengths(default_rng(0), (-0.06, 0, -0.1), -0.03, LONG_RECORD)
    fit = estimate("growth-density", rows).fits[0]
    for scale, truth in {"site": -0.06, "tributary": 0, "river": -0.1, "spawners": -0.03}.items():
        slope = fit.get("slope", scale=scale)
        assert abs(slope.value - truth) < 3 * slope.se < 0.05
    assert "tributary" not in fit.sentence and "whole river" in fit.sentence
    with pytest.raises(InputError, match="Too few years"):
        estimate("growth-density", rows[rows["year"] < 1953])


def species(method, rows, name, **options):
    return next(fit for fit in estimate(method, rows, options=options).fits if fit.group["species"] == name)


@pytest.fixture(scope="module")
def many_reaches():
    return simulated.reaches(default_rng(0), 2500)


def test_presence_finds_the_published_equations_among_idle_measures(many_reaches):
    fits = {
        fit.group["species"]: fit
        for fit in estimate("presence", many_reaches, options={"keep_below": 0.001}).fits
    }
    for name in ("cutthroat_trout", "brook_trout"):
        terms = {v.at["term"]: v for v in fits[name.replace("_", " ").capitalize()].values if v.at}
        assert {term.removeprefix("ln ") for term in terms} == {"constant", "elevation_m", "bank_height_m"}
    plain = species("presence", many_reaches, "Bull trout", try_logs=False, keep_below=0.001)
    slope = plain.get("coefficient", term="elevation_m")
    assert slope.lower < 5.47e-3 < slope.upper


def test_perfect_separation_is_explained_and_gives_no_odds():
    rows = simulated.reaches(default_rng(0))
    rows["present_bull_trout"] = rows["elevation_m"] > 1650
    fit = species("presence", rows, "Bull trout")
    assert (
        "Perfect separation" in fit.warnings[0]
        and "Every reach with the species has elevation" in fit.sentence
    )
    assert fit["coefficient"].value is None and fit.charts


def test_a_species_never_found_or_found_by_watershed_is_explained():
    rows = simulated.reaches(default_rng(0))
    rows = rows.assign(present_bull_trout=0, present_brook_trout=rows["watershed"] < "Watershed D")
    assert species("presence", rows, "Bull trout").sentence.startswith("Found in 0 of 120")
    assert "Watersheds differ" in species("presence", rows, "Brook trout").warnings[0]


def test_stocking_is_cleared_or_blamed_as_it_should_be():
    rows = simulated.reaches(default_rng(1))
    assert "does not explain" in species("stocking-test", rows, "Brook trout").sentence
    near = nearest_km(rows, rows[rows["stocked_brook_trout"] > 0], "metres") <= 5
    blamed = species("stocking-test", rows.assign(present_brook_trout=near), "Brook trout")
    assert "cannot be ruled out" in blamed.sentence and blamed["agreement"].value == 1


def test_stocking_spreads_by_distance_within_a_watershed_only():
    rows = pd.DataFrame({"x": [-115.0, -115.0], "y": [51.0, 50.0], "watershed": ["Elbow", "Sheep"]})
    stocked = pd.DataFrame({"x": [-115.0], "y": [50.0], "watershed": ["elbow "]})
    assert nearest_km(rows, stocked, "degrees") == pytest.approx([111.19, np.inf], abs=0.01)


def test_coordinates_of_unclear_unit_are_not_guessed():
    rows = simulated.reaches(default_rng(1))
    small = rows.assign(x=rows["x"] / 1000, y=rows["y"] / 1000)
    with pytest.raises(InputError, match="unit of x and y"):
        estimate("stocking-test", small)
    in_km = species("stocking-test", small, "Brook trout", coordinates="kilometres")
    assert in_km["agreement"].value == species("stocking-test", rows, "Brook trout")["agreement"].value


@pytest.mark.parametrize(("chance", "passes"), [(0.2, 1), (0.05, 3), (0.6, 2), (0.99, 1)])
def test_missed_fish_is_the_quantile_of_a_geometric_posterior(chance, passes):
    assert most_missed(chance, passes, 0.95) == scipy.stats.geom.ppf(0.95, 1 - (1 - chance) ** passes) - 1


def test_missed_fish_uses_each_reachs_length():
    rows = pd.DataFrame({"site": ["A", "B", "C"], "reach_m": [100, 500, 50], "present_bull_trout": [0, 0, 1]})
    assert estimate("missed-fish", rows).fits[0].tables[0].rows == [["A", 100, 130], ["B", 500, 26]]


def test_habitat_axes_are_the_eigenvalues_of_the_correlations(many_reaches):
    measures = many_reaches[["elevation_m", "gradient_pct", "width_m", "depth_m", "bank_height_m"]]
    fit = estimate("habitat-axes", many_reaches).fits[0]
    assert [v.value for v in fit.values] == pytest.approx(np.linalg.eigvalsh(measures.corr())[::-1][:3] / 5)
    assert fit.sentence.endswith("width (m), depth (m).")
