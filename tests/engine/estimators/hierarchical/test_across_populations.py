import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from app.examples.catalogue import load_example
from engine.errors import InputError
from engine.estimators import Sample, estimate
from engine.estimators.bayes.comparison import compare
from engine.estimators.bayes.verdict import verdict
from engine.estimators.hierarchical.broods import pair_broods
from engine.estimators.hierarchical.predictive import UNSTUDIED
from engine.estimators.using import use_in_fishery
from engine.projection import today
from engine.study import get_value, read_study, under_hypothesis, write_study
from tests.support import simulated_fish
from tests.support.studies import TROUT, pond
from tests.support.tagged_fish import QUICK

REDDS = QUICK | {"stock_unit": "redds", "recruit_lag": 2}
COLUMNS = ["population", "year", "stock", "recruits"]


def used(study, result, population="trout", **options):
    return use_in_fishery(study, result, source="A survey.", population=population, options=options).study


@pytest.fixture(scope="module")
def aged():
    return simulated_fish.aged_fish(np.random.default_rng(1), sizes=(200, 60, 12))


@pytest.fixture(scope="module")
def survey():
    return simulated_fish.broods(np.random.default_rng(6), populations=4, years=9, curve="ricker")


@pytest.fixture(scope="module")
def recruitment(survey):
    return estimate("hierarchical-recruitment", survey.rows, options=REDDS | {"draws": 500})


def test_growth_is_recovered_and_enters_a_fishery(aged):
    result = estimate("hierarchical-growth", aged.rows, options=QUICK)
    [fit] = result.fits
    assert fit.convergence.converged
    for name, truth in aged.truth.items():
        for parameter in ("linf_mm", "k"):
            found = fit.get(parameter, population=name)
            assert abs(found.value - truth[parameter]) < 3 * found.se
    widths = [fit.get("linf_mm", population=name).se for name in (*aged.truth, UNSTUDIED)]
    assert widths == sorted(widths)
    study = used(pond(), result, surveyed="stream 2")
    assert get_value(study, f"{TROUT}.growth.k").value == pytest.approx(
        fit.get("k", population="Stream 2").value, rel=1e-3
    )
    assert np.corrcoef(np.array(study.fishery.draws[0].rows).T)[0, 1] < -0.7


def test_the_true_curve_and_ratios_are_recovered(survey, recruitment):
    [fit] = recruitment.fits
    assert fit.convergence.converged and fit.details["weights"]["ricker"] > 0.7
    for name, truth in survey.truth["cr"].items():
        found = fit.get("cr", curve="ricker", population=name)
        assert found.lower < truth < found.upper < 6 * found.lower


def test_redds_become_the_eggs_of_females_aged_seven_and_over(recruitment):
    *_, stock, _, eggs = recruitment.fits[0].tables[-1].rows[0]
    assert eggs / stock == pytest.approx(simulated_fish.redds_per_recruit()[1], rel=0.1)


def test_leaving_out_the_most_productive_population_lowers_the_prediction(survey, recruitment):
    table = next(table for table in recruitment.fits[0].tables if "without each" in table.title)
    ratios = {name: ratio for curve, name, ratio, *_ in table.rows if curve == "Ricker"}
    assert len(table.rows) == 8
    assert min(ratios, key=ratios.get) == max(survey.truth["cr"], key=survey.truth["cr"].get)


def test_growth_from_aged_fish_sets_the_eggs_in_each_populations_redds(survey, aged):
    options = REDDS | {"curves": "ricker", "leave_out": False}
    result = estimate("hierarchical-recruitment", survey.rows, tables={"ages": aged.rows}, options=options)
    *_, stock, _, eggs = result.fits[0].tables[-1].rows[0]
    truth = aged.truth["Stream 1"]
    assert eggs / stock == pytest.approx(
        simulated_fish.redds_per_recruit(truth["linf_mm"], truth["k"])[1], rel=0.05
    )
    assert any("No aged fish are from Stream 4" in warning for warning in result.warnings)


def test_one_population_gives_the_posterior_that_integration_gives():
    stock = np.array([50, 120, 300, 500, 800, 1100, 1500, 2000.0])
    recruits = stock * 5 ** (1 - stock / 1000) * np.exp([0.3, -0.2, 0.1, -0.4, 0.2, 0.3, -0.1, -0.2])
    rows = pd.DataFrame({"population": "Lone", "year": range(8), "stock": stock, "recruits": recruits})
    options = QUICK | {
        "stock_unit": "as-recruits",
        "curves": "ricker",
        "draws": 1000,
        "cr_spread_prior_sd": 1e-3,
    }
    result = estimate("hierarchical-recruitment", rows, options=options)
    assert "With 1 population (Lone)" in result.warnings[0]

    ln_cr, ln_r0, sigma = np.meshgrid(
        np.linspace(0.5, 2.7, 60), np.linspace(6.3, 7.5, 60), np.linspace(0.1, 1.3, 50), indexing="ij"
    )
    centre = np.linspace(-3, 8, 200)
    within = stats.truncnorm.pdf(ln_cr[:, 0, :1], -centre / 1.315, np.inf, centre, 1.315)
    prior = integrate.trapezoid(within * stats.norm.pdf(centre, np.log(9.845), 1.058), centre)[:, None, None]
    expected = np.log(stock) + ln_cr[..., None] * (1 - stock / np.exp(ln_r0[..., None]))
    weight = prior * stats.norm.pdf(np.log(recruits), expected, sigma[..., None]).prod(-1)
    weight *= stats.norm.pdf(ln_r0, np.log(recruits).mean(), 1.509) * stats.halfnorm.pdf(sigma)
    mean = np.average(ln_cr, weights=weight)
    draws = np.log(result.fits[0].get("cr", population="Lone").draws)
    assert draws.mean() == pytest.approx(mean, abs=0.03)
    assert draws.std() == pytest.approx(np.average((ln_cr - mean) ** 2, weights=weight) ** 0.5, rel=0.12)


def test_both_curves_become_weighted_hypotheses_once(recruitment):
    before = load_example("quirk-creek")
    once = used(before, recruitment, "bull", ricker_weight=0.2)
    study = read_study(write_study(used(once, recruitment, "bull", ricker_weight=0.4)))
    assert [h.name for h in study.hypotheses[:2]] == ["hooking-1, Beverton-Holt", "hooking-1, Ricker"]
    assert study.hypothesis_weights == pytest.approx([0.15, 0.1] * 4)
    settled = under_hypothesis(study, study.hypotheses[1])
    bull = get_value(settled, "fishery.populations.bull")
    assert (bull.recruitment.curve, bull.angling.hooking_mortality.value) == ("ricker", 0.01)
    predicted = recruitment.fits[0].get("cr", curve="ricker", population=UNSTUDIED)
    assert np.log(settled.fishery.draws[0].rows).std() == pytest.approx(
        np.log(predicted.draws).std(), rel=0.15
    )
    sizes = [today(each).start.model.unfished.recruits for each in (before, settled)]
    assert sizes[1] == pytest.approx(sizes[0], rel=1e-4)
    one_curve = used(study, recruitment, "bull", curve="ricker")
    assert [h.name for h in one_curve.hypotheses] == [h.name for h in before.hypotheses]
    assert len(used(study, recruitment, "brook").hypotheses) == 8


def test_a_surveyed_population_can_bring_its_size(recruitment):
    study = used(pond(), recruitment, surveyed="Stream 1", set_size=True, curve="ricker")
    surveyed = recruitment.fits[0].get("r0", curve="ricker", population="Stream 1")
    assert get_value(study, f"{TROUT}.recruitment.unfished_recruits").value == pytest.approx(
        surveyed.value, rel=0.05
    )
    with pytest.raises(InputError, match="no size"):
        used(pond(), recruitment, set_size=True)


def test_a_fit_that_did_not_converge_needs_a_recorded_override(survey):
    # Recruits that never vary leave no scatter at all, which no sampler can follow.
    options = REDDS | {"draws": 100, "leave_out": False}
    result = estimate(
        "hierarchical-recruitment", survey.rows.assign(recruits=500.0, stock=50.0), options=options
    )
    with pytest.raises(InputError, match="did not converge"):
        used(pond(), result)
    study = use_in_fishery(pond(), result, source="A survey.", override="For a trial.").study
    assert "For a trial." in study.notes[0] and "For a trial." in study.hypotheses[0].draws[0].source


def test_recruits_are_paired_with_their_brood_year_across_gaps():
    rows = [
        ("A", 2000, 1, None),
        ("A", 2001, 2, 5),
        ("A", 2002, 3, 10),
        ("A", 2004, 5, 30),
        ("A", 2005, 0, 40),
    ]
    rows += [("A", 2006, None, 50), ("A", 2007, None, 60), ("B", 2000, 1, 1), ("B", 2002, 1, 1)]
    sample = Sample(pd.DataFrame(rows, columns=COLUMNS), "stock_recruit")
    broods = pair_broods(sample, 2)
    assert [broods.year.tolist(), broods.recruits.tolist()] == [[2000, 2002, 2004], [10, 30, 50]]
    assert "are 0: A 2005" in sample.warnings[0] and "fewer than 3 brood years: B" in sample.warnings[1]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([("A", 2000, 1, 1)], {}, "what the stock column counts"),
        ([("A", 2000, 1, 1), ("A", 2000, 2, 2)], REDDS, "A 2000 has two rows"),
        ([("A", 2000, -1, 1)], REDDS, "A 2000 has a negative"),
        ([("A", year, 1, 1) for year in range(4)], REDDS, "No population has 3 brood years"),
    ],
)
def test_broods_that_cannot_be_fitted_are_named(rows, options, message):
    with pytest.raises(InputError, match=message):
        estimate("hierarchical-recruitment", pd.DataFrame(rows, columns=COLUMNS), options=options)


@pytest.mark.parametrize(
    ("diagnostics", "converged", "words"),
    [
        ((1.0, 900, 0), True, "no step diverged"),
        ((1.03, 200, 3), True, "More draws would steady"),
        ((1.2, 900, 0), False, "the chains disagree"),
        ((np.nan, 900, 0), False, "never moved"),
        ((1.0, 40, 0), False, "only 40 independent"),
        ((1.0, 900, 21), False, "21 of 2,000 steps diverged"),
    ],
)
def test_diagnostics_become_a_verdict(diagnostics, converged, words):
    found = verdict(*diagnostics, draws=2000)
    assert found.converged is converged and words in found.verdict


def test_waic_counts_one_parameter_for_a_fitted_mean():
    rng = np.random.default_rng(0)
    data = rng.normal(0.3, 1, 400)
    means = rng.normal(data.mean(), 1 / 20, (4000, 1))
    scores = compare(
        {"fitted": stats.norm.logpdf(data, means), "zero": stats.norm.logpdf(data, 0 * means)}, rng
    )
    assert scores["fitted"].parameters == pytest.approx(1, abs=0.15)
    assert scores["fitted"].waic == pytest.approx(2 - 2 * stats.norm.logpdf(data, data.mean()).sum(), abs=0.3)
    assert scores["fitted"].weight > 0.95 and scores["zero"].behind > 20
