"""A result as a page shows it: the sentence, the warnings, the charts and the values."""

from collections.abc import Sequence
from typing import Any

from dash import html

from app.charts import declared
from app.charts.estimates import figures, signed
from app.charts.numbers import MISSING
from app.dashboard import ui
from app.dashboard.callbacks import narrow
from engine.estimators import Estimate, Method
from engine.estimators.charts import Chart
from engine.estimators.result import Fit, Table, Value, group_name

MOST_ROWS, _MOST_WARNINGS = 300, 4
INTERVAL = "The true value lies in such a range 19 times in 20, if the method's assumptions hold."
_ERROR = "How far the estimate would typically move if the survey were done again."


def fit_view(fit: Fit) -> list[Any]:
    """Everything in one fit, which `fit_in` has put in the reader's units."""
    settled = fit.convergence
    charts = [_chart(chart) for chart in fit.charts]
    return [
        ui.lead(fit.sentence) if fit.sentence else None,
        ui.notice(settled.verdict, "good" if settled.converged else "error") if settled else None,
        None if fit.failure else warnings_view(fit.warnings),
        html.Div(ui.columns(*charts, least=380), className="estimate-charts") if charts else None,
        _values(fit.values) if fit.values and not fit.failure else None,
        *(ui.fold(table.title, *_table(table)) for table in fit.tables),
    ]


def warnings_view(warnings: Sequence[str]) -> Any:
    if not warnings:
        return None
    first, rest = warnings[:_MOST_WARNINGS], warnings[_MOST_WARNINGS:]
    more = ui.fold(f"{len(rest):,} more", *map(html.P, rest[:MOST_ROWS])) if rest else None
    return ui.notice([*map(html.P, first), more], "warning")


def survey_warnings(result: Estimate) -> Any:
    """Those that concern no one group."""
    return warnings_view([*result.survey_warnings, *map(str, result.set_aside)])


def about(method: Method) -> Any:
    assumptions = html.Ul([html.Li(assumption) for assumption in method.assumptions])
    return ui.fold("What this method assumes", assumptions, ui.muted(f"Source: {method.source}"))


def cut_short(rows: int) -> Any:
    note = f"The first {MOST_ROWS} of {rows:,} rows. The download has all."
    return ui.muted(note) if rows > MOST_ROWS else None


def _chart(chart: Chart) -> html.Figure:
    """On a phone a legend takes about a line for each entry, which would squeeze the plot away."""
    height = 280 + 18 * min(declared.legend_entries(chart), 8) if narrow() else 340
    return ui.chart(declared.figure(chart), chart.title, caption=chart.note, height=height)


def _values(values: Sequence[Value]) -> Any:
    def row(value: Value) -> list[str]:
        label = ", ".join(filter(None, [value.label or value.parameter, group_name(value.at)]))
        estimate, interval = figures(value)
        return [label, estimate, value.unit, interval, signed(value.se)]

    rows = [row(value) for value in values[:MOST_ROWS]]
    head = [
        "Quantity",
        "Estimate",
        "Unit",
        ui.term("95% interval", INTERVAL),
        ui.term("Standard error", _ERROR),
    ]
    filled = [at for at in range(len(head)) if at < 2 or any(one[at] not in (MISSING, "") for one in rows)]
    head, *cells = ([one[at] for at in filled] for one in (head, *rows))
    return ui.stack(ui.table(head, cells, label="Estimates", tallest=460), cut_short(len(values)))


def _table(table: Table) -> list[Any]:
    rows = [[signed(one) if isinstance(one, float) else one for one in row] for row in table.rows[:MOST_ROWS]]
    note = ui.muted(table.note) if table.note else None
    return [ui.table(table.columns, rows, label=table.title, tallest=460), cut_short(len(table.rows)), note]
