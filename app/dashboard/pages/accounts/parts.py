"""What the account pages share."""

from datetime import datetime
from typing import Any

from dash import html

from app.dashboard import ui
from app.dashboard.ui.copyable import copyable

TABS = {"Users": "/users", "Audit record": "/audit"}


def shown_once(words: str, secret: str) -> Any:
    return ui.notice([html.P(words), copyable(secret)], "good")


def when(moment: datetime | None) -> str:
    return ui.moment(moment) if moment else "never"
