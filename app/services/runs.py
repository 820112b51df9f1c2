"""Starting, listing, comparing and downloading runs. A run's id is also its job's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy.orm import Session

from app.errors import NotFound
from app.reports import run_files
from app.reports.downloads import Download
from app.reports.run_files import RunFormat
from app.services import jobs, studies
from app.services._names import tidy
from app.services.context import Context, Permission
from app.store import studies as store
from app.store.models.jobs import UNFINISHED, Status
from app.store.models.studies import RunRow
from app.store.parsed_studies import data_of
from engine.decision import Results
from engine.errors import InputError
from engine.study import Difference, Projection, Study, check_size, differences, parse_part
from engine.study.units import Units

PAGE_SIZE, LARGEST_PAGE = 50, 500
MOST_COMPARED = 8
LONGEST_NAME = 120


@dataclass(frozen=True)
class Run:
    id: str
    name: str
    study_id: str | None  # None when the study was sent with the request.
    study_name: str
    study_revision: int | None
    regulations: list[str]
    replicates: int
    seed: int
    version: str
    status: Status
    progress: float
    error: str | None
    created_by: str
    created_at: datetime
    finished_at: datetime | None
    deleted: bool

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED


@dataclass(frozen=True)
class RunPage:
    runs: list[Run]
    total: int


@dataclass(frozen=True)
class Compared:
    run: Run
    study: Study
    results: Results | None  # None unless the run is done.
    differences: list[Difference]  # From the first of the runs compared.


def start(
    ctx: Context,
    study: str | Study,
    *,
    replicates: int | None = None,
    seed: int | None = None,
    name: str = "",
    full_cross: bool = False,
) -> Run:
    """Freezes a study, or the stored study with that id, and queues it."""
    ctx.require(Permission.RUN)
    name = name.strip() and tidy(name, "name", LONGEST_NAME)
    row = RunRow()
    if isinstance(study, str):
        stored = studies.get(ctx, study)
        row.study_id, row.study_revision, study = stored.id, stored.revision, stored.study
    # Only the projection is checked again: the whole study would take longer than the rest of the request.
    given = {key: value for key, value in (("replicates", replicates), ("seed", seed)) if value is not None}
    study = study.model_copy(update={"projection": parse_part(Projection, dict(study.projection) | given)})
    check_size(study, full_cross=full_cross)
    row.name, row.study_name, row.regulations = name or study.name, study.name, study.regulation_names
    row.replicates, row.seed = study.projection.replicates, study.projection.seed
    payload = {"study": data_of(study), "full_cross": full_cross}
    with ctx.db.write() as session:
        row.id = jobs.submit(ctx, "run", payload, label=row.name, subject_id=row.study_id)
        session.add(row)
        ctx.record("run.start", row.id, row.name)
    return get(ctx, row.id)


def get(ctx: Context, run_id: str) -> Run:
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        return _run(_row(session, run_id))


def list_runs(
    ctx: Context,
    study_id: str | None = None,
    *,
    deleted: bool = False,
    limit: int = PAGE_SIZE,
    offset: int = 0,
) -> RunPage:
    """Newest first."""
    ctx.require(Permission.VIEW)
    if not (1 <= limit <= LARGEST_PAGE and offset >= 0):
        raise InputError(
            "There is no such page.", f"Use a limit of 1 to {LARGEST_PAGE} and an offset from 0."
        )
    with ctx.db.read() as session:
        rows, total = store.runs(session, study_id, deleted, limit, offset)
        return RunPage([_run(row) for row in rows], total)


def latest_done(ctx: Context, study_id: str) -> Run | None:
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        row = store.latest_done_run(session, study_id)
        return _run(row) if row else None


def study_of(ctx: Context, run_id: str) -> Study:
    """The study as it was frozen, with the run's replicates and seed in it."""
    return studies.study_from(jobs.payload(ctx, get(ctx, run_id).id)["study"])


def results(ctx: Context, run_id: str) -> Results:
    """Raises the run's own InputError if it failed, and Conflict if it is not done."""
    return Results.from_bytes(jobs.result(ctx, get(ctx, run_id).id))


def rename(ctx: Context, run_id: str, name: str) -> Run:
    """The name only labels a run: its study, seed and results stay as they were frozen."""
    ctx.require(Permission.RUN)
    name = tidy(name, "name", LONGEST_NAME)
    with ctx.db.write() as session:
        row = _row(session, run_id)
        ctx.record("run.rename", row.id, f"{row.name} to {name}")
        row.name = row.job.label = name
    return get(ctx, run_id)


def cancel(ctx: Context, run_id: str) -> Run:
    ctx.require(Permission.RUN)
    return get(ctx, jobs.cancel(ctx, get(ctx, run_id).id).id)


def delete(ctx: Context, run_id: str) -> None:
    """Cancels the run and takes it off the list. Meetings and links that use it keep working."""
    ctx.require(Permission.RUN)
    with ctx.db.write():
        _set_deleted(ctx, cancel(ctx, run_id).id, True)


def restore(ctx: Context, run_id: str) -> Run:
    ctx.require(Permission.RUN)
    _set_deleted(ctx, run_id, False)
    return get(ctx, run_id)


def compare(ctx: Context, run_ids: Sequence[str], units: Units | None = None) -> list[Compared]:
    ctx.require(Permission.VIEW)
    if not 2 <= len(run_ids) <= MOST_COMPARED:
        raise InputError(f"A comparison takes 2 to {MOST_COMPARED} runs.", f"You chose {len(run_ids)}.")
    runs = [get(ctx, run_id) for run_id in run_ids]
    frozen = [study_of(ctx, run.id) for run in runs]
    compared = []
    for run, study in zip(runs, frozen, strict=True):
        changes = differences(frozen[0], study, units)
        if run.version != runs[0].version:
            changes.append(Difference("version", "Headwater version", runs[0].version, run.version))
        done = run.status == Status.DONE
        compared.append(Compared(run, study, results(ctx, run.id) if done else None, changes))
    return compared


def download(ctx: Context, run_id: str, form: RunFormat) -> Download:
    """`toml` is the frozen study, from which `headwater simulate` gives the same results."""
    run, study = get(ctx, run_id), study_of(ctx, run_id)
    if form == "toml":
        return run_files.frozen_study(run.name, study, run.version)
    return run_files.results_file(run.name, study, results(ctx, run_id), form)


def _set_deleted(ctx: Context, run_id: str, deleted: bool) -> None:
    with ctx.db.write() as session:
        if (row := _row(session, run_id)).deleted != deleted:
            row.deleted = deleted
            ctx.record("run.delete" if deleted else "run.restore", row.id, row.name)


def _row(session: Session, run_id: str) -> RunRow:
    if (row := session.get(RunRow, run_id)) is None:
        raise NotFound("There is no such run.", "Choose one on the Runs page.")
    return row


def _run(row: RunRow) -> Run:
    job = jobs.Job.of(row.job)
    return Run(
        **{column.key: getattr(row, column.key) for column in RunRow.__table__.columns},
        version=row.job.version,
        status=job.status,
        progress=job.progress,
        error=job.error,
        created_by=job.created_by,
        finished_at=job.finished_at,
    )
