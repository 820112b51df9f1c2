"""A year class followed through a survey: its measurements, its curves, and their pictures."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.charts import Band, Layer, Line, Points
from engine.estimators.ecology import _curves as curves
from engine.estimators.ecology._curves import Curve
from engine.estimators.ecology._regression import straight_line
from engine.estimators.result import Table
from engine.estimators.wording import rounded


@dataclass(frozen=True)
class Measured:
    """One quantity of one year class. Weeks count from 1 January of the survey's first year."""

    weeks: np.ndarray
    seen: np.ndarray
    errors: np.ndarray
    guessed: int


@dataclass(frozen=True)
class YearClass:
    year: int
    numbers: Measured
    weights: Measured
    number_curve: Curve
    weight_curve: Curve
    span: tuple[float, float]
    eggs: float


def _measured(rows: pd.DataFrame, column: str, error_column: str, usual: float) -> Measured:
    """A value with no standard error, or one of zero, takes the largest relative error of the others."""
    rows = rows[rows[column].notna()]
    seen, errors = rows[column].to_numpy(float), rows[error_column].to_numpy(float)
    known = (errors > 0) & (seen > 0)
    relative = (errors[known] / seen[known]).max() if known.any() else usual
    least = 1.0 if column == "abundance" else 0.0
    guess = np.maximum(relative * seen, least)
    return Measured(
        rows["week"].to_numpy(float), seen, np.where(errors > 0, errors, guess), int((~(errors > 0)).sum())
    )


def walford_weight(rows: pd.DataFrame) -> tuple[float, bool]:
    """Winf: where the line of each class's cube-root weight against the next older's meets equality.

    The flag is false where that line gives nothing credible, and Winf is a multiple of the heaviest weight.
    """
    roots = rows.dropna(subset=["mean_weight_g"]).assign(root=lambda r: np.cbrt(r["mean_weight_g"]))
    pairs = roots.merge(
        roots.assign(year_class=roots["year_class"] + 1), on=["date", "year_class"], suffixes=("", "_older")
    )
    heaviest = float(roots["mean_weight_g"].max())
    if pairs["root"].nunique() > 2:
        level, slope = straight_line(pairs["root"], pairs["root_older"]).coefficients
        if 0 < slope < 1:
            winf = (level / (1 - slope)) ** 3
            held = float(np.clip(winf, 1.2 * heaviest, 20 * heaviest))
            return held, bool(held == winf)
    return 3 * heaviest, False


def follow(
    year: int, rows: pd.DataFrame, form: curves.Form, winf: float, period: tuple[float, float]
) -> YearClass:
    numbers, weights = (
        _measured(rows, "abundance", "se", 0.3),
        _measured(rows, "mean_weight_g", "weight_se_g", 0.1),
    )
    if min(len(set(numbers.weeks)), len(set(weights.weeks))) < 2 or not numbers.seen.any():
        raise InputError("too few dates (it takes two with an abundance and two with a weight)")
    span = (
        max(numbers.weeks.min(), weights.weeks.min(), period[0]),
        min(numbers.weeks.max(), weights.weeks.max(), period[1]),
    )
    if span[0] >= span[1]:
        raise InputError("no stretch of the period in which they were both counted and weighed")
    return YearClass(
        year,
        numbers,
        weights,
        curves.fit_numbers(numbers.weeks, numbers.seen, numbers.errors, form),
        curves.fit_weights(weights.weeks, weights.seen, weights.errors, form, winf),
        span,
        float(rows.loc[rows["week"].between(*span), "eggs_shed_g"].sum()),
    )


def day_of(origin: pd.Timestamp, week: float) -> datetime.date:
    return (origin + pd.Timedelta(days=round(7 * week))).date()


def layers(
    year: int, measured: Measured, curve: Curve, draws: np.ndarray, origin: pd.Timestamp
) -> list[Layer]:
    grid, name = np.linspace(measured.weeks.min(), measured.weeks.max(), 60), f"Class of {year}"
    days = [day_of(origin, week) for week in grid]
    lower, upper = np.quantile(curve.at(grid, draws), [0.25, 0.75], axis=0)
    return [
        Band(name=name, x=days, lower=lower, upper=upper),
        Line(name=name, x=days, y=curve.at(grid)),
        Points(name=name, x=[day_of(origin, week) for week in measured.weeks], y=measured.seen),
    ]


def curve_table(classes: list[YearClass], origin: pd.Timestamp, winf: float) -> Table:
    rows = []
    for c in classes:
        days = [day_of(origin, week) for week in c.span]
        for what, curve, sign in (("Numbers", c.number_curve, -1), ("Weight", c.weight_curve, 1)):
            rows.append(
                [
                    str(c.year),
                    *days,
                    what,
                    curve.name,
                    sign * curve.model.coefficients[1],
                    *(curve.season or [None] * 3),
                ]
            )
    return Table(
        title="The fitted curves",
        columns=[
            "Year class",
            "From",
            "To",
            "Curve",
            "Form",
            "Loss or growth (a week)",
            "Wave size",
            "Wave start (week)",
            "Wave length (weeks)",
        ],
        rows=rows,
        note=f"Weeks count from 1 January {origin.year}. The weight of old fish is held at {rounded(winf)} "
        "g. Bands in the charts hold the middle half of the draws.",
    )
