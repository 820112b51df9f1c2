"""A metric over a grid of two inputs, each a setting of the rules or a parameter of the fishery."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from engine.decision.amendments import tidied, with_effort_times, with_rule, with_rules
from engine.decision.inputs import parameter_groups, start_with
from engine.decision.levers import focal_population, sensible_lengths
from engine.decision.moments import Moments
from engine.decision.options import FromRegulation, measure, replicates_setting
from engine.decision.trials import Trial, check_work, known, rule_hypotheses
from engine.errors import InputError
from engine.projection.arrays import Array
from engine.study import Objective, Regulation, Rule, Study
from engine.study.fields import Name, setting
from engine.study.metrics import MetricName
from engine.study.rules import AnyRule, Bag, Closure, Kill, Length, Release
from engine.work import Mapper, in_process

EFFORT, HOOKING = "effort", "hooking_mortality"
_RANGE = "Empty means a range that suits the fishery."
_STEPS = 9
_ROUND_MM = (5, 10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 1000)


@dataclass(frozen=True)
class Input:
    label: str
    unit: str
    usual: tuple[float, float]
    limits: tuple[float, float]
    paths: tuple[str, ...] = ()  # The parameters that it fixes; none for a setting of the rules.


def map_inputs(study: Study) -> dict[str, Input]:
    lengths = sensible_lengths(focal_population(study))
    step = next(step for step in _ROUND_MM if (_STEPS - 1) * step >= 0.85 * (lengths[-1] - lengths[0]))
    sizes = (lengths[0], lengths[0] + (_STEPS - 1) * step)
    inputs = {
        "min_length": Input("Minimum length", "mm", sizes, (0, 5000)),
        "max_length": Input("Maximum length", "mm", sizes, (1, 5000)),
        "bag": Input("Bag limit", "fish a day", (0, 6), (0, 100)),
        "closed": Input("Water closed", "share", (0, 0.8), (0, 1)),
        EFFORT: Input("Effort", "times the usual", (0.25, 2.25), (0, 1000)),
    }
    for path, group in (parameter_groups(study) | parameter_groups(study, apart=True)).items():
        place, values = group.places[0], [place.value.value for place in group.places]
        usual = np.clip(sorted(np.mean(values) * np.array([0.5, 1.5])), *place.limits).tolist()
        everywhere = place.steps[-1] == HOOKING and len(values) == len(study.fishery.populations)
        usual = [0, max(0.2, usual[1])] if place.unit == "share" and usual[1] < 0.2 else usual
        paths = tuple(place.path for place in group.places)
        inputs[HOOKING if everywhere else path] = Input(
            group.label, place.unit, tuple(usual), place.limits, paths
        )
    return inputs


class MapOptions(FromRegulation):
    metric: MetricName = setting("Metric", default="spr")
    population: Name | None = setting(
        "Population", "Empty means all together, or the worst for a risk.", None, names="populations"
    )
    x: str = setting("Across", default="min_length")
    y: str = setting("Up", default=EFFORT)
    x_from: float | None = setting("Across, from", _RANGE, None)
    x_to: float | None = setting("Across, to", _RANGE, None)
    y_from: float | None = setting("Up, from", _RANGE, None)
    y_to: float | None = setting("Up, to", _RANGE, None)
    steps: int = setting("Steps each way", default=_STEPS, ge=2, le=41, expert=True)
    species: list[Name] = setting(
        "Species that the limits are for",
        "Empty means all that may be kept.",
        [],
        names="species",
        expert=True,
    )
    areas: list[Name] = setting(
        "Areas that the rules are for", "Empty means all, but catch-and-release water stays so.", [],
        names="areas", expert=True,
    )  # fmt: skip
    area: Name | None = setting("Area measured", "Empty means all.", None, names="areas", expert=True)
    angler: Name | None = setting(
        "Angler type measured", "Empty means all.", None, names="anglers", expert=True
    )
    replicates: int = replicates_setting()

    @classmethod
    def choices(cls, study: Study) -> dict[str, dict[str, str]]:
        inputs = {name: one.label for name, one in map_inputs(study).items()}
        return super().choices(study) | {"x": inputs, "y": inputs}

    def check(self, study: Study) -> None:
        super().check(study)
        measure(study, self.metric, self.population, self.area, self.angler)
        x, y = (map_inputs(study)[name] for name in (self.x, self.y))
        if self.x == self.y or set(x.paths) & set(y.paths):
            raise InputError("Both axes move the same input.", "Choose two different ones.", "y")
        self.axis(study, "x"), self.axis(study, "y")
        check_work(study, self.replicates, self.steps**2, self.steps ** (bool(x.paths) + bool(y.paths)))

    def axis(self, study: Study, which: str) -> "Axis":
        name = getattr(self, which)
        about, ends = map_inputs(study)[name], []
        for field, usual in zip((f"{which}_from", f"{which}_to"), about.usual, strict=True):
            ends.append(usual if getattr(self, field) is None else getattr(self, field))
            if not about.limits[0] <= ends[-1] <= about.limits[1]:
                form = "{:.0%}" if about.unit == "share" else f"{{:g}} {about.unit}".strip()
                given, low, high = (form.format(one) for one in (ends[-1], *about.limits))
                raise InputError(f"{about.label} cannot be {given}.", f"Keep it from {low} to {high}.", field)
        values = np.linspace(ends[0], ends[1], self.steps)
        values = np.unique(values.round()) if name == "bag" else values
        if not values[0] < values[-1]:
            raise InputError(
                f"{about.label} has no range.", "Make it end above where it starts.", f"{which}_to"
            )
        return Axis(name, about.label, about.unit, values.tolist())


@dataclass(frozen=True)
class Axis:
    input: str
    label: str
    unit: str
    values: list[float]


@dataclass(frozen=True)
class Map:
    objective: Objective
    x: Axis
    y: Axis
    values: list[list[float | None]]  # [y][x]. None where the metric has no value or the slot is empty.
    errors: list[list[float | None]]
    middle: list[Rule]  # The rules at the middle of the map, to show what the inputs were put into.
    warnings: list[str]


def metric_map(study: Study, options: MapOptions, mapper: Mapper = in_process) -> Map:
    options.check(study)
    objective = measure(study, options.metric, options.population, options.area, options.angler)
    x, y, inputs = options.axis(study, "x"), options.axis(study, "y"), map_inputs(study)
    trial = Trial.of(study, [objective], options.replicates)

    # Cells with the same parameters share a burn-in.
    alike: dict[tuple[tuple[str, float], ...], list[tuple[tuple[int, int], Regulation]]] = {}
    for row, column in product(range(len(y.values)), range(len(x.values))):
        settings = {x.input: x.values[column], y.input: y.values[row]}
        fixed = tuple((path, value) for name, value in settings.items() for path in inputs[name].paths)
        if regulation := _regulation(study, options, settings):
            times = settings.get(EFFORT)
            regulation = regulation if times is None else with_effort_times(regulation, times)
            alike.setdefault(fixed, []).append(((row, column), regulation))
    if not alike:
        raise InputError("Every minimum length is above every maximum.", "Move one of the ranges.", "x_from")
    size = min(trial.choices_a_task, 2 * options.steps)
    batches = [
        (fixed, own[at : at + size]) for fixed, own in alike.items() for at in range(0, len(own), size)
    ]
    tasks = [
        replace(trial, choices=[one for _, one in own], starter=partial(start_with, dict(fixed)))
        for fixed, own in batches
    ]
    values, errors = np.full((2, len(y.values), len(x.values)), np.nan)
    for (_, own), samples in zip(batches, mapper(Trial.samples, tasks), strict=True):
        moments, cells = (
            Moments.of(trial.by_objective(samples)[:, 0]),
            tuple(np.array([at for at, _ in own]).T),
        )
        values[cells], errors[cells] = moments.mean, moments.standard_error

    middle = _regulation(study, options, {one.input: one.values[len(one.values) // 2] for one in (x, y)})
    warnings = _idle(values, x, y) + rule_hypotheses(study, options.regulation)
    return Map(objective, x, y, _plain(values), _plain(errors), middle.rules if middle else [], warnings)


def _idle(values: Array, x: Axis, y: Axis) -> list[str]:
    def swing(along: int | None) -> float:
        return float(np.nan_to_num(np.fmax.reduce(values, along) - np.fmin.reduce(values, along)).max())

    least = max(0.005 * swing(None), 1e-9 * np.abs(np.nan_to_num(values)).max())
    return [
        f"{axis.label} hardly changes this map. Check that it bears on the fish measured: "
        "catch-and-release stays as it is unless you name its areas or species."
        for axis, along in ((x, 1), (y, 0))
        if swing(along) <= least
    ]


def _plain(grid: Array) -> list[list[float | None]]:
    return [list(map(known, row)) for row in grid]


def _regulation(study: Study, options: MapOptions, settings: dict[str, float]) -> Regulation | None:
    regulation, fishery = study.regulation(options.regulation), study.fishery
    scope: dict[str, Any] = {"areas": options.areas, "species": options.species}
    low, high = settings.get("min_length"), settings.get("max_length")
    if low is not None and high is not None and low >= high:
        return None
    limits: list[AnyRule] = [Bag(limit=round(settings["bag"]), **scope)] if "bag" in settings else []
    if low is not None or high is not None:
        limits.append(Length(min_mm=low, max_mm=high, **scope))
    amended = with_rules(regulation, limits, fishery)
    if limits and not (options.areas or options.species):
        # Limits go where fish may be kept already. Only if that is nowhere do they lift catch-and-release.
        bans = [rule for rule in regulation.rules if isinstance(rule, Release | Kill)]
        spared = with_rules(amended, [rule for rule in bans if rule not in amended.rules], fishery)
        amended = spared if any(isinstance(rule, Bag | Length) for rule in spared.rules) else amended
    if (share := settings.get("closed")) is not None:
        # No closure has a share of 0, but the one that it stands for must still lift any other.
        amended = with_rule(amended, Closure(share=share or 0.5, areas=options.areas), fishery)
        amended = amended if share else amended.model_copy(update={"rules": amended.rules[:-1]})
    return tidied(amended, fishery)
