"""Use in fishery: choose the study and population, see the before and after, and accept it."""

from typing import Any

import dash
from dash import ALL, Input, Output, State, dcc, html

from app.charts import declared
from app.charts.estimates import change_rows, outcome_rows
from app.charts.fit_units import chart_in, estimate_in
from app.charts.sentences import in_units
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, clientside, remember, units
from app.dashboard.estimates import steps, use_form
from app.dashboard.estimates.addresses import estimate_address
from app.dashboard.estimates.use_form import FORM, choice_id, select
from app.dashboard.estimates.view import MOST_ROWS, warnings_view
from app.dashboard.kept import Kept, as_kept, keep
from app.dashboard.page import Visit, address
from app.dashboard.ui.copyable import copyable
from app.dashboard.whereabouts import own_origin
from app.services import estimate_uses, estimates, studies
from app.services.context import Context, Permission
from app.services.estimate_steps import still_to_take
from app.services.estimate_uses import Comparison, UseRequest
from engine.errors import InputError
from engine.estimators import Estimate, find_method
from engine.estimators.declaration import Use
from engine.estimators.using import find_use

ESTIMATE, GROUP = State("estimate-id", "data"), State("use-group", "data")
HAND_OVER = (
    "Changing a study takes the manager role. Send a manager this link, which opens the same before and "
    "after for them to accept. To do it yourself, ask an administrator for that role."
)


def use_section(ctx: Context, visit: Visit, estimate_id: str, result: Estimate, group: int) -> Any:
    """An address that names a `use` opens on its before and after, if nothing is left to fill in.

    A `step` only chooses the use, since a new estimate should be read first.
    """
    listed = {study.id: study.name for study in studies.list_studies(ctx)}
    if not listed:
        action = ui.link_button("Go to Studies", "/studies")
        return ui.section("Use in fishery", ui.empty("There is no study yet", "Start one first.", action))
    stored = studies.get(ctx, visit.study_id if visit.study_id in listed else next(iter(listed)))
    uses = {use.name: use for use in find_method(result.method).uses}
    named = visit.query.get("use") or visit.query.get("step", "")
    use, kept = uses.get(named, next(iter(uses.values()))), Kept(visit)
    entries = use_form.starting_entries(stored.study, result, group, use, kept)
    ready = "use" in visit.query and (kept or not use.options.model_fields)
    comparison = _compared(ctx, estimate_id, stored.id, use, group, entries, visit.units) if ready else None
    choosers = [
        select("Study", "use-study", listed, stored.id),
        select("What to set", "use-way", {name: one.title for name, one in uses.items()}, use.name),
    ]
    setup = use_form.controls(stored.study, result, group, use, entries, visit.units)
    return ui.section(
        "Use in fishery",
        dcc.Store(id="use-group", data=group),
        dcc.Store(id="use-asked", data="use" in visit.query),
        html.Div(choosers, className="hw-fields estimate-choosers"),
        ui.busy([steps.own_study(ctx, stored), *setup], id="use-setup"),
        ui.row(ui.button("Show before and after", "use-preview", kind="primary", **ui.data(submit=""))),
        ui.busy(comparison, id="use-comparison", **ui.aria(live="polite")),
        id="use",
    )


def _compared(
    ctx: Context, estimate_id: str, study_id: str, use: Use, group: int, entries: dict[str, Any], units: Units
) -> Any:
    request = use_form.request(study_id, use.name, group, entries)
    try:
        comparison = estimate_uses.preview(ctx, estimate_id, request)
    except InputError as error:
        return ui.problem(error, use.options)
    if not comparison.changes:
        stored = studies.get(ctx, study_id)
        onward = steps.onward(ctx, stored, estimate_id, still_to_take(stored.study, use.name, []))
        return [ui.notice("The study already holds these values.", "good"), onward]
    if ctx.can(Permission.EDIT_STUDIES):
        accept = ui.row(ui.button("Use in fishery", "use-apply", icon="check", kind="primary"))
    else:
        link = estimate_address(estimate_id, study=study_id, use=use.name, group=group, kept=as_kept(entries))
        accept = ui.notice([html.P(HAND_OVER), copyable(own_origin(ctx) + link)])
    shown = dcc.Store(id="use-request", data=request.model_dump() | {"revision": comparison.revision})
    return [*_before_and_after(comparison, units), shown, html.Div(accept, id="use-outcome")]


def _before_and_after(comparison: Comparison, units: Units) -> list[Any]:
    changes = change_rows(comparison.changes[:MOST_ROWS], units)
    head = ["Today, under the current regulation", "Before", "After", "Change"]
    today = ui.table(head, outcome_rows(comparison.outcomes, units), label="Today")
    chart = comparison.chart and chart_in(comparison.chart, units)
    return [
        ui.table(["Parameter", "Before", "After"], changes, label="Before and after", tallest=420),
        ui.columns(today, ui.chart(declared.figure(chart), chart.title, height=260)) if chart else today,
        warnings_view([in_units(note, units) for note in comparison.notes]),
    ]


clientside("showUse", Output("use", "tabIndex"), Input("use-asked", "data"))
keep(Input(choice_id(ALL), "value"), ui.form_values(FORM, Input))


@callback(
    Output("use-setup", "children"),
    Input("use-study", "value"),
    Input("use-way", "value"),
    ESTIMATE,
    GROUP,
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def choose_way(ctx: Context, study_id: str, way: str, estimate_id: str, group: int) -> list[Any]:
    stored, result = studies.get(ctx, study_id), estimate_in(estimates.result(ctx, estimate_id), units())
    use = find_use(find_method(result.method), way)
    entries = use_form.starting_entries(stored.study, result, group, use, Kept())
    remember(study=study_id, use=way, kept=None)
    setup = use_form.controls(stored.study, result, group, use, entries, units())
    return [steps.own_study(ctx, stored), *setup]


@callback(
    Output("use-comparison", "children"),
    Input("use-preview", "n_clicks"),
    Input("use-study", "value"),
    Input("use-way", "value"),
    Input(choice_id(ALL), "value"),
    ui.form_values(FORM, Input),
    State(choice_id(ALL), "id"),
    ESTIMATE,
    GROUP,
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def preview(ctx: Context, clicks: int, study_id: str, way: str, *form: Any) -> Any:
    """Any change of the choices clears the comparison, so that what is accepted is what was shown."""
    values, options, ids, estimate_id, group = form
    if "use-preview.n_clicks" not in dash.ctx.triggered_prop_ids or not clicks:
        return None
    entries = {place["name"]: value for place, value in zip(ids, values, strict=True)} | {FORM: options}
    use = find_use(find_method(estimates.get(ctx, estimate_id).method), way)
    remember(study=study_id, use=way)
    return _compared(ctx, estimate_id, study_id, use, group, entries, units())


@callback(
    Output("use-outcome", "children"),
    Input("use-apply", "n_clicks"),
    State("use-request", "data"),
    ESTIMATE,
    needs=Permission.EDIT_STUDIES,
    prevent_initial_call=True,
)
def apply(ctx: Context, _clicks: int, request: dict[str, Any], estimate_id: str) -> Any:
    clicked()
    made = estimate_uses.apply(ctx, estimate_id, UseRequest(**request))
    stored = studies.get(ctx, made.study_id)
    remaining = still_to_take(stored.study, request["use"], made.outcomes)
    sources = ui.link("See the fishery", address("/fishery", study=stored.id))
    done = ui.notice(
        html.P([f"“{stored.name}” now uses this estimate, and cites the survey. ", sources]), "good"
    )
    return ui.stack(done, steps.onward(ctx, stored, estimate_id, remaining))
