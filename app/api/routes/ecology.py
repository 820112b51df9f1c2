"""Ecological models, and the worked examples of the ecological methods."""

from typing import Any

from fastapi import APIRouter, Response
from pydantic import Field

from app.api.core import Accepted, Ctx, JsonResponse, Strict, accepted, attachment
from app.services import ecology, ecology_examples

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
def start_model(ctx: Ctx, name: str, inputs: Inputs, response: Response) -> Accepted:
    """Follow it at /jobs/{id}. The same inputs give the same job."""
    return accepted(response, "jobs", ecology.start(ctx, name, inputs.options).id)


@router.get("/examples")
def list_worked_examples(ctx: Ctx) -> list[ecology_examples.ExampleInfo]:
    """The survey on which each ecological method is shown. Your own surveys go through /estimates."""
    return ecology_examples.list_examples(ctx)


@router.get("/examples/{method}/file")
def download_worked_example(ctx: Ctx, method: str) -> Response:
    return attachment(ecology_examples.example_file(ctx, method))


@router.post("/examples/{method}")
def estimate_worked_example(ctx: Ctx, method: str, inputs: Inputs) -> JsonResponse:
    """The method's fits on its worked example. Nothing is stored."""
    return JsonResponse(ecology_examples.estimate(ctx, method, inputs.options))


@router.get("/studies/{name}")
def get_study_contrast(ctx: Ctx, name: str) -> JsonResponse:
    """What an ecological example study shows: each regulation's effect under each hypothesis."""
    return JsonResponse(ecology_examples.study_contrast(ctx, name))
