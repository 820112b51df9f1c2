"""A result as a page shows it: the sentence, the warnings, the charts and the values."""

from collections.abc import Sequence
from typing import Any

from dash import html

from app.charts import declared
from app.charts.numbers import MISSING
from app.charts.sentences import in_units
from app.charts.units import Units, shown
from app.dashboard import ui
from engine.estimators.result import Fit, Table, Value, group_name
from engine.estimators.wording import rounded

MOST_ROWS, _MOST_WARNINGS = 300, 4


def fit_view(fit: Fit, units: Units = "metric") -> list[Any]:
    """Everything in one fit. Any model that answers with a `Fit` can be shown by it."""
    verdict = fit.convergence and ui.notice(
        fit.convergence.verdict, "good" if fit.convergence.converged else "error"
    )
    charts = [
        ui.chart(declared.figure(chart, units), chart.title, caption=chart.note, height=340)
        for chart in fit.charts
    ]
    return [
        ui.lead(in_units(fit.sentence, units)) if fit.sentence else None,
        verdict,
        None if fit.failure else warnings_view(fit.warnings),
        ui.columns(*charts, least=380) if charts else None,
        values_view(fit.values, units) if fit.values and not fit.failure else None,
        *(ui.fold(table.title, *table_view(table)) for table in fit.tables),
    ]


def warnings_view(warnings: Sequence[str]) -> Any:
    if not warnings:
        return None
    first, rest = warnings[:_MOST_WARNINGS], warnings[_MOST_WARNINGS:]
    more = ui.fold(f"{len(rest):,} more", *map(html.P, rest[:MOST_ROWS])) if rest else None
    return ui.notice([*map(html.P, first), more], "warning")


def values_view(values: Sequence[Value], units: Units) -> Any:
    rows = [
        [
            f"{value.label or value.parameter}, {group_name(value.at)}"
            if value.at
            else value.label or value.parameter,
            figures(value, units)[0],
            shown(value.unit, units).unit,
            figures(value, units)[1],
            _figure(value.se, shown(value.unit, units).factor),
        ]
        for value in values[:MOST_ROWS]
    ]
    head = ["Quantity", "Estimate", "Unit", "95% interval", "Standard error"]
    filled = [i for i in range(len(head)) if i < 2 or any(row[i] not in (MISSING, "") for row in rows)]
    head, *rows = ([row[i] for i in filled] for row in (head, *rows))
    return ui.stack(ui.table(head, rows, label="Estimates", tallest=440), cut_short(len(values)))


def figures(value: Value, units: Units) -> tuple[str, str]:
    """A value and its interval, in the reader's units."""
    factor = shown(value.unit, units).factor
    lower, upper = _figure(value.lower, factor), _figure(value.upper, factor)
    if value.lower is None:
        interval = MISSING if value.upper is None else f"at most {upper}"
    else:
        interval = f"{lower} to {'no limit' if value.upper is None else upper}"
    return _figure(value.value, factor), interval


def table_view(table: Table) -> list[Any]:
    rows = [
        [rounded(cell) if isinstance(cell, float) else cell for cell in row] for row in table.rows[:MOST_ROWS]
    ]
    note = ui.muted(table.note) if table.note else None
    return [ui.table(table.columns, rows, label=table.title, tallest=440), cut_short(len(table.rows)), note]


def cut_short(rows: int) -> Any:
    return (
        ui.muted(f"The first {MOST_ROWS} of {rows:,} rows. The download has all.")
        if rows > MOST_ROWS
        else None
    )


def _figure(number: float | None, factor: float) -> str:
    return MISSING if number is None else rounded(number * factor).replace("-", "−", number < 0)
