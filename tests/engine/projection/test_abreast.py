"""Regulations projected abreast give what each gives alone, which the scalar reference vouches for."""

import random

import numpy as np
import pytest

from engine.decision.amendments import with_rules
from engine.projection import project, start_projection
from engine.projection.abreast import rows_abreast
from engine.projection.run import summaries
from engine.study import METRICS, Regulation, parse_part
from engine.study.metrics import METRIC_INDEX
from tests.support.studies import VARIANTS, watershed

RULES = [
    {"kind": "bag", "limit": 0, "areas": ["river"]},
    {"kind": "bag", "limit": 2},
    {"kind": "bag", "limit": 1, "species": ["char"]},
    {"kind": "bag", "limit": 3, "over_mm": 400, "areas": ["lake"]},
    {"kind": "length", "min_mm": 320},
    {"kind": "length", "min_mm": 250, "max_mm": 420, "species": ["char"], "from_year": 3},
    {"kind": "length", "min_mm": 220, "max_mm": 300, "protected": True, "areas": ["lake"]},
    {"kind": "release", "species": ["char"], "first_day": "09-01", "last_day": "10-31"},
    {"kind": "kill", "species": ["trout"], "areas": ["creek"]},
    {"kind": "closure"},
    {"kind": "closure", "areas": ["creek"], "share": 0.75, "displaced": 0.6, "to_year": 4},
    {"kind": "open", "areas": ["river"], "first_day": "06-16", "last_day": "10-15", "displaced": 0.3},
    {
        "kind": "gear",
        "name": "no bait",
        "catchability_scale": 0.7,
        "hooking_scale": 0.4,
        "seasons": ["summer"],
    },
    {"kind": "effort", "areas": ["lake", "creek"], "hours": 250},
    {"kind": "effort", "areas": ["river"], "scale": 0.5},
]
SHARED = [
    {"kind": "effort_cap", "hours": 300},
    {"kind": "quota", "species": ["char"], "fish": 40},
    {"kind": "removal", "species": ["trout"], "share": 0.3, "min_mm": 150},
    {"kind": "stocking", "population": "south", "fish": 120, "age": 2, "from_year": 2},
    {"kind": "habitat", "change": 0.3, "trend": -0.05},
]
TRIGGERED = {"kind": "release", "when": {"population": "north", "index": "adults", "below": 10**6}}
NORTH = "fishery.populations.north"
UNCERTAIN = {
    "uncertain anglers": {
        "fishery.anglers.catch_clumping": {"value": 1.7, "distribution": "lognormal", "sd": 0.3},
        f"{NORTH}.angling.vulnerable_l50_mm": {"value": 260, "distribution": "normal", "sd": 20},
        f"{NORTH}.angling.hooking_mortality": {"value": 0.1, "distribution": "beta", "sd": 0.03},
    },
    "uncertain weight": {f"{NORTH}.growth.weight_b": {"value": 3, "distribution": "normal", "sd": 0.05}},
}


def regulation(rules, fishery):
    parsed = [parse_part(Regulation, {"name": "r", "rules": [rule]}).rules[0] for rule in rules]
    return with_rules(Regulation(name="r"), parsed, fishery)


def booklets(fishery, seed):
    dice = random.Random(seed)
    shared = [[], SHARED, dice.sample(SHARED, 1)]
    return [regulation([*dice.sample(RULES, 4), *shared[at % 3]], fishery) for at in range(12)]


@pytest.mark.parametrize("replicates", [1, 4])
@pytest.mark.parametrize("variant", VARIANTS | UNCERTAIN)
def test_each_regulation_gets_what_it_would_alone(variant, replicates):
    study = watershed((VARIANTS | UNCERTAIN)[variant])
    regulations = [
        *booklets(study.fishery, f"{variant} {replicates}"),
        regulation([TRIGGERED], study.fishery),
    ]
    start = start_projection(study, None, 5, range(replicates))
    assert max(map(len, rows_abreast(regulations, 32))) > 1
    together = dict(summaries(start, regulations, METRICS))
    for at, one in enumerate(regulations):
        np.testing.assert_allclose(together[at], project(start, one).summary, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("metric", METRICS)
def test_a_metric_is_the_same_when_it_is_the_only_one_wanted(metric):
    study = watershed()
    start, booklet = start_projection(study, None, 5, range(3)), study.regulation("booklet")
    ((_, alone),) = summaries(start, [booklet], [metric])
    assert np.isfinite(alone[METRIC_INDEX[metric], 0]).all()
    at = METRIC_INDEX[metric]
    np.testing.assert_allclose(alone[at], project(start, booklet).summary[at], rtol=1e-12)


def test_rows_hold_every_regulation_once_and_keep_triggers_and_other_quotas_apart():
    fishery = watershed().fishery
    plain = [regulation([rule], fishery) for rule in RULES[:7]]
    others = [
        regulation([rule], fishery) for rule in (TRIGGERED, TRIGGERED, SHARED[1], SHARED[1] | {"fish": 9})
    ]
    found = list(rows_abreast([*plain, *others], 4))
    assert sorted(at for row in found for at in row) == list(range(11))
    assert [len(row) for row in found] == [4, 3, 1, 1, 1, 1]
