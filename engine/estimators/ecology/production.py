"""Production by year class: the integral of N dw/dt, plus the eggs shed."""

import datetime

import numpy as np
import pandas as pd
from pydantic import Field

from engine.ecology.questions import BERNARD, TRIBUTARY
from engine.errors import InputError
from engine.estimators.charts import Bars, Chart, Layer
from engine.estimators.declaration import FurtherTable, Method
from engine.estimators.ecology import _curves as curves
from engine.estimators.ecology import _trap as trap
from engine.estimators.ecology import _year_classes as year_classes
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, rounded, with_interval

GRID = 200
WEEK = pd.Timedelta(weeks=1)


class ProductionOptions(trap.TrapOptions):
    form: curves.Form = Field(
        "best",
        title="Curves",
        description="Plain, with a seasonal wave wherever there are dates enough, or the best of these.",
    )
    winf_g: float | None = Field(
        None,
        gt=0,
        le=1e6,
        title="Weight of old fish",
        description="Empty takes it from the steps between year classes.",
        json_schema_extra={"unit": "g"},
    )


def fit(sample: Sample, options: ProductionOptions) -> Fit:
    columns = ["abundance", "se", "mean_weight_g", "weight_se_g", "eggs_shed_g", "year_class"]
    sample.drop(
        np.any([sample.numbers(c) < 0 for c in columns], axis=0) | (sample.numbers("mean_weight_g") == 0),
        "a number is negative, or a weight is zero",
    )
    rows = pd.DataFrame(
        {c: sample.numbers(c) for c in columns} | {"date": pd.to_datetime(sample.rows["date"]).to_numpy()}
    )
    if rows["mean_weight_g"].isna().all() or rows["abundance"].isna().all():
        raise InputError("Production needs both abundance and mean_weight_g.", "Add the missing column.")
    origin = pd.Timestamp(rows["date"].min().year, 1, 1)
    rows["week"] = (rows["date"] - origin) / WEEK
    first, last = options.period()
    period = (
        -np.inf if first is None else (first - origin) / WEEK,
        np.inf if last is None else (last - origin) / WEEK,
    )
    winf, winf_known = (options.winf_g, True) if options.winf_g else year_classes.walford_weight(rows)

    classes, left_out = [], dict[str, list[str]]()
    for year, part in rows.groupby(rows["year_class"].astype(int)):
        try:
            classes.append(year_classes.follow(int(str(year)), part, options.form, winf, period))
        except InputError as error:
            left_out.setdefault(error.cause.rstrip("."), []).append(str(year))
    warnings = [f"Year classes left out, with {why}: {', '.join(years)}." for why, years in left_out.items()]
    if not classes:
        raise InputError(f"No year class can be followed. {warnings[0]}", "Add dates, or widen the period.")
    if guessed := sum(c.numbers.guessed + c.weights.guessed for c in classes):
        warnings.append(
            f"{counted(guessed, 'value')} had no standard error, or one of zero, and took the largest "
            "relative error of the year class (30% for numbers and 10% for weights if it has none)."
        )

    if not winf_known and any(c.weight_curve.name.startswith(curves.BERTALANFFY) for c in classes):
        warnings.append(
            f"The year classes do not show the weight of old fish, so it was assumed to be "
            f"{rounded(winf)} g, {rounded(winf / rows['mean_weight_g'].max(), 2)} times the heaviest "
            "mean weight. Give it if known."
        )
    values, number_layers, weight_layers = [], list[Layer](), list[Layer]()
    for c in classes:
        grid = np.linspace(*c.span, GRID)
        draws = [curve.model.draws(sample.rng) for curve in (c.number_curve, c.weight_curve)]
        best = curves.production(c.number_curve.at(grid), c.weight_curve.at(grid)) + c.eggs
        drawn = (
            curves.production(c.number_curve.at(grid, draws[0]), c.weight_curve.at(grid, draws[1])) + c.eggs
        )
        values.append(
            Value.from_draws("class_production_g", drawn, value=best, unit="g", at={"year_class": c.year})
        )
        number_layers += year_classes.layers(c.year, c.numbers, c.number_curve, draws[0], origin)
        weight_layers += year_classes.layers(c.year, c.weights, c.weight_curve, draws[1], origin)
    total = Value.from_draws(
        "production_g",
        np.sum([v.draws for v in values], axis=0),
        value=sum(v.value for v in values),
        unit="g",
    )
    start, end = (
        year_classes.day_of(origin, week)
        for week in (min(c.span[0] for c in classes), max(c.span[1] for c in classes))
    )
    sentence = (
        f"From {start} to {end}, {counted(len(classes), 'year class', 'year classes')} produced "
        f"{with_interval(total)}."
    )
    bars = Bars(
        x=[f"Class of {c.year}" for c in classes],
        y=[v.value for v in values],
        lower=[v.lower for v in values],
        upper=[v.upper for v in values],
    )
    if (export := _export(sample, options, start, end)) is not None:
        values.insert(0, export)
        way = "left than entered" if export.value >= 0 else "entered than left"
        sentence += f" While the trap ran in that time, {rounded(abs(export.value))} g more {way}."
    return Fit(
        values=[total, *values],
        sentence=sentence,
        warnings=warnings,
        charts=[
            Chart(
                title="Production by year class",
                y="Production (g)",
                layers=[bars],
                note="It is negative when fish lose more weight than they gain.",
            ),
            Chart(title="Numbers", x="Date", y="Fish", layers=number_layers, log_y=True),
            Chart(title="Mean weight", x="Date", y="Weight (g)", layers=weight_layers),
        ],
        tables=[year_classes.curve_table(classes, origin, winf)],
    )


def _export(
    sample: Sample, options: ProductionOptions, start: datetime.date, end: datetime.date
) -> Value | None:
    if (table := sample.tables.get("trap")) is None:
        return None
    if sample.group.get("species") and "species" in table and table["species"].notna().any():
        own = table[table["species"] == sample.group["species"]]
    else:
        own = table
    within = options.model_copy(update={"start": str(start), "end": str(end)})
    try:
        catch = Sample(
            trap.with_trap_days(own, table),
            "trap",
            rng=sample.rng,
            warnings=sample.warnings,
            set_aside=sample.set_aside,
        )
        return trap.net_export(trap.runs(catch, within))
    except InputError as error:
        sample.warnings.append(f"No export is given. {error.cause}")
        return None


METHOD = Method(
    name="production",
    title="Production by year class",
    family=TRIBUTARY,
    question="How much fish flesh does this stream grow?",
    inputs={"cohorts": ("year_class", "date")},
    parameters={
        "production_g": "Production, all year classes",
        "class_production_g": "Production",
        "net_export_g": "Weight that left, less weight that entered",
    },
    fit=fit,
    options=ProductionOptions,
    by=("species",),
    across=("year_class", "date"),
    tables=(FurtherTable("trap", "Trap catches", "To set net export beside production.", "trap"),),
    assumptions=(
        "A year class counts only between dates on which it was both counted and weighed. Fry too small to "
        "catch are missed, so the total runs low.",
        "Eggs count if the survey has a column eggs_shed_g. A column weight_se_g weights the mean weights.",
        "Intervals take the chosen form of each curve as right, so they are somewhat narrow.",
    ),
    source=BERNARD,
    order=1,
)
