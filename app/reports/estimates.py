"""An estimate as tables to take away."""

from collections.abc import Sequence

from app.charts.estimates import option_rows
from app.reports.downloads import Download
from app.reports.spreadsheets import Table, to_csv, to_xlsx
from engine.estimators import Estimate, find_method

_FIGURES = ("parameter", "label", "value", "se", "lower", "upper", "unit")


def values_table(result: Estimate) -> Table:
    """One row a value, after the columns that name its group."""
    values = [({**fit.group, **value.at}, value) for fit in result.fits for value in fit.values]
    labels = list(dict.fromkeys(name for group, _ in values for name in group))
    rows = [
        [*map(group.get, labels), *(getattr(value, name) for name in _FIGURES)] for group, value in values
    ]
    return Table([*labels, *_FIGURES], rows)


def estimate_download(result: Estimate, format: str) -> Download:
    """The CSV holds the values. The workbook adds the warnings, the method and its further tables."""
    method = find_method(result.method)
    if format == "csv":
        return Download.of(method.name, "csv", to_csv(values_table(result)))
    about: list[Sequence[str]] = [
        ("Method", method.title),
        ("Source", method.source),
        *(("Assumes", assumption) for assumption in method.assumptions),
        *option_rows(result, "metric"),
    ]
    sheets = {
        "Estimates": values_table(result),
        "Warnings": Table(["warning"], [[warning] for warning in result.warnings]),
        "Method": Table(["item", "text"], about),
    }
    records: dict[str, list[dict]] = {}
    for fit in result.fits:
        for table in fit.tables:
            rows = (fit.group | dict(zip(table.columns, row, strict=True)) for row in table.rows)
            records.setdefault(table.title, []).extend(rows)
    further = {title: Table.of(rows) for title, rows in records.items() if title not in sheets}
    return Download.of(method.name, "xlsx", to_xlsx(sheets | further))
