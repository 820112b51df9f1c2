"""Dividing a fishery's one area, or its one season, into several without changing what it predicts."""

from typing import Any

from engine.errors import InputError
from engine.study import Study, parse_study, study_data
from engine.study.fields import Named, extras
from engine.study.paths import root, walk


def divide_area(study: Study, names: list[str]) -> Study:
    """Effort and surface are shared equally. An hour then meets the same fish, as each area holds fewer."""
    [old] = study.fishery.areas
    data, count = _with_references_widened(study, "areas", old.name, names), len(names)
    factors = {"effort_hours": 1 / count, "other_effort_hours": 1 / count, "surface_ha": 1 / count}
    parts = {name: _times(getattr(old, name), factor, name) for name, factor in factors.items()}
    parts["catchability_scale"] = _times(old.catchability_scale, count, "ease")
    data["fishery"]["areas"] = [{"name": name, **parts} for name in names]
    return _checked(data, f"area {old.name}")


def divide_season(study: Study, starts: dict[str, str]) -> Study:
    """`starts` gives each first day. The year begins with the season that holds its old first day."""
    [old] = study.fishery.seasons
    ordered = sorted(starts, key=starts.__getitem__)
    first = sum(starts[name] <= old.starts for name in ordered) - 1
    ordered = ordered[first:] + ordered[:first]
    data = _with_references_widened(study, "seasons", old.name, ordered)
    data["fishery"]["seasons"] = [{"name": name, "starts": starts[name]} for name in ordered]
    return _checked(data, f"season {old.name}")


def _times(parameter: Any, factor: float, shared: str) -> dict[str, Any]:
    scaled = parameter.model_dump(exclude_none=True)
    for key in ("value", "lower", "upper", *(["sd"] * (parameter.distribution != "lognormal"))):
        if key in scaled:
            scaled[key] = float(f"{scaled[key] * factor:.6g}")
    together = {"shared": parameter.shared or shared} if parameter.distribution != "fixed" else {}
    return scaled | together | {"status": "assumed", "source": "From one area, divided equally"}


def _with_references_widened(study: Study, what: Named, old: str, new: list[str]) -> dict[str, Any]:
    """What named the only area or season meant all of them, and still does."""
    data = study_data(study)
    for place in walk(root(study)):
        if not (place.parent and place.field and extras(place.field).get("names") == what):
            continue
        if place.parent.field is place.field or not place.value:  # An item of a list or table, or left empty.
            continue
        holder: Any = data
        for step in place.steps[:-1]:
            holder = holder[step]
        if place.field.is_required():
            holder[place.steps[-1]] = new[0] if place.value == old else {}
        else:
            holder.pop(place.steps[-1], None)
    return data


def _checked(data: dict[str, Any], what: str) -> Study:
    try:
        return parse_study(data)
    except InputError as error:
        mend = "Set up the areas and seasons on the Fishery page first."
        raise InputError(f"The {what} cannot be divided. {error.field}: {error.cause}", mend) from None
