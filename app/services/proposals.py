"""Rules proposed from the floor: tried at once, and added to a meeting's options by a run of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import cast

from app.charts.units import Units
from app.errors import Conflict, NotFound
from app.services import meetings, previews, runs
from app.services._agendas import MOST_OPTIONS, remeasure_swings
from app.services._names import folded, tidy
from app.services.context import Context, Permission
from app.store import meetings as store
from app.store.models.meetings import OptionRow
from engine import __version__
from engine.decision import Ranking
from engine.decision.consequences import Option, consequences, with_proposal
from engine.errors import InputError
from engine.study import CURRENT, Study, booklet_lines
from engine.study.reading import suggest
from engine.study.rules import AnyRule


@dataclass(frozen=True)
class WhatIf:
    option: Option
    replicates: int
    exact: bool  # It met all the stored run's futures. If not, its own run will move its numbers a little.


def what_if(ctx: Context, meeting_id: str, rules: Sequence[AnyRule], base: str = CURRENT) -> WhatIf:
    """The option `base` with these rules put in. Nothing is stored."""
    ctx.require(Permission.VIEW)
    meeting = meetings.get(ctx, meeting_id)
    study = _amended(ctx, meeting, rules, base, "")
    proposal = study.regulations[-1]
    results = previews.preview(ctx, study, study.projection.replicates)
    found = consequences(Ranking(results, meeting.agenda.objectives), proposal.name)
    option = Option(
        proposal.name,
        booklet_lines(proposal, study.fishery, meeting.units),
        found,
        meeting.agenda.options[-1].position + 1,
    )
    return WhatIf(option, results.replicates, results.replicates == study.projection.replicates)


def add(
    ctx: Context, meeting_id: str, rules: Sequence[AnyRule], base: str = CURRENT, name: str = ""
) -> meetings.Meeting:
    """Starts a run with the seed and replicates of the base's. The option appears when that is done."""
    ctx.require(Permission.HOST_MEETINGS)
    meeting = meetings.get(ctx, meeting_id)
    study = _amended(ctx, meeting, rules, base, name)
    proposal = study.regulations[-1]
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        if len(row.options) >= MOST_OPTIONS:
            raise Conflict(
                f"The meeting has {MOST_OPTIONS} options, the most allowed.", "Withdraw one first."
            )
        if any(folded(option.name) == folded(proposal.name) for option in row.options):
            raise Conflict(f"There is already an option named “{proposal.name}”.", "Choose another name.")
        run = runs.start(ctx, study, name=f"From the floor: {proposal.name}")
        option = OptionRow(name=proposal.name, regulation=proposal.name, run_id=run.id, proposed=True)
        option.position = row.options[-1].position + 1
        option.rules = booklet_lines(proposal, study.fishery, cast(Units, row.units))
        row.options.append(option)
        ctx.record("meeting.propose", row.id, f"{row.question}: {proposal.name}")
    return meetings.get(ctx, meeting_id)


def withdraw(ctx: Context, meeting_id: str, name: str) -> meetings.Meeting:
    """Takes a proposal off the options. Its run stays."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        option = next((one for one in row.options if one.proposed and one.name == name), None)
        if option is None:
            raise NotFound(f"No proposal is named “{name}”.", "Only a proposal can be withdrawn.")
        row.options.remove(option)
        remeasure_swings(session, row)
        ctx.record("meeting.withdraw", row.id, f"{row.question}: {name}")
    return meetings.get(ctx, meeting_id)


def _amended(
    ctx: Context, meeting: meetings.Meeting, rules: Sequence[AnyRule], base: str, name: str
) -> Study:
    if not rules:
        raise InputError("The proposal changes nothing.", "Give at least one rule.")
    sources = {source.option: source for source in meeting.sources}
    if base not in sources:
        raise InputError(f"The meeting has no option “{base}”.", suggest(base, sources))
    if not name.strip():
        name = next(f"Proposal {n}" for n in count(1) if f"proposal {n}" not in map(folded, sources))
    if folded(name) in map(folded, sources):
        raise Conflict(f"There is already an option named “{name}”.", "Choose another name.")
    if (version := runs.get(ctx, sources[base].run_id).version) != __version__:
        raise Conflict(
            f"The options were worked out by Headwater {version}, so {__version__} cannot add one fairly.",
            "Run the study again, and open a meeting about the new run.",
        )
    study = runs.study_of(ctx, sources[base].run_id)
    return with_proposal(study, sources[base].regulation, rules, tidy(name, "proposal's name", 60))
