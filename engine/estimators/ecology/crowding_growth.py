"""Growth against effective density, g = g0 (1 - D / D0), and the capacity that follows from D0."""

from typing import Literal

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.ecology.questions import CROWDING, PAUL
from engine.errors import InputError
from engine.estimators.charts import Band, Chart, Layer, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.ecology import _density as density
from engine.estimators.ecology._into_study import GROWTH
from engine.estimators.ecology._recaptures import intervals
from engine.estimators.ecology._regression import Regression, indicators, inverse_information, linear
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import rounded, with_interval

FEWEST_VISITS = 4


class GrowthOptions(density.DensityOptions):
    length_mm: float = Field(
        175.0,
        gt=10,
        le=1000,
        title="Length for capacity",
        description="Often the length at which juveniles leave.",
        json_schema_extra={"unit": "mm"},
    )
    growth_from: Literal["auto", "tags", "ages"] = Field(
        "auto",
        title="Growth from",
        description="Tagged fish caught again, or the mean length of each year class. Auto takes tags if "
        "any recur.",
    )


def capacity_by_growth(zero_growth_density: float, length_mm: float | np.ndarray) -> float | np.ndarray:
    """Fish of one length in 100 m² at the density that stops growth."""
    return 100 * zero_growth_density / length_mm**2


def capacity_by_territory(length_mm: float | np.ndarray) -> float | np.ndarray:
    """Territories in 100 m², from Grant and Kramer's log10 m² = 2.61 log10 cm - 2.83."""
    return 100 / (10**-2.83 * (length_mm / 10) ** 2.61)


def _lacks(survey: Sample) -> str:
    return "" if survey.has("tag") and survey.has("length_mm") else density.lacks_years(survey)


def prepare(sample: Sample, options: GrowthOptions) -> None:
    recur = sample.has("tag") and sample.has("date") and sample.rows["tag"].dropna().duplicated().any()
    if options.growth_from == "tags" or (options.growth_from == "auto" and recur):
        sample.require("tag", "date", "length_mm")
        sample.drop(sample.rows["date"].isna(), "date is blank")
        density.add_densities(sample, options, ["site", "date"])
    else:
        sample.require("year")
        sample.drop(sample.rows["year"].isna(), "year is blank")
        density.prepare_years(sample, options)


def _increments(sample: Sample, options: GrowthOptions) -> pd.DataFrame:
    """Mean growth in mm a year, by visit. Fish that shared a visit are one observation, not many."""
    if "revisited" in sample.rows:
        pairs = density.year_classes(sample, options)
        growth, kind = pairs["length_mm_next"] - pairs["length_mm"], pairs["age"].map("Age {}".format)
        return pairs.assign(growth=growth, kind=kind, visit=pairs["year"]).dropna(subset=["growth"])
    fish = intervals(sample)
    fish = fish[fish["juvenile"]].assign(gain=fish["next_length_mm"] - fish["length_mm"], visit=fish["date"])
    visits = (
        fish.groupby(["site", "visit"])[["gain", "years", "own_density", "other_density"]]
        .mean()
        .reset_index()
    )
    return visits.assign(growth=visits["gain"] / visits["years"], kind="Tagged fish")


def _fit_lines(kinds: np.ndarray, densities: np.ndarray, growth: np.ndarray) -> Regression:
    """Coefficients: each kind's uncrowded growth, then the share lost to a unit of each density."""
    count, scale = kinds.shape[1], densities.max(axis=0)

    def predicted(values: np.ndarray) -> np.ndarray:
        return kinds @ values[:count] * (1 - densities / scale @ values[count:])

    start = np.concatenate([linear(kinds, growth).coefficients, np.zeros(len(scale))])
    best = scipy.optimize.least_squares(lambda values: predicted(values) - growth, start)
    units = np.concatenate([np.ones(count), scale])
    spare = len(growth) - len(start)
    unscaled = inverse_information(best.jac * units)
    return Regression(
        best.x / units, unscaled, predicted(best.x), 2 * best.cost, 2 * best.cost / spare, spare
    )


def fit(sample: Sample, options: GrowthOptions) -> Fit:
    rows = _increments(sample, options)
    visits, names = len(rows.groupby(["site", "visit"])), sorted(rows["kind"].unique())
    if visits < FEWEST_VISITS or len(rows) < len(names) + 3 or rows["own_density"].nunique() < 2:
        raise InputError(
            f"Too few years: growth can be measured from {visits} visits, at "
            f"{rows['own_density'].nunique()} densities.",
            f"It takes at least {FEWEST_VISITS} that differ in density, with tags that recur or ages in "
            "following years.",
        )
    competing = rows["other_density"].nunique() > 1 and visits > FEWEST_VISITS + 1
    densities = rows[["own_density", "other_density"][: 1 + competing]].to_numpy(float)
    model = _fit_lines(indicators(rows["kind"]), densities, rows["growth"].to_numpy(float))
    draws = model.draws(sample.rng)
    loss = model.value(len(names), "growth_loss", unit="m²/mm²", draws=draws[:, len(names)])
    shown = loss.lower > 0

    def inverted(parameter: str, times: float, unit: str) -> Value:
        value, lower, upper = (times / x if x > 0 else None for x in (loss.value, loss.upper, loss.lower))
        return Value(parameter=parameter, unit=unit, value=value if shown else None, lower=lower, upper=upper)

    capacity = inverted("capacity", float(capacity_by_growth(1, options.length_mm)), "fish in 100 m²")
    territories = float(capacity_by_territory(options.length_mm))
    zero_growth = inverted("zero_growth_density", 1, "mm²/m²")
    values = [
        zero_growth,
        capacity,
        Value(parameter="territory_capacity", unit=capacity.unit, value=territories),
        loss,
    ]
    values += [
        model.value(i, "uncrowded_growth", unit="mm a year", at={"of": name.lower()})
        for i, name in enumerate(names)
    ]
    if competing and shown:
        ratio = model.coefficients[-1] / loss.value
        values.append(Value.from_draws("competition", draws[:, -1] / draws[:, -2], value=ratio))

    highest, warnings = float(densities[:, 0].max()), []
    by_others = densities[:, 1].mean() * model.coefficients[-1] if competing else 0.0
    charts = [_growth_chart(rows, model, names, by_others)]
    sentence = "These visits do not show that crowding slows growth, so they set no capacity."
    if shown:
        sentence = (
            f"Growth stops at {with_interval(capacity)} of {rounded(options.length_mm)} mm; "
            f"territory size would allow {rounded(territories, 2)}."
        )
        charts.append(_capacity_chart(zero_growth, options.length_mm))
        if zero_growth.value > 2 * highest:
            warnings.append(
                f"Capacity is {rounded(zero_growth.value / highest, 2)} times the highest density seen, "
                "so it rests on the line staying straight."
            )
    return Fit(
        values=values,
        sentence=sentence,
        warnings=warnings,
        charts=charts,
        details={"highest_density": highest},
    )


def _growth_chart(rows: pd.DataFrame, model: Regression, names: list[str], by_others: float) -> Chart:
    grid = np.array([0, rows["own_density"].max()])
    layers: list[Layer] = []
    for i, name in enumerate(names):
        part = rows[rows["kind"] == name]
        layers.append(Points(name=name, x=part["own_density"], y=part["growth"], text=part["visit"]))
        layers.append(
            Line(
                name=name,
                x=grid,
                y=model.coefficients[i] * (1 - model.coefficients[len(names)] * grid - by_others),
            )
        )
    note = (
        "Growth between captures is scaled to a year, so summer rates exceed a year's real growth."
        if names == ["Tagged fish"]
        else ""
    )
    return Chart(
        title="Growth against crowding", x=density.AXIS, y="Growth (mm a year)", layers=layers, note=note
    )


def _capacity_chart(zero_growth: Value, length_mm: float) -> Chart:
    lengths = np.linspace(0.5 * length_mm, 1.3 * length_mm, 50)
    best, lower, upper = (
        capacity_by_growth(d, lengths) for d in (zero_growth.value, zero_growth.lower, zero_growth.upper)
    )
    return Chart(
        title="What the stream can hold",
        x="Fork length (mm)",
        y="Fish in 100 m²",
        layers=[
            Band(name="Growth stops", x=lengths, lower=lower, upper=upper),
            Line(name="Growth stops", x=lengths, y=best),
            Line(
                name="Territories fill the stream", x=lengths, y=capacity_by_territory(lengths), dashed=True
            ),
        ],
    )


METHOD = Method(
    name="crowding-growth",
    title="Growth against crowding, and capacity",
    family=CROWDING,
    question="How many juveniles can this stream grow?",
    inputs={"fish": ()},
    parameters={
        "zero_growth_density": "Effective density at which growth stops",
        "capacity": "Capacity, from growth",
        "territory_capacity": "Capacity, from territory size",
        "growth_loss": "Share of growth lost to each unit of effective density",
        "uncrowded_growth": "Growth without crowding",
        "competition": "Effect of other species, as a share of that of its own",
    },
    fit=fit,
    options=GrowthOptions,
    by=("species",),
    across=("site", "year", "date"),
    prepare=prepare,
    lacks=_lacks,
    uses=(GROWTH,),
    assumptions=(
        "Growth falls in a straight line with the density at the start of each interval.",
        "Intervals cover the same season, and sites differ in nothing but density.",
        "Both capacities are ceilings: a stream at either would produce no growth, or have no free space.",
    ),
    source=f"{PAUL}, chapter 3",
    order=2,
)
