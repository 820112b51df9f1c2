"""What the tabs of the Decision page share."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.charts.decision.parts import Chart, Table
from app.dashboard import ui
from app.dashboard.editor.session import draft_of
from app.dashboard.ui.table import FIGURE, scrolling
from app.services import drafts, studies
from app.services.context import Context
from engine.errors import InputError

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
            swatch = ui.swatch(colours[text]) if colours and text in colours else None
            return html.Th([swatch, text], scope="row", className=styles[0])
        value, _, error = (
            text.partition(" ") if figures[place] and " to " not in text.partition("(")[0] else (text, "", "")
        )
        return html.Td(value, className=styles[place], **ui.data(note=error))

    head = [html.Th(words, className=style) for words, style in zip(shown.head, styles, strict=False)]
    head += [html.Th("Add to the study")] * bool(last)
    body = [
        html.Tr([*(cell(*one) for one in enumerate(row)), *map(html.Td, last[at : at + 1])])
        for at, row in enumerate(rows)
    ]
    parts = [html.Thead(html.Tr(head)), html.Tbody(body)]
    return scrolling(
        html.Table(parts, className=f"hw-table decision-table{' decision-proposals' * bool(last)}"),
        shown.title,
    )


def titled(shown: Table, help: str = "", **settings: Any) -> list[Any]:
    return [
        html.H3(ui.term(shown.title, help)),
        ui.muted(shown.about) if shown.about else None,
        table(shown, **settings),
    ]


def select(id: Any, label: str, options: Mapping[str, str], value: str | None) -> Any:
    data: Any = [{"value": one, "label": words} for one, words in options.items()]
    return dmc.Select(id=id, label=label, data=data, value=value, allowDeselect=False, size="xs")


def saved_study(ctx: Context, draft: dict[str, Any]) -> str:
    """The id of the study in the form, once all of its edits are stored."""
    if drafts.study_of(ctx, draft_of(draft)) != studies.get(ctx, draft["study"]).study:
        raise InputError(
            "Some edits are not saved, so this would leave them out.", "Save or discard them first."
        )
    return draft["study"]
