"""The list of surveys, and the ways to add one."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html
from dash.exceptions import PreventUpdate

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to
from app.dashboard.estimates.addresses import survey_address
from app.dashboard.pages.surveys.parts import EDIT, drop_zone, dropped_bytes
from app.intake.kinds import KINDS
from app.services import survey_files, surveys
from app.services.context import Context
from app.services.surveys import Survey
from engine.errors import InputError
from engine.estimators.wording import counted


def view(ctx: Context) -> list[Any]:
    saved, drafts = surveys.list_surveys(ctx), surveys.list_surveys(ctx, saved=False)
    nothing = ui.empty(
        "No surveys yet", "Drop a field file above, or try one of the samples.", icon="clipboard-list"
    )
    return [
        ui.header("Surveys", "What does my field data say, and can I use it?"),
        ui.columns(_add(ctx), _samples(ctx), least=380),
        ui.section("Not saved yet", _table(drafts, "Surveys not saved yet")) if drafts else None,
        ui.section("Saved surveys", _table(saved, "Saved surveys") if saved else nothing),
        ui.fold("Templates for each kind of survey", _templates(ctx)),
    ]


def _add(ctx: Context) -> html.Section:
    limit = surveys.upload_limit_mb(ctx)
    words = [
        html.Strong("Drop a field file here, or choose one"),
        html.Span(f"CSV, text, Excel, ODS or MARK .inp, as it is, up to {limit} MB"),
    ]
    pasted = dmc.Textarea(
        id="surveys-pasted", label="Cells, with their header row", minRows=5, maxRows=12, autosize=True
    )
    return ui.section(
        "Add a survey",
        ui.busy([drop_zone("surveys-file", html.Span(words), limit), html.Div(id="surveys-refusal")]),
        ui.fold(
            "Or paste cells from a spreadsheet",
            pasted,
            ui.row(ui.button("Read these cells", "surveys-paste")),
        ),
    )


def _samples(ctx: Context) -> html.Section:
    items = [
        html.Li(
            [
                ui.button(sample.title, {"type": "surveys-sample", "name": name}, size="xs")
                if sample.is_survey
                else ui.download_link(sample.title, f"/api/v1/survey-samples/{name}"),
                ui.muted(sample.description),
            ]
        )
        for name, sample in survey_files.samples(ctx).items()
    ]
    first, more = (html.Ul(part, className="surveys-samples") for part in (items[:4], items[4:]))
    return ui.section(
        ["Try a sample ", ui.badge("simulated")], first, ui.fold("Tags, recruitment and history", more)
    )


def _table(listed: list[Survey], label: str) -> html.Div:
    def row(survey: Survey) -> list[Any]:
        holds = f"{KINDS[survey.kind].title}, {counted(survey.rows or 0, 'row')}" if survey.kind else ""
        name = html.Div([ui.link(survey.name, survey_address(survey.id)), ui.muted(holds)])
        return [name, html.Div([ui.moment(survey.created_at), ui.muted(survey.created_by)])]

    return ui.table(["Survey", "Added"], [row(survey) for survey in listed], label=label, tallest=640)


def _templates(ctx: Context) -> html.Section:
    def link(kind: str, label: str, format: str) -> html.A:
        href = f"/api/v1/survey-kinds/{kind}/template?format={format}"
        return html.A(label, href=href, download="", **ui.aria(label=f"{label} template for {kind}"))

    rows = [
        [
            kind.title,
            kind.row_is.capitalize(),
            ui.row(link(kind.name, "Excel", "xlsx"), link(kind.name, "CSV", "csv")),
        ]
        for kind in survey_files.kinds(ctx)
    ]
    note = ui.muted(
        "Your own layout is usually read as it is. The rows in a template are made up: type over them."
    )
    return ui.section(None, note, ui.table(["Kind", "A row is", "Template"], rows, label="Templates"))


def _open(ctx: Context, data: bytes, name: str) -> Any:
    try:
        go_to(survey_address(surveys.upload(ctx, data, name).id))
    except InputError as error:
        return ui.problem(error)
    return None


@callback(
    Output("surveys-refusal", "children"),
    Output("surveys-file", "contents"),
    Input("surveys-file", "contents"),
    State("surveys-file", "filename"),
    needs=EDIT,
    prevent_initial_call=True,
)
def upload(ctx: Context, contents: str | None, name: str) -> tuple[Any, None]:
    """Empties the drop zone, so that the same file can be dropped again once it is mended."""
    if contents is None:
        raise PreventUpdate
    return _open(ctx, dropped_bytes(contents), name), None


@callback(
    Output("surveys-refusal", "children", allow_duplicate=True),
    Input("surveys-paste", "n_clicks"),
    State("surveys-pasted", "value"),
    needs=EDIT,
    prevent_initial_call=True,
)
def paste(ctx: Context, _clicks: int, text: str | None) -> Any:
    clicked()
    if not (text or "").strip():
        raise InputError(
            "Nothing has been pasted.", "Copy the cells with their header row, and paste them here."
        )
    return _open(ctx, (text or "").encode(errors="replace"), "Pasted cells.txt")


@callback(Input({"type": "surveys-sample", "name": ALL}, "n_clicks"), needs=EDIT, prevent_initial_call=True)
def try_sample(ctx: Context, _clicks: list[int]) -> None:
    go_to(survey_address(survey_files.upload_sample(ctx, clicked()["name"]).id))
