"""Reports and files to take home. They draw on runs and tallies alone, never on a survey or a ballot."""

from typing import Literal

from app.charts import room
from app.charts.units import Units
from app.errors import Conflict
from app.reports import report
from app.reports.basis import Frozen
from app.reports.document import ReportFormat
from app.reports.downloads import Download
from app.reports.meeting_files import result_file
from app.reports.sections import Subject
from app.services import meetings, runs
from app.services.context import Context, Permission
from engine.decision.consequences import joined


def of_run(
    ctx: Context, run_id: str, form: ReportFormat = "html", units: Units = "metric", question: str = ""
) -> Download:
    ctx.require(Permission.VIEW)
    day, results = runs.get(ctx, run_id).created_at, runs.results(ctx, run_id)
    return report.as_file(report.run_report(_frozen(ctx, run_id), results, day, units, question), form)


def of_meeting(ctx: Context, meeting_id: str, form: ReportFormat = "html") -> Download:
    ctx.require(Permission.VIEW)
    meeting = meetings.get(ctx, meeting_id)
    sources = [source for source in meeting.sources if source.ready]
    results = {run_id: runs.results(ctx, run_id) for run_id in dict.fromkeys(one.run_id for one in sources)}
    frozen = {run_id: _frozen(ctx, run_id) for run_id in results}
    options = joined([(results[one.run_id], one.regulation, one.option) for one in sources])
    regulations = [
        frozen[one.run_id].study.regulation(one.regulation).model_copy(update={"name": one.option})
        for one in sources
    ]
    study = frozen[sources[0].run_id].study.model_copy(update={"regulations": regulations})
    subject = Subject(study, options, meeting.agenda, meeting.units)
    rules = {name: getattr(meeting, name) for name in ("vote_open", "equal_groups", "tolerance")}
    result = report.room_result(meeting.agenda, meeting.result, meeting.units, **rules)
    document = report.meeting_report(
        meeting.question, meeting.created_at, subject, meeting.notes, result, list(frozen.values())
    )
    return report.as_file(document, form)


def meeting_table(ctx: Context, meeting_id: str, form: Literal["csv", "xlsx"]) -> Download:
    ctx.require(Permission.VIEW)
    meeting = meetings.get(ctx, meeting_id)
    if meeting.result is None:
        raise Conflict("There is no result yet.", room.TOO_FEW)
    return result_file(meeting.question, meeting.agenda, meeting.result, meeting.units, form)


def _frozen(ctx: Context, run_id: str) -> Frozen:
    run = runs.get(ctx, run_id)
    return Frozen(run.name, runs.study_of(ctx, run_id), run.version)
