"""Ranking a study's regulations, running the decision tools, and taking up what they propose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Any

from pydantic import TypeAdapter

from app.errors import Conflict, NotFound
from app.reports.downloads import Download
from app.reports.spreadsheets import Table, to_csv
from app.services import jobs, previews, runs, studies
from app.services.context import Context, Permission
from app.services.jobs import Job
from app.services.runs import Run
from engine.decision import Ranking, objectives_of
from engine.decision.options import Options
from engine.decision.tools import TOOLS, Tool, tool_named
from engine.study import Study, parse_part, set_values, study_data

_KINDS = ("search", "decision")
_JOBS_LISTED = 100


@dataclass(frozen=True)
class Ranked:
    study: Study
    ranking: Ranking
    run: Run | None  # None for a preview.
    outdated: bool = False  # The study has changed since the run.

    def to_json(self) -> dict[str, Any]:
        return {"run_id": self.run and self.run.id} | self.ranking.to_json(
            self.study.projection.spr_threshold
        )


@dataclass(frozen=True)
class Request:
    """What a tool's job was asked, with the study as it was then."""

    job: Job
    tool: Tool
    study: Study
    options: Options

    def is_about(self, study: Study) -> bool:
        """Whether the study would still give this result. A regulation added since makes no difference."""
        parts = ["fishery", "hypotheses", "projection", "objectives"] + ["search"] * (
            self.tool.name == "search"
        )
        return all(getattr(self.study, part) == getattr(study, part) for part in parts) and all(
            own in _rules(study) for own in _rules(self.study)
        )


def rank_study(ctx: Context, study_id: str, study: Study | None = None, run_id: str | None = None) -> Ranked:
    """From the latest run if the study has not changed since, but for its objectives. Else from a preview.

    `study` stands in for the stored one, while it is being edited. `run_id` names a run to rank in any case.
    """
    ctx.require(Permission.VIEW)
    study = study or studies.get(ctx, study_id).study
    if run_id:
        ranked = rank_run(ctx, run_id, objectives_of(study))
        return replace(ranked, outdated=not _same_results(ranked.study, study))
    run = runs.latest_done(ctx, study_id)
    if run and _same_results(runs.study_of(ctx, run.id), study):
        return Ranked(study, Ranking(runs.results(ctx, run.id), objectives_of(study)), run)
    return Ranked(study, Ranking(previews.preview(ctx, study), objectives_of(study)), None)


def rank_run(ctx: Context, run_id: str, objectives: Sequence[Any] | None = None) -> Ranked:
    """By the objectives that the run was frozen with, or by others."""
    ctx.require(Permission.VIEW)
    study = runs.study_of(ctx, run_id)
    study = set_values(study, {"objectives": list(objectives)}) if objectives else study
    return Ranked(study, Ranking(runs.results(ctx, run_id), objectives_of(study)), runs.get(ctx, run_id))


def start(ctx: Context, study: str | Study, tool: str, options: Mapping[str, Any] | None = None) -> Job:
    """Queues a tool on a study, or on the stored study with that id. Bad options are refused at once."""
    ctx.require(Permission.RUN)
    chosen, study_id = tool_named(tool), study if isinstance(study, str) else None
    study = studies.get(ctx, study).study if isinstance(study, str) else study
    payload = {"tool": tool, "study": study_data(study), "options": chosen.checked(study, options or {})}
    with ctx.db.write():
        job_id = jobs.submit(ctx, _kind(tool), payload, label=chosen.name, subject_id=study_id)
        ctx.record(f"decision.{tool}", job_id, study.name)
    return jobs.get(ctx, job_id)


def history(ctx: Context, study_id: str, tool: str) -> list[Job]:
    """The tool's latest jobs on a study, newest first."""
    ctx.require(Permission.VIEW)
    return jobs.list_jobs(ctx, study_id, _kind(tool), label=tool_named(tool).name, limit=_JOBS_LISTED)


def request(ctx: Context, job_id: str) -> Request:
    ctx.require(Permission.VIEW)
    job = jobs.get(ctx, job_id)
    if job.kind not in _KINDS:
        raise NotFound("This job is not one of the decision tools.", "Check the address.")
    payload = jobs.payload(ctx, job_id)
    tool = TOOLS[payload["tool"]]
    return Request(
        job, tool, studies.study_from(payload["study"]), parse_part(tool.options, payload["options"])
    )


def result(ctx: Context, asked: Request) -> Any:
    """As the tool's own type. Raises the job's InputError if it failed, and Conflict if it is not done."""
    ctx.require(Permission.VIEW)
    return _reader(asked.tool.name).validate_python(jobs.result(ctx, asked.job.id))


def frontier_file(ctx: Context, job_id: str) -> Download:
    """Every regulation of a search's frontier as CSV, in stored units."""
    asked = request(ctx, job_id)
    if asked.tool.name != "search":
        raise NotFound("This job is not a search.", "Check the address.")
    records = [
        {"regulation": point.regulation, "score": point.score, "meets thresholds": not point.broken}
        | {f"{name} (mean)": value for name, value in point.objectives.items()}
        | {f"{name} (error)": error for name, error in point.errors.items()}
        for point in result(ctx, asked).proposals
    ]
    return Download.of(f"{asked.study.name} frontier", "csv", to_csv(Table.of(records)))


def adopt(ctx: Context, job_id: str, position: int, name: str = "") -> str:
    """Makes a point of a frontier, or a small step, a regulation of the study. Returns its name.

    With no name, a regulation that has just these rules already is not added again.
    """
    ctx.require(Permission.EDIT_STUDIES)
    asked = request(ctx, job_id)
    found = result(ctx, asked)
    if asked.job.subject_id is None:
        raise Conflict("This job is not about a stored study.", "Copy the rules into your study file.")

    def added(study: Study) -> Study:
        nonlocal name
        study, name = adopted(study, asked.tool, found, position, name)
        return study

    studies.change(ctx, asked.job.subject_id, added)
    return name


def adopted(study: Study, tool: Tool, found: Any, position: int, name: str = "") -> tuple[Study, str]:
    """The study with one of the regulations that a tool found, and that regulation's name."""
    proposals = getattr(found, "proposals", [])
    if not 0 <= position < len(proposals):
        raise NotFound(f"This result has no regulation at position {position}.", "Count from 0.")
    rules, name = proposals[position].rules, name.strip()
    if not name and (same := [one.name for one in study.regulations if one.rules == rules]):
        return study, same[0]
    stem = "step" if tool.name == "steps" else "found"
    name = name or next(one for at in count(1) if (one := f"{stem}-{at}") not in study.regulation_names)
    regulation = {"name": name, "description": f"From the {tool.title.lower()} tool.", "rules": rules}
    return set_values(study, {"regulations": [*study.regulations, regulation]}), name


def _kind(tool: str) -> str:
    return "search" if tool == "search" else "decision"


@cache
def _reader(tool: str) -> TypeAdapter[Any]:
    return TypeAdapter(TOOLS[tool].result)


def _rules(study: Study) -> list[tuple[str, Any]]:
    return [(one.name, one.rules) for one in study.regulations]


def _same_results(frozen: Study, study: Study) -> bool:
    def inputs(one: Study) -> tuple[Any, ...]:
        return (
            one.fishery,
            one.hypotheses,
            _rules(one),
            one.projection.model_dump(exclude={"replicates", "seed"}),
        )

    return inputs(frozen) == inputs(study)
