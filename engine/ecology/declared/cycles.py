"""The delay model after a shock: does the stock settle, or cycle?"""

import math

from engine.ecology.declaration import Model
from engine.ecology.delay import Stock, after_shock, equilibrium, why_it_dies_out
from engine.ecology.questions import CYCLES, PAUL
from engine.ecology.stability import Cycle, leading_root, long_run
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.result import Fit, Value
from engine.estimators.wording import percent, rounded
from engine.work import Mapper

ASSUMPTIONS = (
    "Juveniles of all ages crowd each other equally, and adults do not crowd at all.",
    "Fish spawn all year round, and mature at one age.",
    "The stream is closed: no fish come or go.",
)


def describe(stock: Stock, cycle: Cycle) -> str:
    if not stock.persists:
        return why_it_dies_out(stock)
    if cycle.stable:
        halving = math.log(2) / -leading_root(stock).real
        return (
            f"The stock is stable: after a shock it returns to {rounded(cycle.equilibrium_adults)} adults, "
            f"and what is left of the shock halves every {rounded(halving, 2)} years."
        )
    return (
        f"The stock cycles by itself between {rounded(cycle.min_adults)} and {rounded(cycle.max_adults)} "
        f"adults every {rounded(cycle.period_years)} years, so a fall of "
        f"{percent(1 - cycle.min_adults / cycle.max_adults)} need not be a collapse."
    )


def doubts(cycle: Cycle) -> list[str]:
    slow = (
        "The cycle was still changing when the run ended, so its lowest and highest values are approximate."
    )
    return [] if cycle.settled else [slow]


def run(stock: Stock, _: Mapper) -> Fit:
    cycle = long_run(stock)
    values = [
        Value(parameter="equilibrium_adults", label="Adults in balance", value=cycle.equilibrium_adults),
        Value(parameter="min_adults", label="Fewest adults in the long run", value=cycle.min_adults),
        Value(parameter="max_adults", label="Most adults in the long run", value=cycle.max_adults),
        Value(parameter="period_years", label="Length of a cycle", unit="years", value=cycle.period_years),
    ]
    return Fit(
        values=values,
        sentence=describe(stock, cycle),
        warnings=doubts(cycle),
        charts=_charts(stock) if stock.persists else [],
        details={"stable": cycle.stable},
    )


def _charts(stock: Stock) -> list[Chart]:
    path = after_shock(stock, 16 * stock.juvenile_years)
    balance, _ = equilibrium(stock)
    parents, recruits = path.stock_and_recruits()
    every = max(1, len(path.year) // 1500)
    return [
        Chart(
            title="Adults after three juveniles in four are lost",
            x="Years since the loss",
            y="Adults",
            layers=[
                Line(name="Adults", x=path.year[::every], y=path.adults[::every]),
                Line(name="In balance", x=[0, path.year[-1]], y=[balance, balance], dashed=True),
            ],
        ),
        Chart(
            title="Stock and recruits trace an orbit, not a curve",
            x="Adults",
            y="New adults they give (a year)",
            layers=[
                Line(name="Adults", x=parents[::every], y=recruits[::every]),
                Points(name="In balance", x=[balance], y=[balance * stock.adult_mortality]),
            ],
            note="The same adults give many or few recruits, as their young meet few or many older "
            "juveniles.",
        ),
    ]


MODEL = Model(
    name="cycles",
    title="Cycles from crowding",
    question=CYCLES,
    options=Stock,
    run=run,
    assumptions=ASSUMPTIONS,
    source=f"{PAUL}, chapter 2",
)
