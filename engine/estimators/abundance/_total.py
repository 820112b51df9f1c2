"""From the estimates at sites to the fish in a whole area."""

from collections import defaultdict
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.estimators.declaration import Transfer
from engine.estimators.grouping import SIZE_CLASS
from engine.estimators.result import Fit, Value
from engine.estimators.wording import counted
from engine.normal import Z95

_PLACE, _WHEN = ("site", "date", "year"), ("date", "year")
_Visit = tuple[tuple[str, Any], ...]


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


def observed_total(
    transfer: Transfer, stream_km: float | None, surface_ha: float | None
) -> tuple[float, float]:
    """The fish in the area, and the standard error of that number."""
    parameter, water = "N", 1.0
    if stream_km or surface_ha:
        parameter = "density_per_km" if stream_km else "density_per_100m2"
        water = stream_km or 100 * (surface_ha or 0)
    visits = _by_visit(transfer.fits, parameter)
    if not any(value for values in visits.values() for value in values):
        column = "reach_m" if stream_km else "area_m2"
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
