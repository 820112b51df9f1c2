"""The parameters that tools move: one alone, or the same one in every population, area or angler type."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.projection import Start
from engine.projection.draws import Draws
from engine.projection.start import start_settled
from engine.study import Place, Study, parameters


@dataclass(frozen=True)
class Group:
    label: str
    places: list[Place]


def parameter_groups(study: Study, apart: bool = False) -> dict[str, Group]:
    """By path, with `*` for the name where there are several. The past years' values are left out."""
    found: dict[str, list[Place]] = {}
    for place in parameters(study):
        if place.steps[1] != "history":
            found.setdefault(place.path if apart else _for_every_item(place), []).append(place)
    return {
        path if len(places) > 1 else places[0].path: Group(_label(places), places)
        for path, places in found.items()
    }


def _for_every_item(place: Place) -> str:
    return ".".join("*" if isinstance(step, int) else step for step in place.steps)


def _label(places: list[Place]) -> str:
    """Leaves out an owner's name where it tells nothing apart: "Survival at particular ages (1)"."""
    place, label = places[0], places[0].label
    item = place
    while item.parent and not isinstance(item.parent.value, list):
        item = item.parent
    if item.parent and (len(places) > 1 or len(item.parent.value) == 1):
        label = re.sub(
            rf" \({re.escape(item.value.name)}(\)$|, )", lambda end: " (" * (end[1] == ", "), label
        )
    return label


def start_with(values: Mapping[str, float], study: Study, seed: int, replicates: range) -> Start:
    """A starter that fixes parameters, whatever the hypothesis says of them."""
    present = {place.path for place in parameters(study)}  # A hypothesis may use another form of a curve.
    return start_settled(study, seed, replicates, {path: values[path] for path in present & set(values)})


def start_scaled(path: str, apart: bool, factor: float, study: Study, seed: int, replicates: range) -> Start:
    """A starter that multiplies each replicate's own draws of a group, as far as their limits allow."""
    group, draws = parameter_groups(study, apart).get(path), Draws(study, seed, replicates)
    places = group.places if group else []
    values = {place.path: np.clip(draws(place.value) * factor, *place.limits) for place in places}
    return start_settled(study, seed, replicates, values)
