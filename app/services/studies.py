"""Making, changing and removing studies. A change never overwrites one that its author has not seen."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound
from app.examples.catalogue import example_names, load_example
from app.reports.downloads import Download
from app.services.context import Context, Permission
from app.store import studies as store
from app.store.base import new_id, now
from app.store.models.studies import StudyRow
from app.store.parsed_studies import data_of, study_from
from engine.study import Study, differences, read_study, set_values, write_study


@dataclass(frozen=True)
class StudySummary:
    id: str
    name: str
    description: str
    example: str | None
    revision: int
    updated_at: datetime
    updated_by: str
    deleted_at: datetime | None


@dataclass(frozen=True)
class StoredStudy(StudySummary):
    study: Study


def list_studies(ctx: Context, *, deleted: bool = False) -> list[StudySummary]:
    """The latest changed first."""
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        return [StudySummary(**_summary(row)) for row in store.studies(session, deleted=deleted)]


def examples(ctx: Context) -> dict[str, Study]:
    ctx.require(Permission.VIEW)
    return {name: load_example(name) for name in example_names()}


def get(ctx: Context, study_id: str) -> StoredStudy:
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        row = _present(session, study_id)
    return StoredStudy(**_summary(row), study=study_from(row.data))


def create(ctx: Context, study: Study) -> StoredStudy:
    """A name that is taken gets a number."""
    ctx.require(Permission.EDIT_STUDIES)
    return _add(ctx, study, new_id(), example=None)


def from_example(ctx: Context, name: str) -> StoredStudy:
    ctx.require(Permission.EDIT_STUDIES)
    return _add(ctx, load_example(name), new_id(), example=name)


def import_file(ctx: Context, content: bytes | str) -> StoredStudy:
    ctx.require(Permission.EDIT_STUDIES)
    return create(ctx, read_study(content))


def export_file(ctx: Context, study_id: str) -> Download:
    stored = get(ctx, study_id)
    return Download.of(stored.name, "toml", write_study(stored.study))


def copy(ctx: Context, study_id: str, name: str | None = None) -> StoredStudy:
    ctx.require(Permission.EDIT_STUDIES)
    study = get(ctx, study_id).study
    return create(ctx, study if name is None else set_values(study, {"name": name}))


def save(ctx: Context, study_id: str, study: Study, revision: int) -> StoredStudy:
    """Replaces the study, unless it has changed since `revision`, the one that the editor started from."""
    return change(ctx, study_id, lambda stored: study, revision)


def edit(ctx: Context, study_id: str, values: Mapping[str, Any], revision: int | None = None) -> StoredStudy:
    """Sets values by path."""
    return change(ctx, study_id, lambda study: set_values(study, values), revision)


def rename(ctx: Context, study_id: str, name: str) -> StoredStudy:
    return edit(ctx, study_id, {"name": name})


def change(
    ctx: Context, study_id: str, changed: Callable[[Study], Study], revision: int | None = None
) -> StoredStudy:
    """Applies `changed` to the study. With no `revision` it applies to the latest, so no edit is lost."""
    ctx.require(Permission.EDIT_STUDIES)
    with ctx.db.write() as session:
        row = _present(session, study_id, lock=True)
        if revision is not None and revision != row.revision:
            raise Conflict(
                f"{row.updated_by} has changed this study since you opened it, so your change was not saved.",
                "Reload it and make your change again.",
            )
        before = study_from(row.data)
        study = changed(before)
        if study != before:
            _write(ctx, row, study)
            row.revision += 1
            paths = [difference.path for difference in differences(before, study)]
            ctx.record("study.change", row.id, f"{row.name}: {', '.join(paths)}"[:500])
        return StoredStudy(**_summary(row), study=study)


def reset_to_example(ctx: Context, study_id: str, revision: int | None = None) -> StoredStudy:
    ctx.require(Permission.EDIT_STUDIES)
    stored = get(ctx, study_id)
    if stored.example is None:
        raise Conflict("This study did not begin as an example.", "Start a new study from one.")
    example = load_example(stored.example).model_copy(update={"name": stored.name})
    return change(ctx, study_id, lambda study: example, revision)


def delete(ctx: Context, study_id: str) -> None:
    """Takes the study off the list until `restore` brings it back. Its runs stay."""
    ctx.require(Permission.EDIT_STUDIES)
    with ctx.db.write() as session:
        row = _present(session, study_id, lock=True)
        row.deleted_at = now()
        ctx.record("study.delete", row.id, row.name)


def restore(ctx: Context, study_id: str) -> StoredStudy:
    ctx.require(Permission.EDIT_STUDIES)
    with ctx.db.write() as session:
        if (row := store.study(session, study_id, lock=True)) and row.deleted_at:
            row.deleted_at = None
            ctx.record("study.restore", row.id, row.name)
    return get(ctx, study_id)


def load_examples(ctx: Context) -> None:
    """Adds each example once, with its name as its id. One that was changed or deleted stays so."""
    ctx.require(Permission.EDIT_STUDIES)
    for name in reversed(example_names()):
        with ctx.db.read() as session:
            known = store.study(session, name) is not None
        if not known:
            with suppress(Conflict):  # Another server was quicker.
                _add(ctx, load_example(name), name, example=name)


def _add(ctx: Context, study: Study, study_id: str, example: str | None) -> StoredStudy:
    with ctx.db.write() as session:
        taken = {row.name for row in store.studies(session, deleted=False)}
        if study.name in taken:
            names = (f"{study.name[:110]} ({number})" for number in count(2))
            study = study.model_copy(update={"name": next(name for name in names if name not in taken)})
        row = StudyRow(id=study_id, example=example, revision=1)
        _write(ctx, row, study)
        session.add(row)
        ctx.record("study.add", row.id, row.name)
        return StoredStudy(**_summary(row), study=study)


def _write(ctx: Context, row: StudyRow, study: Study) -> None:
    row.name, row.description, row.data = study.name, study.description, data_of(study)
    row.updated_at, row.updated_by = now(), ctx.actor.name


def _present(session: Session, study_id: str, *, lock: bool = False) -> StudyRow:
    row = store.study(session, study_id, lock=lock)
    if row is None:
        raise NotFound("There is no such study.", "Choose one on the Studies page.")
    if row.deleted_at:
        raise NotFound(f"The study “{row.name}” was deleted.", "Restore it on the Studies page.")
    return row


def _summary(row: StudyRow) -> dict[str, Any]:
    return {name: getattr(row, name) for name in StudySummary.__dataclass_fields__}
