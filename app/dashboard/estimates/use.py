"""Use in fishery: choose the study and population, see the before and after, and accept it."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from app.charts import declared, numbers
from app.charts.sentences import in_units
from app.charts.units import Units, quantity
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, units
from app.dashboard.estimates.view import MOST_ROWS
from app.dashboard.page import Visit, address
from app.services import estimate_uses, estimates, studies
from app.services.context import Context, Permission
from app.services.estimate_uses import Comparison, UseRequest
from engine.errors import InputError
from engine.estimators import Estimate, Options, find_method
from engine.estimators.using import find_use, groups_like, likely_population
from engine.study import Study


def _choice(name: Any) -> dict[str, Any]:
    return {"type": "use-choice", "name": name}


def _select(label: str, id: Any, choices: dict[str, str], value: str | None, **props: Any) -> Any:
    options: Any = [{"value": key, "label": text} for key, text in choices.items()]
    return dmc.Select(id=id, label=label, data=options, value=value, allowDeselect=False, **props)


def use_section(ctx: Context, visit: Visit, result: Estimate, group: int) -> Any:
    listed = {study.id: study.name for study in studies.list_studies(ctx)}
    if not listed:
        action = ui.link_button("Go to Studies", "/studies")
        return ui.section(
            "Use in fishery", ui.empty("There is no study yet", "Start one, then come back.", action)
        )
    study_id = visit.study_id if visit.study_id in listed else next(iter(listed))
    ways = {use.name: use.title for use in find_method(result.method).uses}
    choosers = [
        _select("Study", "use-study", listed, study_id),
        _select("What to set", "use-way", ways, next(iter(ways))),
    ]
    setup = _setup(studies.get(ctx, str(study_id)).study, result, group, None, visit.units)
    return ui.section(
        "Use in fishery",
        dcc.Store(id="use-group", data=group),
        html.Div(choosers, className="hw-fields"),
        ui.busy(setup, id="use-setup"),
        ui.row(ui.button("Show before and after", "use-preview", kind="primary")),
        ui.busy(id="use-comparison", **ui.aria(live="polite")),
    )


def _setup(study: Study, result: Estimate, group: int, way: str | None, units: Units) -> list[Any]:
    use, fit = find_use(find_method(result.method), way), result.fits[group]
    fields = []
    if use.needs_population:
        names = {name: name for name in study.fishery.population_names}
        fields.append(_select("Population", _choice("population"), names, likely_population(study, fit)))
    if fit.convergence and not fit.convergence.converged:
        why = "The fit did not converge. The study will record your reason."
        fields.append(dmc.TextInput(id=_choice("override"), label="Reason to use it anyway", description=why))
    groups = None
    if use.several_groups and len(result.fits) > 1:
        options: Any = [{"value": str(place), "label": each.name} for place, each in enumerate(result.fits)]
        groups = dmc.MultiSelect(
            id=_choice("groups"),
            label="Groups to use",
            description="To begin with, every site of the same year and kind of fish as the one above.",
            data=options,
            value=[str(place) for place in groups_like(result, group)],
            searchable=True,
            limit=100,
        )
    choices = _named_choices(study, use.options)
    start = {"area": study.fishery.area_names[0]} if "area" in choices and len(choices["area"]) == 1 else {}
    form = ui.model_form("use-options", use.options, start, units=units, choices=choices)
    return [
        ui.muted(use.description),
        html.Div(fields, className="hw-fields") if fields else None,
        groups,
        form,
    ]


def _named_choices(study: Study, options: type[Options]) -> dict[str, dict[str, str]]:
    """The study's own names, for the options that take one."""
    fishery = study.fishery
    known = {
        "areas": fishery.area_names,
        "seasons": fishery.season_names,
        "populations": fishery.population_names,
    }
    extras = {name: field.json_schema_extra for name, field in options.model_fields.items()}
    wanted = {name: str(extra.get("names")) for name, extra in extras.items() if isinstance(extra, dict)}
    return {name: {one: one for one in known[names]} for name, names in wanted.items() if names in known}


def comparison_view(comparison: Comparison, units: Units) -> list[Any]:
    changes = [
        [c.label, in_units(c.before, units), in_units(c.after, units)] for c in comparison.changes[:MOST_ROWS]
    ]
    outcomes = [
        [
            f"{outcome.label}, {outcome.population}",
            quantity(outcome.before, outcome.unit, units),
            quantity(outcome.after, outcome.unit, units),
            numbers.change(outcome.after / outcome.before - 1 if outcome.before else None),
        ]
        for outcome in comparison.outcomes
    ]
    today = ui.table(
        ["Today, under the current regulation", "Before", "After", "Change"], outcomes, label="Today"
    )
    chart = comparison.chart and ui.chart(
        declared.figure(comparison.chart, units), comparison.chart.title, height=260
    )
    return [
        ui.table(["Parameter", "Before", "After"], changes, label="Before and after", tallest=420),
        ui.notice([html.P(in_units(note, units)) for note in comparison.notes], "warning")
        if comparison.notes
        else None,
        ui.columns(today, chart) if chart else today,
    ]


@callback(
    Output("use-setup", "children"),
    Input("use-study", "value"),
    Input("use-way", "value"),
    State("estimate-id", "data"),
    State("use-group", "data"),
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def choose_way(ctx: Context, study_id: str, way: str, estimate_id: str, group: int) -> list[Any]:
    return _setup(studies.get(ctx, study_id).study, estimates.result(ctx, estimate_id), group, way, units())


@callback(
    Output("use-comparison", "children"),
    Input("use-preview", "n_clicks"),
    Input("use-study", "value"),
    Input("use-way", "value"),
    Input(_choice(ALL), "value"),
    ui.form_values("use-options", Input),
    State(_choice(ALL), "id"),
    State("estimate-id", "data"),
    State("use-group", "data"),
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def preview(
    ctx: Context,
    _clicks: int,
    study_id: str,
    way: str,
    values: list,
    options: dict,
    ids: list,
    estimate_id: str,
    group: int,
) -> Any:
    """Any change of the choices clears the comparison, so that what is accepted is what was shown."""
    if "use-preview.n_clicks" not in dash.ctx.triggered_prop_ids or not _clicks:
        return None
    chosen = {place["name"]: value for place, value in zip(ids, values, strict=True)}
    request = UseRequest(
        study_id=study_id,
        use=way,
        population=chosen.get("population"),
        groups=chosen.get("groups", [group]),
        options={name: value for name, value in options.items() if value not in ("", None)},
        override=(chosen.get("override") or "")[:500],
    )
    try:
        comparison = estimate_uses.preview(ctx, estimate_id, request)
    except InputError as error:
        return ui.problem(error, find_use(find_method(estimates.get(ctx, estimate_id).method), way).options)
    if not comparison.changes:
        return ui.notice("The study already holds these values.", "good")
    allowed = ctx.can(Permission.EDIT_STUDIES)
    accept = ui.row(
        ui.button("Use in fishery", "use-apply", icon="check", kind="primary", disabled=not allowed),
        None if allowed else ui.muted("Changing a study takes a manager. Send one the address of this page."),
    )
    shown = dcc.Store(id="use-request", data=request.model_dump() | {"revision": comparison.revision})
    return [*comparison_view(comparison, units()), shown, html.Div(accept, id="use-outcome")]


@callback(
    Output("use-outcome", "children"),
    Input("use-apply", "n_clicks"),
    State("use-request", "data"),
    State("estimate-id", "data"),
    needs=Permission.EDIT_STUDIES,
    prevent_initial_call=True,
)
def apply(ctx: Context, _clicks: int, request: dict[str, Any], estimate_id: str) -> Any:
    clicked()
    study = studies.get(ctx, estimate_uses.apply(ctx, estimate_id, UseRequest(**request)).study_id)
    links = ui.row(
        ui.link_button("Compare regulations", address("/regulations", study=study.id), primary=True),
        ui.link_button("See the fishery", address("/fishery", study=study.id)),
    )
    return ui.stack(ui.notice(f"“{study.name}” now uses this estimate, and cites the survey.", "good"), links)
