"""Does a species live where it does only because it was put there?"""

from typing import Literal

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.ecology.questions import HABITAT, PAUL
from engine.errors import InputError
from engine.estimators.charts import Chart, Layer, Line, Points
from engine.estimators.declaration import FurtherTable, Method, Options
from engine.estimators.ecology import _reaches as reaches
from engine.estimators.ecology._regression import chance, likelihood_ratio, logistic, separates
from engine.estimators.grouping import find_column
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import column_words, percent, rounded

EARTH_RADIUS_KM = 6371.0
FEWEST_REACHES = 10
STOCKING = FurtherTable(
    "stocking",
    "Stocking sites",
    "A reaches table of stocking sites, with x, y, watershed and columns such as stocked_brook_trout.",
    "reaches",
)


class StockingOptions(Options):
    spread_km: float = Field(
        5.0,
        gt=0,
        le=1000,
        title="Distance that stocked fish spread",
        description="In a straight line, within the watershed.",
        json_schema_extra={"unit": "km"},
    )
    measure: str = Field(reaches.ELEVATION, title="Habitat measure")
    coordinates: Literal["auto", "metres", "kilometres", "degrees"] = Field(
        "auto",
        title="Unit of x and y",
        description="Auto accepts only map coordinates in metres, such as UTM.",
    )


def _stocked_column(species: str) -> str:
    return f"stocked_{species.lower().replace(' ', '_')}"


def prepare(sample: Sample, options: StockingOptions) -> None:
    """Give each reach its distance from the nearest stocking, and keep only the stocked species."""
    sites = sample.tables.get("stocking", sample.rows)
    unit = options.coordinates
    if unit == "auto":
        if np.nanmax(np.abs([sample.numbers("x"), sample.numbers("y")])) < 20_000:
            raise InputError(
                "The unit of x and y is not clear from their size.",
                "Set it to metres, kilometres or degrees.",
                "coordinates",
            )
        unit = "metres"
    reaches.by_species(sample, options)
    parts = []
    for species, rows in sample.rows.groupby("species"):
        column = _stocked_column(str(species))
        if column in sites and len(stocked := sites[pd.to_numeric(sites[column], errors="coerce") > 0]):
            if stocked[["x", "y"]].isna().to_numpy().any():
                raise InputError(
                    f"A site stocked with {str(species).lower()} has no x or y.", "Fill them in."
                )
            parts.append(rows.assign(km_from_stocking=nearest_km(rows, stocked, unit)))
    if not parts:
        raise InputError(
            "No stocking is recorded for any species in this survey.",
            f"Add a column such as stocked_brook_trout, or a further table. {STOCKING.description}",
        )
    sample.rows = pd.concat(parts)


def nearest_km(rows: pd.DataFrame, sites: pd.DataFrame, unit: str) -> np.ndarray:
    """The distance from each reach to the nearest site in its own watershed; infinite if there is none."""

    def places(table: pd.DataFrame) -> np.ndarray:
        x, y = table["x"].to_numpy(float), table["y"].to_numpy(float)
        if unit != "degrees":
            return np.column_stack([x, y]) / (1000 if unit == "metres" else 1)
        if np.abs(y).max() > 90:
            raise InputError(
                "A latitude (y) lies beyond 90 degrees.",
                "Check the unit, and that x is longitude.",
                "coordinates",
            )
        x, y = np.radians(x), np.radians(y)
        return EARTH_RADIUS_KM * np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])

    own, theirs = (
        t["watershed"].fillna("").astype(str).str.strip().str.casefold().to_numpy()
        if "watershed" in t
        else np.full(len(t), "")
        for t in (rows, sites)
    )
    if not set(own) & set(theirs):
        raise InputError(
            "No stocking site is in the watershed of any reach.", "Name the watersheds alike in both tables."
        )
    distance = np.full(len(rows), np.inf)
    for watershed in set(own) & set(theirs):
        tree = scipy.spatial.KDTree(places(sites)[theirs == watershed])
        distance[own == watershed] = tree.query(places(rows)[own == watershed])[0]
    return distance


def _trend(along: np.ndarray, present: np.ndarray, parameter: str, name: str) -> tuple[Value, list[Layer]]:
    matrix = np.column_stack([np.ones(len(along)), along])
    if separates(matrix, present):
        return Value(parameter=parameter), []
    model, grid = logistic(matrix, present), np.linspace(along.min(), along.max(), 60)
    curve = 100 * scipy.special.expit(model.coefficients[0] + model.coefficients[1] * grid)
    return model.value(1, parameter), [Line(name=name, x=grid, y=curve, dashed=parameter == "stocking_slope")]


def _beyond_stocking(along: np.ndarray, present: np.ndarray, predicted: np.ndarray) -> tuple[float, bool]:
    """The P-value for the measure once stocking is allowed for, and whether presence rises with it."""
    stocking = np.column_stack([np.ones(len(along)), *([predicted] if np.ptp(predicted) else [])])
    full = logistic(np.column_stack([stocking, along - along.mean()]), present)
    return likelihood_ratio(logistic(stocking, present), full, 1), bool(full.coefficients[-1] > 0)


def fit(sample: Sample, options: StockingOptions) -> Fit:
    column = find_column(sample.rows, options.measure)
    sample.drop(~np.isfinite(sample.numbers(column)), f"{column_words(column)} is blank or not a number")
    along, present, distance = (sample.numbers(c) for c in (column, "present", "km_from_stocking"))
    label = reaches.in_words(column)
    name = label.partition(" (")[0]
    if len(along) < FEWEST_REACHES or np.ptp(along) == 0:
        raise InputError(f"Too few reaches: it takes at least {FEWEST_REACHES} that differ in {name}.")
    if np.ptp(present) == 0:
        raise InputError(
            f"The species was found in {'every' if present[0] else 'no'} reach, so there is no pattern "
            "to explain."
        )
    predicted = (distance <= options.spread_km).astype(float)
    seen, seen_line = _trend(along, present, "observed_slope", "Found")
    expected, expected_line = _trend(along, predicted, "stocking_slope", "If stocking alone decided")
    p, rises = _beyond_stocking(along, present, predicted)
    agreement = float((predicted == present).mean())
    warnings = [
        f"Perfect separation: {name} sorts {what} without error, so that slope is not given."
        for what, v in (("the reaches that hold the species", seen), ("the reaches near stocking", expected))
        if v.value is None
    ]
    if np.ptp(predicted) == 0:
        warnings[-1] = (
            f"{'Every' if predicted[0] else 'No'} reach is within {rounded(options.spread_km)} km of "
            "stocking, so stocking predicts no pattern."
        )
    verdict = (
        "Stocking alone does not explain the pattern: allowing for it, the species is still more often "
        f"at {'higher' if rises else 'lower'} {name}"
        if p < 0.05
        else f"Stocking cannot be ruled out: allowing for it, {name} has no clear effect"
    )
    spreads = options.spread_km * np.array([0.25, 0.5, 1, 2, 4])
    near = [(distance <= spread).astype(float) for spread in spreads]
    return Fit(
        values=[
            Value(parameter="p_beyond_stocking", value=p),
            seen,
            expected,
            Value(parameter="agreement", value=agreement),
        ],
        sentence=f"{verdict} ({chance(p)}). Stocking history predicts {percent(agreement)} of reaches "
        "rightly.",
        warnings=warnings,
        charts=[
            Chart(
                title="Where it is found, and where stocking would put it",
                x=label[0].upper() + label[1:],
                y="Chance of presence (%)",
                layers=[Points.thinned(along, 100 * present, "Found"), *seen_line, *expected_line],
            ),
            *reaches.reach_charts(sample)[:1],
        ],
        tables=[
            Table(
                title="If stocked fish spread less far, or further",
                columns=[
                    "Distance (km)",
                    "Reaches within it",
                    "Predicted rightly (%)",
                    f"P-value for {name}",
                ],
                rows=[
                    [
                        s,
                        int(n.sum()),
                        round(100 * (n == present).mean()),
                        _beyond_stocking(along, present, n)[0],
                    ]
                    for s, n in zip(spreads, near, strict=True)
                ],
            )
        ],
    )


METHOD = Method(
    name="stocking-test",
    title="Habitat or stocking history?",
    family=HABITAT,
    question="Is a species where it is only because it was put there?",
    inputs={"reaches": ("x", "y")},
    parameters={
        "p_beyond_stocking": "P-value, the measure adds nothing to stocking",
        "observed_slope": "Change in the log odds of presence, as found",
        "stocking_slope": "The same, if stocking alone decided",
        "agreement": "Share of reaches that stocking predicts rightly",
    },
    fit=fit,
    options=StockingOptions,
    prepare=prepare,
    tables=(STOCKING,),
    assumptions=("The stocking record is complete, and stocked fish spread as far upstream as down.",),
    source=f"{PAUL}, chapter 6",
    order=5,
)
