"""The charts and tables of a tool's account, on the page."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from app.charts.decision.parts import Chart, Table
from app.dashboard import ui
from app.dashboard.results.tables import column_head
from app.dashboard.ui.table import FIGURE, scrolling

_NOTED = re.compile(r"^\S+ [±(]")
_MOST_UNSCROLLED = 12
_LONG = 28  # A column with longer words than this is given room.


def chart(drawn: Chart, id: Any = None) -> html.Figure:
    return ui.chart(drawn.figure, drawn.title, caption=drawn.caption, height=drawn.height, id=id)


def table(
    shown: Table,
    *,
    colours: Mapping[str, str] | None = None,
    last: Sequence[Any] = (),
    most: int = 200,
) -> html.Div:
    """Errors go under their figures. `colours` marks regulations, and `last` ends each row with a control."""
    rows = shown.rows[:most]
    columns = list(zip(*rows, strict=True))
    figures = [all(FIGURE.fullmatch(cell.partition(" ± ")[0]) for cell in column) for column in columns]
    styles = [
        "hw-number" if right and place else "decision-words" if max(map(len, column)) > _LONG else None
        for place, (right, column) in enumerate(zip(figures, columns, strict=True))
    ]

    def cell(place: int, text: str) -> Any:
        if place == 0:
            name = ui.coloured(text, colours[text]) if colours and text in colours else text
            return html.Th(name, scope="row", className=styles[0])
        if not figures[place]:
            return html.Td(ui.unbroken(text), className=styles[place])
        value, _, error = text.partition(" ") if _NOTED.search(text) else (text, "", "")
        return html.Td(value, className=styles[place], **ui.data(note=error))

    head = [column_head(words, style) for words, style in zip(shown.head, styles, strict=False)]
    head += [html.Th("Add to the study")] * bool(last)
    body = [
        html.Tr([*(cell(*one) for one in enumerate(row)), *map(html.Td, last[at : at + 1])])
        for at, row in enumerate(rows)
    ]
    parts = [html.Thead(html.Tr(head)), html.Tbody(body)]
    return scrolling(
        html.Table(parts, className=f"hw-table decision-table{' decision-proposals' * bool(last)}"),
        shown.title,
        tallest=640 if len(rows) > _MOST_UNSCROLLED else 0,
    )


def titled(shown: Table, help: str = "", **settings: Any) -> list[Any]:
    return [
        html.H3(ui.term(shown.title, help)),
        ui.muted(shown.about) if shown.about else None,
        table(shown, **settings),
    ]
