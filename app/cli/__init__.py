"""The `headwater` command. Each module of `commands` has a click `command`, named after the module."""

import difflib
import importlib
import io
import os
import sys
from typing import Any

import click

from app.discovery import module_names
from app.jobs import ONE_BLAS_THREAD
from engine import __version__
from engine.errors import InputError

COMMANDS = "app.cli.commands"


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name.replace("_", "-") for name in module_names(COMMANDS)]

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{COMMANDS}.{name.replace('-', '_')}").command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        """Click suggests only among commands that are loaded, and none is."""
        names = self.list_commands(ctx)
        close = (
            [] if args[0] in names or ctx.resilient_parsing else difflib.get_close_matches(args[0], names, 1)
        )
        if close:
            ctx.fail(f"No such command {args[0]!r}. Did you mean {close[0]!r}?")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                click.echo(f"Error: {problem}", err=True)
            ctx.exit(2)


@click.group("headwater", cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="headwater")
def main() -> None:
    """Compare angling regulations, from field files to a public meeting."""
    os.environ.update(ONE_BLAS_THREAD)  # Before any command imports NumPy.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # On Windows a pipe would get the local code page.
            stream.reconfigure(encoding="utf-8", errors="replace")
