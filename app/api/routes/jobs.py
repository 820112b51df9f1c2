"""Jobs of every kind."""

from fastapi import APIRouter, Response

from app.api.core import Ctx, JsonResponse
from app.services import jobs

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.get("")
def list_jobs(ctx: Ctx, subject_id: str, kind: str | None = None) -> list[jobs.Job]:
    """The latest 20 jobs about a study or survey."""
    return jobs.about(ctx, subject_id, kind)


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
