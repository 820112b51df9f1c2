"""Ecological models, and the worked examples of the ecological methods."""

from typing import Any

from fastapi import APIRouter
from pydantic import Field

from app.api.core import Accepted, Ctx, JsonResponse, Strict
from app.services import ecology

router = APIRouter(prefix="/ecology", tags=["ecology"])


class Inputs(Strict):
    options: dict[str, Any] = Field(
        {}, description="Those left out are as in the worked example.", max_length=100
    )


@router.get("/models")
def list_models(ctx: Ctx) -> list[ecology.ModelInfo]:
    return ecology.list_models(ctx)


@router.post("/models/{name}")
def run_model(ctx: Ctx, name: str, inputs: Inputs) -> JsonResponse:
    """A quick model's sentence, values and charts. Nothing is stored. A slow model needs a job."""
    return JsonResponse(ecology.run(ctx, name, inputs.options))


@router.post("/models/{name}/jobs", status_code=202)
def start_model(ctx: Ctx, name: str, inputs: Inputs) -> Accepted:
    """Follow it at /jobs/{id}. The same inputs give the same job."""
    return Accepted(id=ecology.start(ctx, name, inputs.options).id)
