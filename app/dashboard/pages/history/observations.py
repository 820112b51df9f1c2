"""Adding observations to a fit: from a saved survey, a file or a pasted table."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, units
from app.dashboard.page import STUDY
from app.dashboard.pages.history import form
from app.dashboard.pages.surveys.parts import dropped_bytes
from app.services import history, surveys
from app.services.context import Context, Permission
from engine.decision.calibration.request import SURVEY_KINDS, Reading

_EXAMPLE = "year,population,value\n2019,bull,140\n2020,bull,155\n2021,bull,118"


def section(ctx: Context) -> Any:
    saved: Any = [
        {"value": s.id, "label": s.name} for s in surveys.list_surveys(ctx) if s.kind in SURVEY_KINDS
    ]
    survey = dmc.Select(
        id="history-survey",
        label="From a saved survey",
        data=saved,
        disabled=not saved,
        maw=460,
        placeholder="Choose one" if saved else "No counts, or catch and effort, are saved",
    )
    upload = dcc.Upload(
        html.Button([ui.icon("upload"), "Choose a file"], className="hw-link-button"), id="history-file"
    )
    typed = dmc.Textarea(
        id="history-text",
        label="Or paste a table",
        placeholder=_EXAMPLE,
        autosize=True,
        minRows=4,
        maxRows=10,
        maw=460,
    )
    return ui.section(
        "Observations",
        ui.muted(
            "Abundance, redds or catch rates over the years. Each table that you add gives one or more "
            "series."
        ),
        ui.columns(
            ui.stack(survey, ui.row(upload, ui.download_link("Example file", "/api/v1/survey-samples/past"))),
            ui.stack(typed, ui.row(ui.button("Add this table", "history-add-text"))),
            least=300,
        ),
        html.Div(id="history-notes"),
        help="A table needs the columns year and value. It may also have population, area, series, measure, "
        "scale, and cv or se.",
    )


@callback(
    Output("history-form", "children", allow_duplicate=True),
    Output("history-notes", "children"),
    Output("history-file", "contents"),
    Input("history-survey", "value"),
    Input("history-file", "contents"),
    Input("history-add-text", "n_clicks"),
    State("history-file", "filename"),
    State("history-text", "value"),
    ui.form_values(form.FORM),
    STUDY,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def add_series(
    ctx: Context, survey_id: str, file: str, _clicks: int, name: str, text: str, values: dict, study_id: str
) -> tuple[Any, Any, None]:
    """The upload is emptied, so that a file can be mended and chosen again."""
    source = clicked()
    if source == "history-survey":
        found = history.read_survey(ctx, study_id, survey_id, Reading())
    elif source == "history-file":
        found = history.read_file(ctx, study_id, dropped_bytes(file), name, Reading())
    else:
        found = history.read_file(
            ctx, study_id, (text or "").encode(errors="replace"), "table.csv", Reading()
        )
    new = [
        series for series in (each.model_dump() for each in found.series) if series not in values["series"]
    ]
    notes = ui.notice([html.P(note) for note in found.notes[:12]], "warning") if found.notes else None
    return form.sections(ctx, study_id, values | {"series": [*values["series"], *new]}, units()), notes, None
