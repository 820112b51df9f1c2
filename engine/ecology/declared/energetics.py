"""One juvenile's growth and winter reserve, in poor, chosen and rich water."""

import numpy as np

from engine.ecology.declaration import Model
from engine.ecology.energetics import Growth, Physiology, grow, length_mm
from engine.ecology.inputs import given
from engine.ecology.questions import CYCLES, PAUL
from engine.estimators.charts import Chart, Line
from engine.estimators.result import Fit, Value
from engine.estimators.wording import percent, rounded
from engine.work import Mapper

POOR, RICH = 0.003, 0.010
LAST_AGE, REPORTED_AGE = 5, 4.5
STEPS_A_YEAR = 104


class Inputs(Physiology):
    food: float = given(0.007, "Mean food in the drift", "g/m³", "published", ge=0.001, le=0.05)


def run(inputs: Inputs, _: Mapper) -> Fit:
    levels = np.array([inputs.food, *np.linspace(POOR, RICH, 8)])
    growth = grow(inputs, levels, LAST_AGE, STEPS_A_YEAR)
    lengths, share = length_mm(inputs, growth.structure), growth.reserve_share
    length = lengths[round(REPORTED_AGE * STEPS_A_YEAR)]
    empty = np.flatnonzero(growth.reserve[:, 0] <= 0)
    leanest = max(share[:, 0].min(), 0.0)
    sentence = (
        f"On this food the fish burns its whole reserve by age {rounded(growth.age[empty[0]], 2)}, and "
        "starves."
        if len(empty)
        else f"On this food a fish reaches {rounded(length[0])} mm at age {REPORTED_AGE} "
        f"({rounded(length[1])} mm "
        f"in poor water, {rounded(length[-1])} mm in rich), and its reserve falls to {percent(leanest)} of "
        "its weight in its leanest winter."
    )

    def by_age(title: str, label: str, series: np.ndarray, note: str = "") -> Chart:
        names = {0: "This food", 1: f"Poor ({POOR} g/m³)", -1: f"Rich ({RICH} g/m³)"}
        lines = [Line(name=n, x=growth.age[::2], y=series[::2, i], dashed=i != 0) for i, n in names.items()]
        return Chart(title=title, x="Age (years from 1 May)", y=label, layers=[*lines], note=note)

    return Fit(
        sentence=sentence,
        values=[
            Value(
                parameter="length_mm",
                label="Length at age 4.5",
                unit="mm",
                value=None if len(empty) else length[0],
            ),
            Value(parameter="least_reserve", label="Least reserve, as a share of weight", value=leanest),
        ],
        charts=[
            by_age("Growth stops each winter", "Fork length (mm)", lengths),
            by_age(
                "The reserve carries a fish through winter",
                "Reserve (% of weight)",
                100 * np.maximum(share, 0),
                "A fish whose reserve reaches zero would die; its line goes on for comparison only.",
            ),
            _late_winter(growth, lengths),
        ],
    )


def _late_winter(growth: Growth, lengths: np.ndarray) -> Chart:
    rows = {age: round((age + 0.9) * STEPS_A_YEAR) for age in range(LAST_AGE)}
    share = 100 * np.maximum(growth.reserve_share, 0)
    return Chart(
        title="Reserve in late winter, by length and age",
        x="Fork length (mm)",
        y="Reserve (% of weight)",
        layers=[Line(name=f"Age {age}", x=lengths[row, 1:], y=share[row, 1:]) for age, row in rows.items()],
        note="Each line runs from poor water to rich.",
    )


MODEL = Model(
    name="energetics",
    title="One fish's energy budget",
    question=CYCLES,
    options=Inputs,
    run=run,
    assumptions=(
        "The fish is a juvenile that starts feeding on 1 May with a full reserve, and has no competitors.",
        "Intake and upkeep are those of lake trout, and hold only below the best temperature for growth.",
        "Several constants are fitted or assumed; each input says which.",
    ),
    source=f"{PAUL}, chapter 4",
)
