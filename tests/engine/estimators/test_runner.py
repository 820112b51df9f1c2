import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pydantic import Field

from engine.errors import InputError
from engine.estimators import Estimate, Fit, Method, Options, Value, estimate, find_method
from engine.estimators.charts import Chart, Points


class MeanOptions(Options):
    scale: float = Field(1.0, gt=0)
    skip: list[float] = Field(default=[])


def fit_mean(sample, options):
    lengths = sample.numbers("length_mm") * options.scale
    if len(lengths) < 2:
        raise InputError("One fish is too few.", "Measure more.")
    draws = sample.rng.normal(lengths.mean(), 1, 50)
    chart = Chart(title="Lengths", layers=[Points(x=sample.rows["date"], y=lengths)])
    return Fit(values=[Value.from_draws("mean", draws, value=lengths.mean(), upper=np.inf)], charts=[chart])


MEAN = Method(
    name="mean",
    title="Mean length",
    family="Life history",
    question="How long?",
    inputs={"fish": ("length_mm",)},
    parameters={"mean": "Mean length"},
    fit=fit_mean,
    options=MeanOptions,
    by=("site", "species"),
    assumptions=(),
    source="",
)
FISH = pd.DataFrame(
    {
        "site": ["A", "A", "A", "B", None, None],
        "date": pd.to_datetime(["2024-08-01"] * 6),
        "species": None,
        "length_mm": [100, 200, np.nan, 50, 150, 170],
    }
)


def means(result):
    return [(row["group"], row["value"]) for row in result.to_json()["estimates"]]


def test_a_failed_group_does_not_stop_the_others():
    result = estimate(MEAN, FISH)
    assert means(result) == [({"site": "A"}, 150), ({"site": "B"}, None), ({"site": None}, 160)]
    assert "site B: One fish is too few. Measure more." in result.warnings
    assert result.sentence == "2 of 3 groups (by site) gave an estimate. Mean length runs from 150 to 160."


def test_a_blank_length_is_set_aside_and_counted():
    result = estimate(MEAN, FISH, by=[])
    assert result.warnings == ["1 row was set aside: length is blank."]
    assert result.set_aside[0].examples == [2]


def test_size_classes_include_their_lower_break():
    result = estimate(MEAN, FISH, by=["DATE"], size_classes=[150])
    assert means(result) == [
        ({"date": "2024-08-01", "size_class": "under 150 mm"}, 75),
        ({"date": "2024-08-01", "size_class": "150 mm and over"}, pytest.approx(520 / 3)),
    ]


def test_mixing_species_is_warned_of():
    mixed = FISH.assign(species=["Bull Trout", "Brook Trout"] * 3)
    assert "2 species are mixed" in estimate(MEAN, mixed, by=[]).warnings[0]


def test_a_result_survives_json_with_no_nan():
    result = estimate(MEAN, FISH)
    json.dumps(result.to_json(), allow_nan=False)
    assert Estimate.model_validate_json(result.model_dump_json()) == result


def test_draws_depend_neither_on_other_groups_nor_on_the_mapper():
    def pickling(function, tasks, *, share=1.0):
        return (function(pickle.loads(pickle.dumps(task))) for task in tasks)

    alone = estimate(MEAN, FISH[FISH.site == "A"], mapper=pickling)
    assert alone.fits[0]["mean"].draws == estimate(MEAN, FISH).fits[0]["mean"].draws


def test_options_are_read_from_text():
    result = estimate(MEAN, FISH, options={"scale": "2", "skip": "1, 2.5"})
    assert result.options == {"scale": 2, "skip": [1, 2.5]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"options": {"scale": "-1"}}, "scale: This should be greater than 0"),
        ({"options": {"scale": "nan"}}, "finite"),
        ({"options": {"size": 1}}, "The options are: scale, skip"),
        ({"by": ["sight"]}, "no column called 'sight'"),
        ({"kind": "creel"}, "It reads fish"),
        ({"by": ["length_mm"]}, "None of the 5 groups"),
        ({"tables": {"sites": FISH}}, "no table called 'sites'"),
    ],
)
def test_bad_requests_name_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        estimate(MEAN, FISH, **arguments)


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="no method called"):
        find_method("guess")


def test_listing_the_methods_imports_nothing_heavy():
    script = (
        "import sys; from engine.estimators import methods; methods();"
        "print([name for name in ('jax', 'statsmodels', 'scipy.stats') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_a_missing_option_is_asked_for_by_its_title():
    with pytest.raises(InputError, match=r"survival: “Yearly survival of marked fish.* is needed"):
        estimate("marks-over-years", pd.DataFrame({"caught": [1]}))
