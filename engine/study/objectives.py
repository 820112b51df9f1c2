"""Objectives, and the space of regulations in which a search looks for the best."""

from typing import Any, Literal

from engine.study.fields import Name, Part, setting
from engine.study.metrics import MetricName
from engine.study.rules import CURRENT, Rule


class Objective(Part):
    """A metric and a direction, with a threshold that must hold, a weight, or both."""

    name: Name = setting("Name")
    metric: MetricName = setting("Metric")
    direction: Literal["maximize", "minimize"] = setting("Direction")
    population: Name | None = setting("Population", "Empty means all together.", None, names="populations")
    area: Name | None = setting("Area", "Empty means all together.", None, names="areas")
    angler: Name | None = setting("Angler type", "Empty means all together.", None, names="anglers")
    every_population: bool = setting(
        "For every population", "Judges by the population that fares worst.", False
    )
    threshold: float | None = setting("Threshold", "The worst value that is acceptable.", None)
    weight: float = setting("Weight", "Its importance beside the other objectives.", 1, ge=0, le=1e6)


class Lever(Part):
    """A rule whose settings a search may move."""

    name: Name = setting("Name")
    rule: Rule = setting("Rule")
    vary: dict[str, list[Any]] = setting("Values to try", "For each setting of the rule.", {})
    optional: bool = setting("May be left out", default=True)


class SearchSpace(Part):
    base: Name = setting("Starts from", default=CURRENT, names="regulations")
    levers: list[Lever] = setting("Levers", min_length=1, max_length=20)
