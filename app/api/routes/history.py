"""Fit to history."""

from fastapi import APIRouter, Response
from pydantic import Field

from app.api.core import Accepted, Ctx, JsonResponse, Strict, accepted
from app.services import history, jobs
from engine.decision.calibration import HistoryRequest
from engine.decision.calibration.request import Reading
from engine.decision.calibration.unknowns import Freeable
from engine.errors import InputError

router = APIRouter(tags=["history"])


class Source(Reading):
    """The other fields say how to read a table that does not say so itself."""

    survey_id: str | None = Field(None, description="A saved survey of counts, or of catch and effort.")
    text: str | None = Field(None, description="Or a table, with at least the columns year and value.")


class Override(Strict):
    override: str = Field("", max_length=1000, description="The reason to use a fit that did not converge.")


@router.post("/studies/{study_id}/history/series")
def read_series(ctx: Ctx, study_id: str, source: Source) -> history.Observations:
    """Turns a table into the `series` of a fit. Nothing is stored."""
    usual = Reading(**source.model_dump(include=set(Reading.model_fields)))
    if source.survey_id is None:
        return history.read_file(ctx, study_id, (source.text or "").encode(), "table.csv", usual)
    found = history.read_survey(ctx, study_id, source.survey_id, usual)
    if source.text is not None:
        raise InputError("Observations come from one place.", "Give survey_id or text, not both.")
    return found


@router.get("/studies/{study_id}/history/parameters")
def list_parameters(ctx: Ctx, study_id: str) -> list[Freeable]:
    """Those that may be freed, each with the range that it has unless one is given."""
    return history.parameters(ctx, study_id)


@router.post("/studies/{study_id}/history/fits", status_code=202)
def start_fit(ctx: Ctx, study_id: str, request: HistoryRequest, response: Response) -> Accepted:
    """Follow or cancel it at /jobs/{id}."""
    return accepted(response, "history-fits", history.start(ctx, study_id, request).id)


@router.get("/studies/{study_id}/history/fits")
def list_fits(ctx: Ctx, study_id: str) -> list[jobs.Job]:
    return history.list_fits(ctx, study_id)


@router.get("/history-fits/{fit_id}")
def get_fit(ctx: Ctx, fit_id: str) -> jobs.Job:
    return history.get(ctx, fit_id)


@router.get("/history-fits/{fit_id}/request")
def get_fit_request(ctx: Ctx, fit_id: str) -> JsonResponse:
    """What the fit was asked, in the shape that starts another."""
    return JsonResponse(history.request_of(ctx, fit_id))


@router.get("/history-fits/{fit_id}/results")
def get_fit_results(ctx: Ctx, fit_id: str) -> JsonResponse:
    """The fitted values, the hindcasts as charts, the warnings and the verdict."""
    return JsonResponse(history.result(ctx, fit_id).model_dump(mode="json", exclude={"details"}))


@router.post("/history-fits/{fit_id}/use")
def use_fit(ctx: Ctx, fit_id: str, body: Override | None = None) -> dict[str, str | int]:
    """Starts the study's projections from the fitted state."""
    stored = history.use(ctx, fit_id, body.override if body else "")
    return {"study_id": stored.id, "revision": stored.revision}


@router.delete("/studies/{study_id}/history/state", status_code=204)
def forget_fit(ctx: Ctx, study_id: str) -> None:
    """Drops the fitted year classes and the hypotheses' own fits. The fishery's past and values stay."""
    history.forget(ctx, study_id)
