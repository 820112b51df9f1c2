import numpy as np
import pytest
from numpy.random import default_rng

from app.examples.catalogue import load_example
from engine.errors import InputError
from engine.estimators.runner import estimate
from engine.estimators.using import use_in_fishery
from tests.support import ecology_surveys as simulated


def used(method, rows, groups=(), **options):
    found = estimate(method, rows)
    study = use_in_fishery(
        load_example("quirk-creek"),
        found,
        source="A survey",
        population="bull",
        groups=groups,
        options=options,
    ).study
    return found.fits[groups[0] if groups else 0], study


def test_survival_enters_with_its_joint_uncertainty():
    fit, study = used("crowding-survival", simulated.juveniles(default_rng(0)))
    bull = study.fishery.populations[2]
    assert bull.crowding.survival_slope.value == pytest.approx(fit["decline"].value, rel=1e-4)
    assert (bull.crowding.survival_slope.status, bull.crowding.survival_slope.source) == (
        "fitted",
        "A survey",
    )
    assert bull.survival.by_age[2].value == pytest.approx(
        fit.get("uncrowded_survival", age=2).value, rel=1e-4
    )
    assert {age: slope.value for age, slope in bull.crowding.survival_slope_by_age.items()} == {0: 0, 4: 0}
    rows = np.array(study.fishery.draws[-1].rows)
    assert np.corrcoef(rows[:, 0], rows[:, 2])[0, 1] > 0.4


def test_competition_enters_for_the_population_named():
    rows = simulated.juveniles(default_rng(0), years=60, area=60_000, competition=0.6)
    _, study = used("crowding-growth", rows, groups=[1], competitor="brook")
    brook, _, bull = study.fishery.populations
    assert bull.crowding.competitors["brook"].value == pytest.approx(0.6, abs=0.15)
    assert bull.crowding.no_growth_density.value == pytest.approx(7926, rel=0.1)
    assert brook.crowding.survival_slope.value == 0


@pytest.mark.parametrize("method", ["crowding-survival", "crowding-growth"])
def test_crowding_that_was_not_shown_is_not_used(method):
    with pytest.raises(InputError, match="does not"):
        used(method, simulated.juveniles(default_rng(0), decline=0, zero_growth=1e12))


def test_growth_from_tags_enters_as_a_pair():
    _, study = used("seasonal-growth", simulated.tagged_growth(default_rng(0)))
    assert study.fishery.populations[2].growth.linf_mm.value == pytest.approx(300, rel=0.04)
    assert np.corrcoef(np.array(study.fishery.draws[-1].rows).T)[0, 1] < -0.8
