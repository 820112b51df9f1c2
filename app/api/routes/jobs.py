"""Jobs of every kind."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.api.core import Ctx, JsonResponse
from app.services import jobs

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.get("")
def list_jobs(
    ctx: Ctx,
    subject_id: str | None = None,
    kind: str | None = None,
    status: jobs.Status | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 20,
) -> list[jobs.Job]:
    """The latest that you may read, newest first. `subject_id` is the study or survey that they are about."""
    return jobs.list_jobs(ctx, subject_id, kind, status=status, limit=limit)


@router.get("/{job_id}")
def get_job(ctx: Ctx, job_id: str) -> jobs.Job:
    return jobs.get(ctx, job_id)


@router.get("/{job_id}/results")
def get_job_results(ctx: Ctx, job_id: str) -> Response:
    """409 until the job is done; 422 with the cause if it failed."""
    result = jobs.result(ctx, job_id)
    if isinstance(result, bytes):
        return Response(result, media_type="application/octet-stream")
    return JsonResponse(result)


@router.post("/{job_id}/cancel")
def cancel_job(ctx: Ctx, job_id: str) -> jobs.Job:
    return jobs.cancel(ctx, job_id)
