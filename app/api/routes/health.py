"""The health check."""

from fastapi import APIRouter, Response

from app.api.core import Ctx
from app.services import health

router = APIRouter(tags=["health"])


@router.get("/health", responses={503: {"model": health.Health}})
def check_health(ctx: Ctx, response: Response) -> health.Health:
    """200 when the database answers and jobs can run, else 503. Needs no login."""
    report = health.check(ctx)
    response.status_code = 200 if report.status == "ok" else 503
    return report
