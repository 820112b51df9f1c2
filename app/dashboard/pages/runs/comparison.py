"""Runs side by side, with the inputs in which they differ."""

from string import ascii_uppercase
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from app.charts.comparison import runs_chart
from app.charts.findings import HEADLINE, WHOLE, Scope, amount, unit_of
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import callback, remember, units
from app.dashboard.page import Visit
from app.services import runs
from app.services.context import Context
from app.services.runs import Compared
from engine.study import ALL, CURRENT, METRICS

YEARLY = {name: metric.label for name, metric in METRICS.items() if metric.yearly}


def layout(ctx: Context, visit: Visit) -> list[Any]:
    ids = [run_id for run_id in visit.query.get("runs", "").split(",") if run_id]
    compared = _lettered(runs.compare(ctx, ids, visit.units))
    names = list(dict.fromkeys(name for one in compared.values() for name in one.run.regulations))
    regulation, metric = visit.query.get("regulation"), visit.query.get("metric")
    regulation = (
        regulation if regulation in names else next((name for name in names if name != CURRENT), CURRENT)
    )
    metrics: Any = [{"value": name, "label": label} for name, label in YEARLY.items()]
    stocks = _shared_populations(compared)
    # Adding up different species would hide a loss of one behind a gain of another.
    mixed = any(len(one.study.fishery.species_names) > 1 for one in compared.values())
    stock = visit.query.get("population", stocks[0] if mixed and stocks else ALL)
    choices = [
        dmc.Select(
            id="compare-population",
            label="Population",
            data=[ALL, *stocks],
            value=stock if stock in stocks else ALL,
            allowDeselect=False,
        ),
        dmc.Select(
            id="compare-regulation", label="Regulation", data=names, value=regulation, allowDeselect=False
        ),
        dmc.Select(
            id="compare-metric",
            label="Metric",
            data=metrics,
            value=metric if metric in YEARLY else "adults",
            allowDeselect=False,
        ),
    ]
    rows = [
        [label, ui.link(one.run.name, f"/runs/{one.run.id}"), ui.moment(one.run.created_at), one.run.status]
        for label, one in compared.items()
    ]
    which = ui.section("The runs", ui.table(["Label", "Name", "Started", "Status"], rows, label="The runs"))
    return [
        dcc.Store(id="compare-ids", data=ids),
        ui.header(
            "Runs compared", "Why does this differ?", [ui.link_button("All runs", "/runs", icon="arrow-left")]
        ),
        ui.columns(
            ui.stack(*(_differences(label, one) for label, one in list(compared.items())[1:]), which),
            ui.section("Results", html.Div(choices, className="hw-choices"), ui.busy(id="compare-results")),
        ),
    ]


def _lettered(compared: list[Compared]) -> dict[str, Compared]:
    return {f"Run {letter}": one for letter, one in zip(ascii_uppercase, compared, strict=False)}


def _shared_populations(compared: dict[str, Compared]) -> list[str]:
    first, *others = (one.study.fishery.population_names for one in compared.values())
    return [name for name in first if all(name in names for names in others)]


def _differences(label: str, compared: Compared) -> Any:
    count = len(compared.differences)
    if not count:
        return ui.section(None, ui.lead(f"{label} has the same inputs, seed and version as Run A."))
    lead = ui.lead(f"{label} differs from Run A in {count} input{'s' * (count > 1)}.")
    rows = [[one.label, html.Span(one.before), html.Span(one.after)] for one in compared.differences]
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
    rows = [
        [
            " ".join([METRICS[name].label, f"({unit})" if (unit := unit_of(name, units())) else ""]),
            *(
                amount(name, results.figure(name, regulation, **scope.of(name)).value, units())
                for results in done.values()
            ),
        ]
        for name in HEADLINE
        if scope == WHOLE or scope.of(name)
    ]
    whose = scope.name or "whole fishery"
    chart = ui.chart(
        runs_chart(done, regulation, colour, metric, scope, units()),
        f"{YEARLY[metric]}: {whose if scope.of(metric) else 'whole fishery'}",
    )
    return [chart, ui.table([f"Average year, {whose}", *done], rows, label="Results")]
