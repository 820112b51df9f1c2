"""Studies."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Response, UploadFile
from pydantic import Field

from app.api.core import Ctx, JsonResponse, Strict, attachment
from app.services import studies
from app.services.context import Permission
from engine.study import Study, parse_study, study_data

router = APIRouter(tags=["studies"])

StudyData = Annotated[dict[str, Any], Field(description="A study, in the shape of /study-schema.")]


class Replacement(Strict):
    study: StudyData
    revision: int = Field(
        description="The revision that you started from. 409 if it is no longer the latest."
    )


class Edit(Strict):
    values: dict[str, Any] = Field(description='By path, as {"projection.years": 30}.', max_length=500)
    revision: int | None = Field(None, description="If given, 409 unless it is still the latest.")


class Copy(Strict):
    name: str | None = None


def stored_study(stored: studies.StoredStudy, status: int = 200) -> JsonResponse:
    return JsonResponse(vars(stored) | {"study": study_data(stored.study)}, status)


@router.get("/study-schema")
def get_study_schema(ctx: Ctx) -> dict[str, Any]:
    """The JSON Schema of a study, with each field's label, unit and limits."""
    ctx.require(Permission.VIEW)
    return Study.model_json_schema()


@router.get("/examples")
def list_examples(ctx: Ctx) -> list[dict[str, str]]:
    examples = studies.examples(ctx).items()
    return [{"example": key, "name": study.name, "description": study.description} for key, study in examples]


@router.post("/examples/{name}/studies", status_code=201)
def create_study_from_example(ctx: Ctx, name: str) -> JsonResponse:
    return stored_study(studies.from_example(ctx, name), 201)


@router.get("/studies")
def list_studies(ctx: Ctx, deleted: bool = False) -> list[studies.StudySummary]:
    return studies.list_studies(ctx, deleted=deleted)


@router.post("/studies", status_code=201)
def create_study(ctx: Ctx, study: Annotated[StudyData, Body()]) -> JsonResponse:
    ctx.require(Permission.EDIT_STUDIES)
    return stored_study(studies.create(ctx, parse_study(study)), 201)


@router.post("/studies/import", status_code=201)
def import_study(ctx: Ctx, file: UploadFile) -> JsonResponse:
    """Takes a TOML study file."""
    return stored_study(studies.import_file(ctx, file.file.read()), 201)


@router.get("/studies/{study_id}")
def get_study(ctx: Ctx, study_id: str) -> JsonResponse:
    return stored_study(studies.get(ctx, study_id))


@router.put("/studies/{study_id}")
def replace_study(ctx: Ctx, study_id: str, body: Replacement) -> JsonResponse:
    ctx.require(Permission.EDIT_STUDIES)
    return stored_study(studies.save(ctx, study_id, parse_study(body.study), body.revision))


@router.patch("/studies/{study_id}")
def edit_study(ctx: Ctx, study_id: str, body: Edit) -> JsonResponse:
    """Sets values by path. The path `name` renames the study."""
    return stored_study(studies.edit(ctx, study_id, body.values, body.revision))


@router.delete("/studies/{study_id}", status_code=204)
def delete_study(ctx: Ctx, study_id: str) -> None:
    """It can be restored, and its runs stay."""
    studies.delete(ctx, study_id)


@router.post("/studies/{study_id}/restore")
def restore_study(ctx: Ctx, study_id: str) -> JsonResponse:
    return stored_study(studies.restore(ctx, study_id))


@router.post("/studies/{study_id}/reset")
def reset_study_to_its_example(ctx: Ctx, study_id: str, revision: int | None = None) -> JsonResponse:
    return stored_study(studies.reset_to_example(ctx, study_id, revision))


@router.post("/studies/{study_id}/copy", status_code=201)
def copy_study(ctx: Ctx, study_id: str, body: Copy | None = None) -> JsonResponse:
    return stored_study(studies.copy(ctx, study_id, body.name if body else None), 201)


@router.get("/studies/{study_id}/export")
def export_study(ctx: Ctx, study_id: str) -> Response:
    """The study as a TOML file."""
    return attachment(studies.export_file(ctx, study_id))
