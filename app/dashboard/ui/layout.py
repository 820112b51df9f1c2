"""How a page is arranged."""

from collections.abc import Sequence
from typing import Any

from dash import html

from app.dashboard.ui.basics import term


def header(title: str, question: str = "", actions: Sequence[Any] = ()) -> html.Div:
    words = html.Div([html.H1(title), html.P(question) if question else None])
    return html.Div([words, row(*actions) if actions else None], className="hw-header")


def lead(sentence: Any) -> html.P:
    """The one plain sentence that a result opens with."""
    return html.P(sentence, className="hw-lead")


def muted(text: Any) -> html.P:
    return html.P(text, className="hw-muted")


def section(
    title: Any, *children: Any, help: str = "", actions: Sequence[Any] = (), **props: Any
) -> html.Section:
    """A card. With no title it has no heading."""
    heading = [html.H2(term(title, help)), row(*actions) if actions else None]
    head = html.Div(heading, className="hw-section-head") if title else None
    return html.Section([head, *children], className="hw-section", **props)


def fold(title: Any, *children: Any, open: bool = False) -> html.Details:
    """What most readers can leave closed, such as expert settings."""
    return html.Details([html.Summary(title), stack(*children)], className="hw-fold", open=open)


def row(*children: Any, **props: Any) -> html.Div:
    return html.Div(list(children), className="hw-row", **props)


def stack(*children: Any, **props: Any) -> html.Div:
    return html.Div(list(children), className="hw-stack", **props)


def columns(*children: Any, least: int = 420) -> html.Div:
    """As many equal columns, each at least `least` pixels wide, as there is room for."""
    return html.Div(list(children), className="hw-columns", style={"--least": f"{least}px"})


def split(controls: Any, results: Any) -> html.Div:
    """Controls on the left and results on the right; one above the other on a narrow screen."""
    return html.Div([controls, results], className="hw-split")
