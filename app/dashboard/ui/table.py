"""A table to read."""

import re
from collections.abc import Sequence
from typing import Any

from dash import html

from app.charts.numbers import MISSING, number
from app.dashboard.ui.basics import aria

FIGURE = re.compile(
    r"([Aa]t (most|least) |Over )?[<>+−±-]?\d[\d,.]*(e[-−+]\d+)?"  # A number,
    r"( ?%| points?| to .*| \(.*\)| ± .*)?|–"  # and what may follow it.
)


def table(head: Sequence[Any], rows: Sequence[Sequence[Any]], *, label: str, tallest: int = 0) -> html.Div:
    """Cells are text, numbers or components. Floats are rounded, and columns of figures align right.

    `label` names it for a screen reader. Past `tallest` pixels it scrolls. Keep it to a few hundred rows.
    """
    cells = [[_shown(value) for value in values] for values in rows]
    numeric = [
        place > 0 and all(isinstance(cell, str) and FIGURE.fullmatch(cell) for cell in column)
        for place, column in enumerate(zip(*cells, strict=True))
    ] or [False] * len(head)

    def line(cell: Any, values: Sequence[Any]) -> html.Tr:
        pairs = zip(values, numeric, strict=True)
        return html.Tr([cell(value, className="hw-number" if right else None) for value, right in pairs])

    body = [html.Thead(line(html.Th, head)), html.Tbody([line(html.Td, values) for values in cells])]
    return scrolling(html.Table(body, className="hw-table"), label, tallest)


def scrolling(children: Any, label: str, tallest: int = 0) -> html.Div:
    style = {"--tallest": f"{tallest}px"} if tallest else None
    return html.Div(
        children, className="hw-scroll", style=style, role="group", tabIndex=0, **aria(label=label)
    )


def _shown(value: Any) -> Any:
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return number(value)
    return str(value) if isinstance(value, int) else value
