"""The ecological models, which take no survey."""

import functools
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from app.services import jobs
from app.services.context import Context, Permission
from app.store.models.jobs import Status
from engine import __version__
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.ecology.declaration import Model
    from engine.estimators.declaration import Options
    from engine.estimators.result import Fit

KIND = "ecology_model"
STARTS_JOBS = Permission.EDIT_SURVEYS  # Biologists run these too, so it is not the managers' RUN.


@dataclass(frozen=True)
class ModelInfo:
    """`options` is a JSON Schema. Its defaults are the worked example."""

    name: str
    title: str
    question: str
    slow: bool
    assumptions: tuple[str, ...]
    source: str
    options: dict[str, Any]


def list_models(ctx: Context) -> list[ModelInfo]:
    from engine.ecology.declaration import models

    ctx.require(Permission.VIEW)
    return [
        ModelInfo(m.name, m.title, m.question, m.slow, m.assumptions, m.source, m.options.model_json_schema())
        for m in models().values()
    ]


def run(ctx: Context, name: str, options: Mapping[str, Any]) -> "Fit":
    """The answer of a quick model."""
    ctx.require(Permission.VIEW)
    model, checked = _checked(name, options)
    if model.slow:
        raise InputError(f"{name} takes too long to answer at once.", "Start it as a job.")
    return _answer(name, checked)


def start(ctx: Context, name: str, options: Mapping[str, Any]) -> jobs.Job:
    """Queues any model, unless a job with the same inputs is already done or under way."""
    ctx.require(STARTS_JOBS)
    model, checked = _checked(name, options)
    if job := existing_job(ctx, name, options):
        return job
    payload = {"model": name, "options": checked.model_dump(mode="json")}
    subject = _fingerprint(name, checked)
    return jobs.get(
        ctx, jobs.submit(ctx, KIND, payload, label=model.title, subject_id=subject, needs=STARTS_JOBS)
    )


def existing_job(ctx: Context, name: str, options: Mapping[str, Any]) -> jobs.Job | None:
    ctx.require(Permission.VIEW)
    found = jobs.list_jobs(ctx, _fingerprint(name, _checked(name, options)[1]), KIND)
    return next((job for job in found if job.status not in (Status.FAILED, Status.CANCELLED)), None)


def result(ctx: Context, job_id: str) -> "Fit":
    from engine.estimators.result import Fit

    if jobs.get(ctx, job_id).kind != KIND:
        raise InputError("That job is not an ecological model.", "Check the address.")
    return Fit.model_validate(jobs.result(ctx, job_id))


def _checked(name: str, options: Mapping[str, Any]) -> tuple["Model", "Options"]:
    from engine.ecology.declaration import find_model

    model = find_model(name)
    return model, model.options.read(options)


@functools.lru_cache(maxsize=32)
def _answer(name: str, options: "Options") -> "Fit":
    from engine.ecology.declaration import run_model

    return run_model(name, options.model_dump())


def _fingerprint(name: str, options: "Options") -> str:
    return hashlib.sha256(f"{__version__} {name} {options.model_dump_json()}".encode()).hexdigest()[:32]
