"""Editing a study a field at a time. Edits that do not yet make a valid study stay with their author."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from app.errors import Conflict
from app.services import studies
from app.services.context import Context, Permission
from engine.errors import InputError
from engine.study import Study, study_data
from engine.study.drafts import Edit, edited, edits_between


@dataclass(frozen=True)
class Draft:
    """Unsaved edits, and the revision of the study that they were made on."""

    study_id: str
    revision: int
    edits: Sequence[Edit] = ()


@dataclass(frozen=True)
class Saved:
    revision: int
    study: Study
    undo: list[Edit]


def data_of(ctx: Context, draft: Draft) -> tuple[Study, dict[str, Any]]:
    """The stored study, and its data with the draft's edits."""
    ctx.require(Permission.VIEW)
    stored = studies.get(ctx, draft.study_id).study
    return stored, edited(stored, draft.edits)


def study_of(ctx: Context, draft: Draft) -> Study:
    """The study as the draft has it. Raises InputError if that is not a valid one."""
    ctx.require(Permission.VIEW)
    return (
        studies.study_from(data_of(ctx, draft)[1]) if draft.edits else studies.get(ctx, draft.study_id).study
    )


def save(ctx: Context, draft: Draft, *, over_others: bool = False) -> Saved:
    """Stores the edits. If someone else has saved meanwhile that is a Conflict, unless `over_others`."""
    ctx.require(Permission.EDIT_STUDIES)
    stored = studies.get(ctx, draft.study_id)
    overtaken = stored.revision != draft.revision and not over_others
    conflict = Conflict(f"{stored.updated_by} has changed this study since you opened it.")
    try:
        study = studies.study_from(edited(stored.study, draft.edits))
    except InputError as fault:
        raise (conflict if overtaken else fault) from None
    if study == stored.study:  # Such as edits that were stored, but whose answer never arrived.
        return Saved(stored.revision, study, [])
    if overtaken:
        raise conflict
    revision = studies.save(ctx, stored.id, study, stored.revision).revision
    return Saved(revision, study, edits_between(study_data(study), study_data(stored.study)))
