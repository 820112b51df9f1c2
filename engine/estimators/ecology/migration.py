"""What a tributary sends to the river and takes from it, from a two-way trap at its mouth."""

import numpy as np
import pandas as pd

from engine.ecology.questions import BERNARD, TRIBUTARY
from engine.estimators.charts import Bars, Chart, Layer
from engine.estimators.declaration import Method
from engine.estimators.ecology import _trap as trap
from engine.estimators.ecology._trap import Run, TrapOptions
from engine.estimators.result import DRAWS, Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent, rounded, with_interval

MOSTLY_FILLED = 0.25


def prepare(sample: Sample, _: TrapOptions) -> None:
    sample.require("count", "direction")
    rows = trap.with_trap_days(sample.rows, sample.rows)
    sample.rows = rows[pd.to_numeric(rows["count"]) != 0]  # An empty check names no species.


def _fish(runs: list[Run], direction: str) -> Value:
    runs = [run for run in runs if run.direction == direction]
    best = sum(run.counted.sum() + run.filled.sum() for run in runs)
    return trap.summed(
        f"fish_{direction}", best, sum((run.fish_draws for run in runs), np.zeros(DRAWS)), unit="fish"
    )


def fit(sample: Sample, options: TrapOptions) -> Fit:
    runs = trap.runs(sample, options)
    export, left, entered = trap.net_export(runs), _fish(runs, "out"), _fish(runs, "in")
    years = list(dict.fromkeys(run.year_class for run in runs))
    by_class = [
        trap.net_export(
            [run for run in runs if run.year_class == year], "class_net_export_g", at={"year_class": year}
        )
        for year in years
    ]
    filled, warnings = sum(run.filled.sum() for run in runs), []
    if filled > MOSTLY_FILLED * (left.value + entered.value):
        warnings.append(
            f"{percent(filled / (left.value + entered.value))} of these fish were filled in, not counted."
        )
    names = [f"Class of {year}" if year else "Not aged" for year in years]
    balance = Bars(
        x=names,
        y=[v.value for v in by_class],
        lower=[v.lower for v in by_class],
        upper=[v.upper for v in by_class],
    )
    return Fit(
        values=[export, left, entered, *by_class],
        sentence=f"{rounded(round(left.value))} fish left and {rounded(round(entered.value))} entered, "
        "for a net "
        f"export of {with_interval(export)}."
        + (" Below zero, the tributary took more weight than it gave." if export.value < 0 else ""),
        warnings=warnings,
        charts=[
            Chart(title="Net export by year class", y="Weight out, less weight in (g)", layers=[balance]),
            *_weekly(runs),
        ],
        tables=[
            Table(
                title="Counted and filled",
                columns=[
                    "Year class",
                    "Direction",
                    "Fish counted",
                    "Fish filled",
                    "Weight counted (g)",
                    "Weight filled (g)",
                ],
                rows=[
                    [
                        str(r.year_class or "Not aged"),
                        r.direction,
                        r.counted.sum(),
                        round(r.filled.sum(), 1),
                        r.counted_g,
                        round(r.filled_g, 1),
                    ]
                    for r in runs
                ],
            )
        ],
    )


def _weekly(runs: list[Run]) -> list[Chart]:
    charts = []
    for direction, title in (("out", "Fish leaving"), ("in", "Fish entering")):
        chosen = [run for run in runs if run.direction == direction]
        layers: list[Layer] = []
        for name, parts in (("Counted", [r.counted for r in chosen]), ("Filled", [r.filled for r in chosen])):
            if any(part.any() for part in parts):
                weekly = pd.concat(parts, axis=1).sum(axis=1).resample("W").sum()
                layers.append(Bars(name=name, x=weekly.index, y=weekly.round(2)))
        if layers:
            charts.append(Chart(title=title, x="Week ending", y="Fish a week", layers=layers, stacked=True))
    return charts


METHOD = Method(
    name="migration",
    title="Migration and net export",
    family=TRIBUTARY,
    question="Does this tributary give the river more than it takes?",
    inputs={"trap": ("date",)},
    parameters={
        "net_export_g": "Weight that left, less weight that entered",
        "fish_out": "Fish that left",
        "fish_in": "Fish that entered",
        "class_net_export_g": "Net export",
    },
    fit=fit,
    options=TrapOptions,
    by=("species",),
    across=("year_class", "date"),
    prepare=prepare,
    assumptions=(
        "The trap catches every fish while it runs. From its first row to its last, a day with no row had no "
        "fish, unless you name it as an outage.",
        "Fish moved in an outage as they did on either side of it. A flood that stops a trap may also "
        "move fish.",
        "Intervals cover the filled fish only.",
    ),
    source=BERNARD,
    order=2,
)
