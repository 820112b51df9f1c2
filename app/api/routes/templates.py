"""Species templates."""

from fastapi import APIRouter

from app.api.core import Ctx, JsonResponse
from app.api.routes.studies import stored_study
from app.services import templates
from engine.decision.first_study import Questions

router = APIRouter(prefix="/templates", tags=["studies"])


@router.get("")
def list_templates(ctx: Ctx) -> JsonResponse:
    """Each template, with its values and their sources."""
    found = templates.list_templates(ctx).items()
    return JsonResponse([{"template": key} | one.model_dump(mode="json") for key, one in found])


@router.post("/{name}/studies", status_code=201)
def create_study_from_template(ctx: Ctx, name: str, answers: Questions) -> JsonResponse:
    return stored_study(templates.from_template(ctx, name, answers), 201)
