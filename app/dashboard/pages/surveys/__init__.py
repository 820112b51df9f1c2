"""Surveys: what does my field data say, and can I use it?"""

from typing import Any

from app.dashboard.page import Page, Visit
from app.dashboard.pages.surveys import corrections, draft, listing, saved
from app.services import surveys
from app.services.context import Context, Permission

__all__ = ["corrections", "page"]  # Importing the corrections declares their callbacks.


def layout(ctx: Context, visit: Visit) -> list[Any]:
    if not visit.parts:
        return listing.view(ctx)
    survey = surveys.get(ctx, visit.parts[0])
    return saved.view(ctx, survey, visit) if survey.saved else draft.view(ctx, survey)


page = Page("/surveys", "Surveys", layout, icon="clipboard-list", needs=Permission.READ_SURVEYS)
