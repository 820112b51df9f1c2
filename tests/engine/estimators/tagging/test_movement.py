import numpy as np
import pandas as pd
import pytest

from app.examples.catalogue import load_example
from engine.errors import InputError
from engine.estimators import estimate
from engine.estimators.using import use_in_fishery
from engine.projection import today
from engine.study import get_value, read_study, write_study
from engine.work import in_process
from tests.support import simulated_fish
from tests.support.studies import TROUT, pond
from tests.support.tagged_fish import QUICK, histories_of

LIKELIHOOD = {"fit": "likelihood", "detection": "constant"}
CYCLE = np.array([[0.5, 0.45, 0.05], [0.05, 0.5, 0.45], [0.45, 0.05, 0.5]])  # No gravity model has this.


def matrix(fit, **at):
    found = [v.value for v in fit.values if v.parameter == "psi" and at.items() <= v.at.items()]
    return np.reshape(found, (len(fit.details["areas"]), -1))


def used(study, result, **choices):
    return use_in_fishery(
        study, result, source="A survey.", population=study.fishery.population_names[0], **choices
    )


@pytest.fixture(scope="module")
def cycling():
    return simulated_fish.histories(np.random.default_rng(2), 900, 4, phi=0.8, p=0.7, psi=CYCLE)


@pytest.fixture(scope="module")
def by_likelihood(cycling):
    return estimate("movement", cycling, "histories", options=LIKELIHOOD)


@pytest.fixture(scope="module")
def survey():
    return simulated_fish.telemetry(np.random.default_rng(3))


@pytest.fixture(scope="module")
def seasonal(survey):
    options = QUICK | {"seasons": simulated_fish.SEASONS, "matrix": "gravity"}
    return estimate("movement", survey.rows, tables=survey.tables, options=options)


def test_free_movement_is_chosen_when_gravity_cannot_follow_it(by_likelihood):
    [fit] = by_likelihood.fits
    assert fit.details["model"].startswith("free")
    assert matrix(fit) == pytest.approx(CYCLE, abs=0.07)
    assert {layer.mark for chart in fit.charts for layer in chart.layers} >= {"heat_map", "flows"}


def test_with_many_fish_the_posterior_matches_the_likelihood_and_reports_progress(cycling, by_likelihood):
    shares = []

    def counting(function, tasks, *, share=1.0):
        shares.append(share)
        return in_process(function, tasks)

    options = QUICK | {"detection": "constant"}
    [fit] = estimate("movement", cycling, "histories", options=options, mapper=counting).fits
    assert fit.convergence.converged
    for sampled, best in zip(fit.values, by_likelihood.fits[0].values, strict=True):
        assert sampled.value == pytest.approx(best.value, abs=0.4 * best.se)
        assert sampled.se == pytest.approx(best.se, rel=0.25)
    assert max(shares) < 0.2 and 0.9 < sum(shares) <= 1


def test_truth_is_recovered_at_the_published_size(survey, seasonal):
    [fit] = seasonal.fits
    assert fit.convergence.converged
    assert fit["phi"].lower < 0.832 < fit["phi"].upper
    assert fit["annual_survival"].value == pytest.approx(fit["phi"].value ** 2, rel=0.002)
    moves = [value for value in fit.values if value.parameter == "psi"]
    truth = [survey.truth["psi"][v.at["season"]][int(v.at["from"]) - 1, int(v.at["to"]) - 1] for v in moves]
    assert np.mean([v.lower < true < v.upper for v, true in zip(moves, truth, strict=True)]) > 0.8
    assert matrix(fit, season="migrating").sum(1) == pytest.approx(np.ones(7), abs=1e-4)


@pytest.mark.parametrize("fit", ["likelihood", "bayesian"])
def test_stocks_get_their_own_matrices_only_if_they_differ(fit):
    def compared(second):
        rng = np.random.default_rng(8)
        stocks = {"north": [[0.8, 0.2], [0.2, 0.8]], "south": second}
        rows = pd.concat(
            [simulated_fish.histories(rng, 150, 4, psi=psi, group=n) for n, psi in stocks.items()]
        )
        options = QUICK | LIKELIHOOD | {"fit": fit, "stocks": "compare"}
        return estimate("movement", rows, "histories", options=options).fits[0]

    assert "do not show stocks moving differently" in compared([[0.8, 0.2], [0.2, 0.8]]).sentence
    differing = compared([[0.2, 0.8], [0.8, 0.2]])
    assert matrix(differing, stock="south")[0, 1] > 0.6 > 0.4 > matrix(differing, stock="north")[0, 1]


def test_movement_takes_the_place_of_a_studys_own_with_its_draws(seasonal):
    study = read_study(write_study(used(load_example("upper-fraser"), seasonal).study))
    summer = get_value(study, "fishery.movement.summer")
    assert (summer.source, len(summer.populations), len(study.fishery.movement)) == ("A survey.", 5, 2)
    estimated = seasonal.fits[0].get("psi", season="migrating", **{"from": "6", "to": "7"})
    assert summer.shares["6"]["7"] == pytest.approx(estimated.value, abs=1e-4)
    [draws] = used(study, seasonal).study.fishery.draws  # A second use replaces the first.
    column = np.array(draws.rows)[:, draws.paths.index("fishery.movement.summer.shares.6.7")]
    assert column.std() == pytest.approx(estimated.se, rel=0.1)


def test_one_area_is_divided_without_changing_the_catch(by_likelihood):
    before = pond(current=[{"kind": "bag", "limit": 50, "areas": ["a"]}])
    after = used(before, by_likelihood, options={"area_names": "1 = lake, 2 = river"}).study
    assert after.fishery.area_names == ["lake", "river", "3"]
    assert after.regulation("current").rules[0].areas == []
    assert today(after).metric("catch") == pytest.approx(today(before).metric("catch"), rel=1e-4)


def test_one_season_is_divided_and_the_year_begins_with_the_winter(seasonal):
    fishery = used(pond(), seasonal).study.fishery
    assert [(season.name, season.starts) for season in fishery.seasons] == [
        ("wintering", "11-01"),
        ("migrating", "04-15"),
    ]


def test_short_occasions_are_applied_as_often_as_they_fit_in_a_season(cycling):
    result = estimate("movement", cycling, "histories", options=LIKELIHOOD | {"interval_years": "0.25"})
    study = pond(seasons=[{"name": "early"}, {"name": "late", "starts": "10-01"}])
    for movement, steps in zip(used(study, result).study.fishery.movement, (3, 1), strict=True):
        shares = [list(row.values()) for row in movement.shares.values()]
        assert shares == pytest.approx(np.linalg.matrix_power(matrix(result.fits[0]), steps), abs=1e-4)


def test_areas_and_seasons_that_do_not_match_are_refused(by_likelihood, seasonal):
    with pytest.raises(InputError, match="no area 1, 2, 3"):
        used(pond(areas=("a", "b")), by_likelihood)
    with pytest.raises(InputError, match="Estimate again with dry: 1 January, wet: 1 July"):
        used(pond(seasons=[{"name": "dry"}, {"name": "wet", "starts": "07-01"}]), seasonal)
    assert "no fish enters or leaves" in used(pond(areas="1234"), by_likelihood).study.notes[0]


def test_survival_is_converted_by_the_length_of_the_interval(seasonal):
    study = used(load_example("upper-fraser"), seasonal, use="survival").study
    expected = seasonal.fits[0]["phi"].value ** 2
    assert [each.survival.yearly.value for each in study.fishery.populations] == pytest.approx(
        [expected] * 5, rel=2e-3
    )
    [draws] = study.fishery.draws
    assert len(draws.paths) == 5 and all(len(set(row)) == 1 for row in draws.rows)


def test_survival_with_no_known_interval_asks_for_it():
    result = estimate("cjs", histories_of({"111": 36, "110": 24, "100": 40}))
    with pytest.raises(InputError, match="how far apart"):
        used(pond(), result)
    study = used(pond(), result, options={"interval_years": 0.5, "other_losses": 0.1}).study
    assert get_value(study, f"{TROUT}.survival.yearly").value == pytest.approx(0.36 / 0.9, abs=1e-3)


def test_abundance_from_marks_scales_every_population_alike():
    rows = simulated_fish.marks_over_years(np.random.default_rng(1)).rows
    result = estimate("marks-over-years", rows, options={"survival": 0.7})
    study = used(load_example("upper-fraser"), result, options={"area": "6"}).study
    assert today(study).metric("vulnerable", area="6") == pytest.approx(result.fits[0]["N"].value, rel=2e-3)
    sizes = [each.recruitment.unfished_recruits for each in study.fishery.populations]
    assert len({(size.value, size.shared, size.sd) for size in sizes}) == 1 and sizes[0].sd > 0.05
