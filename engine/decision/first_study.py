"""A first study from a species template and what a manager knows of the water."""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from engine.errors import InputError
from engine.projection import start_projection
from engine.study import Population, Study, get_value, parse_part, parse_study, set_values
from engine.study.fields import Name, Part, Text, setting
from engine.study.metrics import METRIC_INDEX
from engine.study.rules import CURRENT, Length

_GIVEN = "Given when the study was made"
_HEADROOM = 1.25  # Nearer the best catch rate that a stock can sustain, small errors would mean collapse.
_LADDER = 240


class Template(Part):
    description: Text = setting("Description")
    notes: list[Text] = setting("Notes", default=[])
    population: Population = setting("Population", "For one hectare of water.")


class Questions(Part):
    name: Name = setting("Name of the water")
    surface_ha: float = setting(
        "Size of the water",
        "For a river, length times width: 10 km at 20 m is 20 ha, and a mile at 50 ft is 6 acres.",
        unit="ha",
        ge=0.01,
        le=1e7,
    )
    effort_hours: float = setting(
        "Angling effort",
        "All anglers together: 500 trips of 4 hours are 2,000.",
        unit="hours a year",
        ge=1,
        le=1e9,
    )
    catch_rate: float = setting(
        "Catch rate", "Fish of this species caught, kept or not.", unit="fish an hour", ge=0.001, le=20
    )
    bag_limit: int | None = setting(
        "Current bag limit",
        "0 is catch-and-release. Empty means no limit.",
        None,
        unit="fish a day",
        ge=0,
        le=100,
    )
    min_mm: float | None = setting("Current minimum length", default=None, unit="mm", gt=0, le=5000)
    max_mm: float | None = setting("Current maximum length", default=None, unit="mm", gt=0, le=5000)
    trip_hours: float = setting("Length of a trip", default=4, unit="hours", ge=0.5, le=24, expert=True)
    voluntary_release: float = setting(
        "Voluntary release",
        "The share of legal fish that anglers let go anyway.",
        0,
        unit="share",
        ge=0,
        le=1,
        expert=True,
    )

    @model_validator(mode="after")
    def _rules_agree(self) -> Self:
        if self.bag_limit == 0 and (self.min_mm or self.max_mm):
            raise InputError(
                "Catch-and-release needs no length limit.", "Clear it, or raise the bag limit.", "bag_limit"
            )
        if self.min_mm or self.max_mm:
            parse_part(Length, {"min_mm": self.min_mm, "max_mm": self.max_mm})
        return self

    @property
    def rules(self) -> list[dict[str, Any]]:
        if self.bag_limit == 0:
            return [{"kind": "release"}]
        bag = [{"kind": "bag", "limit": self.bag_limit}] if self.bag_limit else []
        return bag + [{"kind": "length", "min_mm": self.min_mm, "max_mm": self.max_mm}] * bool(
            self.min_mm or self.max_mm
        )


def _draft(template: Template, answers: Questions) -> Study:
    stock = template.population.model_dump()
    stock["recruitment"]["unfished_recruits"]["value"] *= answers.surface_ha
    stock["angling"]["voluntary_release"] = {"value": answers.voluntary_release, "source": _GIVEN}
    # Left empty, it would follow the length of old fish, and better growth would yield no more trophies.
    stock["angling"]["trophy_mm"] = stock["angling"]["trophy_mm"] or {
        "value": round(template.population.trophy_mm, -1),
        "source": "80% of the template's length of old fish",
    }
    area = {
        "name": "whole water",
        "effort_hours": {"value": answers.effort_hours, "source": _GIVEN},
        "surface_ha": {"value": answers.surface_ha, "source": _GIVEN},
    }
    return parse_study(
        {
            "name": answers.name,
            "description": f"Started from the {stock['species']} template. {template.description}",
            "notes": [
                "The number of fish is a guess from the size of the water, and it decides how hard a given "
                "catch hits the stock. An abundance estimate would do the most to firm up these results.",
                *template.notes,
            ],
            "fishery": {
                "areas": [area],
                "populations": [stock],
                "anglers": {"trip_hours": answers.trip_hours},
            },
            "regulations": [{"name": CURRENT, "rules": answers.rules}],
            "objectives": [
                {"name": "Risk of overfishing", "metric": "p_spr_below", "direction": "minimize"},
                {"name": "Adults", "metric": "adults", "direction": "maximize"},
                {"name": "Angler satisfaction", "metric": "satisfaction", "direction": "maximize"},
            ],
        }
    )


def _catch_a_trip_for(study: Study, path: str, catch_rate: float) -> float | None:
    """The unfished catch a trip that gives this catch rate today, or None if the stock is too small for it.

    The catch rate rises with catchability and then falls with the stock. This takes the rising side.
    """
    least = catch_rate * study.fishery.anglers.trip_hours.value
    ladder = np.geomspace(0.9 * least, min(40 * least, 1000), _LADDER)
    rates = start_projection(study, replicates=range(_LADDER), values={path: ladder}).past[
        -1, METRIC_INDEX["cpue"], 0
    ]
    if rates.max() < _HEADROOM * catch_rate:
        return None
    rising = slice(int(np.argmax(rates >= _HEADROOM * catch_rate)) + 1)
    return float(np.interp(catch_rate, rates[rising], ladder[rising]))


def first_study(template: Template, answers: Questions) -> Study:
    """Scales the template to the water, and fits its catchability to the catch rate."""
    study, place = _draft(template, answers), f"fishery.populations.{template.population.name}"
    per_trip, recruits = f"{place}.angling.unfished_catch_per_trip", f"{place}.recruitment.unfished_recruits"
    guess = get_value(study, recruits)
    for enlarged in 1.5 ** np.arange(9):
        trial = set_values(
            study, {recruits: guess.model_dump() | {"value": float(f"{guess.value * enlarged:.4g}")}}
        )
        if (found := _catch_a_trip_for(trial, per_trip, answers.catch_rate)) is None:
            continue
        source = f"Gives a catch rate of {answers.catch_rate:g} fish an hour under the current rules"
        changes: dict[str, Any] = {
            per_trip: {"value": float(f"{found:.5g}"), "status": "fitted", "source": source}
        }
        if enlarged > 1:
            changes[f"{recruits}.source"] = (
                f"{enlarged:.2g} times the template's density, to sustain the catch"
            )
            changes["notes"] = [
                "A stock of the template's density could not sustain this catch, so it was made "
                f"{enlarged:.2g} times as large. If it is not that large, the fishery is running it down "
                "and these results are too hopeful.",
                *study.notes,
            ]
        return set_values(trial, changes)
    raise InputError(
        f"No plausible stock in {answers.surface_ha:g} ha could sustain a catch of "
        f"{answers.catch_rate * answers.effort_hours:,.0f} fish a year under these rules.",
        "Check the size of the water, the effort and the catch rate.",
        "catch_rate",
    )
