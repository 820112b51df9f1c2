"""headwater meetings"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import data_dir_option, json_option, print_json, print_table, stored, warn

if TYPE_CHECKING:
    from app.services.meetings import Meeting

meeting_argument = click.argument("meeting_id", metavar="ID")
equal_option = click.option("--equal-groups/--head-count", default=None, help="How groups count overall.")
capacity_option = click.option("--capacity", type=int, metavar="N", help="The most ballots.")
tolerance_option = click.option("--tolerance", type=int, metavar="POINTS", help="What a group can accept.")


@click.group()
def command() -> None:
    """Open, steer and read meetings. The server may be running."""


@command.command("list")
@data_dir_option
@json_option
def list_meetings(data_dir: Path | None, as_json: bool) -> None:
    """List the meetings."""
    from app.services import meetings

    with stored(data_dir) as ctx:
        found = meetings.list_meetings(ctx)
    if as_json:
        return print_json(found)
    rows = [[one.id, "open" if one.vote_open else "closed", str(one.ballots), one.question] for one in found]
    return print_table(["Id", "Vote", "Ballots", "Question"], rows)


@command.command("open")
@click.argument("run_ids", metavar="RUN...", nargs=-1, required=True)
@click.option("--question", default="")
@click.option("--objective", "objectives", multiple=True, help="By name; repeat it. Default: the study's.")
@click.option("--regulation", "regulations", multiple=True, help="Repeat it. Default: all.")
@click.option("--group", "groups", multiple=True, help="Offered to participants; repeat it.")
@click.option("--units", type=click.Choice(["metric", "imperial"]), default="metric")
@click.option("--hours", type=float, default=24, show_default=True, help="How long the link works.")
@equal_option
@capacity_option
@tolerance_option
@data_dir_option
def open_meeting(data_dir: Path | None, **settings: Any) -> None:
    """Open a meeting about finished runs, and print its id."""
    from app.services import meetings

    with stored(data_dir) as ctx:
        click.echo(meetings.create(ctx, **settings).id)


@command.command()
@meeting_argument
@data_dir_option
@json_option
def show(meeting_id: str, data_dir: Path | None, as_json: bool) -> None:
    """Show a meeting's options and its result."""
    from app.services import meetings

    with stored(data_dir) as ctx:
        meeting = meetings.get(ctx, meeting_id)
    print_json(meeting) if as_json else _print(meeting)


@command.command()
@meeting_argument
@click.option("--open-vote/--close-vote", "vote_open", default=None)
@click.option("--question")
@equal_option
@capacity_option
@tolerance_option
@data_dir_option
def change(meeting_id: str, data_dir: Path | None, **settings: Any) -> None:
    """Close or open the vote, or change how it is counted."""
    from app.services import meetings

    with stored(data_dir) as ctx:
        _print(meetings.change(ctx, meeting_id, **settings))


@command.command()
@meeting_argument
@click.option("--renew", type=float, metavar="HOURS", help="Replace it with one that lasts this long.")
@click.option("--revoke", is_flag=True)
@click.option(
    "--server", metavar="URL", help="Where phones find the server, such as http://192.168.1.20:8050."
)
@data_dir_option
def link(
    meeting_id: str, renew: float | None, revoke: bool, server: str | None, data_dir: Path | None
) -> None:
    """Print, replace or revoke a meeting's link."""
    from app.services import meeting_links

    with stored(data_dir) as ctx:
        if revoke:
            return meeting_links.revoke(ctx, meeting_id)
        if renew is not None:
            meeting_links.renew(ctx, meeting_id, renew)
        found = meeting_links.get(ctx, meeting_id, server)
    if not found.works:
        warn("This link has expired or was revoked. Make a new one with --renew.")
    elif found.warning:
        warn("Phones cannot use this address. Give the server's own with --server.")
    return click.echo(found.urls[0])


@command.command()
@meeting_argument
@click.option("--remove", "nickname", metavar="NICKNAME", help="Stop counting this one.")
@data_dir_option
def ballots(meeting_id: str, nickname: str | None, data_dir: Path | None) -> None:
    """List the nicknames of the ballots that count."""
    from app.services import ballots

    with stored(data_dir) as ctx:
        if nickname is not None:
            ballots.remove(ctx, meeting_id, nickname)
        click.echo("\n".join(ballots.nicknames(ctx, meeting_id)))


@command.command()
@meeting_argument
@click.argument("rules", metavar="RULE...", nargs=-1, required=True)
@click.option("--base", default="current", show_default=True, help="The option that the rules are put into.")
@click.option("--add", "name", metavar="NAME", help="Add it to the options. The server then runs it.")
@data_dir_option
def propose(
    meeting_id: str, rules: tuple[str, ...], base: str, name: str | None, data_dir: Path | None
) -> None:
    """Try rules from the floor, each written as '{kind = "bag", limit = 1}'."""
    from app.charts import options as words
    from app.services import meetings, proposals
    from engine.study import Regulation, parse_assignment, parse_part

    written = [parse_assignment(f"rule={rule}")[1] for rule in rules]
    parsed = parse_part(Regulation, {"name": "proposal", "rules": written}).rules
    with stored(data_dir) as ctx:
        meeting, tried = (
            meetings.get(ctx, meeting_id),
            proposals.what_if(ctx, meeting_id, parsed, base).option,
        )
        if name is not None:
            proposals.add(ctx, meeting_id, parsed, base, name)
    click.echo(". ".join(tried.rules))
    for at, objective in enumerate(meeting.agenda.objectives):
        now = meeting.agenda.options[0].consequences[at]
        told = words.told(objective, tried.consequences[at], now, meeting.units)
        click.echo(f"{objective.name}: {told.amount}. {told.chances}")


def _print(meeting: "Meeting") -> None:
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
