"""A saved survey: its estimates, its table, and how it was read."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, redraw
from app.dashboard.estimates.addresses import survey_address
from app.dashboard.estimates.panel import estimate_panel
from app.dashboard.page import Visit
from app.dashboard.pages.surveys import parts
from app.dashboard.pages.surveys.parts import EDIT, SURVEY, Preview
from app.intake.kinds import KINDS
from app.services import surveys
from app.services.context import Context
from app.services.surveys import Survey


def view(ctx: Context, survey: Survey, visit: Visit) -> list[Any]:
    preview = surveys.preview(ctx, survey.id)
    origin = f"{survey.file_name}, added {ui.moment(survey.created_at)} by {survey.created_by}"
    here = survey_address(survey.id)
    tab = "Data" if visit.query.get("tab") == "data" else "Estimates"
    return [
        ui.header(survey.name, origin, [ui.link_button("All surveys", "/surveys", icon="arrow-left")]),
        dcc.Store(id="surveys-id", data=survey.id),
        ui.lead(parts.summary(preview)),
        ui.tabs({"Estimates": here, "Data": f"{here}?tab=data"}, tab),
        *(_data(survey, preview) if tab == "Data" else _estimates(ctx, survey, preview, visit)),
    ]


def _estimates(ctx: Context, survey: Survey, preview: Preview, visit: Visit) -> list[Any]:
    picture = parts.plots(preview)
    return [
        estimate_panel(ctx, survey.id, visit),
        None if picture is None else ui.section(None, picture),
    ]


def _data(survey: Survey, preview: Preview) -> list[Any]:
    api = f"/api/v1/surveys/{survey.id}"
    downloads = [
        ui.download_link("Tidy CSV", f"{api}/export"),
        ui.download_link("Tidy Excel", f"{api}/export?format=xlsx"),
        ui.download_link("Original file", f"{api}/original"),
    ]
    warning = f"Delete {survey.name} with its file and its estimates? This cannot be undone."
    manage = [
        dmc.TextInput(id="surveys-new-name", label="Name", value=survey.name),
        ui.button("Rename", "surveys-rename", icon="pencil", **ui.data(submit="")),
        ui.button("Read again as a new survey", "surveys-again", icon="copy"),
        ui.button("Delete", "surveys-delete", icon="trash-2", confirm=warning),
    ]
    return [
        ui.section("The table", *parts.first_rows(preview), actions=downloads),
        _how_it_was_read(preview),
        ui.section("Manage", html.Div(manage, className="surveys-saving")),
    ]


def _how_it_was_read(preview: Preview) -> html.Section:
    roles = KINDS[preview["kind"]].roles
    columns = [
        [roles[role].label, header.replace(",", ", "), preview["units"].get(role, "")]
        for role, header in preview["mapping"].items()
    ]
    remarks = [
        *map(parts.remark_words, preview["doubts"]),
        *preview["notes"],
        *(assumption["text"] for assumption in preview["assumptions"]),
    ]
    return ui.section(
        "How it was read",
        ui.table(["Role", "Column of the file", "Unit in the file"], columns, label="Columns"),
        html.Ul([html.Li(remark) for remark in remarks], className="surveys-remarks") if remarks else None,
        parts.set_aside(preview),
    )


@callback(
    Input("surveys-rename", "n_clicks"),
    State("surveys-new-name", "value"),
    SURVEY,
    needs=EDIT,
    prevent_initial_call=True,
)
def rename(ctx: Context, _clicks: int, name: str, survey_id: str) -> None:
    clicked()
    surveys.rename(ctx, survey_id, name or "")
    redraw()


@callback(Input("surveys-again", "n_clicks"), SURVEY, needs=EDIT, prevent_initial_call=True)
def read_again(ctx: Context, _clicks: int, survey_id: str) -> None:
    clicked()
    go_to(survey_address(surveys.read_again(ctx, survey_id).id))


@callback(Input("surveys-delete", "n_clicks"), SURVEY, needs=EDIT, prevent_initial_call=True)
def delete(ctx: Context, _clicks: int, survey_id: str) -> None:
    clicked()
    surveys.delete(ctx, survey_id)
    go_to("/surveys")
