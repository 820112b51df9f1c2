"""Juvenile survival against effective density: s = s0(age) exp(-b (D_own + c D_others))."""

import numpy as np
import pandas as pd

from engine.ecology.questions import CROWDING, PAUL
from engine.errors import InputError
from engine.estimators.charts import Chart, Layer, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.ecology import _regression as regression
from engine.estimators.ecology._density import (
    AXIS,
    VISIT,
    DensityOptions,
    lacks_years,
    prepare_years,
    year_classes,
)
from engine.estimators.ecology._into_study import SURVIVAL
from engine.estimators.ecology._regression import Regression
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent, rounded

FEWEST_VISITS = 5


def fit(sample: Sample, options: DensityOptions) -> Fit:
    pairs = year_classes(sample, options)
    pairs = pairs[pairs.groupby("age")["number_next"].transform("sum") > 0]
    visits = len(pairs.groupby(VISIT))
    if visits < FEWEST_VISITS:
        raise InputError(
            f"Too few years: juveniles can be followed into the next year from only {visits} visits.",
            f"It takes at least {FEWEST_VISITS}, with ages, and each followed by a visit a year later.",
        )
    ages, by_age = sorted(pairs["age"].unique()), regression.indicators(pairs["age"])
    own, others = pairs["own_density"].to_numpy(float), pairs["other_density"].to_numpy(float)
    competing = bool(np.ptp(others) > 0 and visits > FEWEST_VISITS)
    survivors, offset = pairs["number_next"].to_numpy(float), np.log(pairs["number"].to_numpy(float))
    design = np.column_stack([by_age, -own, *([-others] if competing else [])])
    model = regression.quasi_poisson(design, survivors, offset)
    draws, slope = model.draws(sample.rng), len(ages)

    decline = model.value(slope, "decline", unit="m²/mm²", draws=draws[:, slope])
    values = [decline]
    for i, age in enumerate(ages):
        best = np.exp(model.coefficients[i])
        values.append(
            Value.from_draws("uncrowded_survival", np.exp(draws[:, i]), value=best, at={"age": age})
        )
    warnings = []
    if competing:
        values.append(model.value(-1, "decline_by_others", unit="m²/mm²", draws=draws[:, -1]))
        if decline.lower > 0:
            ratio = model.coefficients[-1] / decline.value
            values.append(Value.from_draws("competition", draws[:, -1] / draws[:, slope], value=ratio))
    if len(ages) > 1 and model.spare > len(ages) and pairs["age"].value_counts().min() > 2:
        separate = regression.quasi_poisson(
            np.column_stack([design, by_age[:, 1:] * own[:, None]]), survivors, offset
        )
        p = regression.likelihood_ratio(model, separate, len(ages) - 1)
        values.append(
            Value(parameter="p_equal_slopes", label="P-value, crowding harms all ages alike", value=p)
        )
        if p < 0.05:
            warnings.append(
                f"Crowding harms some ages more than others ({regression.chance(p)}); one curve is "
                "fitted to all."
            )
    if (model.coefficients - 2 * model.errors)[:slope].max() > 0:
        warnings.append(
            "Survival without crowding is above 1 at some age: fish move in, or the young are under-caught."
        )
    return Fit(
        values=values,
        sentence=_sentence(decline, own),
        warnings=warnings,
        charts=[_chart(pairs, model, ages, others.mean() * model.coefficients[-1] if competing else 0.0)],
        tables=[_straight_lines(pairs)],
        details={"lowest_density": float(own.min()), "highest_density": float(own.max())},
    )


def _sentence(decline: Value, density: np.ndarray) -> str:
    span = f"from effective density {rounded(density.min())} to {rounded(density.max())}"
    if decline.lower <= 0:
        return f"These years do not show that crowding lowers juvenile survival, {span}."
    best, least, most = (
        percent(1 - np.exp(-b * np.ptp(density))) for b in (decline.value, decline.lower, decline.upper)
    )
    return f"Juvenile survival falls by {best} (95% interval {least} to {most}) as crowding rises {span}."


def _chart(pairs: pd.DataFrame, model: Regression, ages: list[int], by_others: float) -> Chart:
    grid = np.linspace(0, pairs["own_density"].max(), 60)
    layers: list[Layer] = []
    for i, age in enumerate(ages):
        rows, name = pairs[pairs["age"] == age], f"Age {age} to {age + 1}"
        curve = np.exp(model.coefficients[i] - model.coefficients[len(ages)] * grid - by_others)
        layers.append(
            Points(
                name=name, x=rows["own_density"], y=rows["number_next"] / rows["number"], text=rows["year"]
            )
        )
        layers.append(Line(name=name, x=grid, y=curve))
    note = "Curves are drawn at the mean density of the other species." if by_others else ""
    return Chart(
        title="Survival against crowding",
        x=AXIS,
        y="Share still there a year later",
        layers=layers,
        note=note,
    )


def _straight_lines(pairs: pd.DataFrame) -> Table:
    lines = []
    for age, rows in pairs.groupby("age"):
        if rows["own_density"].nunique() > 2:
            line = regression.straight_line(rows["own_density"], rows["number_next"] / rows["number"])
            lines.append([age, len(rows), *line.coefficients, line.errors[1]])
    return Table(
        title="Straight lines, as Paul fitted them",
        columns=["Age", "Year classes", "Survival without crowding", "Slope", "Standard error of the slope"],
        rows=lines,
        note="For comparison only: a straight line gives negative survival at high density.",
    )


METHOD = Method(
    name="crowding-survival",
    title="Survival against crowding",
    family=CROWDING,
    question="How much does crowding lower the survival of juveniles?",
    inputs={"fish": ("year",)},
    parameters={
        "decline": "Mortality added by each unit of effective density",
        "uncrowded_survival": "Yearly survival without crowding",
        "decline_by_others": "Mortality added by each unit of the other species' density",
        "competition": "Effect of other species, as a share of that of its own",
    },
    fit=fit,
    options=DensityOptions,
    by=("species",),
    across=("site", "year"),
    prepare=prepare_years,
    lacks=lacks_years,
    uses=(SURVIVAL,),
    assumptions=(
        "Each site is sampled once a year in the same season, and every fish has an age.",
        "Fish that leave count as dead. An age missing from a visit had no fish.",
        "Error in the counts makes crowding look stronger: a count that is too high raises the density and "
        "lowers that year's survival.",
    ),
    source=f"{PAUL}, chapter 2",
    order=1,
)
