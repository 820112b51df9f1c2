"""Reports."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from app.api.core import Ctx, attachment
from app.charts.units import Units
from app.reports.document import ReportFormat
from app.services import reports

router = APIRouter(tags=["reports"])


@router.get("/runs/{run_id}/report")
def get_run_report(
    ctx: Ctx,
    run_id: str,
    format: ReportFormat = "html",
    units: Units = "metric",
    question: Annotated[str, Query(max_length=200, description="The report's title.")] = "",
) -> Response:
    """One self-contained file. 409 until the run is done."""
    return attachment(reports.of_run(ctx, run_id, format, units, question))


@router.get("/meetings/{meeting_id}/report")
def get_meeting_report(ctx: Ctx, meeting_id: str, format: ReportFormat = "html") -> Response:
    """In the meeting's own units."""
    return attachment(reports.of_meeting(ctx, meeting_id, format))


@router.get("/meetings/{meeting_id}/export")
def export_meeting_result(ctx: Ctx, meeting_id: str, format: Literal["csv", "xlsx"] = "csv") -> Response:
    """Each group's rank and score for each option. 409 until there are three ballots."""
    return attachment(reports.meeting_table(ctx, meeting_id, format))
