import numpy as np
import pandas as pd
import pytest

from engine.decision import simulate
from engine.decision.calibration import HistoryRequest, check_request, fit_to_history, start_from_fit
from engine.decision.calibration.observations import series_of
from engine.decision.calibration.past import without_earlier_fit
from engine.decision.calibration.request import Reading
from engine.decision.calibration.unknowns import unknowns
from engine.errors import InputError
from engine.estimators import Convergence
from engine.projection import start_projection, today
from engine.study import get_value, parse_part, read_study, set_values, write_study
from engine.study.metrics import METRIC_INDEX
from tests.support.simulated_fish import past_counts
from tests.support.studies import TROUT, pond, population
from tests.support.tagged_fish import fished_pond, sheet

R0, Q = f"{TROUT}.recruitment.unfished_recruits", f"{TROUT}.angling.catchability"
YEARS = range(2003, 2020)
ABSOLUTE = [("trout", "adults", "absolute")]


def request(series, *free, **more):
    free = [each if isinstance(each, dict) else {"path": each} for each in free]
    return parse_part(HistoryRequest, {"series": series, "free": free, "draws": 50, **more})


def observed(study, truth, measures=ABSOLUTE, seed=1):
    survey = past_counts(np.random.default_rng(seed), study, truth, YEARS, measures)
    return series_of(survey.rows, None, study.fishery, Reading())[0], survey.truth


def year_zero(study, hypothesis=None, replicates=400):
    start = start_projection(study, hypothesis, 1, range(replicates))
    return start.past[-1, METRIC_INDEX["adults"], 0]


@pytest.fixture(scope="module")
def recovered():
    study = fished_pond(sd=0.4)
    series, truth = observed(study, {R0: 2500, Q: 0.0006})
    return study, fit_to_history(study, request(series, R0, Q, draws=100)), truth["trout", "adults"], series


def test_a_model_that_is_linear_in_the_log_gives_the_exact_posterior():
    study, values = pond(), [900.0, 1100, 1300, 1000]
    adults_for_each_recruit = today(study).metric("adults") / 1000
    series = [
        {"measure": "adults", "scale": "absolute", "years": [1, 2, 3, 4], "values": values, "cv": [0.3] * 4}
    ]
    series[0]["years"] = [2001, 2002, 2003, 2004]
    [found] = fit_to_history(
        study, request(series, {"path": R0, "lower": 1000, "upper": 4000}, draws=500)
    ).values
    precisions = np.array([(2 * 1.96 / np.log(4)) ** 2, 4 / np.log(1.09)])
    means = [np.log(2000), np.log(values).mean() - np.log(adults_for_each_recruit)]
    centre, sd = precisions @ means / precisions.sum(), precisions.sum() ** -0.5
    expected = centre + sd * np.array([-1.96, 0, 1.96])
    assert np.log([found.lower, found.value, found.upper]) == pytest.approx(expected, abs=0.3 * sd)


def test_parameters_and_the_past_are_recovered(recovered):
    _, fit, truth, _ = recovered
    assert fit.convergence.converged and fit.details["follows"]
    assert fit[R0].lower < 2500 < fit[R0].upper < 3 * fit[R0].lower
    assert fit[Q].lower < 0.0006 < fit[Q].upper
    band, _, points = fit.charts[0].layers
    assert np.mean((band.lower <= truth) & (truth <= band.upper)) >= 0.8 and points.x == list(YEARS)


def test_projections_start_from_the_fitted_state_with_its_uncertainty(recovered):
    study, fit, _, _ = recovered
    fitted = read_study(write_study(start_from_fit(study, fit)))
    band, line, _ = fit.charts[0].layers
    expected = [band.lower[-1], line.y[-1], band.upper[-1]]
    assert np.quantile(year_zero(fitted, replicates=1000), [0.025, 0.5, 0.975]) == pytest.approx(
        expected, rel=0.05
    )
    assert get_value(fitted, R0).status == "fitted"
    assert (
        simulate(fitted, 20).figure("adults", "current").value
        > 2 * simulate(study, 20).figure("adults", "current").value
    )


def test_fitting_again_does_not_count_the_data_twice(recovered):
    study, fit, _, series = recovered
    again = fit_to_history(start_from_fit(study, fit), request(series, R0, Q, draws=100))
    assert again[R0].se == pytest.approx(fit[R0].se, rel=0.12)


def test_a_changed_fishery_or_an_unconverged_fit_is_refused(recovered):
    study, fit, _, _ = recovered
    with pytest.raises(InputError, match="changed since this fit"):
        start_from_fit(set_values(study, {f"{TROUT}.survival.yearly": 0.5}), fit)
    unsettled = fit.model_copy(
        update={"convergence": Convergence(converged=False, verdict="It did not converge.")}
    )
    with pytest.raises(InputError, match="did not converge"):
        start_from_fit(study, unsettled)
    assert "for a trial" in start_from_fit(study, unsettled, override="for a trial").notes[0]


def test_every_hypothesis_and_every_uncertain_parameter_starts_from_what_was_seen():
    survival = {"value": 0.6, "distribution": "beta", "sd": 0.08}
    hypotheses = [{"name": "easy", "values": {Q: 0.0002}}, {"name": "hard", "values": {Q: 0.0008}}]
    study = fished_pond(values={f"{TROUT}.survival.yearly": survival, "hypotheses": hypotheses})
    series = [{"measure": "adults", "scale": "absolute", "years": [2019], "values": [500], "cv": [0.05]}]
    fit = fit_to_history(study, request(series, R0, draws=100))
    fitted = start_from_fit(study, fit)
    easy, hard = (year_zero(fitted, hypothesis) for hypothesis in fitted.hypotheses)
    assert np.quantile(easy, [0.1, 0.5, 0.9]) == pytest.approx([469, 500, 533], rel=0.04)
    assert np.median(hard) == pytest.approx(500, rel=0.04)
    # Hard fishing wipes out the stock at a low survival, whatever its size.
    assert "Under hard: Some refits" in fit.warnings[0] and "“Yearly survival (trout)”" in fit.warnings[0]
    again = start_from_fit(fitted, fit_to_history(fitted, request(series, R0)))
    assert [len(hypothesis.draws) for hypothesis in again.hypotheses] == [1, 1]
    assert without_earlier_fit(again).hypotheses == study.hypotheses
    with pytest.raises(InputError, match="is set by the hypothesis easy"):
        check_request(study, request(series, Q))


def test_it_says_what_the_data_cannot_tell_apart():
    study = fished_pond()
    series, _ = observed(study, {}, [("trout", "adults", "index")])
    free = R0, Q, "fishery.areas.a.catchability_scale", f"{TROUT}.growth.weight_a"
    warnings = " ".join(fit_to_history(study, request(series, *free)).warnings)
    assert "cannot tell “Unfished recruits (trout)” from the scale of the index" in warnings
    assert "cannot tell “Catchability (trout)” from “Ease of fishing (a)”" in warnings
    assert "say little about “Weight multiplier (trout)”" in warnings


@pytest.mark.parametrize(
    ("sd", "words"), [(0, "cannot follow the adults"), (0.3, "year classes that grow steadily stronger")]
)
def test_it_says_when_the_model_cannot_follow_a_stock_that_grows_under_heavier_fishing(sd, words):
    study = fished_pond(sd, {Q: 1e-4})
    series = [
        {
            "measure": "adults",
            "years": list(YEARS),
            "values": np.geomspace(10, 30, 17).tolist(),
            "cv": [0.1] * 17,
        }
    ]
    fit = fit_to_history(study, request(series, Q, draws=20))
    assert words in " ".join(fit.warnings) and "does not fully follow" in fit.sentence
    assert "could not fully follow" in start_from_fit(study, fit, override="for a test").notes[-1]


def test_it_says_when_an_index_alone_has_moved_the_size_of_the_stock():
    study = fished_pond()
    series, _ = observed(study, {}, [("trout", "adults", "index")])
    fit = fit_to_history(study, request(series, {"path": R0, "lower": 8000, "upper": 12000}, draws=20))
    assert "no absolute count supports that" in fit.warnings[0]


@pytest.mark.parametrize("share", [0.02, 0.1, 0.6])
def test_a_freed_share_that_the_data_say_nothing_about_stays_where_it_was(share):
    path = f"{TROUT}.angling.hooking_mortality"
    [unknown] = unknowns(pond({path: share}), request([SOME], path))
    lower, median, upper = unknown.values(np.array([-1.96, 0, 1.96]))
    assert median == pytest.approx(share, rel=0.03) and lower < share / 2 and upper > min(2 * share, 0.8)


def test_periods_become_the_history_and_a_new_invader_is_found():
    removal = {"name": "removal", "rules": [{"kind": "kill"}]}
    study = set_values(pond(), {"regulations": [pond().regulation("current"), removal]})
    past = [{"from_year": 2000}, {"from_year": 2015, "regulation": "removal", "effort_hours": 400}]
    years = [
        {"year": y} | ({"regulation": "removal", "effort_hours": 400} if y >= 2015 else {})
        for y in range(2000, 2020)
    ]
    true = set_values(study, {"fishery.history": {"years": years, "regulations": [removal]}})
    series, _ = observed(true, {"fishery.history.starting_share.trout": 0.05}, [("trout", "adults", "index")])
    fit = fit_to_history(study, request(series, "fishery.history.starting_share.*", past=past))
    assert fit.values[0].lower < 0.05 < fit.values[0].upper < 0.1
    assert start_from_fit(study, fit).fishery.history.years == true.fishery.history.years


SOME = {"measure": "adults", "years": [2001, 2002, 2003], "values": [5, 0, 7]}


@pytest.mark.parametrize(
    ("series", "free", "more", "message"),
    [
        (SOME, [], {}, "nothing to fit"),
        (SOME | {"population": "char"}, [R0], {}, "no “char”"),
        (SOME, ["projection.years"], {}, "cannot be fitted"),
        (SOME, [f"{TROUT}.angling.hooking_mortality"], {}, "suggests no range"),
        (SOME, [R0], {"past": [{"from_year": 2002}]}, "need it from 2001"),
        (SOME, [R0], {"past": [{"from_year": 2000, "regulation": "old"}]}, "no regulation “old”"),
        (SOME, [R0], {"last_year": 2002}, "come after 2002"),
        (SOME | {"years": [2001, 2001, 2002]}, [R0], {}, "two values for 2001"),
        (SOME | {"measure": "cpue"}, [R0], {}, "has no catch an hour .* in 2001"),
    ],
)
def test_what_cannot_be_fitted_is_named(series, free, more, message):
    with pytest.raises(InputError, match=message):
        fit_to_history(pond(), request([series], *free, **more))


def test_a_survey_gives_a_series_for_each_site_and_modelled_species():
    fishery = pond(populations=[population("bull", "bull trout"), population("brook", "brook trout")]).fishery
    rows = [
        (site, year, species, 10.0, 200.0)
        for site in ("a", "Upper")
        for year in range(2001, 2004)
        for species in ("Bull trout", "Sculpin")
    ]
    series, notes = series_of(
        pd.DataFrame(rows, columns=["site", "year", "species", "count", "reach_m"]),
        "counts",
        fishery,
        Reading(),
    )
    assert [(s.population, s.area, s.name, s.values) for s in series] == [
        ("bull", "a", None, [0.05] * 3),
        ("bull", None, "Upper", [0.05] * 3),
    ]
    assert "divided by its reach_m" in notes[0] and "Left out: Sculpin, a" in notes[1]


def test_a_table_may_state_its_own_measure_scale_and_errors():
    table = sheet(
        "Year,Measure,Scale,Value,SE; 2001,Adults,absolute,200,20; 2002,Adults,absolute,100,; "
        "2003,Adults,absolute,,"
    )
    [series], notes = series_of(table, None, pond().fishery, Reading())
    assert (series.measure, series.is_index, series.values, series.cv) == (
        "adults",
        False,
        [200, 100],
        [0.1, 0.1],
    )
    assert len(notes) == 2
