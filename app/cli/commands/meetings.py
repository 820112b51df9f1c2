"""headwater meetings"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import (
    json_option,
    output_option,
    print_json,
    print_list,
    together,
    warn,
    write,
)
from app.cli.database import deleted_option, format_option, id_argument, with_database
from app.cli.meetings import print_meeting, print_option

if TYPE_CHECKING:
    from app.services.context import Context


voting_options = together(
    click.option(
        "--group", "groups", multiple=True, metavar="NAME", help="Offered to participants. Repeat it."
    ),
    click.option("--equal-groups/--head-count", default=None, help="How groups count overall."),
    click.option("--capacity", type=int, metavar="N", help="The most ballots."),
    click.option("--tolerance", type=int, metavar="POINTS", help="What a group can accept."),
)


@click.group()
def command() -> None:
    """Open, steer and read meetings. The server may be running."""


@command.command("list")
@deleted_option
@json_option
@with_database
def list_meetings(ctx: "Context", deleted: bool, as_json: bool) -> None:
    """List the meetings, newest first."""
    from app.services import meetings

    print_list(
        meetings.list_meetings(ctx, deleted=deleted),
        as_json,
        id=lambda m: m.id,
        vote=lambda m: "open" if m.vote_open else "closed",
        ballots=lambda m: m.ballots,
        question=lambda m: m.question,
    )


@command.command("open")
@click.argument("run_ids", metavar="RUN_ID...", nargs=-1, required=True)
@click.option("--question", default="", help="Default: which regulation is best.")
@click.option(
    "--objective", "objectives", multiple=True, metavar="NAME", help="Repeat it. Default: the study's."
)
@click.option("--regulation", "regulations", multiple=True, metavar="NAME", help="Repeat it. Default: all.")
@click.option("--units", type=click.Choice(["metric", "imperial"]), default="metric")
@click.option("--hours", type=float, default=24, show_default=True, help="How long the link works.")
@voting_options
@with_database
def open_meeting(ctx: "Context", **settings: Any) -> None:
    """Open a meeting about finished runs, and print its id."""
    from app.services import meetings

    click.echo(meetings.create(ctx, **settings).id)


@command.command()
@id_argument("meeting_id")
@json_option
@with_database
def show(ctx: "Context", meeting_id: str, as_json: bool) -> None:
    """Show a meeting's options and its result."""
    from app.services import meetings

    (print_json if as_json else print_meeting)(meetings.get(ctx, meeting_id))


@command.command()
@id_argument("meeting_id")
@click.option("--open-vote/--close-vote", "vote_open", default=None)
@click.option("--question")
@voting_options
@with_database
def change(ctx: "Context", meeting_id: str, groups: tuple[str, ...], **settings: Any) -> None:
    """Close or open the vote, or change how it is counted."""
    from app.services import meetings

    print_meeting(meetings.change(ctx, meeting_id, groups=groups or None, **settings))


@command.command()
@id_argument("meeting_id")
@click.option("--renew", type=float, metavar="HOURS", help="Replace it with one that lasts this long.")
@click.option("--revoke", is_flag=True, help="Make it stop working.")
@click.option("--server", metavar="URL", help="The address at which phones find the server.")
@with_database
def link(ctx: "Context", meeting_id: str, renew: float | None, revoke: bool, server: str | None) -> None:
    """Print, replace or revoke a meeting's link."""
    from app.services import meeting_links

    if revoke and renew is not None:
        raise click.UsageError("Give --renew or --revoke, not both.")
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
@id_argument("meeting_id")
@click.option("--remove", metavar="NICKNAME", help="Stop counting this one.")
@click.option("--restore", metavar="NICKNAME", help="Count this one again.")
@click.option("--removed", is_flag=True, help="List those that do not count.")
@with_database
def ballots(ctx: "Context", meeting_id: str, remove: str | None, restore: str | None, removed: bool) -> None:
    """List the nicknames of the ballots that count."""
    from app.services import ballots

    if remove is not None:
        ballots.remove(ctx, meeting_id, remove)
    if restore is not None:
        ballots.restore(ctx, meeting_id, restore)
    for nickname in ballots.nicknames(ctx, meeting_id, removed=removed):
        click.echo(nickname)


@command.command()
@id_argument("meeting_id")
@click.argument("rules", metavar="RULE...", nargs=-1, required=True)
@click.option("--base", default="current", show_default=True, help="The option that the rules are put into.")
@click.option("--add", "name", metavar="NAME", help="Run it, and add it to the options.")
@with_database
def propose(ctx: "Context", meeting_id: str, rules: tuple[str, ...], base: str, name: str | None) -> None:
    """Try rules from the floor, each written as '{kind = "bag", limit = 1}'."""
    from app.services import jobs, meetings, proposals
    from engine.study import Regulation, parse_assignment, parse_part

    written = [parse_assignment(f"rule={rule}")[1] for rule in rules]
    parsed = parse_part(Regulation, {"name": "proposal", "rules": written}).rules
    print_option(meetings.get(ctx, meeting_id), proposals.what_if(ctx, meeting_id, parsed, base).option)
    if name is not None:
        jobs.finish(ctx, proposals.add(ctx, meeting_id, parsed, base, name).sources[-1].run_id)
        meetings.get(ctx, meeting_id)  # Which admits it, so that phones show it.


@command.command()
@id_argument("meeting_id")
@click.argument("name")
@with_database
def withdraw(ctx: "Context", meeting_id: str, name: str) -> None:
    """Take a proposal off the options."""
    from app.services import proposals

    proposals.withdraw(ctx, meeting_id, name)


@command.command()
@id_argument("meeting_id")
@format_option("csv", "xlsx")
@output_option()
@with_database
def export(ctx: "Context", meeting_id: str, form: Any, output: Path | None) -> None:
    """Print each group's rank and score for each option, as a file."""
    from app.services import reports

    write(reports.meeting_table(ctx, meeting_id, form).content, output)


@command.command()
@id_argument("meeting_id")
@with_database
def delete(ctx: "Context", meeting_id: str) -> None:
    """Take a meeting off the list, and close its link."""
    from app.services import meetings

    meetings.delete(ctx, meeting_id)


@command.command()
@id_argument("meeting_id")
@with_database
def restore(ctx: "Context", meeting_id: str) -> None:
    """Bring back a deleted meeting."""
    from app.services import meetings

    meetings.restore(ctx, meeting_id)
