"""What did we run before, and why does this differ?"""

from typing import Any

from app.dashboard.page import Page, Visit
from app.dashboard.pages.runs import comparison, listing, single
from app.services import runs
from app.services.context import Context


def layout(ctx: Context, visit: Visit) -> Any:
    return (single if visit.parts else listing).layout(ctx, visit)


def study_of(ctx: Context, visit: Visit) -> str | None:
    """That of the run on show, or of the last of those compared."""
    ids = visit.parts or comparison.compared_ids(visit)
    return runs.get(ctx, ids[-1]).study_id if ids else None


pages = [
    Page("/runs", "Runs", layout, icon="history", study_of=study_of),
    Page("/runs/compare", "Runs", comparison.layout, study_of=study_of),
]
