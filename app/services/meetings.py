"""Opening a meeting, steering it, and reading its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, cast

from app.charts.units import Units
from app.services import meeting_links, runs
from app.services._agendas import agenda_of, fill, measure_swings, objectives_in, remeasure_swings
from app.services._names import folded, tidy
from app.services._opening import chosen_objectives, chosen_options, comparable_studies
from app.services.context import Context, Permission
from app.store import meetings as store
from app.store.base import new_id
from app.store.models.jobs import Status
from app.store.models.meetings import MeetingRow, OptionRow
from engine.decision import Ranking
from engine.decision.agenda import Agenda
from engine.decision.voting import Ballot, Tally, tally
from engine.errors import InputError
from engine.study import Objective

MOST_GROUPS, MOST_PLACES = 20, 2000
PLACES, TOLERANCE = 300, 20


@dataclass(frozen=True)
class MeetingSummary:
    id: str
    question: str
    study_name: str
    vote_open: bool
    ballots: int
    created_at: datetime
    created_by: str


@dataclass(frozen=True)
class Source:
    """Where an option's numbers come from."""

    option: str
    run_id: str
    regulation: str
    proposed: bool
    ready: bool  # False while a proposal's run is under way.
    failure: str | None


@dataclass(frozen=True)
class Meeting(MeetingSummary):
    revision: int
    units: Units
    notes: list[str]
    groups: list[str]
    equal_groups: bool
    tolerance: int
    capacity: int
    agenda: Agenda
    sources: list[Source]
    result: Tally | None  # None until there are three ballots. It holds figures once the vote is closed.


def list_meetings(ctx: Context, *, deleted: bool = False) -> list[MeetingSummary]:
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        found = store.meetings(session, deleted=deleted)
        return [MeetingSummary(**_summary(row, ballots)) for row, ballots in found]


def get(ctx: Context, meeting_id: str) -> Meeting:
    """When a manager asks, proposals whose runs have finished first join the options."""
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        row = store.meeting(session, meeting_id)
        agenda = agenda_of(row)
        ballots = [Ballot(one.group_name, one.weights) for one in store.ballots(session, meeting_id)]
    waiting = {one.run_id: runs.get(ctx, one.run_id) for one in row.options if one.consequences is None}
    done = [run.id for run in waiting.values() if run.status == Status.DONE]
    if done and ctx.can(Permission.HOST_MEETINGS):
        _admit(ctx, row, done[0])
        return get(ctx, meeting_id)
    rules: dict[str, Any] = {"equal_groups": row.equal_groups, "tolerance": row.tolerance}
    return Meeting(
        **_summary(row, len(ballots)),
        **{name: getattr(row, name) for name in ("revision", "notes", "groups", "capacity", *rules)},
        units=cast(Units, row.units),
        agenda=agenda,
        sources=[_source(one, waiting.get(one.run_id)) for one in row.options],
        result=tally(agenda.scaled, agenda.shortfalls, ballots, figures=not row.vote_open, **rules),
    )


def create(
    ctx: Context,
    run_ids: Sequence[str],
    *,
    question: str = "",
    objectives: Sequence[str | Objective] = (),
    regulations: Sequence[str] = (),
    groups: Sequence[str] = (),
    units: Units = "metric",
    hours: float = meeting_links.HOURS,
    **rules: Any,
) -> Meeting:
    """By default with every regulation, and the first run's objectives. `rules` are as in `change`."""
    ctx.require(Permission.HOST_MEETINGS)
    frozen = comparable_studies(ctx, run_ids)
    study = next(iter(frozen.values()))
    row = MeetingRow(id=new_id(), study_name=study.name, units=units, created_by=ctx.actor.name, swings=[])
    row.equal_groups, row.tolerance, row.capacity = False, TOLERANCE, PLACES
    row.objectives = [one.model_dump(mode="json") for one in chosen_objectives(study, objectives)]
    _set(
        row,
        question=question.strip() or f"Which regulation is best for {study.name}?",
        groups=groups,
        **rules,
    )
    row.options, row.notes = chosen_options(frozen, regulations, units), list(study.notes)
    for run_id in frozen:
        ranking = Ranking(runs.results(ctx, run_id), objectives_in(row))
        row.notes = list(dict.fromkeys([*row.notes, *ranking.results.warnings]))
        for option in row.options:
            if option.run_id == run_id:
                fill(option, ranking)
    measure_swings(row)
    if not agenda_of(row).weighed:
        cause = "The regulations are alike on all these objectives, so there is nothing to weigh."
        raise InputError(cause, "Choose other objectives, or a run with other regulations.")
    row.code, row.link_expires_at = meeting_links.new_code(), meeting_links.expiry(hours)
    with ctx.db.write() as session:
        session.add(row)
        ctx.record("meeting.add", row.id, row.question)
    return get(ctx, row.id)


def change(ctx: Context, meeting_id: str, **settings: Any) -> Meeting:
    """Sets any of `vote_open`, `equal_groups`, `tolerance`, `capacity`, `question` and `groups`."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        if changed := _set(row, **settings):
            ctx.record("meeting.change", row.id, f"{row.question}: {changed}"[:500])
    return get(ctx, meeting_id)


def delete(ctx: Context, meeting_id: str) -> None:
    """Takes it off the list and closes its link, until `restore`."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        row.deleted = True
        ctx.record("meeting.delete", row.id, row.question)


def restore(ctx: Context, meeting_id: str) -> Meeting:
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        if (row := session.get(MeetingRow, meeting_id)) and row.deleted:
            row.deleted = False
            ctx.record("meeting.restore", row.id, row.question)
    return get(ctx, meeting_id)


def _set(row: MeetingRow, **settings: Any) -> str:
    """Returns what changed, in words. None leaves a setting as it is."""
    given = {name: value for name, value in settings.items() if value is not None}
    if "question" in given:
        given["question"] = tidy(given["question"], "question", 200)
    if "groups" in given:
        given["groups"] = list(
            {folded(one): tidy(one, "group's name", 40) for one in given["groups"]}.values()
        )
        if len(given["groups"]) > MOST_GROUPS:
            raise InputError("There are too many groups.", f"List at most {MOST_GROUPS}.")
    if not 3 <= given.get("capacity", PLACES) <= MOST_PLACES:
        raise InputError("A meeting cannot have that many places.", f"Choose from 3 to {MOST_PLACES:,}.")
    # Moved point by point, it would read off a small group's scores through their rounding.
    if given.get("tolerance", TOLERANCE) not in range(0, 101, 10):
        raise InputError(
            "What a group can accept goes in steps of 10 points.", "Choose 0, 10, 20 and so on, to 100."
        )
    changed = {name: value for name, value in given.items() if getattr(row, name) != value}
    for name, value in changed.items():
        setattr(row, name, value)
    return ", ".join(f"{name} = {value}" for name, value in changed.items())


def _admit(ctx: Context, seen: MeetingRow, run_id: str) -> None:
    ranking = Ranking(runs.results(ctx, run_id), objectives_in(seen))
    with ctx.db.write() as session:
        row = store.to_change(session, seen.id)
        for option in row.options:
            if option.run_id == run_id:
                fill(option, ranking)
        remeasure_swings(session, row)


def _source(option: OptionRow, waiting: runs.Run | None) -> Source:
    failed = waiting is not None and waiting.finished and waiting.status != Status.DONE
    failure = waiting.error or "Its run was cancelled." if waiting and failed else None
    return Source(option.name, option.run_id, option.regulation, option.proposed, not waiting, failure)


def _summary(row: MeetingRow, ballots: int) -> dict[str, Any]:
    names = MeetingSummary.__dataclass_fields__.keys() - {"ballots"}
    return {name: getattr(row, name) for name in names} | {"ballots": ballots}
