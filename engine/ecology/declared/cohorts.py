"""One run of the cohort model, and the regime it falls into."""

import numpy as np

from engine.ecology import regimes
from engine.ecology.cohorts import History, Stream, simulate
from engine.ecology.declaration import Model
from engine.ecology.inputs import given
from engine.ecology.questions import CYCLES, PAUL
from engine.estimators.charts import Bars, Chart, Line, Points
from engine.estimators.result import Fit, Value
from engine.estimators.wording import rounded
from engine.work import Mapper

ASSUMPTIONS = (
    "All juveniles share one supply of drifting food, and adults feed elsewhere without competing.",
    "Every year has the same weather, so all swings come from the fish themselves.",
    "A cohort of fewer than two fish is lost. The published stream holds few adults, so this matters.",
    "The starvation and adult constants are fitted to the published regimes: read patterns, not numbers.",
)
_MEANING = {
    regimes.STEADY: "The stock is nearly steady: about as many fry survive each winter.",
    regimes.DOMINANCE: "Dominant year classes: a strong year class eats the food, and the fry that follow it "
    "are too small to last the winter.",
    regimes.SUPPRESSION: "Growth-suppression cycles: crowded juveniles grow slowly and spawn later, while "
    "first-year survival changes little.",
    regimes.LONGEVITY: "Long cycles: a few old adults carry the stock between rare strong year classes.",
}


class Inputs(Stream):
    juvenile_mortality: float = given(
        0.3, "Juvenile mortality, starvation apart", "a year", "assumed", ge=0, le=5
    )
    adult_mortality: float = given(0.4, "Adult mortality, with fishing", "a year", "assumed", ge=0, le=5)
    years: int = given(150, "Years to run", help="The last 50 are judged.", ge=70, le=500)


def _simulate(inputs: Inputs) -> History:
    return simulate(inputs, [(inputs.juvenile_mortality, inputs.adult_mortality)], inputs.years)


def run(inputs: Inputs, mapper: Mapper) -> Fit:
    (history,) = mapper(_simulate, [inputs])
    behaviour = regimes.classify(history)
    years = np.arange(1, inputs.years + 1)
    adults = Chart(
        title="Adults in late July", x="Year", y="Adults", layers=[Line(x=years, y=history.adults[:, 0])]
    )
    if behaviour.regime == regimes.DIES_OUT:
        last = np.flatnonzero(history.numbers[:, 0].any(axis=1))
        sentence = (
            f"The stock dies out{f' after year {last[-1] + 1}' if len(last) else ''}: too few fry "
            "survive their "
            "first winter and live to spawn. Lower the mortalities, or raise the food or the flow."
        )
        return Fit(sentence=sentence, charts=[adults], details={"regime": behaviour.regime})

    late = slice(-regimes.JUDGED_YEARS, None)
    rhythm = f" Age-1 numbers peak about every {rounded(behaviour.period_years, 2)} years."
    return Fit(
        sentence=_MEANING[behaviour.regime] + (rhythm if behaviour.period_years else ""),
        values=[
            Value(parameter="adults", label="Mean adults", value=history.adults[late, 0].mean()),
            Value(
                parameter="variation",
                label="Variation in age-1 numbers (SD ÷ mean)",
                value=behaviour.variation,
            ),
            Value(
                parameter="period_years",
                label="Time between peaks",
                unit="years",
                value=behaviour.period_years,
            ),
        ],
        charts=[
            Chart(
                title="Strength of each year class",
                x="Year",
                y="Age-1 fish in late July",
                layers=[Bars(x=years[late], y=history.numbers[late, 0, 1])],
            ),
            adults,
            Chart(
                title="Fry that last their first year",
                x="Year",
                y="Survival (%)",
                layers=[Points(x=years[late], y=100 * regimes.first_year_survival(history, 0)[late])],
            ),
            Chart(
                title="Length at age",
                x="Year",
                y="Fork length (mm)",
                layers=[
                    Points(name=f"Age {a}", x=years[late], y=history.length_mm[late, 0, a])
                    for a in (1, 2, 3, 4)
                ],
            ),
        ],
        details={"regime": behaviour.regime},
    )


MODEL = Model(
    name="cohorts",
    title="Year classes competing for food",
    question=CYCLES,
    options=Inputs,
    run=run,
    assumptions=ASSUMPTIONS,
    source=f"{PAUL}, chapter 5",
    slow=True,
)
