import numpy as np
import pandas as pd
import pytest

from app.examples.catalogue import load_example
from app.examples.templates import study_from_template, templates
from engine.decision.first_study import Questions
from engine.errors import InputError
from engine.estimators import Convergence, estimate
from engine.estimators.using import use_in_fishery
from engine.projection import today
from engine.study import get_value, read_study, set_values, write_study
from tests.support.simulated_surveys import aged_fish, passes_table

BULL = "fishery.populations.bull"
SOURCE = "A survey."


@pytest.fixture(scope="module")
def study():
    return load_example("quirk-creek")


@pytest.fixture
def rng():
    return np.random.default_rng(21)


def used(study, result, **choices):
    return use_in_fishery(study, result, **{"source": SOURCE, "population": "bull", **choices})


def value(study, path):
    return get_value(study, f"{BULL}.{path}").value


def test_growth_enters_with_its_correlation_and_source_and_survives_export(study, rng):
    result = estimate("growth", aged_fish(rng, 200, linf_mm=400))
    changed = read_study(write_study(used(study, result).study))
    linf = get_value(changed, f"{BULL}.growth.linf_mm")
    assert (linf.status, linf.source) == ("fitted", SOURCE)
    assert linf.value == pytest.approx(result.fits[0]["linf_mm"].value, rel=1e-4)
    (draws,) = [draws for draws in changed.fishery.draws if f"{BULL}.growth.k" in draws.paths]
    assert np.corrcoef(np.transpose(draws.rows))[0, 1] < -0.85
    assert changed.fishery.populations[0] == study.fishery.populations[0]


def test_an_undetermined_linf_cannot_enter(study, rng):
    with pytest.raises(InputError, match="does not determine"):
        used(study, estimate("growth", aged_fish(rng, 60, oldest=2)))


def test_weight_and_eggs_enter_as_means_not_medians(study, rng):
    lengths = rng.uniform(150, 400, 4000)
    scatter = rng.lognormal(-0.08, 0.4, 4000)  # Mean 1.
    fish = pd.DataFrame(
        {"length_mm": lengths, "weight_g": 1e-5 * lengths**3 * scatter, "eggs": 0.01 * lengths**2 * scatter}
    )
    changed = used(used(study, estimate("length-weight", fish)).study, estimate("fecundity", fish)).study
    assert value(changed, "growth.weight_a") * 260 ** value(changed, "growth.weight_b") == pytest.approx(
        175.8, rel=0.02
    )
    assert value(changed, "fecundity.a") * 260 ** value(changed, "fecundity.b") == pytest.approx(
        676, rel=0.02
    )
    assert get_value(changed, f"{BULL}.fecundity.form") == "power"


def test_maturity_enters_by_length_or_by_age(study, rng):
    ages = rng.integers(1, 10, 3000)
    mature = rng.random(3000) < 1 / (1 + np.exp(5 - ages))
    fish = pd.DataFrame({"age": ages, "length_mm": 50 * ages, "mature": mature * 1.0})
    by_length = used(study, estimate("maturity", fish)).study
    assert (value(by_length, "maturity.l50_mm"), value(by_length, "maturity.spread_mm")) == pytest.approx(
        (250, 50), rel=0.1
    )
    by_age = used(by_length, estimate("maturity", fish, options={"against": "age"})).study
    assert get_value(by_age, f"{BULL}.maturity.by_age")[4:7] == pytest.approx([0.27, 0.5, 0.73], abs=0.04)
    assert by_age.fishery.draws == study.fishery.draws


def test_survival_must_be_told_how_much_of_z_is_fishing(study):
    result = estimate(
        "chapman-robson",
        pd.DataFrame({"age": range(15), "count": np.round(5000 * np.exp(-0.7 * np.arange(15)))}),
    )
    with pytest.raises(InputError, match="fishing_mortality"):
        used(study, result)
    changed = used(study, result, options={"fishing_mortality": 0.2}).study
    assert value(changed, "survival.yearly") == pytest.approx(np.exp(-0.5), abs=0.002)


def test_abundance_sets_the_scale_and_leaves_the_shape_of_recruitment(study):
    table = passes_table([77, 50, 37], [38, 26, 12], reach_m=[1000] * 3 + [500] * 3)
    changed = used(study, estimate("carle-strub", table), groups=[0, 1], options={"stream_km": 4}).study
    assert today(changed).metric("abundance", "bull") == pytest.approx(4 * (233 + 182) / 2, rel=0.002)
    assert today(changed).metric("spr", "bull") == pytest.approx(today(study).metric("spr", "bull"), rel=0.02)
    assert "S0000" not in write_study(changed)


def test_an_estimate_of_abundance_retires_the_notes_that_call_it_a_guess():
    first = study_from_template(
        "brook-trout", Questions(name="Creek", surface_ha=3, effort_hours=500, catch_rate=1)
    )
    changed = used(first, estimate("carle-strub", passes_table([770, 500, 370])), population=None).study
    assert len(first.notes) - 2 == len(changed.notes)
    assert changed.notes == templates()["brook-trout"].notes


def test_scale_matches_the_size_class_and_counts_sites_without_the_species_as_zero(study):
    rows = [
        ("A", "Bull trout", 200, [77, 50, 37]),
        ("A", "Bull trout", 60, [9, 3, 1]),
        ("B", "Brook trout", 200, [9, 3, 1]),
    ]
    fish = pd.DataFrame(
        [(*row[:3], number + 1, count) for row in rows for number, count in enumerate(row[3])],
        columns=["site", "species", "length_mm", "pass", "count"],
    ).assign(reach_m=1000)
    result = estimate("carle-strub", fish, "fish", size_classes=[150])
    change = used(study, result, groups=[1], options={"stream_km": 2})
    assert today(change.study).fish_over(150, "bull") == pytest.approx(233, rel=0.002)
    assert any("1 visit that caught none" in note for note in change.notes)
    with pytest.raises(InputError, match="several species"):
        used(study, result, groups=[1, 2])


def test_a_site_that_failed_is_reported_as_missing_from_the_total(study):
    table = pd.DataFrame({"site": list("AAABB"), "pass": [1, 2, 3, 1, 3], "catch": [77, 50, 37, 30, 8]})
    notes = used(study, estimate("carle-strub", table), groups=[0]).notes
    assert "This leaves out 1 visit with no estimate." in notes


def test_pooled_sites_set_the_scale_of_a_fishery_with_several_areas():
    fraser, table = load_example("upper-fraser"), passes_table([77, 50, 37], [38, 26, 12])
    result = estimate("pooled-removal", table)
    with pytest.raises(InputError, match="several areas"):
        used(fraser, result, population="goat")
    changed = used(fraser, result, population="goat", options={"area": "7", "counted": "adults"}).study
    total = sum(v.value for v in result.fits[0].values if v.parameter == "N")
    assert today(changed).metric("adults", "goat", "7") == pytest.approx(total, rel=0.002)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (passes_table([77, 50, 37]), {"stream_km": 2}, "no reach_m"),
        (passes_table([90, 80, 200]), {}, "upper limit"),
        (passes_table([7, 3], [9, 2], site="A", year=[2020, 2020, 2021, 2021]), {}, "visit one site twice"),
    ],
)
def test_abundance_that_cannot_set_a_scale_says_why(study, table, options, message):
    result = estimate("carle-strub", table)
    with pytest.raises(InputError, match=message):
        used(study, result, groups=range(len(result.fits)), options=options)


def test_a_ricker_curve_sets_the_compensation_ratio_and_keeps_the_unfished_size(study, rng):
    stock = rng.uniform(10, 400, 200)
    table = pd.DataFrame(
        {"stock": stock, "recruits": 6 * stock * np.exp(-0.004 * stock) * rng.lognormal(-0.08, 0.4, 200)}
    )
    changed = used(study, estimate("ricker", table), options={"recruits": "spawners"}).study
    assert value(changed, "recruitment.compensation_ratio") == pytest.approx(6, rel=0.15)
    assert get_value(changed, f"{BULL}.recruitment.curve") == "ricker"
    before, after = (today(s).start.model.unfished.recruits for s in (study, changed))
    assert after == pytest.approx(before, rel=1e-3)


def test_catchability_is_scaled_from_the_surveyed_water_to_the_area(study):
    result = estimate("catchability", pd.DataFrame({"catch": [50], "effort": [100], "vulnerable": [50]}))
    assert value(used(study, result, options={"share_of_area": 0.25}).study, "angling.catchability") == 0.0025


def test_a_creel_sets_trips_release_catch_rate_and_effort(study, rng):
    caught = rng.negative_binomial(0.8, 0.8 / 1.1, 900)
    trips = pd.DataFrame(
        {"anglers": 1, "hours": rng.uniform(2, 4, 900), "caught": caught, "kept": rng.binomial(caught, 0.2)}
    )
    result = estimate("creel", trips)
    anglers = used(study, result, population=None).study.fishery.anglers
    assert (anglers.trip_hours.value, anglers.catch_clumping.value) == pytest.approx((3, 0.8), rel=0.3)
    released = used(study, result, use="release", options={"allowed_share": 0.5}).study
    assert value(released, "angling.voluntary_release") == pytest.approx(
        1 - 2 * trips.kept.sum() / caught.sum(), abs=1e-4
    )
    matched = used(study, result, use="catch-rate").study
    assert today(matched).metric("cpue", "bull") == pytest.approx(caught.sum() / trips.hours.sum(), rel=0.002)
    season = estimate("creel-effort", trips[:60].assign(date=pd.date_range("2024-06-01", periods=60)))
    assert today(used(study, season).study).metric("effort") == pytest.approx(
        season.fits[0]["effort"].value, rel=0.002
    )


def test_a_catch_rate_that_the_stock_cannot_give_is_refused(study):
    result = estimate("creel", pd.DataFrame({"hours": [1, 2, 1], "caught": [500, 900, 400]}))
    with pytest.raises(InputError, match="cannot be made to show"):
        used(study, result, use="catch-rate")


def test_a_fit_that_did_not_converge_needs_a_reason_which_the_study_records(study, rng):
    result = estimate("growth", aged_fish(rng, 200, linf_mm=400))
    result.fits[0].convergence = Convergence(converged=False, verdict="The chains disagree.")
    with pytest.raises(InputError, match="The chains disagree"):
        used(study, result, override=" ")
    changed = used(study, result, override="Best we have").study
    assert "used anyway: Best we have" in get_value(changed, f"{BULL}.growth.k").source
    assert "Best we have" in changed.notes[-1]


def test_the_user_is_told_of_another_species_and_of_a_hypothesis_that_hides_the_change(study, rng):
    masked = set_values(study, {"hypotheses": [{"name": "slow", "values": {f"{BULL}.growth.k": 0.2}}]})
    notes = " ".join(
        used(masked, estimate("growth", aged_fish(rng, 200).assign(species="Brook trout"))).notes
    )
    assert "The estimate is of Brook trout" in notes
    assert "replaced under slow" in notes
