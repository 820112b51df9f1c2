"""Estimates: a method run on a saved survey, as a job."""

from __future__ import annotations

import base64
import binascii
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from app.errors import NotFound
from app.intake.kinds import KINDS
from app.jobs.kinds.estimate import packed
from app.reports.downloads import Download
from app.reports.estimates import estimate_download
from app.services import jobs, surveys
from app.services.context import Context, Permission
from app.store import estimates as store
from app.store.models.estimates import EstimateRow
from app.store.models.jobs import JobRow, Status
from engine.errors import InputError
from engine.estimators import Estimate, FurtherTable, Method, find_method, methods
from engine.estimators.grouping import SIZE_CLASS, check_breaks
from engine.estimators.runner import check_inputs

if TYPE_CHECKING:
    import pandas as pd

Format = Literal["csv", "xlsx"]


class TableSource(BaseModel):
    """A further table: a saved survey, or a small file as text or in base64."""

    model_config = ConfigDict(extra="forbid")

    survey_id: str | None = None
    text: str | None = None
    base64: str | None = None
    file_name: str = Field("table", max_length=255)


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    method: str
    by: list[str] | None = Field(
        None, description="Columns to group by. Null takes the method's default.", max_length=20
    )
    size_classes: list[float] = Field([], description="Breaks in mm that divide each group.", max_length=50)
    options: dict[str, Any] = Field({}, description="As listed for the method under /methods.")
    tables: dict[str, TableSource] = Field(
        {}, description="Further tables, by the names that the method lists."
    )
    seed: int = Field(0, ge=0, lt=2**53)


@dataclass(frozen=True)
class StoredEstimate:
    id: str
    survey_id: str
    method: str
    request: dict[str, Any]
    status: Status
    progress: float
    error: str | None
    created_by: str
    created_at: datetime


def list_methods(ctx: Context, kind: str | None = None) -> list[Method]:
    """Every method, or those that read this kind of survey."""
    ctx.require(Permission.VIEW)
    if kind is not None and kind not in KINDS:
        raise InputError(f"“{kind}” is not a kind of survey.", f"Use one of: {', '.join(KINDS)}.", "kind")
    return [method for method in methods().values() if kind is None or kind in method.inputs]


def start(ctx: Context, survey_id: str, request: Request) -> StoredEstimate:
    """Checks what can be checked at once, and queues the rest."""
    ctx.require(Permission.EDIT_SURVEYS)
    reading, method = surveys.get_reading(ctx, survey_id), find_method(request.method)
    check_inputs(method, str(reading.kind), list(request.tables))
    check_breaks(request.size_classes)
    choices = {
        "by": request.by and [name if name == SIZE_CLASS else reading.column(name) for name in request.by],
        "size_classes": request.size_classes,
        "options": method.options.read(request.options).model_dump(mode="json"),
        "seed": request.seed,
    }
    tables = {
        table.name: packed(_further(ctx, table, request.tables[table.name]))
        for table in method.tables
        if table.name in request.tables
    }
    payload = {
        "method": method.name,
        "kind": reading.kind,
        "table": packed(reading.checked()),
        "tables": tables,
        "choices": choices,
        "warnings": reading.warnings(method.inputs[str(reading.kind)]),
    }
    sources = {
        name: source.model_dump(include={"survey_id", "file_name"}) for name, source in request.tables.items()
    }
    with ctx.db.write() as session:
        job_id = jobs.submit(
            ctx,
            "estimate",
            payload,
            label=method.title,
            subject_id=survey_id,
            needs=Permission.EDIT_SURVEYS,
            readers=Permission.READ_SURVEYS,
        )
        session.add(
            EstimateRow(
                id=job_id, survey_id=survey_id, method=method.name, request=choices | {"tables": sources}
            )
        )
        ctx.record("estimate.add", job_id, method.name)
    return get(ctx, job_id)


def get(ctx: Context, estimate_id: str) -> StoredEstimate:
    ctx.require(Permission.READ_SURVEYS)
    with ctx.db.read() as session:
        found = store.one(session, estimate_id)
    if found is None:
        raise NotFound("There is no such estimate.", "Choose one under its survey.")
    return _stored(*found)


def list_estimates(ctx: Context, survey_id: str) -> list[StoredEstimate]:
    """The newest first."""
    ctx.require(Permission.READ_SURVEYS)
    survey = surveys.get(ctx, survey_id)
    with ctx.db.read() as session:
        return [_stored(*found) for found in store.of_survey(session, survey.id)]


def result(ctx: Context, estimate_id: str) -> Estimate:
    """Raises the job's own error if it failed, and Conflict if it is not done."""
    return Estimate.model_validate(jobs.result(ctx, get(ctx, estimate_id).id))


def download(ctx: Context, estimate_id: str, format: Format) -> Download:
    return estimate_download(result(ctx, estimate_id), format)


def delete(ctx: Context, estimate_id: str) -> None:
    """Studies that used it keep their values and draws."""
    ctx.require(Permission.EDIT_SURVEYS)
    stored = get(ctx, estimate_id)
    with ctx.db.write() as session:
        store.remove(session, stored.id)
        ctx.record("estimate.delete", stored.id, stored.method)


def _further(ctx: Context, table: FurtherTable, source: TableSource) -> pd.DataFrame:
    from app.intake.further import read_further

    if [source.survey_id, source.text, source.base64].count(None) != 2:
        raise InputError(
            "A table comes from one place.", "Give one of survey_id, text or base64.", table.name
        )
    if source.survey_id is not None:
        reading = surveys.get_reading(ctx, source.survey_id)
        if table.kind not in (None, reading.kind):
            raise InputError(
                f"That survey is of kind {reading.kind}.", f"Choose one of kind {table.kind}.", table.name
            )
        return reading.checked()
    try:
        data = base64.b64decode(source.base64 or "", validate=True) or (source.text or "").encode(
            errors="replace"
        )
    except (binascii.Error, ValueError):
        raise InputError(
            "This is not base64.", "Encode the file's bytes, or send it as text.", table.name
        ) from None
    return read_further(table, data, source.file_name)


def _stored(row: EstimateRow, job_row: JobRow) -> StoredEstimate:
    job = jobs.Job.of(job_row)
    return StoredEstimate(
        row.id,
        row.survey_id,
        row.method,
        row.request,
        job.status,
        job.progress,
        job.error,
        job.created_by,
        job.created_at,
    )
