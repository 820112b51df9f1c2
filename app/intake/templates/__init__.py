"""For each kind, its columns with a few made-up rows to overwrite."""

import csv
from importlib.resources import files

from app.intake.kinds import kind_named
from app.reports.downloads import Download
from app.reports.spreadsheets import Table, to_csv, to_xlsx


def template(kind: str, format: str = "csv") -> Download:
    name = kind_named(kind).name
    header, *rows = csv.reader(
        files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()
    )
    if format == "csv":
        return Download.of(f"{name} template", "csv", to_csv(Table(header, rows)))
    cells = [[_cell(column, text) for column, text in zip(header, row, strict=True)] for row in rows]
    return Download.of(f"{name} template", "xlsx", to_xlsx({name: Table(header, cells)}))


def _cell(column: str, text: str) -> str | float | None:
    return float(text) if column != "tag" and text.replace(".", "").isdecimal() else text or None
