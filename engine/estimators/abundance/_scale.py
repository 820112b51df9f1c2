"""How an abundance estimate sets a population's scale."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.errors import InputError
from engine.estimators.declaration import Options, Transfer, Use
from engine.estimators.grouping import SIZE_CLASS
from engine.estimators.matching import factor_to_match
from engine.estimators.regression import Z95
from engine.estimators.result import Fit, Value
from engine.estimators.transfer import area_option, chosen_area, fitted, population_of, population_path
from engine.estimators.wording import counted, rounded
from engine.projection.today import Today
from engine.study import Study, set_values

_PLACE, _WHEN = ("site", "date", "year"), ("date", "year")
# How a study begun from a template warns that its size is a guess, which an estimate makes untrue.
_NOTES_ON_A_GUESSED_SIZE = ("The number of fish is a guess", "A stock of the template's density")
_Visit = tuple[tuple[str, Any], ...]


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


def _by_visit(fits: list[Fit], parameter: str) -> dict[_Visit, list[Value | None]]:
    """For each visit, the parameter in each of its groups (such as size classes); None if missing."""
    visits = defaultdict(list)
    for fit in fits:
        found = {tuple(value.at.items()): value for value in fit.values if value.parameter == parameter}
        for number in (value for value in fit.values if value.parameter == "N"):
            labels = {**fit.group, **number.at}
            names = [name for name in _PLACE if name in labels]
            if "site" not in labels:
                names += [
                    name for name in labels if name not in (*_PLACE, "species", SIZE_CLASS, "sex", "age")
                ]
            visits[tuple((name, labels[name]) for name in names)].append(found.get(tuple(number.at.items())))
    return visits


def _year(visit: _Visit) -> str:
    return next((str(label)[:4] for name, label in visit if name in _WHEN and label), "")


def _alike(transfer: Transfer) -> list[Fit]:
    """Every group of the estimate that is of the species and size classes chosen."""
    kinds = {(fit.group.get("species"), fit.group.get(SIZE_CLASS)) for fit in transfer.fits}
    return [f for f in transfer.estimate.fits if (f.group.get("species"), f.group.get(SIZE_CLASS)) in kinds]


def _empty_visits(transfer: Transfer, chosen: set[_Visit]) -> int:
    """Visits in the same years at which none of these fish were caught, and which so have no group.

    They count only if the user took every visit that did catch some, and did not pick among the sites.
    """
    alike = _alike(transfer)
    years = {_year(visit) for visit in chosen}
    if any(
        _year(visit) in years and visit not in chosen
        for visit in _by_visit([f for f in alike if not f.failure], "N")
    ):
        return 0
    usable = _by_visit([fit for fit in transfer.estimate.fits if not fit.failure], "N")
    return sum(_year(visit) in years for visit in usable.keys() - _by_visit(alike, "N").keys())


def _note_failed_visits(transfer: Transfer, chosen: set[_Visit]) -> None:
    """Pages do not offer a group that failed, so the user may not know that it is missing."""
    failed = [fit for fit in _alike(transfer) if fit.failure and fit not in transfer.fits]
    years = {_year(visit) for visit in chosen}
    if missing := sum(_year(visit) in years for visit in _by_visit(failed, "N")):
        transfer.notes.append(f"This leaves out {counted(missing, 'visit')} with no estimate.")


def _variance(value: Value) -> float:
    """From the interval, which unlike the standard error allows for a lopsided likelihood."""
    return (value.value * np.log(value.upper / value.lower) / (2 * Z95)) ** 2 if value.value else 0.0


def observed_total(transfer: Transfer, options: ScaleOptions) -> tuple[float, float]:
    """The fish in the area, and the standard error of that number."""
    parameter, water = "N", 1.0
    if options.stream_km or options.surface_ha:
        parameter = "density_per_km" if options.stream_km else "density_per_100m2"
        water = options.stream_km or 100 * (options.surface_ha or 0)
    visits = _by_visit(transfer.fits, parameter)
    if not any(value for values in visits.values() for value in values):
        column = "reach_m" if options.stream_km else "area_m2"
        raise InputError(f"These sites have no {column}, so no density.", "Join a site table to the survey.")
    usable = [
        [value for value in values if value]
        for values in visits.values()
        if all(value and value.value is not None and (value.upper or not value.value) for value in values)
    ]
    totals = [sum(value.value for value in values) for values in usable]
    if not any(totals):
        raise InputError(
            "None of these groups has fish and an estimate with an upper limit.", "Choose others."
        )
    _note_failed_visits(transfer, set(visits))
    measured = sum(_variance(value) for values in usable for value in values)
    if parameter == "N":
        sites = [tuple(label for label in visit if label[0] not in _WHEN) for visit in visits]
        if len(usable) < len(visits) or len(set(sites)) < len(sites):
            fault = "include one with no estimate" if len(usable) < len(visits) else "visit one site twice"
            cause = f"These groups {fault}, so they do not add up to the whole area."
            raise InputError(cause, "Choose other groups, or give the area's length or surface.")
        transfer.notes.append(
            "These sites are taken to be the whole area. If they are a sample of it, give its "
            "length or surface."
        )
        return sum(totals), np.sqrt(measured)
    if len(years := {_year(visit) for visit in visits}) > 1:
        transfer.notes.append(f"These visits span {len(years)} years, whose mean is taken as today's.")
    if left_out := len(visits) - len(usable):
        transfer.notes.append(
            f"{counted(left_out, 'visit')} with no density or no upper limit could not be used."
        )
    if empty := _empty_visits(transfer, set(visits)):
        transfer.notes.append(f"{counted(empty, 'visit')} that caught none of these fish counted as zero.")
    totals += [0.0] * empty
    if len(totals) == 1:
        transfer.notes.append("One site cannot show how density varies, so the true uncertainty is wider.")
    among = np.var(totals, ddof=1) / len(totals) if len(totals) > 1 else 0.0
    return water * np.mean(totals), water * np.sqrt(max(among, measured / len(totals) ** 2))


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


def scale_population(transfer: Transfer, total: float, se: float, measure: Callable[[Today], float]) -> Study:
    """Scale recruitment, at the same compensation, until `measure` of today's fishery equals `total`."""
    recruitment = population_of(transfer).recruitment
    names = ["unfished_recruits"] if recruitment.unfished_recruits else ["most_recruits", "eggs_for_half"]
    together = {"shared": f"scale of {transfer.population}"[:120]} if len(names) > 1 else {}
    spread = np.sqrt(np.log1p((se / total) ** 2))

    def scaled(factor: float) -> Study:
        values = {
            n: fitted(transfer, getattr(recruitment, n).value * factor, "lognormal", spread) for n in names
        }
        paths = {
            population_path(transfer, f"recruitment.{n}"): v.model_copy(update=together)
            for n, v in values.items()
        }
        return set_values(transfer.study, paths)

    notes = [note for note in transfer.study.notes if not note.startswith(_NOTES_ON_A_GUESSED_SIZE)]
    return set_values(scaled(factor_to_match(scaled, measure, total, "abundance")), {"notes": notes})


def _set_scale(transfer: Transfer, options: ScaleOptions) -> Study:
    if len({fit.group.get("species") for fit in transfer.fits}) > 1:
        raise InputError("The groups chosen are of several species.", "Choose those of one.")
    area, population = chosen_area(transfer, options.area), population_of(transfer)
    total, se = observed_total(transfer, options)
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
    return scale_population(transfer, total, se, measure)


SET_SCALE = Use(
    "scale",
    "Set the population's size",
    "Recruitment is scaled so that the fishery, under its current regulation, holds this many fish today.",
    _set_scale,
    ScaleOptions,
    several_groups=True,
)
