"""The list of meetings, one meeting's own page, and its view for a projector."""

from typing import Any

from app.dashboard.page import Page, Visit
from app.dashboard.pages.meetings import listing, presenter, single
from app.services.context import Context, Permission


def layout(ctx: Context, visit: Visit) -> Any:
    return single.layout(ctx, visit) if visit.parts else listing.layout(ctx, visit)


pages = [
    Page("/meetings", "Meetings", layout, icon="users"),
    Page("/present", "Meeting", presenter.layout, needs=Permission.HOST_MEETINGS, chrome=False),
]
