"""The delay model in good and bad years, which keep a stable stock swinging."""

import numpy as np

from engine.ecology.declaration import Model
from engine.ecology.declared.cycles import ASSUMPTIONS
from engine.ecology.delay import VariedStock, equilibrium, through_varied_years, why_it_dies_out
from engine.ecology.inputs import given
from engine.ecology.questions import CYCLES, PAUL
from engine.ecology.regimes import strongest_period
from engine.ecology.stability import cycles_by_itself
from engine.estimators.charts import Chart, Line
from engine.estimators.result import Fit, Value
from engine.estimators.wording import rounded
from engine.work import Mapper

SETTLING_YEARS, JUDGED_YEARS, SHOWN_YEARS = 50, 200, 50


class Inputs(VariedStock):
    seed: int = given(1, "Seed", help="Another seed gives another run of good and bad years.", ge=0)


def run(stock: Inputs, _: Mapper) -> Fit:
    if not stock.persists:
        return Fit(sentence=why_it_dies_out(stock))
    last = SETTLING_YEARS + JUDGED_YEARS
    path = through_varied_years(stock, last, 1, stock.seed, cycles_by_itself(stock))
    years = np.arange(SETTLING_YEARS, last, 0.25)
    adults, juveniles, recruits = (
        np.interp(years, path.year, series[:, 0]) for series in (path.adults, path.juveniles, path.recruits)
    )
    balance, _juveniles = equilibrium(stock)
    low, high = np.quantile(adults, [0.05, 0.95])
    swings = high - low > 0.02 * balance
    quarters = strongest_period(adults) if swings else None
    period = quarters and quarters / 4
    own = "already cycling" if cycles_by_itself(stock) else "stable"
    sentence = (
        f"In constant years this stock is {own}. With good and bad years, adults swing between "
        f"{rounded(low)} and {rounded(high)} (nine years in ten), most strongly every "
        f"{rounded(period, 2)} years."
        if swings
        else f"The years differ too little to move this stock: it stays near {rounded(low)} adults."
    )
    if high < 0.01 * balance:
        sentence = "The stock would persist in constant years, but the bad years here drive it towards none."
        period = None
    shown = slice(-4 * SHOWN_YEARS, None)
    since = years[shown] - years[shown][0]
    parents = np.interp(years - stock.juvenile_years, path.year, path.adults[:, 0])
    return Fit(
        sentence=sentence,
        values=[
            Value(parameter="equilibrium_adults", label="Adults in constant years", value=balance),
            Value(parameter="low_adults", label="Adults in a low year (1 in 20)", value=low),
            Value(parameter="high_adults", label="Adults in a high year (1 in 20)", value=high),
            Value(parameter="period_years", label="Strongest rhythm", unit="years", value=period),
        ],
        charts=[
            Chart(
                title="Adults through good and bad years",
                x="Year",
                y="Adults",
                layers=[
                    Line(name="Years differ", x=since, y=adults[shown]),
                    Line(name="In balance", x=[0, SHOWN_YEARS], y=[balance, balance], dashed=True),
                ],
            ),
            Chart(
                title="Juveniles through the same years",
                x="Year",
                y="Juveniles",
                layers=[Line(name="Years differ", x=since, y=juveniles[shown])],
            ),
            Chart(
                title="Stock and recruits",
                x="Adults",
                y="New adults they give (a year)",
                layers=[Line(name="Years differ", x=parents[shown], y=recruits[shown])],
            ),
        ],
    )


MODEL = Model(
    name="quasi-cycles",
    title="Cycles from good and bad years",
    question=CYCLES,
    options=Inputs,
    run=run,
    assumptions=(*ASSUMPTIONS, "Each year's juvenile mortality is drawn afresh, with no memory or trend."),
    source=f"{PAUL}, Figure 2.9",
)
