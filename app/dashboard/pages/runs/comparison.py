"""Runs side by side, with the inputs in which they differ."""

from string import ascii_uppercase
from typing import Any

from dash import Input, Output, State, dcc, html

from app.charts.comparison import runs_chart, runs_sentence, runs_table
from app.charts.findings import WHOLE, Scope, on_show
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import callback, remember, units
from app.dashboard.page import Visit
from app.dashboard.results.views import BANDS
from app.services import runs
from app.services.context import Context
from app.services.runs import Compared
from engine.study import ALL, METRICS
from engine.study.booklet import listed

YEARLY = {name: metric.label for name, metric in METRICS.items() if metric.yearly}


def layout(ctx: Context, visit: Visit) -> list[Any]:
    ids = compared_ids(visit)
    compared = _lettered(runs.compare(ctx, ids, visit.units))
    names = list(dict.fromkeys(name for one in compared.values() for name in one.run.regulations))
    regulation, metric = on_show(names, visit.query.get("regulation")), visit.query.get("metric")
    stocks = _shared_populations(compared)
    # Adding up different species would hide a loss of one behind a gain of another.
    mixed = any(len(one.study.fishery.species_names) > 1 for one in compared.values())
    stock = visit.query.get("population", stocks[0] if mixed and stocks else ALL)
    parts = {ALL: "Whole fishery"} | {name: name for name in stocks if mixed or len(stocks) > 1}
    choices = [
        ui.select("compare-regulation", "Regulation", {name: name for name in names}, regulation),
        ui.select("compare-metric", "Metric", YEARLY, metric if metric in YEARLY else "adults"),
        ui.select("compare-population", "Population", parts, stock if stock in parts else ALL),
    ]
    rows = [
        [
            html.Span(label, className="hw-whole"),
            ui.link(one.run.name, f"/runs/{one.run.id}"),
            ui.moment(one.run.created_at),
            ui.job_status(one.run.status),
        ]
        for label, one in compared.items()
    ]
    which = ui.section("The runs", ui.table(["Label", "Name", "Started", "Status"], rows, label="The runs"))
    return [
        dcc.Store(id="compare-ids", data=ids),
        ui.header(
            "Runs compared", "Why does this differ?", [ui.link_button("All runs", "/runs", icon="arrow-left")]
        ),
        ui.columns(
            ui.stack(which, *(_differences(label, one) for label, one in list(compared.items())[1:])),
            ui.section("Results", html.Div(choices, className="hw-choices"), ui.busy(id="compare-results")),
        ),
    ]


def compared_ids(visit: Visit) -> list[str]:
    return [run_id for run_id in visit.query.get("runs", "").split(",") if run_id]


def _lettered(compared: list[Compared]) -> dict[str, Compared]:
    return {f"Run {letter}": one for letter, one in zip(ascii_uppercase, compared, strict=False)}


def _shared_populations(compared: dict[str, Compared]) -> list[str]:
    first, *others = (one.study.fishery.population_names for one in compared.values())
    return [name for name in first if all(name in names for names in others)]


def _value(words: str) -> html.Span:
    """A short one stays on one line with its unit."""
    return html.Span(words, className="hw-whole" if len(words) < 14 else None)


def _differences(label: str, compared: Compared) -> Any:
    count = len(compared.differences)
    if not count:
        return ui.section(None, ui.lead(f"{label} has the same inputs, seed and version as Run A."))
    lead = ui.lead(f"{label} differs from Run A in {count} input{'s' * (count > 1)}.")
    rows = [[one.label, _value(one.before), _value(one.after)] for one in compared.differences]
    return ui.section(
        None, lead, ui.table(["Input", "Run A", label], rows, label=f"Inputs of {label}", tallest=480)
    )


@callback(
    Output("compare-results", "children"),
    Input("compare-regulation", "value"),
    Input("compare-metric", "value"),
    Input("compare-population", "value"),
    State("compare-ids", "data"),
)
def show_comparison(ctx: Context, regulation: str, metric: str, population: str, ids: list[str]) -> Any:
    remember(regulation=regulation, metric=metric, population=population)
    scope = WHOLE if population == ALL else Scope("population", population)
    compared = _lettered(runs.compare(ctx, ids))
    done = {
        label: one.results
        for label, one in compared.items()
        if one.results and regulation in one.run.regulations
    }
    if not done:
        return ui.empty("No results yet", "None of these runs has finished with this regulation.")
    colour = regulation_colours(compared[list(done)[-1]].study)[regulation]
    chart = ui.chart(
        runs_chart(done, regulation, colour, metric, scope, units()),
        f"{YEARLY[metric]}: {scope.name if scope.of(metric) else 'whole fishery'}",
        caption=BANDS if len(done) == 2 else "",
    )
    table, absent = runs_table(done, regulation, scope, units()), [one for one in compared if one not in done]
    return [
        ui.lead(runs_sentence(done, regulation, metric, scope, units())),
        ui.notice(f"There are no results of “{regulation}” in {listed(absent)}.") if absent else None,
        chart,
        ui.table(table.head, table.rows, label=table.title),
    ]
