"""A list of a study's parts, as cards that open."""

from collections.abc import Callable
from typing import Any

from dash import html

from app.dashboard.editor import controls
from app.dashboard.editor.sheet import Sheet, key
from engine.study.paths import Steps

MOST_DRAWN = 12


def cards(
    sheet: Sheet,
    steps: Steps,
    noun: str,
    body: Callable[[Sheet, Steps], list[Any]],
    *,
    least: int = 1,
    warning: str = "",
    heavy: bool = False,
) -> list[Any]:
    """The list keeps `least` items. With a `warning` of what else would go, a removal asks first.

    Cards that are many, or `heavy`, are drawn only once they are opened.
    """
    items = sheet.at(steps) or []

    def card(place: int, item: dict[str, Any]) -> Any:
        here, title = (*steps, place), str(item.get("name") or item.get("year"))
        remove = controls.remover(f"Remove {noun}", here, warning and f"Remove “{title}”? {warning}")
        summary = [title, html.Span(item.get("description"), className="hw-aside")]
        if (heavy or len(items) > MOST_DRAWN) and key(here) not in sheet.opened:
            return controls.action(summary, "toggle", here, className="hw-card")
        parts = [*body(sheet, here), remove if len(items) > least else None]
        return sheet.fold(here, summary, *parts, open=len(items) == 1, card=True)

    listed = html.Div([card(place, item) for place, item in enumerate(items)], className="hw-cards")
    return [listed, controls.action(f"Add {noun}", "add", steps, icon="plus")]
