"""The cohort model's regimes over juvenile and adult mortality."""

from collections import Counter

import numpy as np

from engine.ecology.cohorts import Stream
from engine.ecology.declaration import Model
from engine.ecology.declared.cohorts import ASSUMPTIONS
from engine.ecology.inputs import given
from engine.ecology.questions import CYCLES, PAUL
from engine.ecology.regimes import REGIMES, classify_runs
from engine.estimators.charts import Chart, HeatMap
from engine.estimators.result import Fit, Value
from engine.estimators.wording import percent
from engine.work import Mapper

CELLS_A_TASK = 21  # Cells that run side by side cost little more than one.


class Inputs(Stream):
    size: int = given(9, "Cells along each side", ge=3, le=25)
    years: int = given(150, "Years to run each cell", help="The last 50 are judged.", ge=70, le=300)


def run(inputs: Inputs, mapper: Mapper) -> Fit:
    rates = np.linspace(0.2, 1.0, inputs.size).round(4).tolist()
    pairs = [(juvenile, adult) for adult in rates for juvenile in rates]
    tasks: list[tuple[Stream, list[tuple[float, float]], int]] = [
        (inputs, pairs[at : at + CELLS_A_TASK], inputs.years) for at in range(0, len(pairs), CELLS_A_TASK)
    ]
    cells = [cell for batch in mapper(classify_runs, tasks) for cell in batch]
    rows = [cells[at : at + inputs.size] for at in range(0, len(cells), inputs.size)]
    found = Counter(cell.regime for row in rows for cell in row)
    shares = {regime: count / inputs.size**2 for regime, count in found.most_common()}

    def chart(title: str, cells: HeatMap, note: str = "") -> Chart:
        x, y = "Juvenile mortality (a year)", "Adult mortality (a year)"
        return Chart(title=title, x=x, y=y, layers=[cells], note=note)

    regimes = [[REGIMES.index(cell.regime) for cell in row] for row in rows]
    variation = [[cell.variation for cell in row] for row in rows]
    return Fit(
        sentence="Over these mortalities: "
        + "; ".join(f"{regime.lower()}, {percent(share)}" for regime, share in shares.items())
        + ".",
        values=[
            Value(
                parameter="share",
                label="Share of the map",
                at={"regime": regime},
                value=shares.get(regime, 0.0),
            )
            for regime in REGIMES
        ],
        charts=[
            chart(
                "How the stock behaves",
                HeatMap(x=rates, y=rates, z=regimes, categories=list(REGIMES)),
                "Single cells near a border can change with small changes in any input.",
            ),
            chart("How much year classes vary", HeatMap(name="SD ÷ mean", x=rates, y=rates, z=variation)),
        ],
    )


MODEL = Model(
    name="regime-map",
    title="Map of the four regimes",
    question=CYCLES,
    options=Inputs,
    run=run,
    assumptions=ASSUMPTIONS,
    source=f"{PAUL}, Figure 5.6",
    slow=True,
)
