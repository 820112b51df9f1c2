"""The panel under a saved survey: choose a method, set it up, and see the estimates made so far."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html
from pydantic import Field

from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, units
from app.services import estimates, surveys
from app.services.context import Context, Permission
from engine.errors import InputError
from engine.estimators import FurtherTable, Method, Options, Sample, find_method
from engine.estimators.grouping import default_grouping, grouping_columns
from engine.estimators.suitability import suited

if TYPE_CHECKING:
    import pandas as pd

ADDRESS = "/surveys/estimates"


class Grouping(Options):
    by: list[str] = Field(
        [],
        max_length=20,
        title="One estimate for each",
        description="Leave it empty to take all rows together.",
    )
    size_classes: list[float] = Field(
        [],
        max_length=50,
        title="Size classes, divided at",
        description="Lengths such as 70, 150. Each group is estimated class by class.",
        json_schema_extra={"unit": "mm"},
    )


def estimate_panel(ctx: Context, survey_id: str, units: Units = "metric") -> Any:
    earlier = _earlier(estimates.list_estimates(ctx, survey_id))
    if not ctx.can(Permission.EDIT_SURVEYS):
        return earlier
    reading = surveys.get_reading(ctx, survey_id)
    ranked = suited(estimates.list_methods(ctx, reading.kind), Sample(reading.table, str(reading.kind)))
    if not ranked:
        return ui.section("Estimate", ui.muted("No method reads this kind of survey."))
    families: dict[str, list[dict[str, Any]]] = {}
    for method, lacking in ranked:
        label = f"{method.title} (needs {lacking})" if lacking else method.title
        family = "Not with this survey's columns" if lacking else method.family
        families.setdefault(family, []).append(
            {"value": method.name, "label": label, "disabled": bool(lacking)}
        )
    choices: Any = [{"group": family, "items": items} for family, items in families.items()]
    first = ranked[0][0]
    chooser = dmc.Select(
        id="estimate-method",
        label="Method",
        data=choices,
        value=first.name,
        allowDeselect=False,
        maw=460,
        maxDropdownHeight=380,
    )
    return ui.stack(
        ui.section(
            "Estimate",
            dcc.Store(id="estimate-survey", data=survey_id),
            chooser,
            ui.busy(_setup(ctx, first, reading.table, units), id="estimate-setup"),
            html.Div(id="estimate-problem"),
            ui.row(ui.button("Estimate", "estimate-start", icon="play", kind="primary")),
        ),
        earlier,
    )


def about(method: Method) -> Any:
    assumptions = html.Ul([html.Li(assumption) for assumption in method.assumptions])
    return ui.fold("What this method assumes", assumptions, ui.muted(f"Source: {method.source}"))


def _setup(ctx: Context, method: Method, table: pd.DataFrame, units: Units) -> list[Any]:
    survey = Sample(table, "")
    by = default_grouping(survey, method.by)
    columns = {
        name: name for name in dict.fromkeys([*by, *grouping_columns(table)]) if name not in method.across
    }
    grouping = ui.model_form(
        "estimate-grouping",
        Grouping,
        {"by": by},
        units=units,
        choices={"by": columns},
        omit=() if survey.has("length_mm") else ("size_classes",),
    )
    options = ui.model_form("estimate-options", method.options, units=units)
    return [
        ui.muted(method.question),
        grouping,
        *(_further(ctx, table) for table in method.tables),
        ui.fold("Options", options, open=bool(method.tables)) if method.options.model_fields else options,
        about(method),
    ]


def _table_id(part: str, name: Any) -> dict[str, Any]:
    return {"type": f"estimate-table-{part}", "name": name}


def _further(ctx: Context, table: FurtherTable) -> Any:
    saved: Any = [{"value": s.id, "label": s.name} for s in surveys.list_surveys(ctx) if s.kind == table.kind]
    chooser = dmc.Select(
        id=_table_id("survey", table.name),
        data=saved,
        placeholder="A saved survey",
        clearable=True,
        **ui.aria(label=table.title),
    )
    upload = dcc.Upload(
        ui.button(
            "Choose a file",
            _table_id("button", table.name),
            icon="upload",
            **ui.aria(label=f"Choose a file: {table.title}"),
        ),
        id=_table_id("file", table.name),
    )
    title = table.title if table.required else f"{table.title} (optional)"
    return html.Div(
        [
            html.Div(ui.term(title, table.description), className="hw-field-label"),
            ui.row(
                chooser if saved else None, upload, html.Span(id=_table_id("name", table.name), role="status")
            ),
        ],
        className="hw-field estimate-table",
    )


def _earlier(stored: list[estimates.StoredEstimate]) -> Any:
    rows = [
        [
            ui.link(find_method(estimate.method).title, f"{ADDRESS}/{estimate.id}"),
            ", ".join(estimate.request["by"] or [])
            or ("all rows" if estimate.request["by"] == [] else "default"),
            ui.moment(estimate.created_at),
            ui.badge(estimate.status, "good" if estimate.status == "done" else "plain"),
        ]
        for estimate in stored
    ]
    table = ui.table(["Method", "Groups", "Made", "Status"], rows, label="Estimates so far", tallest=360)
    return ui.section("Estimates so far", table) if rows else None


@callback(
    Output("estimate-setup", "children"),
    Output("estimate-problem", "children", allow_duplicate=True),
    Input("estimate-method", "value"),
    State("estimate-survey", "data"),
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def choose_method(ctx: Context, name: str, survey_id: str) -> tuple[Any, None]:
    return _setup(ctx, find_method(name), surveys.get_reading(ctx, survey_id).table, units()), None


@callback(
    Output(_table_id("name", MATCH), "children"),
    Input(_table_id("file", MATCH), "filename"),
    needs=Permission.EDIT_SURVEYS,
    prevent_initial_call=True,
)
def name_file(ctx: Context, filename: str) -> str:
    return filename


@callback(
    Output("estimate-problem", "children"),
    Input("estimate-start", "n_clicks"),
    State("estimate-survey", "data"),
    State("estimate-method", "value"),
    ui.form_values("estimate-grouping"),
    ui.form_values("estimate-options"),
    State(_table_id("survey", ALL), "id"),
    State(_table_id("survey", ALL), "value"),
    State(_table_id("file", ALL), "id"),
    State(_table_id("file", ALL), "filename"),
    State(_table_id("file", ALL), "contents"),
    needs=Permission.EDIT_SURVEYS,
    prevent_initial_call=True,
)
def start(
    ctx: Context, _clicks: int, survey_id: str, method: str, grouping: dict, options: dict, *further: list
) -> Any:
    clicked()
    source = estimates.TableSource
    tables = {
        place["name"]: source(survey_id=chosen) for place, chosen in zip(*further[:2], strict=True) if chosen
    }
    for place, filename, contents in zip(*further[2:], strict=True):
        if contents:
            tables[place["name"]] = source(base64=contents.partition(",")[2], file_name=filename[-255:])
    try:
        groups = Grouping.read(grouping).model_dump()
        stored = estimates.start(
            ctx, survey_id, estimates.Request(method=method, options=options, tables=tables, **groups)
        )
    except InputError as error:
        return ui.problem(error, find_method(method).options)
    go_to(f"{ADDRESS}/{stored.id}")
    return None
