"""Surveys. An upload makes a draft: look at its reading, answer its questions, and save it."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Form, Response, UploadFile
from pydantic import ValidationError

from app.api.core import Ctx, JsonResponse, Renaming, Strict, attachment
from app.intake.choices import Choices
from app.intake.kinds import Kind
from app.services import survey_files, surveys
from app.services.survey_files import Format
from app.services.surveys import Survey
from engine.errors import InputError

router = APIRouter(tags=["surveys"])


class Saving(Strict):
    name: str | None = None


@router.get("/survey-kinds")
def list_survey_kinds(ctx: Ctx) -> list[Kind]:
    """Each kind of tidy table, with the roles that its columns play."""
    return survey_files.kinds(ctx)


@router.get("/survey-kinds/{kind}/template")
def download_survey_template(ctx: Ctx, kind: str, format: Format = "csv") -> Response:
    return attachment(survey_files.template(ctx, kind, format))


@router.get("/survey-samples")
def list_sample_surveys(ctx: Ctx) -> list[dict[str, Any]]:
    """Simulated field files."""
    return [{"sample": name, **vars(sample)} for name, sample in survey_files.samples(ctx).items()]


@router.get("/survey-samples/{name}")
def download_sample_survey(ctx: Ctx, name: str) -> Response:
    return attachment(survey_files.sample_file(ctx, name))


@router.post("/survey-samples/{name}/surveys", status_code=201)
def upload_sample_survey(ctx: Ctx, name: str) -> Survey:
    return survey_files.upload_sample(ctx, name)


@router.get("/surveys")
def list_surveys(ctx: Ctx, saved: bool = True) -> list[Survey]:
    return surveys.list_surveys(ctx, saved=saved)


@router.post("/surveys", status_code=201)
def upload_survey(
    ctx: Ctx, file: UploadFile, choices: Annotated[str, Form(description="Choices, as JSON.")] = "{}"
) -> Survey:
    """Makes a draft. If the answer has a `job_id`, wait for that job before asking for the reading."""
    try:
        chosen = Choices.model_validate_json(choices)
    except ValidationError as error:
        fault = error.errors()[0]
        field = ".".join(map(str, ("choices", *fault["loc"])))
        raise InputError(f"{fault['msg']}.", 'Send JSON such as {"kind": "fish"}.', field) from None
    return surveys.upload(ctx, file.file.read(), file.filename or "", chosen)


@router.get("/surveys/{survey_id}")
def get_survey(ctx: Ctx, survey_id: str) -> Survey:
    return surveys.get(ctx, survey_id)


@router.get("/surveys/{survey_id}/reading")
def get_survey_reading(ctx: Ctx, survey_id: str) -> JsonResponse:
    """The mapping, units, questions, assumptions, doubts, rows set aside, first rows and plots."""
    return JsonResponse(surveys.preview(ctx, survey_id))


@router.put("/surveys/{survey_id}/choices")
def revise_survey(ctx: Ctx, survey_id: str, choices: Choices) -> Survey:
    """Reads a draft again with these choices in place of the old."""
    return surveys.revise(ctx, survey_id, choices)


@router.post("/surveys/{survey_id}/answers")
def answer_survey_questions(
    ctx: Ctx, survey_id: str, answers: Annotated[dict[str, str | None], Body(max_length=100)]
) -> Survey:
    """From the `key` of a question, an assumption or a doubt to one of its options. Null withdraws it."""
    return surveys.answer(ctx, survey_id, answers)


@router.put("/surveys/{survey_id}/sites")
def join_site_table(ctx: Ctx, survey_id: str, file: UploadFile) -> Survey:
    """Joins a table with a row for each site to a draft."""
    return survey_files.join_sites(ctx, survey_id, file.file.read(), file.filename or "")


@router.post("/surveys/{survey_id}/save")
def save_survey(ctx: Ctx, survey_id: str, saving: Saving | None = None) -> Survey:
    """422 with the open questions, if there are any."""
    return surveys.save(ctx, survey_id, saving.name if saving else None)


@router.post("/surveys/{survey_id}/drafts", status_code=201)
def read_survey_again(ctx: Ctx, survey_id: str) -> Survey:
    return surveys.read_again(ctx, survey_id)


@router.patch("/surveys/{survey_id}")
def rename_survey(ctx: Ctx, survey_id: str, body: Renaming) -> Survey:
    return surveys.rename(ctx, survey_id, body.name)


@router.delete("/surveys/{survey_id}", status_code=204)
def delete_survey(ctx: Ctx, survey_id: str) -> None:
    """Also deletes its estimates. This cannot be undone."""
    surveys.delete(ctx, survey_id)


@router.get("/surveys/{survey_id}/original")
def download_survey_original(ctx: Ctx, survey_id: str) -> Response:
    return attachment(survey_files.original(ctx, survey_id))


@router.get("/surveys/{survey_id}/export")
def export_survey(ctx: Ctx, survey_id: str, format: Format = "csv") -> Response:
    """The tidy table."""
    return attachment(survey_files.tidy_table(ctx, survey_id, format))
