"""What a run reports. The order here is the order of the metric axis in every array."""

from dataclasses import dataclass
from typing import Literal

MetricName = Literal[
    "abundance", "adults", "vulnerable", "eggs", "catch", "harvest", "yield_kg", "release_deaths",
    "illegal_harvest", "trophy_catch", "mean_length_mm", "effort", "satisfaction", "cpue", "spr",
    "p_spr_below", "p_collapse",
]  # fmt: skip
Split = Literal["population", "area", "angler"]


@dataclass(frozen=True)
class Metric:
    name: MetricName
    label: str
    unit: str
    help: str
    better: Literal["higher", "lower"]
    splits: tuple[Split, ...]  # What it can be broken down by.
    yearly: bool = True  # Risks have one value for the whole run.


_FISH: tuple[Split, ...] = ("population", "area")
_CATCH: tuple[Split, ...] = ("population", "area", "angler")
_PEOPLE: tuple[Split, ...] = ("area", "angler")
_STOCK: tuple[Split, ...] = ("population",)

# fmt: off
METRICS: dict[str, Metric] = {metric.name: metric for metric in (
    Metric("abundance", "All fish", "fish", "Fish of age 1 and up at the year's end.", "higher", _FISH),
    Metric("adults", "Adults", "fish", "Mature fish at the year's end.", "higher", _FISH),
    Metric("vulnerable", "Catchable fish", "fish",
           "Fish at the year's end, each counted by how readily it bites.", "higher", _FISH),
    Metric("eggs", "Eggs laid", "eggs a year", "Eggs laid in the spawning areas.", "higher", _FISH),
    Metric("catch", "Catch", "fish a year",
           "Fish landed, kept or not. A released fish can be caught again.", "higher", _CATCH),
    Metric("harvest", "Harvest", "fish a year", "Fish legally kept.", "higher", _CATCH),
    Metric("yield_kg", "Yield", "kg a year", "The weight of the fish legally kept.", "higher", _FISH),
    Metric("release_deaths", "Deaths after release", "fish a year",
           "Released fish that die of the hooking.", "lower", _FISH),
    Metric("illegal_harvest", "Illegal harvest", "fish a year",
           "Fish kept against the rules, or in mistake for another species.", "lower", _FISH),
    Metric("trophy_catch", "Trophy catch", "fish a year",
           "Fish caught above their population's trophy length.", "higher", _CATCH),
    Metric("mean_length_mm", "Length in the catch", "mm", "Mean length of the fish caught.", "higher", _FISH),
    Metric("effort", "Effort", "hours a year", "Hours fished.", "higher", _PEOPLE),
    Metric("satisfaction", "Angler satisfaction", "fish a trip",
           "How far a trip's catch and harvest exceed the poorest trip worth making.", "higher", _PEOPLE),
    Metric("cpue", "Catch rate", "fish an hour", "Catch over effort; 0 with no effort.", "higher", _CATCH),
    Metric("spr", "Spawning potential", "share",
           "The eggs a recruit lays in its life, as a share of those with no fishing. "
           "The total is the mean of the populations.", "higher", _STOCK),
    Metric("p_spr_below", "Risk of overfishing", "share",
           "The share of simulated years with spawning potential under the study's threshold. "
           "The total is the mean of the populations.", "lower", _STOCK, yearly=False),
    Metric("p_collapse", "Risk of collapse", "share",
           "The share of simulated futures in which adults ever fall under the study's share of the unfished "
           "number. The total is the mean of the populations.", "lower", _STOCK, yearly=False),
)}
# fmt: on
YEARLY_METRICS = tuple(name for name, metric in METRICS.items() if metric.yearly)
METRIC_INDEX = {name: index for index, name in enumerate(METRICS)}
