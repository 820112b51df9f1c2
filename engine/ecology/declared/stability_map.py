"""Where the delay model cycles, over adult mortality and one other input."""

import math
from typing import Literal

import numpy as np

from engine.ecology.declaration import Model
from engine.ecology.declared.cycles import ASSUMPTIONS
from engine.ecology.delay import Stock
from engine.ecology.inputs import given
from engine.ecology.questions import CYCLES, PAUL
from engine.ecology.stability import roots_of
from engine.estimators.charts import Chart, HeatMap, Points
from engine.estimators.result import Fit, Value
from engine.estimators.wording import percent, rounded
from engine.work import Mapper

FATES = ["Settles", "Cycles", "Dies out"]
UPRIGHT = {"juvenile_years": "Time as a juvenile (years)", "fecundity": "Fry from each adult (a year)"}


class Inputs(Stock):
    against: Literal["juvenile_years", "fecundity"] = given(
        "juvenile_years", "Upright axis", help="What varies beside adult mortality."
    )
    size: int = given(40, "Cells along each side", ge=5, le=100)


def run(inputs: Inputs, mapper: Mapper) -> Fit:
    own = getattr(inputs, inputs.against)
    mortalities = np.linspace(0.05, max(2.0, 1.2 * inputs.adult_mortality), inputs.size)
    least, most = (1.0, max(8.0, 1.2 * own)) if inputs.against == "juvenile_years" else (own / 20, own * 3)
    others = np.linspace(min(least, own), most, inputs.size)

    def row(other: float) -> list[Stock]:
        return [inputs.model_copy(update={"adult_mortality": m, inputs.against: other}) for m in mortalities]

    roots = list(mapper(roots_of, [row(other) for other in others]))
    fates = np.array([[2 if root is None else int(root.real >= 0) for root in line] for line in roots])
    periods = [[2 * math.pi / r.imag if r and r.real >= 0 else None for r in line] for line in roots]
    threshold = _onset(inputs, mortalities)
    onset = (
        f"This stock starts to cycle when adult mortality passes {rounded(threshold)} a year "
        f"({percent(1 - math.exp(-threshold))} of adults)."
        if threshold
        else "This stock does not change from settling to cycling at any adult mortality shown."
    )
    here = Points(name="This stock", x=[inputs.adult_mortality], y=[own])

    def chart(title: str, cells: HeatMap) -> Chart:
        upright = UPRIGHT[inputs.against]
        return Chart(title=title, x="Adult mortality (a year)", y=upright, layers=[cells, here])

    charts = [chart("Where a stock cycles", HeatMap(x=mortalities, y=others, z=fates, categories=FATES))]
    if (fates == 1).any():
        charts.append(
            chart("Length of a small cycle", HeatMap(name="Years", x=mortalities, y=others, z=periods))
        )
    return Fit(
        sentence=f"{onset} Of the whole map, {percent((fates == 1).mean())} cycles.",
        values=[
            Value(
                parameter="onset",
                label="Adult mortality at which cycles start",
                unit="a year",
                value=threshold,
            ),
            Value(parameter="cycling_share", label="Share of the map that cycles", value=(fates == 1).mean()),
        ],
        charts=charts,
    )


def _onset(stock: Stock, mortalities: np.ndarray) -> float | None:
    from scipy.optimize import brentq

    def growth(mortality: float) -> float:
        (root,) = roots_of([stock.model_copy(update={"adult_mortality": mortality})])
        return -1.0 if root is None else root.real

    cycling = np.array([growth(mortality) >= 0 for mortality in mortalities])
    first = int(cycling.argmax())
    return float(brentq(growth, mortalities[first - 1], mortalities[first])) if first else None


MODEL = Model(
    name="stability-map",
    title="Map of where stocks cycle",
    question=CYCLES,
    options=Inputs,
    run=run,
    assumptions=(*ASSUMPTIONS, "A cell cycles if a small disturbance of its balance grows."),
    source=f"{PAUL}, Figure 2.2",
    slow=True,
)
