"""Methods, estimates, and their use in a fishery."""

from fastapi import APIRouter, Response

from app.api.core import Accepted, Ctx, JsonResponse, accepted, attachment
from app.descriptions import described
from app.services import estimate_uses, estimates

router = APIRouter(tags=["estimates"])


@router.get("/methods")
def list_methods(ctx: Ctx, kind: str | None = None) -> JsonResponse:
    """Each method's inputs, options, assumptions and ways into a fishery."""
    return JsonResponse([described(method) for method in estimates.list_methods(ctx, kind)])


@router.post("/surveys/{survey_id}/estimates", status_code=202)
def start_estimate(ctx: Ctx, survey_id: str, request: estimates.Request, response: Response) -> Accepted:
    """The id is also that of the job, which /jobs/{id}/cancel stops."""
    return accepted(response, "estimates", estimates.start(ctx, survey_id, request).id)


@router.get("/surveys/{survey_id}/estimates")
def list_estimates(ctx: Ctx, survey_id: str) -> list[estimates.StoredEstimate]:
    return estimates.list_estimates(ctx, survey_id)


@router.get("/estimates/{estimate_id}")
def get_estimate(ctx: Ctx, estimate_id: str) -> estimates.StoredEstimate:
    return estimates.get(ctx, estimate_id)


@router.delete("/estimates/{estimate_id}", status_code=204)
def delete_estimate(ctx: Ctx, estimate_id: str) -> None:
    estimates.delete(ctx, estimate_id)


@router.get("/estimates/{estimate_id}/results")
def get_estimate_results(ctx: Ctx, estimate_id: str, full: bool = False) -> JsonResponse:
    """The JSON of `headwater estimate`; with `full`, every fit with its draws, charts and tables.

    409 until the job is done; 422 with the cause if it failed.
    """
    result = estimates.result(ctx, estimate_id)
    return JsonResponse(result if full else result.to_json())


@router.get("/estimates/{estimate_id}/export")
def export_estimate(ctx: Ctx, estimate_id: str, format: estimates.Format = "csv") -> Response:
    return attachment(estimates.download(ctx, estimate_id, format))


@router.post("/estimates/{estimate_id}/use/preview")
def preview_use_in_fishery(ctx: Ctx, estimate_id: str, request: estimate_uses.UseRequest) -> JsonResponse:
    """The before and after. Nothing is changed."""
    return JsonResponse(estimate_uses.preview(ctx, estimate_id, request))


@router.post("/estimates/{estimate_id}/use")
def use_in_fishery(ctx: Ctx, estimate_id: str, request: estimate_uses.UseRequest) -> JsonResponse:
    """Changes the study, and answers with the before and after."""
    return JsonResponse(estimate_uses.apply(ctx, estimate_id, request))
