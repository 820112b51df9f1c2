import json
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.decision import Results, decision_table, preview, risk_tables, simulate
from engine.decision.reduction import SAMPLE
from engine.errors import InputError
from engine.projection import project, start_projection
from engine.projection.start import blocks
from engine.study import Regulation, set_values
from engine.study.metrics import METRIC_INDEX
from tests.support.studies import TROUT, pond, population, watershed

REPLICATES = 1030
NOISY = {f"{TROUT}.recruitment.sd": 0.7}


@pytest.fixture(scope="module")
def study():
    return watershed({"projection.years": 3, "projection.burn_in_years": 2})


@pytest.fixture(scope="module")
def results(study):
    assert len(blocks(study.fishery, REPLICATES)) > 2
    return simulate(study, REPLICATES, seed=4)


def arrays(results):
    named = {field.name: getattr(results, field.name) for field in fields(results)}
    return {name: values for name, values in named.items() if isinstance(values, np.ndarray)}


def assert_identical(first, second):
    for name, values in arrays(first).items():
        np.testing.assert_array_equal(values, getattr(second, name), err_msg=name)


@pytest.mark.parametrize("chunk_size", [600, 10_000])
def test_a_seed_gives_the_same_digits_at_any_chunk_size(study, results, chunk_size):
    assert_identical(results, simulate(study, REPLICATES, seed=4, chunk_size=chunk_size))


def test_a_seed_gives_the_same_digits_on_two_workers(study, results):
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert_identical(
            results, simulate(study, REPLICATES, 4, lambda f, tasks, share=1: pool.map(f, tasks))
        )


def test_another_seed_gives_other_results(study):
    assert simulate(study, 3, seed=1).figure("adults", "current") != simulate(study, 3, seed=2).figure(
        "adults", "current"
    )


def test_adding_a_regulation_changes_no_other(study, results):
    fewer = simulate(
        set_values(study, {"regulations": [study.regulations[2], study.regulations[0]]}), REPLICATES, 4
    )
    for name, values in arrays(fewer).items():
        if name != "length_edges_mm":
            np.testing.assert_array_equal(values, getattr(results, name)[[2, 0]], err_msg=name)


def test_the_figures_are_those_of_all_replicates_projected_at_once(study, results):
    starts = [start_projection(study, one, 4, range(REPLICATES)) for one in study.hypotheses]
    booklet, current = (
        [project(start, study.regulation(name)) for start in starts] for name in ("booklet", "current")
    )
    cell = METRIC_INDEX["harvest"], starts[0].scopes.index(area="lake")
    own, now = (0.75 * runs[0].summary[cell] + 0.25 * runs[1].summary[cell] for runs in (booklet, current))
    figure, root = results.figure("harvest", "booklet", area="lake"), np.sqrt(REPLICATES)
    assert (figure.value, figure.se) == pytest.approx((own.mean(), own.std(ddof=1) / root), rel=1e-10)
    assert (figure.change, figure.change_se) == pytest.approx(
        ((own - now).mean(), (own - now).std(ddof=1) / root)
    )

    series, yearly = results.series("harvest", "booklet", "frail", area="lake"), booklet[1].series[:, *cell]
    assert series.mean == pytest.approx(yearly.mean(1), rel=1e-10)
    assert figure.value == pytest.approx(results.series("harvest", "booklet", area="lake").mean[1:].mean())
    np.testing.assert_allclose(
        [series.q10, series.q50, series.q90], np.quantile(yearly[:, :SAMPLE], [0.1, 0.5, 0.9], 1)
    )


def test_each_hypothesis_gives_what_it_would_alone(study):
    study = set_values(study, {f"{TROUT}.spawning.season": "summer"})
    values = (
        {"fishery.anglers.noncompliance": 0.3},
        {"fishery.anglers.trip_hours": 5, "fishery.anglers.hyperstability": 0.5},
        {"fishery.anglers.effort_by_month": [1, 1, 1, 0, 0, 0, 1, 1, 1, 1, 1, 1]},  # Spring joins summer.
        {"fishery.populations.north.survival.yearly": 0.5},
    )
    hypotheses = [{"name": str(at), "values": own} for at, own in enumerate(values)]
    together = simulate(set_values(study, {"hypotheses": hypotheses}), 5)
    for at, hypothesis in enumerate(hypotheses):
        alone = simulate(set_values(study, {"hypotheses": [hypothesis]}), 5)
        np.testing.assert_array_equal(together.summary[:, at], alone.summary[:, 0])


def test_the_monte_carlo_error_is_the_spread_between_seeds():
    figures = [simulate(pond(NOISY, current=[]), 40, seed).figure("harvest", "current") for seed in range(60)]
    assert np.std([one.value for one in figures], ddof=1) == pytest.approx(
        np.mean([one.se for one in figures]), rel=0.2
    )


@pytest.mark.parametrize("replicates", [1, 300])
def test_the_expected_range_is_that_of_the_hypotheses_mixed_by_weight(replicates):
    hours = "fishery.areas.a.effort_hours"
    hypotheses = [
        {"name": str(e), "weight": w, "values": {hours: e}} for e, w in ((9, 0), (100, 1), (200, 7), (900, 2))
    ]
    series = simulate(set_values(pond(current=[]), {"hypotheses": hypotheses}), replicates).series(
        "effort", "current"
    )
    assert (series.mean[1], series.q50[1], series.q90[1]) == pytest.approx((330, 200, 900))


def test_risks_count_years_and_futures_under_their_thresholds():
    study = pond(NOISY | {"projection.collapse_threshold": 0.2, "projection.spr_threshold": 0.25})
    study = set_values(study, {"regulations": [*study.regulations, Regulation(name="open")]})
    results = simulate(study, 100, 1)
    series = project(start_projection(study, None, 1, range(100)), study.regulation("open")).series[1:, :, 0]
    unfished_adults = 1000 * (0.6 ** np.arange(2, 6)).sum()
    collapsed = (series[:, METRIC_INDEX["adults"]] < 0.2 * unfished_adults).any(0).mean()
    assert 0.1 < collapsed < 0.9
    assert results.figure("p_collapse", "open").value == pytest.approx(collapsed)
    # SPR is 0.61, 0.37, 0.22 and then lower, in every replicate.
    assert risk_tables(results)["trout"].figures["open"]["expected"].value == pytest.approx(3 / 5)


def test_the_decision_table_weighs_its_hypotheses(results):
    table = decision_table(results, "p_spr_below", population="north")
    assert table.weights == {"usual": 0.75, "frail": 0.25}
    for row in table.figures.values():
        assert row["expected"].value == pytest.approx(0.75 * row["usual"].value + 0.25 * row["frail"].value)


def test_the_lengths_in_the_catch_add_up_and_respect_the_limits():
    rules = [
        {"kind": "length", "min_mm": 300, "max_mm": 400, "protected": True},
        {"kind": "bag", "limit": 2, "over_mm": 450},
    ]
    results = simulate(pond({f"{TROUT}.growth.cv": 0.1}, current=rules))
    (caught, kept), lower = results.catch_lengths("current"), results.length_edges_mm[:-1]
    assert caught.sum() == pytest.approx(results.series("catch", "current").mean[-1], rel=1e-9)
    assert kept.sum() == pytest.approx(results.series("harvest", "current").mean[-1], rel=1e-9)
    assert not kept[(lower >= 300) & (lower < 400)].any()


def test_a_preview_is_the_start_of_the_full_run_however_it_is_edited(study, results):
    np.testing.assert_allclose(preview(study, seed=4).samples, results.samples, rtol=1e-6)
    edits = (
        {"regulations.booklet.rules.0.limit": 1},
        {"regulations.current.rules.0.limit": 2},
        {"fishery.anglers.noncompliance": 0.3},
        {"hypotheses.frail.values": {"regulations.booklet.rules.6.hooking_scale": 2}},
        {"regulations.booklet.rules.0.limit": 2},
    )
    for edit in edits:
        study = set_values(study, edit)
        assert_identical(preview(study, 5), simulate(study, 5))


def test_results_survive_storage_and_hold_no_nan_as_json(results):
    restored = Results.from_bytes(results.to_bytes())
    assert_identical(results, restored)
    assert json.loads(json.dumps(restored.to_json(), allow_nan=False)) == results.to_json()


def test_the_full_cross_adds_each_population_in_each_area(study):
    crossed = simulate(study, 2, full_cross=True)
    parts = [
        crossed.figure("catch", "current", population="north", area=area).value
        for area in study.fishery.area_names
    ]
    assert sum(parts) == pytest.approx(
        simulate(study, 2).figure("catch", "current", population="north").value
    )


@pytest.mark.parametrize(
    "values",
    [
        {"fishery.areas.a.effort_hours": 1e6},
        {"fishery.areas.a.effort_hours": 1500, "fishery.anglers.hyperstability": 0.3},
        {f"{TROUT}.recruitment": {"most_recruits": 10, "eggs_for_half": 1e9}},
    ],
)
def test_a_stock_that_cannot_persist_is_reported_as_such_with_no_nan(values):
    results = simulate(pond(values | {"projection.burn_in_years": 150}, current=[]), 3)
    assert "“trout” cannot persist under the current regulation:" in results.warnings[0]
    assert results.figure("p_collapse", "current").value == 1
    assert np.isfinite(results.summary[:, :, results.scopes.defined]).all()


def test_a_sustainable_stock_draws_no_warning():
    assert (
        simulate(
            pond({"fishery.areas.a.effort_hours": 300, "projection.burn_in_years": 50}, current=[])
        ).warnings
        == []
    )


def test_a_closed_water_has_no_mean_length():
    assert simulate(pond()).figure("mean_length_mm", "current").value is None


def test_a_stock_that_lays_no_eggs_is_refused():
    with pytest.raises(InputError, match="lays no eggs"):
        simulate(pond({f"{TROUT}.maturity": {"l50_mm": 3000}}))


def test_crowding_beyond_the_fitted_range_is_reported():
    study = pond({f"{TROUT}.crowding": {"survival_slope": 1e-5, "fitted_up_to": 100}})
    assert "beyond the 100" in simulate(study).warnings[0]


@settings(max_examples=25)
@given(
    st.floats(0, 1e7),
    st.floats(0.1, 2),
    st.floats(0, 1),
    st.floats(0.002, 1),
    st.integers(0, 100),
    st.booleans(),
)
def test_extreme_fisheries_give_finite_results_that_add_up(
    effort, hyperstability, hooking, survival, bag, responsive
):
    values = {
        "fishery.areas.a.effort_hours": effort,
        "fishery.anglers.hyperstability": hyperstability,
        "fishery.anglers.effort": "responsive" if responsive else "fixed",
        f"{TROUT}.angling.hooking_mortality": hooking,
        f"{TROUT}.survival.yearly": survival,
    }
    with np.errstate(all="raise", under="ignore"):
        results = simulate(pond(NOISY | values, current=[{"kind": "bag", "limit": bag}]), 2)
    total = {
        metric: results.figure(metric, "current").value
        for metric in METRIC_INDEX
        if metric != "mean_length_mm"
    }
    assert min(total.values()) >= 0
    assert total["harvest"] + total["release_deaths"] <= total["catch"] * (1 + 1e-12)
    assert total["harvest"] <= bag * total["effort"] / 4 * (1 + 1e-12)
    assert total["spr"] <= 1 + 1e-12


def test_the_fitted_range_of_crowding_is_each_hypothesis_own():
    study = pond({f"{TROUT}.crowding": {"survival_slope": 1e-5, "fitted_up_to": 100}})
    wider = [{"name": "wider", "values": {f"{TROUT}.crowding.fitted_up_to": 1e8}}]
    assert simulate(set_values(study, {"hypotheses": wider})).warnings == []


def test_a_native_that_only_an_unfished_invader_excludes_is_at_its_level_by_year_0():
    native = population(
        "native",
        "native",
        recruitment={"most_recruits": 1000, "eggs_for_half": 100_000},
        crowding={"last_juvenile_age": 2, "survival_slope": 1e-5, "competitors": {"trout": 12}},
    )
    removal = [{"kind": "closure"}, {"kind": "removal", "species": ["trout"], "share": 0.9}]
    study = pond(current=removal, populations=[native, population(crowding={})])
    assert start_projection(study).model.unfished.excluded[0].all()
    usual, long = (simulate(set_values(study, {"projection.burn_in_years": years})) for years in (50, 500))
    adults = [one.series("adults", "current", population="native").mean[0] for one in (usual, long)]
    assert adults[0] == pytest.approx(adults[1], rel=0.02)
    assert not [warning for warning in usual.warnings if "native" in warning]


@pytest.mark.parametrize(("catchability", "warned"), [(0.0002, False), (0.001, True), (0.002, True)])
def test_it_warns_where_shorter_seasons_would_show_a_much_larger_harvest(catchability, warned):
    def run(days):
        fished = [{"name": str(day), "starts": f"07-{day + 1:02}"} for day in range(days)]
        values = {
            f"{TROUT}.angling.catchability": catchability,
            f"{TROUT}.recruitment.unfished_recruits": 400,
            "fishery.areas.a.effort_hours": 2500,
            "projection.years": 1,
        }
        study = pond(values, seasons=[{"name": "rest", "starts": "07-12", "fished": False}, *fished])
        bag = {"name": "bag", "rules": [{"kind": "bag", "limit": 1}]}
        return simulate(set_values(study, {"regulations": [*study.regulations, bag]}))

    whole, daily = run(1), run(11)
    missed = daily.figure("harvest", "bag").value / whole.figure("harvest", "bag").value - 1
    assert (missed > 0.1) == warned
    assert not daily.warnings
    assert len(whole.warnings) == warned
    for warning in whole.warnings:
        assert warning.startswith("Under “bag”, one season")
        assert missed < int(re.search(r"up to (\d+)%", warning)[1]) / 100 < 2 * missed


def test_a_trophy_is_the_same_length_under_every_hypothesis_of_growth():
    hypotheses = [{"name": str(mm), "values": {f"{TROUT}.growth.linf_mm": mm}} for mm in (500, 700)]
    results = simulate(set_values(pond(current=[]), {"hypotheses": hypotheses}))
    slow, fast = (results.figure("trophy_catch", "current", name).value for name in ("500", "700"))
    assert fast > 3 * slow
