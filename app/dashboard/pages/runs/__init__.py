"""What did we run before, and why does this differ?"""

from app.dashboard.page import Page
from app.dashboard.pages.runs import comparison, listing, single

pages = [
    Page(
        "/runs",
        "Runs",
        lambda ctx, visit: (single if visit.parts else listing).layout(ctx, visit),
        icon="history",
    ),
    Page("/runs/compare", "Runs", comparison.layout),
]
