"""The controls of a fit: its series, its past and its free parameters, as rows of one form."""

import dataclasses
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import html
from pydantic import BaseModel

from app.charts.numbers import number
from app.charts.units import Units, quantity, shown
from app.dashboard import ui
from app.dashboard.ui.fields import Field, control, labelled
from app.services import history, studies
from app.services.context import Context
from engine.decision.calibration.request import MEASURES, Period, Series, Settings
from engine.decision.calibration.unknowns import Freeable
from engine.study import CURRENT, Study

FORM = "history"
_CHOICES = {
    "measure": {name: words.capitalize() for name, words in MEASURES.items()},
    "scale": {"index": "An index", "absolute": "The whole number"},
    "counted": {"year_end": "At the year's end", "year_start": "At the year's start"},
}


def action(what: str, part: str = "", position: int = 0) -> dict[str, Any]:
    return {"type": "history-action", "what": what, "part": part, "position": position}


def next_period(values: dict[str, Any]) -> dict[str, Any]:
    """It starts a year after the last; the first starts five years before the observations."""
    begun = [period["from_year"] + 1 for period in values["past"] if isinstance(period["from_year"], int)]
    observed = [min(series["years"]) - 5 for series in values["series"]] or [date.today().year - 20]
    return {"from_year": max(begun, default=min(observed)), "regulation": CURRENT}


def sections(ctx: Context, study_id: str, values: dict[str, Any], units: Units) -> list[Any]:
    study = studies.get(ctx, study_id).study
    series = _series_rows(study, values, units)
    return [
        ui.section("Series", *series, help="Check what each one counts.") if series else None,
        ui.section(
            "Past regulations and effort",
            *_past_rows(study, values, units),
            help="Each period lasts until the next. Before the first, its rules had held for a long time.",
        ),
        ui.section(
            "What the fit may change",
            *_free_rows(history.parameters(ctx, study_id), values, units),
            ui.model_form(FORM, Settings, values, units=units),  # It holds the values of all the rows too.
            help="A range is what you would have believed, 19 times in 20, before seeing these observations.",
        ),
    ]


def _series_rows(study: Study, values: dict[str, Any], units: Units) -> list[Any]:
    named = {"population": study.fishery.population_names, "area": study.fishery.area_names}
    choices = _CHOICES | {
        field: {name: name for name in names} for field, names in named.items() if len(names) > 1
    }
    rows = []
    for position, series in enumerate(values["series"]):
        years = series["years"]
        title = (
            f"{series.get('name') or f'Series {position + 1}'}: {len(years)} years, {min(years)} to "
            f"{max(years)}"
        )
        fields = [
            _field(Series, ("series", position, name), series, units, choices[name])
            for name in ("population", "area", *_CHOICES)
            if name in choices
        ]
        rows.append(_row(title, fields, "series", position))
    return rows


def _past_rows(study: Study, values: dict[str, Any], units: Units) -> list[Any]:
    earlier = study.fishery.history.regulations if study.fishery.history else []
    names = {each.name: each.name for each in (*study.regulations, *earlier)}
    rows: list[Any] = [
        _row(
            f"Period {position + 1}",
            [
                _field(
                    Period, ("past", position, name), period, units, names if name == "regulation" else None
                )
                for name in Period.model_fields
            ],
            "past",
            position,
        )
        for position, period in enumerate(values["past"])
    ]
    nothing = ui.muted("With no periods, the current regulation and effort held throughout.")
    return [*(rows or [nothing]), ui.row(ui.button("Add a period", action("add", "past"), icon="plus"))]


def _free_rows(parameters: list[Freeable], values: dict[str, Any], units: Units) -> list[Any]:
    known, rows = {parameter.path: parameter for parameter in parameters}, []
    for position, free in enumerate(values["free"]):
        parameter = known.get(free["path"]) or Freeable(
            free["path"], free["path"], "", float("nan"), None, None
        )
        fields = []
        for end, label in (("lower", "Likely from"), ("upper", "Likely to")):
            usual = getattr(parameter, end)
            hint = "" if usual is None else number(usual * shown(parameter.unit, units).factor)
            field = Field(label, "number", unit=parameter.unit, optional=True, placeholder=hint)
            fields.append(
                labelled(field, control(FORM, ("free", position, end), field, free.get(end), units))
            )
        title = f"{parameter.label}, now {quantity(parameter.value, parameter.unit, units)}"
        rows.append(_row(title, fields, "free", position))
    chosen = {free["path"] for free in values["free"]}
    others: Any = [
        {"value": each.path, "label": each.label} for each in parameters if each.path not in chosen
    ]
    adding = dmc.Select(
        id="history-add-free",
        label="Free a parameter",
        data=others,
        value=None,
        searchValue="",
        searchable=True,
        placeholder="Type to search",
        maw=460,
    )
    return [*rows, html.Div(adding, key=str(len(rows)))]  # A new key empties it after each choice.


def _field(model: type[BaseModel], path: tuple, values: dict[str, Any], units: Units, choices: Any) -> Any:
    field = Field.of(path[-1], model.model_fields[path[-1]], choices)
    field = (
        dataclasses.replace(field, placeholder="All together")
        if path[-1] in ("population", "area")
        else field
    )
    return labelled(field, control(FORM, path, field, values.get(path[-1]), units))


def _row(title: str, fields: list[Any], part: str, position: int) -> html.Fieldset:
    remove = ui.button(
        "Remove",
        action("remove", part, position),
        kind="quiet",
        size="xs",
        **ui.aria(label=f"Remove {title}"),
    )
    return html.Fieldset(
        [html.Legend(title), html.Div([*fields, remove], className="hw-history-fields")], className="hw-group"
    )
