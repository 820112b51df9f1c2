"""A stored meeting as the engine sees it."""

from dataclasses import asdict

from sqlalchemy.orm import Session

from app.store import meetings as store
from app.store.models.meetings import MeetingRow, OptionRow
from engine.decision import Ranking
from engine.decision.agenda import Agenda
from engine.decision.consequences import Consequence, Option, consequences
from engine.study import Objective

MOST_OPTIONS = 12


def objectives_in(row: MeetingRow) -> list[Objective]:
    return [Objective.model_validate(data) for data in row.objectives]


def agenda_of(row: MeetingRow) -> Agenda:
    """Without the proposals whose runs are not done."""
    options = [
        Option(
            option.name, option.rules, [Consequence(**one) for one in option.consequences], option.position
        )
        for option in row.options
        if option.consequences is not None
    ]
    return Agenda(objectives_in(row), options, [(worst, best) for worst, best in row.swings])


def fill(option: OptionRow, ranking: Ranking) -> None:
    """Copies in what the option's run found. From then on the meeting reads only this copy."""
    option.consequences = [asdict(one) for one in consequences(ranking, option.regulation)]


def measure_swings(row: MeetingRow) -> None:
    agenda = agenda_of(row)
    row.swings = [list(swing) for swing in Agenda.of(agenda.objectives, agenda.options).swings]


def remeasure_swings(session: Session, row: MeetingRow) -> None:
    """After the options change, unless a ballot counts. Removed ballots go with the swings they weighed."""
    if not store.count_ballots(session, row.id):
        before = row.swings
        measure_swings(row)
        if row.swings != before:
            store.drop_removed_ballots(session, row.id)
