"""Every setting of the schema can be reached in a form."""

import json

import pytest
from plotly.io.json import to_json_plotly
from pydantic import BaseModel

from app.dashboard.editor.sheet import Sheet
from app.dashboard.pages.fishery.forms import TABS
from app.dashboard.pages.regulations import FORM
from app.examples.catalogue import example_names, load_example
from engine.study import set_values, study_data
from engine.study.paths import root, walk
from engine.study.starters import RULE_KINDS, starter_rule

# Objectives and the search are on the Decision page. Draws come from estimates.
ELSEWHERE = {"format", "objectives", "search", "draws", "kind"}


class Everything(set):
    """Every fold and every parameter's details are open, but no entry that is yet to be added."""

    def __contains__(self, place):
        steps = json.loads(place)
        return steps[-1] in ("source", "choose") or isinstance(steps[-1], int)


def reachable(study):
    """The places that some control or button of some form is tied to."""
    places = set()

    def gather(node):
        if isinstance(node, list):
            for child in node:
                gather(child)
        elif isinstance(node, dict):
            props = node.get("props", {})
            if "data-path" in props:
                places.add(tuple(json.loads(props["data-path"])))
            if "data-action" in props:
                places.add(tuple(json.loads(props["data-action"])["steps"]))
            gather(props.get("children"))

    for form in (FORM, *TABS.values()):
        sheet = Sheet(study_data(study), study, "imperial", opened=Everything())
        for name in [item["name"] for item in sheet.at(form.items)] if form.items else [None]:
            sheet.item = name
            gather(json.loads(to_json_plotly(form.draw(sheet))))
    return places | {place[:depth] for place in places for depth in range(len(place))}


def unreachable(study):
    fishery, places = study.fishery, reachable(study)
    # A list of names offers no choice where there is one name.
    lone = {"areas": fishery.areas, "displaced_to": fishery.areas, "seasons": fishery.seasons}
    lone |= {"species": fishery.species_names, "populations": fishery.populations}
    lone |= {"movement": fishery.areas, "competitors": fishery.populations}
    return [
        place.path
        for place in walk(root(study))
        if isinstance(place.parent.value, BaseModel)
        and place.steps not in places
        and not ELSEWHERE & set(place.steps)
        and not {"history", "colour"} <= set(place.steps)  # No chart draws a past regulation.
        and not (not place.value and len(lone.get(place.steps[-1], "several")) == 1)
        and not (
            place.steps[0] == "regulations" and len(place.steps) == 3 and place.parent.value.name == "current"
        )
    ]


@pytest.mark.parametrize("name", example_names())
def test_every_value_of_an_example_has_a_control(name):
    assert unreachable(load_example(name)) == []


def test_every_setting_of_every_rule_and_of_a_history_has_a_control():
    study = load_example("upper-fraser")
    when = {"when": {"population": "goat", "below": 5}}
    extra = [{"name": kind, "rules": [starter_rule(kind, study.fishery) | when]} for kind in RULE_KINDS]
    history = {"years": [{"year": 2020}], "regulations": [{"name": "old", "rules": [{"kind": "kill"}]}]}
    study = set_values(
        study, {"regulations": [study.regulations[0], *extra], "fishery.history": history, "search": None}
    )
    assert unreachable(study) == []
