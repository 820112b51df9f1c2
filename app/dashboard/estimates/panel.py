"""The panel under a saved survey: choose a method, set it up, and see the estimates made so far."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html
from pydantic import Field

from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, remember, units
from app.dashboard.estimates import further, steps
from app.dashboard.estimates.addresses import estimate_address, survey_address
from app.dashboard.estimates.view import about
from app.dashboard.kept import Kept, as_kept, keep
from app.dashboard.page import Visit
from app.services import estimates, studies, surveys
from app.services.context import Context, Permission
from app.services.estimates import StoredEstimate
from engine.errors import InputError
from engine.estimators import Method, Options, Sample, find_method
from engine.estimators.grouping import default_grouping, grouping_columns

GROUPING, OPTIONS = "estimate-grouping", "estimate-options"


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
        description="One length or several, with commas between. Each group is estimated class by class.",
        json_schema_extra={"unit": "mm"},
    )


def estimate_panel(ctx: Context, survey_id: str, visit: Visit) -> Any:
    ranked = steps.ranked_methods(ctx, survey_id)
    if not ranked:
        return ui.section("Estimate", ui.muted("No method reads this kind of survey."))
    method = next((one for one, _ in ranked if one.name == visit.query.get("method")), ranked[0][0])
    estimating = ui.section(
        "Estimate",
        dcc.Store(id="estimate-survey", data=survey_id),
        dcc.Store(id="estimate-step", data=visit.query.get("step")),
        _method_chooser(ranked, method),
        ui.busy(_setup(ctx, method, survey_id, visit.units, Kept(visit)), id="estimate-setup"),
        html.Div(id="estimate-problem"),
        ui.row(ui.button("Estimate", "estimate-start", icon="play", kind="primary", **ui.data(submit=""))),
    )
    checklist = visit.study_id and steps.checklist(ctx, studies.get(ctx, visit.study_id), survey_id, ranked)
    own = ui.stack(estimating, _earlier(estimates.list_estimates(ctx, survey_id)))
    return html.Div([own, checklist], className="estimate-panel") if checklist else own


def again_address(stored: StoredEstimate) -> str:
    """The panel, filled in as it was for this estimate."""
    request = stored.request
    grouping = {name: request[name] for name in Grouping.model_fields if request[name] is not None}
    entries = {GROUPING: grouping, OPTIONS: request["options"], "tables": request["tables"]}
    return survey_address(stored.survey_id, method=stored.method, kept=as_kept(entries))


def _method_chooser(ranked: list[tuple[Method, str]], chosen: Method) -> dmc.Select:
    families: dict[str, list[dict[str, Any]]] = {}
    for method, lacking in ranked:
        label = f"{method.title} (needs {lacking})" if lacking else method.title
        family = "Not with this survey's columns" if lacking else method.family
        item = {"value": method.name, "label": label, "disabled": bool(lacking)}
        families.setdefault(family, []).append(item)
    choices: Any = [{"group": family, "items": items} for family, items in families.items()]
    return dmc.Select(
        id="estimate-method",
        label="Method",
        data=choices,
        value=chosen.name,
        allowDeselect=False,
        maw=460,
        maxDropdownHeight=380,
    )


def _setup(ctx: Context, method: Method, survey_id: str, units: Units, kept: Kept) -> list[Any]:
    table, fields = surveys.get_reading(ctx, survey_id).table, method.options.model_fields
    survey = Sample(table, "")
    by = default_grouping(survey, method.by)
    columns = [name for name in dict.fromkeys([*by, *grouping_columns(table)]) if name not in method.across]
    grouping = ui.model_form(
        GROUPING,
        Grouping,
        {"by": by} | kept.form(GROUPING, Grouping.model_fields),
        units=units,
        choices={"by": {name: name for name in columns}},
        omit=["size_classes"] * (not survey.has("length_mm")) + ["by"] * (not columns),
    )
    options = ui.model_form(OPTIONS, method.options, kept.form(OPTIONS, fields), units=units)
    needed = bool(kept or method.tables) or any(field.is_required() for field in fields.values())
    tables = [further.chooser(ctx, one, kept.get("tables", {}).get(one.name)) for one in method.tables]
    return [
        ui.muted(method.question),
        grouping,
        ui.columns(*tables, least=230) if tables else None,
        ui.fold("Options", options, open=needed) if fields else options,
        about(method),
    ]


def _earlier(stored: list[StoredEstimate]) -> Any:
    def groups(by: list[str] | None) -> str:
        return "as usual" if by is None else ", ".join(by) or "all rows"

    rows = [
        [
            ui.link(find_method(estimate.method).title, estimate_address(estimate.id)),
            groups(estimate.request["by"]),
            ui.moment(estimate.created_at),
            ui.job_status(estimate.status),
        ]
        for estimate in stored
    ]
    table = ui.table(["Method", "Groups", "Made", "Status"], rows, label="Estimates so far", tallest=360)
    return ui.section("Estimates so far", table) if rows else None


keep(ui.form_values(GROUPING, Input), ui.form_values(OPTIONS, Input))


@callback(
    Output("estimate-setup", "children"),
    Output("estimate-problem", "children", allow_duplicate=True),
    Input("estimate-method", "value"),
    State("estimate-survey", "data"),
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def choose_method(ctx: Context, name: str, survey_id: str) -> tuple[Any, None]:
    remember(method=name, kept=None)
    return _setup(ctx, find_method(name), survey_id, units(), Kept()), None


@callback(
    Output("estimate-problem", "children"),
    Input("estimate-start", "n_clicks"),
    State("estimate-survey", "data"),
    State("estimate-step", "data"),
    State("estimate-method", "value"),
    ui.form_values(GROUPING),
    ui.form_values(OPTIONS),
    *further.STATES,
    needs=Permission.EDIT_SURVEYS,
    running=[(Output("estimate-start", "loading"), True, False)],
    prevent_initial_call=True,
)
def start(ctx: Context, _clicks: int, survey_id: str, step: str | None, method: str, *form: Any) -> Any:
    clicked()
    grouping, options, *tables = form
    try:
        groups = Grouping.read(grouping).model_dump()
    except InputError as error:
        return ui.problem(error, Grouping)
    try:
        request = estimates.Request(method=method, options=options, tables=further.chosen(*tables), **groups)
        go_to(estimate_address(estimates.start(ctx, survey_id, request).id, step=step))
    except InputError as error:
        return ui.problem(error, find_method(method).options)
    return None
