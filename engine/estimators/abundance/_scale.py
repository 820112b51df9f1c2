"""How an abundance estimate sets a population's scale."""

import re
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.errors import InputError
from engine.estimators.abundance._total import observed_total
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.grouping import SIZE_CLASS
from engine.estimators.matching import scale_populations
from engine.estimators.transfer import area_option, chosen_area, population_of
from engine.estimators.wording import rounded
from engine.projection.today import Today
from engine.study import Study


class ScaleOptions(Options):
    area: str = area_option("The area that the sites stand for.")
    stream_km: float | None = Field(
        None,
        gt=0,
        title="Length of that area",
        description="The sites' mean density per km is spread over it. Leave this and the "
        "surface blank if the "
        "survey counted the whole area.",
        json_schema_extra={"unit": "km"},
    )
    surface_ha: float | None = Field(
        None,
        gt=0,
        title="Or its surface",
        description="The sites' mean density per 100 m² is spread over it.",
        json_schema_extra={"unit": "ha"},
    )
    counted: Literal["all", "adults"] = Field(
        "all", title="The survey counted", description="All fish of the lengths surveyed, or the adults only."
    )
    longer_than_mm: float = Field(
        0,
        ge=0,
        title="Fish longer than",
        description="The smallest length in the estimate. Size classes set this themselves.",
        json_schema_extra={"unit": "mm"},
    )

    @model_validator(mode="after")
    def _one_measure_of_water(self) -> Self:
        if self.stream_km and self.surface_ha:
            raise ValueError("Give the area's length or its surface, not both")
        return self


def _length_ranges(transfer: Transfer, options: ScaleOptions) -> set[tuple[float, float]]:
    ranges = set()
    for name in (fit.group.get(SIZE_CLASS) for fit in transfer.fits):
        limits = [float(number) for number in re.findall(r"[\d.]+", name or "")] or [options.longer_than_mm]
        ranges.add((0.0, limits[0]) if str(name).startswith("under") else (limits[0], (*limits, np.inf)[1]))
    return ranges


def _fish_over(now: Today, length_mm: float, population: str, area: str) -> float:
    """Of age 1 and up. A fishery counts its age-0 fish as they hatch, long before any survey could."""
    longer = now.fish_over(length_mm, population, area) if length_mm < np.inf else 0.0
    return min(longer, now.metric("abundance", population, area))


def _set_scale(transfer: Transfer, options: ScaleOptions) -> Study:
    if len({fit.group.get("species") for fit in transfer.fits}) > 1:
        raise InputError("The groups chosen are of several species.", "Choose those of one.")
    area, population = chosen_area(transfer, options.area), population_of(transfer)
    total, se = observed_total(transfer, options.stream_km, options.surface_ha)
    ranges = _length_ranges(transfer, options)

    def measure(now: Today) -> float:
        if options.counted == "adults":
            return now.metric("adults", population.name, area)
        return sum(
            _fish_over(now, low, population.name, area) - _fish_over(now, high, population.name, area)
            for low, high in ranges
        )

    growth, first_age = population.growth, max(population.first_age, 1)
    youngest = growth.linf_mm.value * -np.expm1(-growth.k.value * (first_age - growth.t0.value))
    if options.counted == "all" and min(ranges)[0] < 0.7 * youngest:
        transfer.notes.append(
            f"The fishery counts fish from age {first_age}, about {youngest:.0f} mm. "
            "If the estimate includes younger ones, the scale is too high: "
            "estimate by size class and leave them out."
        )
    if sum(other.species == population.species for other in transfer.study.fishery.populations) > 1:
        transfer.notes.append(
            f"All these fish are credited to {population.name}, though the species has other populations."
        )
    transfer.notes.insert(
        0, f"The survey puts {rounded(total)} such fish in the area (standard error {rounded(se)})."
    )
    spread = np.sqrt(np.log1p((se / total) ** 2))
    return scale_populations(transfer, [population], total, spread, measure)[0]


SET_SCALE = Use(
    "scale",
    "Set the population's size",
    "Recruitment is scaled so that the fishery, under its current regulation, holds this many fish today.",
    _set_scale,
    ScaleOptions,
    several_groups=True,
)
