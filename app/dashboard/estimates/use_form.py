"""The choices that one use of an estimate asks for, and the request that they make."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.charts.estimates import short_names
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.kept import Kept
from app.services.estimate_uses import UseRequest
from engine.estimators import Estimate, Fit
from engine.estimators.declaration import Use
from engine.estimators.using import groups_like, likely_population
from engine.study import Study
from engine.study.fields import extras

FORM = "use-options"


def choice_id(name: Any) -> dict[str, Any]:
    return {"type": "use-choice", "name": name}


def select(label: str, id: Any, choices: dict[str, str], value: str | None) -> dmc.Select:
    options: Any = [{"value": key, "label": text} for key, text in choices.items()]
    return dmc.Select(
        id=id, label=label, data=options, value=value, allowDeselect=False, placeholder="Choose"
    )


def starting_entries(study: Study, result: Estimate, group: int, use: Use, kept: Kept) -> dict[str, Any]:
    """The form's entries by name: those that were kept, or else the likeliest. It has no others."""
    fit, areas = result.fits[group], study.fishery.area_names
    only_area = {"area": areas[0]} if len(areas) == 1 and "area" in use.options.model_fields else {}
    entries: dict[str, Any] = {FORM: only_area | kept.form(FORM, use.options.model_fields)}
    if use.needs_population:
        entries["population"] = kept.get("population", "") or likely_population(study, fit)
    if fit.convergence and not fit.convergence.converged:
        entries["override"] = kept.get("override", "")
    if use.several_groups and len(result.fits) > 1:
        entries["groups"] = kept.get("groups", [str(place) for place in groups_like(result, group)])
    return entries


def controls(
    study: Study, result: Estimate, group: int, use: Use, entries: dict[str, Any], units: Units
) -> list[Any]:
    fields, groups = [], None
    if "population" in entries:
        names = {name: name for name in study.fishery.population_names}
        fields.append(select("Population", choice_id("population"), names, entries["population"]))
    if "override" in entries:
        reason = dmc.TextInput(
            id=choice_id("override"),
            label="Reason to use it anyway",
            description="The fit did not converge. The study will record your reason.",
            value=entries["override"],
        )
        fields.append(reason)
    if "groups" in entries:
        options: Any = [{"value": str(at), "label": name} for at, name in enumerate(short_names(result))]
        groups = dmc.MultiSelect(
            id=choice_id("groups"),
            label="Groups to use",
            description="To begin with, every site of the same year and kind of fish as the one above.",
            data=options,
            value=entries["groups"],
            searchable=True,
            limit=100,
        )
    choices = _offered(study, result.fits[group], use)
    form = ui.model_form(FORM, use.options, entries[FORM], units=units, choices=choices)
    return [ui.muted(use.description), html.Div(fields, className="hw-fields"), groups, form]


def request(study_id: str, use: str, group: int, entries: dict[str, Any]) -> UseRequest:
    return UseRequest(
        study_id=study_id,
        use=use,
        population=entries.get("population"),
        groups=[int(one) for one in entries.get("groups", [str(group)]) if one.isdecimal()],
        options={name: value for name, value in entries[FORM].items() if value not in ("", None)},
        override=(entries.get("override") or "")[:500],
    )


def _offered(study: Study, fit: Fit, use: Use) -> dict[str, dict[str, str]]:
    """For each option that takes a name: the study's `names`, or the fit's labels `among` its values."""
    fishery, offered = study.fishery, {}
    known = {
        "areas": fishery.area_names,
        "seasons": fishery.season_names,
        "populations": fishery.population_names,
    }
    for option, field in use.options.model_fields.items():
        among = extras(field).get("among", ())
        keys = [among] if isinstance(among, str) else among
        labels = [str(value.at[key]) for value in fit.values for key in keys if key in value.at]
        if names := known.get(extras(field).get("names", ""), labels):
            offered[option] = {name: name for name in names}
    return offered
