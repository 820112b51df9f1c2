"""Queries on meetings and ballots."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.errors import NotFound
from app.store.models.meetings import BallotRow, MeetingRow


def meeting(session: Session, meeting_id: str) -> MeetingRow:
    return _present(session.get(MeetingRow, meeting_id))


def to_change(session: Session, meeting_id: str) -> MeetingRow:
    """Nobody else can change the meeting or vote in it until this write ends."""
    row = _present(session.get(MeetingRow, meeting_id, with_for_update=True, populate_existing=True))
    row.revision += 1
    return row


def with_code(session: Session, code: str) -> MeetingRow | None:
    return session.scalar(select(MeetingRow).filter_by(code=code, deleted=False))


def meetings(session: Session, *, deleted: bool) -> Sequence[Any]:
    """Each with its number of ballots, newest first."""
    counted = select(func.count()).where(BallotRow.meeting_id == MeetingRow.id, ~BallotRow.removed)
    query = select(MeetingRow, counted.scalar_subquery()).where(MeetingRow.deleted == deleted)
    return session.execute(query.order_by(MeetingRow.created_at.desc())).all()


def ballots(session: Session, meeting_id: str, *, removed: bool = False) -> Sequence[BallotRow]:
    """By nickname, so that their order tells nothing."""
    query = select(BallotRow).filter_by(meeting_id=meeting_id, removed=removed)
    return session.scalars(query.order_by(BallotRow.folded_nickname)).all()


def count_ballots(session: Session, meeting_id: str) -> int:
    query = select(func.count()).where(BallotRow.meeting_id == meeting_id, ~BallotRow.removed)
    return session.scalars(query).one()


def drop_removed_ballots(session: Session, meeting_id: str) -> None:
    session.execute(delete(BallotRow).filter_by(meeting_id=meeting_id, removed=True))


def nicknamed(session: Session, meeting_id: str, folded: str) -> BallotRow | None:
    return session.scalar(select(BallotRow).filter_by(meeting_id=meeting_id, folded_nickname=folded))


def group_names(session: Session, meeting_id: str) -> Sequence[str]:
    return session.scalars(select(BallotRow.group_name).filter_by(meeting_id=meeting_id).distinct()).all()


def _present(row: MeetingRow | None) -> MeetingRow:
    if row is None:
        raise NotFound("There is no such meeting.", "Choose one on the Meetings page.")
    if row.deleted:
        raise NotFound("This meeting was deleted.", "A manager can restore it.")
    return row
