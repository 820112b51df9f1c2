"""Runs and previews."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from app.api.core import PREFIX, Ctx, JsonResponse, Renaming, attachment
from app.api.study_choice import StudyChoice
from app.reports.run_files import RunFormat
from app.services import previews, runs, studies
from app.services.context import Permission
from engine.decision import decision_table
from engine.study import study_data

router = APIRouter(tags=["runs"])


class RunRequest(StudyChoice):
    seed: int | None = None
    name: str = ""
    full_cross: bool = Field(False, description="Adds the results of each population in each area.")


@router.post("/previews")
def preview_study(ctx: Ctx, body: StudyChoice) -> JsonResponse:
    """The results of the first replicates, at once and not stored: 200 by default, and at most 1,000."""
    ctx.require(Permission.VIEW)
    study = body.chosen()
    study = studies.get(ctx, study).study if isinstance(study, str) else study
    replicates = previews.REPLICATES if body.replicates is None else body.replicates
    return JsonResponse(previews.preview(ctx, study, replicates).to_json())


@router.post("/runs", status_code=202)
def start_run(ctx: Ctx, body: RunRequest, response: Response) -> runs.Run:
    """Replicates and seed default to the study's own."""
    ctx.require(Permission.RUN)
    run = runs.start(
        ctx, body.chosen(), **body.model_dump(include={"replicates", "seed", "name", "full_cross"})
    )
    response.headers["Location"] = f"{PREFIX}/runs/{run.id}"
    return run


@router.get("/runs")
def list_runs(
    ctx: Ctx,
    response: Response,
    study_id: str | None = None,
    deleted: bool = False,
    limit: int = runs.PAGE_SIZE,
    offset: int = 0,
) -> list[runs.Run]:
    """One page, newest first. The header X-Total-Count has the number on all pages."""
    page = runs.list_runs(ctx, study_id, deleted=deleted, limit=limit, offset=offset)
    response.headers["X-Total-Count"] = str(page.total)
    return page.runs


@router.get("/runs/compare")
def compare_runs(ctx: Ctx, run_id: Annotated[list[str], Query()]) -> JsonResponse:
    """Repeat `run_id`. Each run comes with its summary and the inputs in which it differs from the first."""
    return JsonResponse(
        [
            {
                "run": one.run,
                "differences": one.differences,
                "summary": one.results and one.results.to_json()["summary"],
            }
            for one in runs.compare(ctx, run_id)
        ]
    )


@router.get("/runs/{run_id}")
def get_run(ctx: Ctx, run_id: str) -> runs.Run:
    return runs.get(ctx, run_id)


@router.get("/runs/{run_id}/results")
def get_run_results(ctx: Ctx, run_id: str) -> JsonResponse:
    """The JSON of `headwater simulate`. 409 until the run is done; 422 with the cause if it failed."""
    return JsonResponse(runs.results(ctx, run_id).to_json())


@router.get("/runs/{run_id}/decision-table")
def get_decision_table(
    ctx: Ctx,
    run_id: str,
    metric: str,
    population: str | None = None,
    area: str | None = None,
    angler: str | None = None,
) -> JsonResponse:
    """One metric by regulation and hypothesis, with its range, its change from `current` and their errors."""
    results = runs.results(ctx, run_id)
    return JsonResponse(decision_table(results, metric, population=population, area=area, angler=angler))


@router.get("/runs/{run_id}/catch-lengths")
def get_catch_lengths(
    ctx: Ctx, run_id: str, regulation: str, hypothesis: str = "expected", population: str | None = None
) -> JsonResponse:
    """The fish caught and kept in the last year, by length."""
    results = runs.results(ctx, run_id)
    caught, kept = results.catch_lengths(regulation, hypothesis, population=population)
    return JsonResponse({"edges_mm": results.length_edges_mm, "caught": caught, "kept": kept})


@router.get("/runs/{run_id}/study")
def get_frozen_study(ctx: Ctx, run_id: str) -> JsonResponse:
    return JsonResponse(study_data(runs.study_of(ctx, run_id)))


@router.get("/runs/{run_id}/export")
def export_run(ctx: Ctx, run_id: str, format: RunFormat = "csv") -> Response:
    """`toml` is the frozen study, from which `headwater simulate` gives the same results."""
    return attachment(runs.download(ctx, run_id, format))


@router.patch("/runs/{run_id}")
def rename_run(ctx: Ctx, run_id: str, body: Renaming) -> runs.Run:
    """The name is all that can change in a run."""
    return runs.rename(ctx, run_id, body.name)


@router.post("/runs/{run_id}/cancel")
def cancel_run(ctx: Ctx, run_id: str) -> runs.Run:
    return runs.cancel(ctx, run_id)


@router.delete("/runs/{run_id}", status_code=204)
def delete_run(ctx: Ctx, run_id: str) -> None:
    """Takes the run off the list. It can be restored, and meetings that use it keep working."""
    runs.delete(ctx, run_id)


@router.post("/runs/{run_id}/restore")
def restore_run(ctx: Ctx, run_id: str) -> runs.Run:
    return runs.restore(ctx, run_id)
