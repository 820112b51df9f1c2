"""Choosing which item of a list a form shows."""

from collections.abc import Mapping
from typing import Any

from dash import html

from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.sheet import Sheet
from engine.study.paths import Steps


def picker(
    sheet: Sheet, steps: Steps, label: str, *extras: Any, colours: Mapping[str, str] | None = None
) -> html.Div:
    names = [item["name"] for item in sheet.at(steps)]
    chips = [
        controls.action(
            [ui.swatch(colours[name]), name] if colours else name,
            "show",
            value=name,
            className="hw-chip",
            **ui.aria(pressed=str(place == sheet.position(steps)).lower()),
        )
        for place, name in enumerate(names)
    ]
    return html.Div([*chips, *extras], className="hw-chips hw-picker", role="group", **ui.aria(label=label))
