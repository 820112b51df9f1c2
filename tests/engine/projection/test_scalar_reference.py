from itertools import product

import numpy as np
import pytest

from app.examples.catalogue import load_example
from engine.projection import CAUSES_OF_DEATH, project, start_projection
from engine.study import set_values
from engine.study.metrics import METRIC_INDEX
from tests.support.scalar_reference import scalar_years
from tests.support.studies import VARIANTS, watershed

SUMMED = (
    "abundance", "adults", "vulnerable", "eggs", "catch", "harvest", "yield_kg", "release_deaths",
    "illegal_harvest", "trophy_catch",
)  # fmt: skip


def assert_equals_reference(study, hypothesis, regulation):
    start, replicate = start_projection(study, hypothesis, 5, range(3), full_cross=True), 2
    trajectory = project(start, regulation)
    expected = scalar_years(start, replicate, regulation)
    fishery, anglers = start.study.fishery, start.study.fishery.anglers
    stocks, areas, types = fishery.population_names, fishery.area_names, fishery.angler_names

    def reference(metric, owners, places):
        return np.array([sum(year[metric, *cell] for cell in product(owners, places)) for year in expected])

    def check(metric, values, years=slice(None), **scope):
        found = trajectory.series[:, METRIC_INDEX[metric], start.scopes.index(**scope), replicate]
        np.testing.assert_allclose(
            found[years], values[years], rtol=1e-9, atol=1e-11, err_msg=f"{metric} {scope}"
        )

    for metric in SUMMED:
        check(metric, reference(metric, stocks, areas))
        for stock, area in product(stocks, areas):
            check(metric, reference(metric, [stock], [area]), population=stock, area=area)
    for area in areas:
        check("effort", reference("effort", types, [area]), area=area)
    check("cpue", reference("catch", stocks, areas) / reference("effort", types, areas))
    check("mean_length_mm", reference("lengths", stocks, areas) / reference("catch", stocks, areas))

    hours = start.model.draws.each(area.effort_hours for area in fishery.areas)[:, -1]
    weights = np.ones(len(areas)) if anglers.satisfaction_over_areas == "sum" else hours / hours.sum()
    felt = [weights @ [reference("satisfaction", [angler], [area]) for area in areas] for angler in types]
    check("satisfaction", np.array([angler.share for angler in anglers.types]) @ felt)
    for angler, satisfaction in zip(types, felt, strict=True):
        check("satisfaction", satisfaction, angler=angler)
        for metric in ("catch", "harvest", "trophy_catch", "effort"):
            check(metric, reference(metric, [angler], areas), angler=angler)

    for stock in fishery.populations:
        scope = start.scopes.index(stock.name)
        for cause in ("mistaken", "removed", "natural"):
            dead = trajectory.deaths[list(CAUSES_OF_DEATH).index(cause), scope, replicate]
            assert dead == pytest.approx(
                reference(cause, [stock.name], areas)[1:].mean(), rel=1e-9, abs=1e-11
            )
        if not (stock.plus_group or stock.crowding):  # test_spr.py has merged, stocked and crowded cohorts.
            unstocked = slice(
                min((r.from_year for r in regulation.rules if r.kind == "stocking"), default=None)
            )
            check(
                "spr",
                np.array([year["spr", stock.name] for year in expected]),
                unstocked,
                population=stock.name,
            )


@pytest.mark.parametrize("regulation", ["booklet", "agency"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_process_equals_the_scalar_reference(variant, regulation):
    study = watershed(VARIANTS[variant])
    assert_equals_reference(study, None, study.regulation(regulation))


@pytest.mark.parametrize("name", ["quirk-creek", "upper-fraser"])
def test_the_examples_equal_the_scalar_reference(name):
    study = set_values(load_example(name), {"projection.burn_in_years": 8, "projection.years": 8})
    assert_equals_reference(study, study.hypotheses[1], study.regulations[-1])
