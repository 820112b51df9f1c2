"""Two competitors under angling: the phase plane, and who wins over effort and hooking mortality."""

import numpy as np

from engine.ecology import competitors as rivals
from engine.ecology.competitors import Competitors
from engine.ecology.declaration import Model
from engine.ecology.questions import BALANCE, PAUL
from engine.estimators.charts import Chart, HeatMap, Layer, Line, Points
from engine.estimators.result import Fit, Value
from engine.estimators.wording import rounded
from engine.work import Mapper

YEARS = 40
CELLS = 80


def run(pair: Competitors, _: Mapper) -> Fit:
    result = int(rivals.outcome(pair, pair.effort, pair.hooking_mortality))
    natives, invaders = rivals.long_run(pair)
    window = rivals.winning_effort(pair)
    years = np.linspace(0, YEARS, 161)
    (native_path,), (invader_path,) = rivals.paths(
        pair, np.array([[pair.native_now], [pair.invader_now]]), years
    )
    through_time = Chart(
        title="From today's numbers",
        x="Years of this angling",
        y="Fish",
        layers=[Line(name="Natives", x=years, y=native_path), Line(name="Invaders", x=years, y=invader_path)],
    )
    least, most = window or (None, None)
    return Fit(
        sentence=f"{_fate(result, natives, invaders)} {_advice(window)}",
        values=[
            Value(parameter="natives", label="Natives in the long run", unit="fish", value=natives),
            Value(parameter="invaders", label="Invaders in the long run", unit="fish", value=invaders),
            Value(
                parameter="least_effort",
                label="Least effort at which natives always win",
                unit="hours a year",
                value=least,
            ),
            Value(
                parameter="most_effort", label="Most effort at which they do", unit="hours a year", value=most
            ),
        ],
        charts=[_outcome_map(pair, least), _phase_plane(pair), through_time],
        details={"outcome": rivals.OUTCOMES[result]},
    )


def _fate(result: int, natives: float, invaders: float) -> str:
    if result == rivals.BOTH_LOST:
        return "Both stocks die out: anglers kill each faster than it can grow."
    if natives and invaders:
        return f"The two coexist, at {rounded(natives)} natives and {rounded(invaders)} invaders."
    winner, number = ("natives", natives) if natives else ("invaders", invaders)
    how = (
        "from today's numbers, though a different start could reverse it"
        if result == rivals.EITHER
        else "from any start"
    )
    return f"The {winner} win {how}, and settle at {rounded(number)} fish."


def _advice(window: tuple[float, float] | None) -> str:
    if window is None:
        return "At this hooking mortality no effort makes the natives sure to win."
    least, most = window
    span = f"from {rounded(least)} to {rounded(most)}" if np.isfinite(most) else f"above {rounded(least)}"
    return f"At this hooking mortality the natives are sure to win at efforts {span} hours a year."


def _outcome_map(pair: Competitors, least_effort: float | None) -> Chart:
    efforts = np.linspace(0, max(2.5 * pair.effort, 2 * (least_effort or 0)) or 1000.0, CELLS)
    hooking = np.linspace(0, min(1.0, max(0.3, 1.5 * pair.hooking_mortality)), CELLS)
    outcomes = rivals.outcome(pair, efforts[None, :], hooking[:, None])
    return Chart(
        title="Who wins",
        x="Angling effort (hours a year)",
        y="Released fish that die (%)",
        layers=[
            HeatMap(x=efforts, y=100 * hooking, z=outcomes, categories=list(rivals.OUTCOMES)),
            Points(name="This fishery", x=[pair.effort], y=[100 * pair.hooking_mortality]),
        ],
    )


def _phase_plane(pair: Competitors) -> Chart:
    native, invader = rivals.fished_capacities(pair, pair.effort, pair.hooking_mortality)
    reach = 1.1 * np.maximum(
        [pair.native_capacity, pair.invader_capacity], [pair.native_now, pair.invader_now]
    )
    edge = [
        (1, 0.1),
        (1, 0.5),
        (1, 1),
        (0.6, 1),
        (0.3, 1),
        (0.04, 1),
        (0.01, 0.04),
        (0.03, 0.03),
        (0.04, 0.01),
    ]
    starts = np.vstack([[pair.native_now, pair.invader_now], reach * np.array(edge)]).T
    x, y = rivals.paths(pair, starts, np.geomspace(1, 201, 120) - 1)
    gap = np.full((len(edge), 1), np.nan)
    layers: list[Layer] = [
        Line(name="From today", x=x[0], y=y[0]),
        Points(name="From today", x=[pair.native_now], y=[pair.invader_now], text=["Today"]),
        Line(name="From other starts", x=np.hstack([x[1:], gap]).ravel(), y=np.hstack([y[1:], gap]).ravel()),
    ]
    if native > 0:
        top = min(reach[1], native / max(pair.effect_on_native, 1e-9))
        layers.append(
            Line(
                name="Natives hold steady",
                x=[native, native - pair.effect_on_native * top],
                y=[0, top],
                dashed=True,
            )
        )
    if invader > 0:
        side = min(reach[0], invader / max(pair.effect_on_invader, 1e-9))
        layers.append(
            Line(
                name="Invaders hold steady",
                x=[0, side],
                y=[invader, invader - pair.effect_on_invader * side],
                dashed=True,
            )
        )
    ends = rivals.long_run(pair)
    layers.append(Points(name="Where it ends", x=[ends[0]], y=[ends[1]]))
    return Chart(
        title="Phase plane",
        x="Natives",
        y="Invaders",
        layers=layers,
        note="Each species grows below its dashed line and shrinks above it.",
    )


MODEL = Model(
    name="competitors",
    title="Two competitors under angling",
    question=BALANCE,
    options=Competitors,
    run=run,
    assumptions=(
        "Fish of one species are all alike. With ages and sizes, small early spawners make an invader harder "
        "to remove than it is here: try the Quirk Creek study with competition.",
        "Catchability does not change as fish grow scarce, and no fish arrive from elsewhere.",
        "The growth rates, capacities and competitive effects of the worked example are assumed.",
    ),
    source=f"{PAUL}, chapter 7",
)
