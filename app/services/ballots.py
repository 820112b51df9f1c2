"""What a participant sees and casts. Weights go back only to the phone that holds the ballot's key."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from threading import Lock
from typing import cast

from sqlalchemy.orm import Session

from app.charts import options as words
from app.charts.units import Units
from app.errors import Conflict, Forbidden, NotFound
from app.services._agendas import agenda_of
from app.services._names import folded, tidy
from app.services._throttle import Limit, attempt
from app.services.context import Context, Permission
from app.store import meetings as store
from app.store.accounts import digest
from app.store.models.meetings import BallotRow, MeetingRow
from engine.decision.agenda import Agenda, Fit
from engine.errors import InputError

SHORTEST_KEY = 16
REVISIONS_A_MINUTE = 20
NEW_BALLOTS_A_MINUTE = 300  # From one address, which a whole hall may share.
COLOURS = ("Amber", "Blue", "Copper", "Golden", "Green", "Grey", "Red", "Silver", "Speckled", "White")
CREATURES = ("Beaver", "Caddis", "Dipper", "Heron", "Loon", "Mayfly", "Mink", "Osprey", "Otter", "Sculpin")

_one_at_a_time = Lock()  # A rush of ballots queues here, and not with a connection each.


@dataclass(frozen=True)
class Choice:
    name: str
    rules: list[str]  # Those in which the options differ.
    outcomes: dict[str, str]  # By objective.


@dataclass(frozen=True)
class OwnBallot:
    nickname: str
    group: str
    weights: dict[str, float]
    removed: bool
    fit: list[Fit]


@dataclass(frozen=True)
class Room:
    id: str
    question: str
    vote_open: bool
    full: bool
    groups: list[str]
    objectives: list[words.SwingWords]
    options: list[Choice]
    ballot: OwnBallot | None


def room(ctx: Context, key: str = "") -> Room:
    meeting_id = _linked(ctx)
    with ctx.db.read() as session:
        row = store.meeting(session, meeting_id)
        agenda, ballot = agenda_of(row), session.get(BallotRow, (meeting_id, digest(key)))
        full = ballot is None and store.count_ballots(session, meeting_id) >= row.capacity
    return _room(row, agenda, ballot, full)


def cast_ballot(
    ctx: Context, key: str, group: str, weights: Mapping[str, float], nickname: str = "", address: str = ""
) -> Room:
    """The phone makes up `key`, so that sending a ballot again revises it and never counts it twice."""
    meeting_id, group = _linked(ctx), tidy(group, "group's name", 40)
    if len(key) < SHORTEST_KEY:
        raise InputError("The ballot's key is too short.", f"Use {SHORTEST_KEY} or more random characters.")
    with _one_at_a_time, ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        if not row.vote_open:
            raise Conflict("The vote is closed, so this was not counted.", "The presenter can open it again.")
        agenda = agenda_of(row)
        listed = agenda.in_order(weights)
        spellings = {folded(name): name for name in (*store.group_names(session, meeting_id), *row.groups)}
        ballot = _to_revise(session, row, key) or _to_cast(session, row, key, address)
        if nickname.strip() or not ballot.nickname:
            ballot.nickname = _free_nickname(session, ballot, nickname)
            ballot.folded_nickname = folded(ballot.nickname)
        ballot.group_name, ballot.weights = spellings.get(folded(group), group), listed
        session.add(ballot)
    return _room(row, agenda, ballot, full=False)


def nicknames(ctx: Context, meeting_id: str, *, removed: bool = False) -> list[str]:
    """In alphabetical order, with neither group nor weights."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.read() as session:
        found = store.ballots(session, store.meeting(session, meeting_id).id, removed=removed)
        return [ballot.nickname for ballot in found]


def remove(ctx: Context, meeting_id: str, nickname: str) -> None:
    """The ballot no longer counts and cannot be revised, until `restore`."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        ballot = _nicknamed(session, row, nickname, removed=False)
        ballot.removed = True
        ctx.record("meeting.remove-ballot", row.id, f"{row.question}: {ballot.nickname}")


def restore(ctx: Context, meeting_id: str, nickname: str) -> None:
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        ballot = _nicknamed(session, row, nickname, removed=True)
        _refuse_if_full(session, row)
        ballot.removed = False
        ctx.record("meeting.restore-ballot", row.id, f"{row.question}: {ballot.nickname}")


def _nicknamed(session: Session, row: MeetingRow, nickname: str, *, removed: bool) -> BallotRow:
    ballot = store.nicknamed(session, row.id, folded(nickname))
    if ballot is None or ballot.removed != removed:
        cause = f"No {'removed ' * removed}ballot has the nickname “{nickname}”."
        raise NotFound(cause, "Check it against the list.")
    return ballot


def _refuse_if_full(session: Session, row: MeetingRow) -> None:
    if store.count_ballots(session, row.id) >= row.capacity:
        cause = f"This meeting is full: all {row.capacity:,} places are taken."
        raise Conflict(cause, "Ask the presenter to make room.")


def _linked(ctx: Context) -> str:
    ctx.require(Permission.JOIN_MEETING)
    if ctx.actor.meeting_id is None:
        raise Forbidden("Taking part needs the meeting's link.", "Scan the code on the room's screen.")
    return ctx.actor.meeting_id


def _to_revise(session: Session, row: MeetingRow, key: str) -> BallotRow | None:
    ballot = session.get(BallotRow, (row.id, digest(key)))
    if ballot and ballot.removed:
        raise Forbidden("The presenter has removed this ballot.", "Speak to them if that is a mistake.")
    if ballot:
        limit = Limit(f"revise {row.id} {key}", REVISIONS_A_MINUTE, minutes=1)
        attempt(session, "You have changed your ballot very often. The last one counts.", limit)
    return ballot


def _to_cast(session: Session, row: MeetingRow, key: str, address: str) -> BallotRow:
    _refuse_if_full(session, row)
    limit = Limit(f"cast {row.id} {address}", NEW_BALLOTS_A_MINUTE, minutes=1)
    attempt(session, "Too many ballots have come from this address.", limit)
    return BallotRow(meeting_id=row.id, digest=digest(key), removed=False)


def _free_nickname(session: Session, ballot: BallotRow, wanted: str) -> str:
    def is_free(name: str) -> bool:
        return store.nicknamed(session, ballot.meeting_id, folded(name)) in (None, ballot)

    if not wanted.strip():
        made_up = f"{secrets.choice(COLOURS)} {secrets.choice(CREATURES)}"
        return next(filter(is_free, (f"{made_up} {n}".removesuffix(" 1") for n in count(1))))
    if not is_free(name := tidy(wanted, "nickname", 30)):
        raise Conflict(f"Someone here is already “{name}”.", "Choose another nickname.")
    return name


def _room(row: MeetingRow, agenda: Agenda, ballot: BallotRow | None, full: bool) -> Room:
    units, own = cast(Units, row.units), None
    if ballot:
        weights = dict(zip((one.name for one in agenda.objectives), ballot.weights, strict=True))
        weighed = {name: weights[name] for name in agenda.weighed}
        own = OwnBallot(
            ballot.nickname, ballot.group_name, weighed, ballot.removed, agenda.fit(ballot.weights)
        )
    outcomes = words.outcomes_table(agenda, units)
    options = [
        Choice(
            one.name,
            words.own_rules(one, agenda.options),
            dict(zip(outcomes.columns[1:], cells[1:], strict=True)),
        )
        for one, cells in zip(agenda.options, outcomes.rows, strict=True)
    ]
    return Room(
        row.id, row.question, row.vote_open, full, row.groups, words.swings(agenda, units), options, own
    )
