"""Use in fishery: the before and after of an estimate entering a study, and the change itself."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from app.services import estimates, studies
from app.services.context import Context, Permission
from app.services.estimate_steps import citation, upsets
from engine.estimators import find_method
from engine.estimators.before_and_after import Change, Outcome, changes, curve_chart, outcomes
from engine.estimators.charts import Chart
from engine.estimators.using import Used, use_in_fishery


class UseRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    study_id: str
    use: str | None = Field(None, description="One of the method's uses. Null takes its first.")
    population: str | None = Field(None, description="May be left out where the fishery has one.")
    groups: list[int] = Field(
        [], description="Positions among the estimate's fits, from 0.", max_length=20_000
    )
    options: dict[str, Any] = {}
    override: str = Field(
        "", description="Your reason for using a fit that did not converge.", max_length=500
    )
    revision: int | None = Field(None, description="If given, 409 unless it is still the study's latest.")


@dataclass(frozen=True)
class Comparison:
    """`revision` is the study's: the one compared with, or after a change the new one."""

    study_id: str
    revision: int
    changes: list[Change]
    outcomes: list[Outcome]
    notes: list[str]
    chart: Chart | None


def preview(ctx: Context, estimate_id: str, request: UseRequest) -> Comparison:
    """Changes nothing."""
    ctx.require(Permission.READ_SURVEYS)
    stored = studies.get(ctx, request.study_id)
    return _compared(stored, _used(ctx, estimate_id, stored, request))


def apply(ctx: Context, estimate_id: str, request: UseRequest) -> Comparison:
    ctx.require(Permission.EDIT_STUDIES)
    stored = studies.get(ctx, request.study_id)
    used = _used(ctx, estimate_id, stored, request)
    comparison = _compared(stored, used)  # First, so that a study which cannot be projected is never saved.
    with ctx.db.write():
        seen = stored.revision if request.revision is None else request.revision
        saved = studies.save(ctx, stored.id, used.study, seen)
        ctx.record("estimate.use", estimate_id, f"{stored.name} {request.override}".strip())
    return replace(comparison, revision=saved.revision)


def _used(ctx: Context, estimate_id: str, stored: studies.StoredStudy, request: UseRequest) -> Used:
    estimate = estimates.get(ctx, estimate_id)
    # Viewers read studies, and the name of a survey's file often names its stream, so ids cite it.
    source = (
        f"{find_method(estimate.method).title}, fitted on {estimate.created_at:%Y-%m-%d} "
        f"to survey {estimate.survey_id} {citation(estimate.id)}."
    )
    choices = request.model_dump(exclude={"study_id", "revision"})
    return use_in_fishery(stored.study, estimates.result(ctx, estimate_id), source=source, **choices)


def _compared(stored: studies.StoredStudy, used: Used) -> Comparison:
    pair = stored.study, used.study
    today = outcomes(*pair)
    notes = [*used.notes, *upsets(*pair, today)]
    return Comparison(stored.id, stored.revision, changes(*pair), today, notes, curve_chart(*pair))
