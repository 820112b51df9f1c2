"""Fit to history: reading the observations, fitting as a job, and starting a study from the fitted state."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from app.errors import NotFound
from app.services import jobs, studies, surveys
from app.services.context import Context, Permission
from engine.decision.calibration import HistoryRequest, Series, check_request, start_from_fit
from engine.decision.calibration.past import without_earlier_fit
from engine.decision.calibration.request import Reading
from engine.decision.calibration.unknowns import Freeable, freeable
from engine.study import study_data

if TYPE_CHECKING:
    from engine.estimators.result import Fit

KIND = "history_fit"


@dataclass(frozen=True)
class Observations:
    series: list[Series]
    notes: list[str]


def read_survey(ctx: Context, study_id: str, survey_id: str, usual: Reading) -> Observations:
    from engine.decision.calibration.observations import series_of

    ctx.require(Permission.READ_SURVEYS)
    fishery, reading = studies.get(ctx, study_id).study.fishery, surveys.get_reading(ctx, survey_id)
    return Observations(*series_of(reading.checked(), str(reading.kind), fishery, usual))


def read_file(ctx: Context, study_id: str, content: bytes, name: str, usual: Reading) -> Observations:
    from app.intake.observations import observation_table
    from engine.decision.calibration.observations import series_of

    ctx.require(Permission.RUN)
    fishery = studies.get(ctx, study_id).study.fishery
    table, kind, warnings = observation_table(content, name)
    series, notes = series_of(table, kind, fishery, usual)
    return Observations(series, [*warnings, *notes])


def parameters(ctx: Context, study_id: str) -> list[Freeable]:
    ctx.require(Permission.VIEW)
    return freeable(studies.get(ctx, study_id).study)


def start(ctx: Context, study_id: str, request: HistoryRequest) -> jobs.Job:
    """A series may be named after its site, so a fit is open only to those who may read surveys."""
    ctx.require(Permission.RUN)
    study = studies.get(ctx, study_id).study
    check_request(study, request)
    payload = {"study": study_data(study), "request": request.model_dump(mode="json")}
    label = f"{len(request.series)} series, {len(request.free)} freed"
    with ctx.db.write():
        job_id = jobs.submit(
            ctx, KIND, payload, label=label, subject_id=study_id, readers=Permission.READ_SURVEYS
        )
        ctx.record("history.fit", job_id, study.name)
    return jobs.get(ctx, job_id)


def list_fits(ctx: Context, study_id: str) -> list[jobs.Job]:
    ctx.require(Permission.READ_SURVEYS)
    return jobs.list_jobs(ctx, studies.get(ctx, study_id).id, KIND)


def get(ctx: Context, fit_id: str) -> jobs.Job:
    ctx.require(Permission.READ_SURVEYS)
    job = jobs.get(ctx, fit_id)
    if job.kind != KIND:
        raise NotFound("There is no such fit to history.", "Check the address.")
    return job


def request_of(ctx: Context, fit_id: str) -> HistoryRequest:
    return HistoryRequest(**jobs.payload(ctx, get(ctx, fit_id).id)["request"])


def result(ctx: Context, fit_id: str) -> "Fit":
    from engine.estimators.result import Fit

    return Fit.model_validate(jobs.result(ctx, get(ctx, fit_id).id))


def use(ctx: Context, fit_id: str, override: str = "") -> studies.StoredStudy:
    """From now on the study's projections start from the fitted state."""
    ctx.require(Permission.EDIT_STUDIES)
    job, fit = get(ctx, fit_id), result(ctx, fit_id)
    citation = f"{job.created_at:%Y-%m-%d}, fit {job.id}"
    return studies.change(
        ctx, str(job.subject_id), lambda study: start_from_fit(study, fit, citation, override)
    )


def forget(ctx: Context, study_id: str) -> studies.StoredStudy:
    """Drops the fitted year classes and the hypotheses' own fits. The fishery's past and values stay."""
    ctx.require(Permission.EDIT_STUDIES)
    return studies.change(ctx, study_id, without_earlier_fit)
