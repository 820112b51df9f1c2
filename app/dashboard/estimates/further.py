"""The further tables that a method reads beside its survey: a saved survey, or a file."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback
from app.services import surveys
from app.services.context import Context, Permission
from app.services.estimates import TableSource
from engine.estimators import FurtherTable


def _id(part: str, name: Any) -> dict[str, Any]:
    return {"type": f"estimate-table-{part}", "name": name}


# What `chosen` reads, as a callback's last arguments.
STATES = (
    *(State(_id("survey", ALL), name) for name in ("id", "value")),
    *(State(_id("file", ALL), name) for name in ("id", "filename", "contents")),
)


def chooser(ctx: Context, table: FurtherTable, earlier: Any) -> html.Div:
    """`earlier` is this table's source in an estimate that is being made again. Files are not kept."""
    earlier = earlier if isinstance(earlier, dict) else {}
    saved: Any = [{"value": s.id, "label": s.name} for s in surveys.list_surveys(ctx) if s.kind == table.kind]
    select = dmc.Select(
        id=_id("survey", table.name),
        data=saved,
        value=earlier.get("survey_id"),
        placeholder="A saved survey",
        clearable=True,
        clearButtonProps=ui.aria(label=f"Clear {table.title}"),
        **ui.aria(label=table.title),
    )
    label = ui.aria(label=f"Choose a file: {table.title}")
    button = ui.button("Choose a file", _id("button", table.name), icon="upload", **label)
    was_a_file = earlier and not earlier.get("survey_id")
    status = ui.badge(f"Choose {earlier.get('file_name')} again", "warning") if was_a_file else None
    title = table.title if table.required else f"{table.title} (optional)"
    return html.Div(
        [
            html.Div(ui.term(title, table.description), className="hw-field-label"),
            ui.row(
                select if saved else None,
                dcc.Upload(button, id=_id("file", table.name)),
                html.Span(status, id=_id("name", table.name), role="status"),
            ),
        ],
        className="hw-field estimate-table",
    )


def chosen(*states: list[Any]) -> dict[str, TableSource]:
    """A file takes the place of a saved survey."""
    selects, files = zip(*states[:2], strict=True), zip(*states[2:], strict=True)
    return {place["name"]: TableSource(survey_id=survey) for place, survey in selects if survey} | {
        place["name"]: TableSource(base64=contents.partition(",")[2], file_name=name[-255:])
        for place, name, contents in files
        if contents
    }


@callback(
    Output(_id("name", MATCH), "children"),
    Input(_id("file", MATCH), "filename"),
    needs=Permission.EDIT_SURVEYS,
    prevent_initial_call=True,
)
def name_file(ctx: Context, filename: str) -> str:
    return filename
