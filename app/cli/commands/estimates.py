"""headwater estimates"""

import base64
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import json_option, output_option, pairs, print_list, write
from app.cli.database import (
    confirm,
    follow,
    format_option,
    id_argument,
    wait_option,
    with_database,
    yes_option,
)
from app.cli.estimating import grouping_names, method_options, print_estimate
from app.cli.method_help import MethodCommand
from app.cli.reading import file_bytes
from app.cli.using import chosen_groups, tell_use, use_options

if TYPE_CHECKING:
    from app.services.context import Context


@click.group()
def command() -> None:
    """Estimate from the server's surveys, and use the results."""


@command.command("list")
@click.argument("survey_id")
@json_option
@with_database
def list_estimates(ctx: "Context", survey_id: str, as_json: bool) -> None:
    """List a survey's estimates, newest first."""
    from app.services import estimates

    found = estimates.list_estimates(ctx, survey_id)
    print_list(
        found,
        as_json,
        id=lambda e: e.id,
        started=lambda e: e.created_at,
        status=lambda e: e.status,
        method=lambda e: e.method,
    )


@command.command(cls=MethodCommand)
@click.argument("method")
@click.argument("survey_id")
@method_options
@wait_option
@with_database
def start(ctx: "Context", method: str, survey_id: str, by: tuple[str, ...], wait: bool, **given: Any) -> None:
    """Estimate from a stored survey, and print the estimate's id."""
    from app.services import estimates, surveys
    from engine.estimators.grouping import read_breaks
    from engine.study import parse_part

    tables = {
        name: {"base64": base64.b64encode(file_bytes(file)).decode(), "file_name": Path(file).name}
        for name, file in pairs(given["tables"], "--table").items()
    }
    request = {
        "method": method,
        "by": grouping_names(by, surveys.get_reading(ctx, survey_id)) if by else None,
        "size_classes": read_breaks(given["size_classes"]),
        "options": pairs(given["options"], "--option"),
        "tables": tables,
        "seed": given["seed"],
    }
    follow(ctx, estimates.start(ctx, survey_id, parse_part(estimates.Request, request)).id, wait)


@command.command()
@id_argument("estimate_id")
@json_option
@with_database
def show(ctx: "Context", estimate_id: str, as_json: bool) -> None:
    """Print an estimate, as `estimate` does."""
    from app.services import estimates

    print_estimate(estimates.result(ctx, estimate_id), as_json)


@command.command()
@id_argument("estimate_id")
@format_option("csv", "xlsx")
@output_option()
@with_database
def export(ctx: "Context", estimate_id: str, form: Any, output: Path | None) -> None:
    """Print an estimate as a file."""
    from app.services import estimates

    write(estimates.download(ctx, estimate_id, form).content, output)


@command.command("use")
@id_argument("estimate_id")
@click.argument("study_id")
@use_options
@click.option("--preview", is_flag=True, help="Show the before and after, and change nothing.")
@with_database
def use_estimate(
    ctx: "Context",
    estimate_id: str,
    labels: tuple[str, ...],
    settings: tuple[str, ...],
    preview: bool,
    **given: Any,
) -> None:
    """Use an estimate in a stored study's fishery."""
    from app.services import estimate_uses, estimates
    from engine.study import parse_part

    given["groups"] = chosen_groups(estimates.result(ctx, estimate_id), labels)
    request = parse_part(estimate_uses.UseRequest, given | {"options": pairs(settings, "--use-option")})
    compared = (estimate_uses.preview if preview else estimate_uses.apply)(ctx, estimate_id, request)
    tell_use(compared.notes, compared.changes, compared.outcomes)


@command.command()
@id_argument("estimate_id")
@yes_option
@with_database
def delete(ctx: "Context", estimate_id: str, yes: bool) -> None:
    """Delete an estimate for good. Studies that used it keep their values."""
    from app.services import estimates

    confirm(f"Delete this {estimates.get(ctx, estimate_id).method} estimate?", yes)
    estimates.delete(ctx, estimate_id)
