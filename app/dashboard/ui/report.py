"""The buttons that fetch a report."""

from dash import html

from app.charts.units import Units
from app.dashboard.ui.buttons import download_link
from app.dashboard.ui.layout import row


def report_buttons(subject_id: str, units: Units, of: str = "runs", primary: bool = False) -> html.Div:
    """For a finished run, or with `of="meetings"` for a meeting."""
    address = f"/api/v1/{of}/{subject_id}/report?units={units}&format="
    return row(
        download_link("Report", f"{address}html", primary=primary),
        download_link("Word report", f"{address}docx"),
    )
