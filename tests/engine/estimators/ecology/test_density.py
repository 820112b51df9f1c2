import pandas as pd

from engine.estimators import Sample
from engine.estimators.ecology._density import VISIT, DensityOptions, add_densities


def test_two_areas_for_one_visit_are_reported():
    fish = pd.DataFrame({"site": list("AABB"), "year": 2020, "age": 1, "length_mm": 100})
    sample = Sample(fish.assign(area_m2=[100, 200, 50, 50]), "fish")
    add_densities(sample, DensityOptions(), VISIT)
    assert list(sample.rows["own_density"]) == [100, 100, 400, 400]
    assert "differs within 1 visit" in sample.warnings[0]
