"""headwater jobs"""

from typing import TYPE_CHECKING, Any

import click

from app.cli.core import json_option, print_json, print_list
from app.cli.database import id_argument, with_database
from engine.errors import InputError

if TYPE_CHECKING:
    from app.services.context import Context


@click.group()
def command() -> None:
    """Follow and cancel the server's jobs, of every kind."""


@command.command("list")
@click.option("--subject", "subject_id", metavar="ID", help="Only those about this study or survey.")
@click.option("--kind", metavar="KIND", help="run, search, decision, estimate...")
@click.option("--status", type=click.Choice(["queued", "running", "done", "failed", "cancelled"]))
@click.option("--limit", type=click.IntRange(1, 10**6), default=20, metavar="N", help="Default: 20.")
@json_option
@with_database
def list_jobs(ctx: "Context", as_json: bool, **which: Any) -> None:
    """List jobs, newest first."""
    from app.services import jobs

    print_list(
        jobs.list_jobs(ctx, **which),
        as_json,
        id=lambda j: j.id,
        kind=lambda j: j.kind,
        status=lambda j: f"{j.progress:.0%}" if j.status == "running" else j.status,
        by=lambda j: j.created_by,
        label=lambda j: j.label,
    )


@command.command()
@id_argument("job_id")
@with_database
def results(ctx: "Context", job_id: str) -> None:
    """Print the result of a decision tool, a fit or a model as JSON."""
    from app.services import jobs

    if isinstance(result := jobs.result(ctx, job_id), bytes):
        raise InputError("This job's result is not JSON.", "Use `headwater runs show` or `surveys show`.")
    print_json(result)


@command.command()
@id_argument("job_id")
@with_database
def wait(ctx: "Context", job_id: str) -> None:
    """Wait until a job is done, running it here if no server takes it."""
    from app.services import jobs

    jobs.finish(ctx, job_id)


@command.command()
@id_argument("job_id")
@with_database
def cancel(ctx: "Context", job_id: str) -> None:
    """Stop a job, and print its status."""
    from app.services import jobs

    click.echo(jobs.cancel(ctx, job_id).status)
