"""What a page shows when it has nothing, is waiting, or has something to say."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import html
from pydantic import BaseModel

from app.dashboard.ui import basics
from app.dashboard.ui.basics import Tone
from engine.errors import InputError

ICONS = {"good": "check", "warning": "triangle-alert", "error": "triangle-alert"}


def empty(title: str, text: str = "", action: Any = None, icon: str = "fish") -> html.Div:
    """Says that nothing is here yet, and offers the next step."""
    return html.Div([basics.icon(icon), html.Strong(title), html.P(text), action], className="hw-empty")


def busy(children: Any = None, **props: Any) -> html.Div:
    """Fades while a callback is slow to replace it, or anything inside it."""
    return html.Div(children, className="hw-busy hw-stack", **props)


def notice(children: Any, tone: Tone = "info") -> html.Div:
    return html.Div(
        [basics.icon(ICONS.get(tone, "info")), html.Div(children)],
        className=f"hw-notice hw-{tone}",
        role="alert" if tone == "error" else "note",
    )


def cautions(warnings: Sequence[str], notes: Sequence[str]) -> list[Any]:
    """What stands under a result's sentence: its warnings, then the study's notes, the first on show."""
    found: list[Any] = [notice(warning, "warning") for warning in warnings]
    if notes:
        first, *others = notes
        parts: list[Any] = [html.Strong("Keep in mind: "), f"{first} "]
        if others:
            parts.append(
                html.Details([html.Summary(f"{len(others)} more"), *(html.P(note) for note in others)])
            )
        found.append(html.Div(parts, className="hw-notes", role="note"))
    return found


def out_of_date(reason: str) -> list[Any]:
    """For a result's status line. What follows it turns grey."""
    return [html.Span("Out of date", className="hw-badge hw-warning hw-stale"), reason]


def problem(error: InputError, model: type[BaseModel] | None = None) -> html.Div:
    """Each fault of the input with its mend. With the form's `model`, fields go by their labels."""
    titles = {name: info.title for name, info in model.model_fields.items() if info.title} if model else {}
    faults = [replace(fault, field=titles.get(fault.field, fault.field)) for fault in error.problems]
    return notice([html.P(str(fault)) for fault in faults], "error")
