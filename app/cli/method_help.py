"""A method's help, written from its declaration."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from engine.estimators import Method, Options


def method_help(method: "Method") -> str:
    page = click.HelpFormatter()
    page.write_text(f"{method.name}: {method.title}. {method.question}")
    reads = [(kind, f"needs {', '.join(needs)}" if needs else "") for kind, needs in method.inputs.items()]
    sections = {
        "Reads": reads,
        "Gives": list(method.parameters.items()),
        "Groups by default": [(column, "") for column in method.by],
        "Options (--option NAME=VALUE)": _option_help(method.options),
        "Further tables (--table NAME=FILE)": [(table.name, table.description) for table in method.tables],
        "Assumes": [("-", assumption) for assumption in method.assumptions],
    }
    for use in method.uses:
        rows = [(use.title, use.description), *_option_help(use.options)]
        sections[f"In a fishery (headwater use --use {use.name} --use-option NAME=VALUE)"] = rows
    for title, rows in sections.items():
        if rows:
            with page.section(title):
                page.write_dl(rows)
    page.write_paragraph()
    page.write_text(f"Source: {method.source}")
    return page.getvalue()


def _option_help(options: "type[Options]") -> list[tuple[str, str]]:
    rows = []
    for name, field in options.model_fields.items():
        default = field.get_default(call_default_factory=True)
        state = (
            "Required."
            if field.is_required()
            else ""
            if default in (None, "", [])
            else f"Default: {default}."
        )
        unit = field.json_schema_extra.get("unit") if isinstance(field.json_schema_extra, dict) else None
        title = f"{field.title or name} ({unit})." if unit else f"{field.title or name}."
        rows.append((name, " ".join(filter(None, (title, field.description, state)))))
    return rows


class MethodCommand(click.Command):
    """`--help` after a method's name describes that method."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if {"--help", "-h"} & set(args) and not args[0].startswith("-"):
            from engine.estimators import find_method

            click.echo(method_help(find_method(args[0])))
            ctx.exit()
        return super().parse_args(ctx, args)
