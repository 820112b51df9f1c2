"""The ways in which a request may name the study that it is about."""

from typing import Any

from pydantic import Field, model_validator

from app.api.core import Strict
from app.examples.catalogue import load_example
from engine.errors import InputError
from engine.study import Study, parse_study, read_study


class StudyChoice(Strict):
    """Give one of `example`, `study_id` and `study`, or put the study's own keys in the body."""

    example: str | None = None
    study_id: str | None = None
    study: dict[str, Any] | str | None = Field(None, description="A study as JSON, or as TOML text.")
    replicates: int | None = None

    @model_validator(mode="before")
    @classmethod
    def _gather_a_bare_study(cls, body: Any) -> Any:
        if isinstance(body, dict) and "fishery" in body and "study" not in body:
            ours = cls.model_fields.keys() - Study.model_fields.keys()
            study = {key: value for key, value in body.items() if key not in ours}
            return {key: body[key] for key in ours & body.keys()} | {"study": study}
        return body

    def chosen(self) -> str | Study:
        """The study, or the id of a stored one."""
        match self.example, self.study_id, self.study:
            case str(name), None, None:
                return load_example(name)
            case None, str(study_id), None:
                return study_id
            case None, None, str(text):
                return read_study(text)
            case None, None, dict(data):
                return parse_study(data)
        raise InputError("It is not clear which study to run.", "Give one of example, study_id and study.")
