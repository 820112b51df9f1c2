"""A meeting and a proposal, in words."""

from typing import TYPE_CHECKING

import click

from app.cli.core import print_table

if TYPE_CHECKING:
    from app.services.meetings import Meeting
    from engine.decision.consequences import Option


def print_meeting(meeting: "Meeting") -> None:
    from app.charts import options as words
    from app.charts import room

    agenda, tally = meeting.agenda, meeting.result
    click.echo(f"{meeting.question}\nThe vote is {'open' if meeting.vote_open else 'closed'}.\n")
    print_table(**vars(words.outcomes_table(agenda, meeting.units)))
    if tally is None:
        return click.echo(f"\n{room.TOO_FEW}")
    click.echo(f"\n{room.winner_sentence(agenda, tally, meeting.equal_groups)}\n")
    print_table(**vars(room.ranking_table(agenda, tally)))
    sentences = [room.common_ground_sentence(agenda, tally), *room.firmness_sentences(agenda, tally)]
    return click.echo("\n".join(["", *sentences]))


def print_option(meeting: "Meeting", tried: "Option") -> None:
    from app.charts import options as words

    click.echo(". ".join(tried.rules))
    for at, objective in enumerate(meeting.agenda.objectives):
        now = meeting.agenda.options[0].consequences[at]
        told = words.told(objective, tried.consequences[at], now, meeting.units)
        click.echo(f"{objective.name}: {told.amount}. {told.chances}")
