"""The ranking of regulations, and the decision tools."""

from typing import Any

from fastapi import APIRouter, Response
from pydantic import Field

from app.api.core import Accepted, Ctx, JsonResponse, Strict, accepted, attachment
from app.api.study_choice import StudyChoice
from app.services import decisions, studies
from app.services.context import Permission
from engine.decision.levers import space_of
from engine.decision.tools import TOOLS

router = APIRouter(tags=["decisions"])


class Objectives(Strict):
    objectives: list[dict[str, Any]] = Field(description="In the shape of a study's.", min_length=1)


class ToolRequest(StudyChoice):
    options: dict[str, Any] = Field({}, description="As /decision-tools lists them for the tool.")


class Adoption(Strict):
    position: int = Field(description="In the result's `frontier`, `nearest` or `steps`, from 0.")
    name: str = Field("", description="Empty makes one up.")


@router.get("/studies/{study_id}/ranking")
def rank_study(ctx: Ctx, study_id: str) -> JsonResponse:
    """From the study's latest run. If the study has changed since, from a preview, and `run_id` is null."""
    return JsonResponse(decisions.rank_study(ctx, study_id).to_json())


@router.get("/runs/{run_id}/ranking")
def rank_run(ctx: Ctx, run_id: str) -> JsonResponse:
    """By the objectives that the run was frozen with."""
    return JsonResponse(decisions.rank_run(ctx, run_id).to_json())


@router.post("/runs/{run_id}/ranking")
def rank_run_by_other_objectives(ctx: Ctx, run_id: str, body: Objectives) -> JsonResponse:
    """Stores nothing."""
    return JsonResponse(decisions.rank_run(ctx, run_id, body.objectives).to_json())


@router.get("/studies/{study_id}/search-space")
def get_search_space(ctx: Ctx, study_id: str) -> JsonResponse:
    """The study's own, or the one that is made for it from the lengths of its fish."""
    return JsonResponse(space_of(studies.get(ctx, study_id).study))


@router.get("/decision-tools")
def list_decision_tools(ctx: Ctx) -> list[dict[str, Any]]:
    """Each tool with the JSON Schema of its options."""
    ctx.require(Permission.VIEW)
    return [
        {"tool": one.name, "question": one.question, "options": one.options.model_json_schema()}
        for one in TOOLS.values()
    ]


@router.post("/decision-tools/{tool}", status_code=202)
def start_decision_tool(ctx: Ctx, tool: str, body: ToolRequest, response: Response) -> Accepted:
    """Follow the job at /jobs/{id}, and fetch /jobs/{id}/results."""
    ctx.require(Permission.RUN)
    given = {} if body.replicates is None else {"replicates": body.replicates}
    job = decisions.start(ctx, body.chosen(), tool, body.options | given)
    return accepted(response, "jobs", job.id)


@router.get("/jobs/{job_id}/frontier")
def download_frontier(ctx: Ctx, job_id: str) -> Response:
    """A search's frontier as CSV."""
    return attachment(decisions.frontier_file(ctx, job_id))


@router.post("/jobs/{job_id}/regulations", status_code=201)
def adopt_proposal(ctx: Ctx, job_id: str, body: Adoption) -> dict[str, str]:
    """Adds a regulation that a search or the small steps proposed to the study that the job was about."""
    return {"name": decisions.adopt(ctx, job_id, body.position, body.name)}
