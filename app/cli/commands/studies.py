"""headwater studies"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from app.cli.core import json_option, output_option, print_list, write
from app.cli.database import deleted_option, id_argument, with_database
from app.cli.studies import assigned, load_study, print_differences, set_option

if TYPE_CHECKING:
    from app.services.context import Context


@click.group()
def command() -> None:
    """Keep, change and compare the server's studies."""


@command.command("list")
@deleted_option
@json_option
@with_database
def list_studies(ctx: "Context", deleted: bool, as_json: bool) -> None:
    """List the studies, the latest changed first."""
    from app.services import studies

    found = studies.list_studies(ctx, deleted=deleted)
    print_list(
        found,
        as_json,
        id=lambda s: s.id,
        revision=lambda s: s.revision,
        changed=lambda s: s.updated_at,
        name=lambda s: s.name,
    )


@command.command("import")
@click.argument("source", metavar="STUDY")
@with_database
def import_study(ctx: "Context", source: str) -> None:
    """Store an example or a TOML file, and print its id."""
    from app.examples.catalogue import example_names
    from app.services import studies

    study = load_study(source)
    added = studies.from_example(ctx, source) if source in example_names() else studies.create(ctx, study)
    click.echo(added.id)


@command.command()
@id_argument("study_id")
@output_option()
@with_database
def export(ctx: "Context", study_id: str, output: Path | None) -> None:
    """Print a study as TOML."""
    from app.services import studies

    write(studies.export_file(ctx, study_id).content, output)


@command.command()
@id_argument("study_id")
@click.option("--from", "source", metavar="STUDY", help="Replace it with this example or TOML file.")
@set_option
@click.option("--revision", type=int, metavar="N", help="Refuse unless this is still its latest.")
@with_database
def change(
    ctx: "Context", study_id: str, source: str | None, assignments: tuple[str, ...], revision: int | None
) -> None:
    """Change a study, and print its new revision."""
    from app.services import studies

    if source is None and not assignments:
        raise click.UsageError("Give --set or --from.")
    given = None if source is None else load_study(source)
    changed = studies.change(ctx, study_id, lambda study: assigned(given or study, assignments), revision)
    click.echo(changed.revision)


@command.command()
@id_argument("study_id")
@click.argument("name")
@with_database
def rename(ctx: "Context", study_id: str, name: str) -> None:
    """Give a study another name."""
    from app.services import studies

    studies.rename(ctx, study_id, name)


@command.command()
@id_argument("study_id")
@click.option("--name", help="Default: its own, with a number.")
@with_database
def copy(ctx: "Context", study_id: str, name: str | None) -> None:
    """Copy a study, and print the copy's id."""
    from app.services import studies

    click.echo(studies.copy(ctx, study_id, name).id)


@command.command()
@id_argument("study_id")
@with_database
def reset(ctx: "Context", study_id: str) -> None:
    """Return a study to the example that it began as."""
    from app.services import studies

    studies.reset_to_example(ctx, study_id)


@command.command()
@id_argument("study_id")
@with_database
def delete(ctx: "Context", study_id: str) -> None:
    """Take a study off the list. Its runs stay."""
    from app.services import studies

    studies.delete(ctx, study_id)


@command.command()
@id_argument("study_id")
@with_database
def restore(ctx: "Context", study_id: str) -> None:
    """Bring back a deleted study."""
    from app.services import studies

    studies.restore(ctx, study_id)


@command.command()
@click.argument("first", metavar="STUDY")
@click.argument("second", metavar="OTHER")
@json_option
def compare(first: str, second: str, as_json: bool) -> None:
    """List the inputs that differ between two examples or TOML files."""
    from engine.study import differences

    print_differences(differences(load_study(first), load_study(second)), as_json)
