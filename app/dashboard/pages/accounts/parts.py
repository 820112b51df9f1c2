"""What the account pages share."""

from datetime import datetime
from typing import Any

from dash import html

from app.dashboard import ui

TABS = {"Users": "/users", "Audit record": "/audit"}


def shown_once(words: str, secret: str) -> Any:
    return ui.notice([html.P(words), html.Code(secret, className="hw-secret")], "good")


def day(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d}" if moment else "Never"
