import numpy as np
import pytest
import scipy.integrate
import scipy.special
import scipy.stats

from engine.errors import InputError
from engine.estimators import estimate
from engine.estimators.abundance._pooling import Capture, Sites, likelihood_of
from tests.support.simulated_surveys import coverage, passes_table, removal_catches


def simulated(sites=40, number=150, later=1.0, passes=3, seed=0):
    rng = np.random.default_rng(seed)
    return [removal_catches(rng, number, chance, passes, later) for chance in rng.uniform(0.4, 0.6, sites)]


def pooled(table, **options):
    return estimate("pooled-removal", table, options=options).fits[0]


def numbers(fit):
    return np.array([value.value for value in fit.values if value.parameter == "N"], dtype=float)


@pytest.mark.parametrize("gamma", [1.0, 0.6])
@pytest.mark.parametrize(("catches", "number"), [([30, 12, 6], 60), ([1, 0, 1], 3)])
def test_the_likelihood_matches_direct_integration_of_binomial_passes(gamma, catches, number):
    capture, catches = Capture(level=-0.2, sd=0.15, gamma=gamma), np.array(catches)
    exposed = number - (np.cumsum(catches) - catches)

    def integrand(p):
        passes = scipy.stats.binom.pmf(catches, exposed, [p, gamma * p, gamma * p])
        return passes.prod() * scipy.stats.beta.pdf(p, *capture.shapes())

    direct = np.log(scipy.integrate.quad(integrand, 0, 1)[0]) + scipy.special.gammaln(catches + 1).sum()
    assert likelihood_of(Sites.of([catches]), capture)(np.array([[number]]))[0, 0] == pytest.approx(
        direct, abs=1e-3
    )


def test_sites_that_fail_alone_get_a_finite_estimate():
    fit = pooled(passes_table([5, 7, 8], [0, 0, 0], [20], [9, np.nan, 2], *simulated()))
    rising, empty, single, broken = (fit.get("N", site=f"S000{site}") for site in range(4))
    assert 20 <= rising.lower <= rising.value <= rising.upper < 60
    assert (empty.value, empty.lower) == (0, 0) and empty.upper <= 3
    assert single.lower < 40 < single.upper
    assert broken.value is None
    for warning in (
        "site S0000: The catch did not decline",
        "1 site had one pass",
        "site S0003: Pass 2 is missing",
    ):
        assert any(warning in text for text in fit.warnings)


def test_the_declining_model_finds_wary_fish_and_only_those():
    wary = passes_table(*simulated(later=0.6, passes=4, number=400))
    fit = pooled(wary, variant="declining")
    assert fit["gamma"].lower < 0.6 < fit["gamma"].upper < 0.8
    assert fit["p_value"].value < 0.001
    assert abs(numbers(fit).mean() - 400) < abs(numbers(pooled(wary)).mean() - 400)
    assert pooled(passes_table(*simulated(passes=4)), variant="declining")["p_value"].value > 0.05


def test_the_habitat_model_recovers_the_slope():
    rng = np.random.default_rng(1)
    depths = rng.uniform(0.2, 1.2, 60)
    sites = [removal_catches(rng, 300, chance) for chance in scipy.special.expit(1.4 - 2 * depths)]
    fit = pooled(passes_table(*sites, depth=np.repeat(depths, 3)), habitat="depth")
    assert fit["habitat_slope"].value == pytest.approx(-2, abs=0.3)
    assert fit["p_value"].value < 0.001


def test_the_combined_estimator_is_equation_12():
    table = passes_table(*simulated(sites=10))
    beta = numbers(pooled(table))
    alone = np.array([fit["N"].value for fit in estimate("removal-ml", table).fits])
    assert numbers(pooled(table, variant="combined")) == pytest.approx(beta * np.mean(alone / beta))


def test_grouping_by_site_does_not_undo_the_pooling():
    table = passes_table(*simulated(sites=8))
    assert (
        estimate("pooled-removal", table, by=["site"]).to_json()
        == estimate("pooled-removal", table).to_json()
    )


def test_nor_does_grouping_by_the_files_own_column_for_the_site():
    table = passes_table(*simulated(sites=8))
    (fit,) = estimate("pooled-removal", table.assign(case=table.site), by=["case"]).fits
    assert fit.get("N", case="S0003").value == pooled(table).get("N", site="S0003").value


def test_one_site_cannot_be_pooled():
    with pytest.raises(InputError, match="at least 2 sites"):
        pooled(passes_table([30, 12, 6]))


def test_intervals_cover_the_truth_where_the_estimates_run_low():
    rng = np.random.default_rng(4)
    sites = [removal_catches(rng, 50, chance) for chance in rng.uniform(0.2, 0.4, 21 * 20)]
    table = passes_table(*sites, species=np.repeat(range(20), 21 * 3))
    assert 0.9 <= coverage(estimate("pooled-removal", table), "N", 50) <= 0.995


def test_a_site_whose_catch_clearly_rose_has_no_estimate_and_moves_no_other():
    sites = simulated(sites=6)
    fit, without = pooled(passes_table(*sites, [90, 80, 200])), pooled(passes_table(*sites))
    assert fit.get("N", site="S0006").value is None
    assert any("S0006: The catch did not decline" in text and "370" in text for text in fit.warnings)
    assert numbers(fit)[:6] == pytest.approx(numbers(without))
    assert fit["mean_p"].value == without["mean_p"].value
    assert fit.sentence == f"{without.sentence} That leaves out 1 site visit with no estimate."
