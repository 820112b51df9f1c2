"""One estimate: its groups, the chosen group's fit, and its way into a fishery."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from app.charts.estimates import headline, overview
from app.charts.sentences import in_units
from app.charts.units import Units, shown
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify, redraw
from app.dashboard.estimates.panel import ADDRESS, about
from app.dashboard.estimates.use import use_section
from app.dashboard.estimates.view import MOST_ROWS, cut_short, figures, fit_view, warnings_view
from app.dashboard.page import Page, Visit, address
from app.services import estimates, surveys
from app.services.context import Context, Permission
from app.store.models.jobs import UNFINISHED, Status
from engine.estimators import Estimate, find_method


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored = estimates.get(ctx, visit.parts[0] if visit.parts else "")
    method, survey = find_method(stored.method), surveys.get(ctx, stored.survey_id)
    back = ui.link_button("Back to the survey", f"/surveys/{stored.survey_id}", icon="arrow-left")
    downloads = [
        ui.download_link(label, f"/api/v1/estimates/{stored.id}/export?format={format}")
        for label, format in (("CSV", "csv"), ("Excel", "xlsx"))
        if stored.status == Status.DONE
    ]
    delete = ui.button(
        "Delete", "estimate-delete", icon="trash-2", kind="quiet", confirm="Delete this estimate?"
    )
    top = [
        ui.header(method.title, f"{method.question} From {survey.name}.", [back, *downloads, delete]),
        dcc.Store(id="estimate-id", data=stored.id),
    ]
    if stored.status in UNFINISHED:
        return [*top, ui.section(None, ui.job_progress("estimate", stored.id, "Estimating"))]
    if stored.status != Status.DONE:
        return [*top, ui.notice(stored.error or "This estimate was cancelled.", "error"), about(method)]

    result = estimates.result(ctx, stored.id)
    group = _chosen_group(result, visit.query.get("group", ""))
    fit, several = result.fits[group], len(result.fits) > 1
    general = warnings_view([*result.survey_warnings, *map(str, result.set_aside)])
    view = fit_view(fit, visit.units)
    return [
        *top,
        ui.section(
            None,
            ui.lead(in_units(result.sentence, visit.units)),
            general,
            *_groups(result, stored.id, visit.units),
        )
        if several
        else None,
        ui.section(
            fit.name or None,
            _group_chooser(result, group) if several else None,
            view[0],
            None if several else general,
            *view[1:],
            _settings(result),
            about(method),
        ),
        use_section(ctx, visit, result, group) if method.uses and not fit.failure else None,
    ]


def _chosen_group(result: Estimate, asked: str) -> int:
    """The one in the address, or else the first that has a full answer."""
    if asked.isdecimal() and int(asked) < len(result.fits):
        return int(asked)
    return next((place for place, _, value in headline(result) if value.upper is not None), 0)


def _groups(result: Estimate, estimate_id: str, units: Units) -> list[Any]:
    firsts = headline(result)

    def link(place: int, name: str) -> Any:
        return ui.link(name, address(f"{ADDRESS}/{estimate_id}", group=place))

    if not firsts or any(value.at for _, _, value in firsts):  # No one value stands for such a group.
        told = [
            [link(place, name), in_units(result.fits[place].sentence, units)] for place, name, _ in firsts
        ]
        return [
            ui.table(["Group", "Result"], told[:MOST_ROWS], label="Groups", tallest=400),
            cut_short(len(told)),
        ]
    sample = next((value for _, _, value in firsts if value.value is not None), firsts[0][2])
    unit = shown(sample.unit, units).unit
    rows = [
        [
            link(place, name),
            *figures(value, units),
            (result.fits[place].warnings or [""])[0],
        ]
        for place, name, value in firsts[:MOST_ROWS]
    ]
    head = ["Group", f"{sample.label} ({unit})" if unit else sample.label, "95% interval", "Warning"]
    if not any(row[-1] for row in rows):
        head, *rows = (row[:-1] for row in (head, *rows))
    drawn = overview(result, units)
    listing = ui.table(head, rows, label="Groups", tallest=max(drawn[1] + 60 if drawn else 0, 400))
    table = ui.stack(listing, cut_short(len(firsts)))
    if not drawn:
        return [table]
    caption = "Lines are 95% intervals. A hollow arrow has no upper limit."
    return [
        ui.columns(ui.chart(drawn[0], f"{sample.label} by group", caption=caption, height=drawn[1]), table)
    ]


def _group_chooser(result: Estimate, group: int) -> Any:
    choices: Any = [{"value": str(place), "label": fit.name} for place, fit in enumerate(result.fits)]
    return dmc.Select(
        id="estimate-group",
        label="Group shown",
        data=choices,
        value=str(group),
        searchable=True,
        allowDeselect=False,
        limit=100,
        maw=460,
    )


def _settings(result: Estimate) -> Any:
    fields = find_method(result.method).options.model_fields
    given = {
        name: value
        for name, value in result.options.items()
        if name in fields and value not in (None, "", [])
    }
    rows = [
        [fields[name].title or name, ", ".join(map(str, v)) if isinstance(v, list) else v]
        for name, v in given.items()
    ]
    set_aside = [
        html.P(f"{note} The first: row {', '.join(map(str, note.examples))}.") for note in result.set_aside
    ]
    options = ui.table(["Option", "Value"], rows, label="Options used") if rows else None
    return ui.fold("Options used, and rows set aside", options, *set_aside) if rows or set_aside else None


@callback(ui.job_finished("estimate"), needs=Permission.READ_SURVEYS, prevent_initial_call=True)
def show_result(ctx: Context, _jobs: list[str]) -> None:
    ui.finished_job()
    redraw()


@callback(
    Input("estimate-group", "value"),
    State("estimate-id", "data"),
    needs=Permission.READ_SURVEYS,
    prevent_initial_call=True,
)
def choose_group(ctx: Context, group: str, estimate_id: str) -> None:
    go_to(address(f"{ADDRESS}/{estimate_id}", group=group))


@callback(
    Input("estimate-delete", "n_clicks"),
    State("estimate-id", "data"),
    needs=Permission.EDIT_SURVEYS,
    prevent_initial_call=True,
)
def delete(ctx: Context, _clicks: int, estimate_id: str) -> None:
    clicked()
    survey_id = estimates.get(ctx, estimate_id).survey_id
    estimates.delete(ctx, estimate_id)
    notify("The estimate was deleted.")
    go_to(f"/surveys/{survey_id}")


page = Page(ADDRESS, "Surveys", layout, needs=Permission.READ_SURVEYS)
