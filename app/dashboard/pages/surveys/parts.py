"""Pieces that the list, a draft and a saved survey share."""

import base64
from typing import Any

from dash import State, dcc, html

from app.charts.surveys import overview_figure
from app.dashboard import ui
from app.dashboard.callbacks import units
from app.intake.findings import Remark
from app.intake.kinds import FILE_ROW, KINDS
from app.services.context import Permission

SURVEY = State("surveys-id", "data")
EDIT = Permission.EDIT_SURVEYS

Preview = dict[str, Any]


def drop_zone(id: str, words: Any, limit_mb: int, small: bool = False) -> html.Div:
    """A place to drop a file or to choose one. static/js/surveys.js stops a file that is over the limit."""
    inside = html.Button([ui.icon("upload"), words], type="button", className="surveys-drop")
    classes = "surveys-zone surveys-small" if small else "surveys-zone"
    upload = dcc.Upload(inside, id=id, className_active="surveys-over", style_active={})
    return html.Div(upload, className=classes, **ui.data(limit=str(limit_mb)))


def dropped_bytes(contents: str) -> bytes:
    return base64.b64decode(contents.partition(",")[2])


def plots(preview: Preview) -> Any:
    charts = [
        ui.chart(overview_figure(plot, units()), plot["title"], height=280) for plot in preview["plots"]
    ]
    return ui.columns(*charts, least=340) if charts else None


def _cell(value: Any) -> str | None:
    return None if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def rows_table(preview: Preview, which: str, label: str) -> html.Div:
    """Rows of the tidy table, each with its number in the file. Empty columns are left out."""
    rows, names = preview[which], preview["columns"]
    order = sorted(range(len(names)), key=lambda place: names[place] != FILE_ROW)
    shown = [place for place in order if any(row[place] is not None for row in rows)][:40]
    head = ["Row" if names[place] == FILE_ROW else names[place] for place in shown]
    table = ui.table(
        head, [[_cell(row[place]) for place in shown] for row in rows[:50]], label=label, tallest=380
    )
    return html.Div(table, className="surveys-rows")


def first_rows(preview: Preview) -> list[Any]:
    shown = min(50, preview["rows"])
    caption = f"The first {shown} of {preview['rows']:,} rows. " if shown < preview["rows"] else ""
    return [
        rows_table(preview, "first_rows", "First rows"),
        ui.muted(f"{caption}“Row” is the row in your file."),
    ]


def set_aside(preview: Preview) -> Any:
    remarks = sorted((Remark(**remark) for remark in preview["set_aside"]), key=lambda remark: remark.routine)
    rows = [[remark.text, f"{remark.count:,}", remark.where] for remark in remarks]
    return ui.table(["Why", "Rows", "Where"], rows, label="Rows set aside") if rows else None


def remark_words(remark: dict[str, Any]) -> str:
    return f"{remark['text']} ({Remark(**remark).where})."


def summary(preview: Preview) -> str:
    """One sentence on what was read."""
    if questions := len(preview["questions"]):
        return (
            f"{'One point needs' if questions == 1 else f'{questions} points need'} your answer before "
            "this file can be used."
        )
    counts = [
        f"{len(values)}{' or more' if len(values) >= 40 else ''} {plural if len(values) > 1 else name}"
        for name, plural in (("site", "sites"), ("species", "species"), ("location", "locations"))
        if (values := preview["values"].get(name))
    ]
    rows = f"{preview['rows']:,} row{'s' * (preview['rows'] != 1)}"
    return f"{KINDS[preview['kind']].title}: {', '.join([rows, *counts])}."
