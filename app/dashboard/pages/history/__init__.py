"""Fit to history: can the fishery follow its own past, and where does that leave it today?"""

from typing import Any

from app.dashboard.page import Page, Visit
from app.dashboard.pages.history import outcome, setup
from app.services.context import Context, Permission


def layout(ctx: Context, visit: Visit) -> list[Any]:
    return outcome.layout(ctx, visit) if visit.parts else setup.layout(ctx, visit)


page = Page("/history", "Fit to history", layout, needs=Permission.READ_SURVEYS, needs_study=True)
