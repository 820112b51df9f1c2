"""The parameters that move the results most."""

from app.charts.decision.parts import (
    ERRORS,
    SIDEWAYS,
    Chart,
    Reading,
    Table,
    Told,
    View,
    lowered,
    shaded,
    wrapped,
)
from app.charts.numbers import MISSING, number
from app.charts.theme import WARNING, figure
from engine.decision.tornado import Bar, Tornado
from engine.study.booklet import listed

MOST_BARS = 12


def _sides(view: View) -> dict[str, str]:
    return {side: f"{number(100 * view.options.change)}% {side}" for side in ("down", "up")}


def _moving(found: Tornado, name: str) -> list[Bar]:
    least = max(1e-6 * abs(found.base[name].value or 0), 1e-9)
    return [bar for bar in found.widest_first(name) if bar.swing(name) > least]


def tell(found: Tornado, view: View) -> Told:
    readings, sides = [Reading(one, view.units) for one in found.objectives], _sides(view)

    def largest_share(bar: Bar) -> float:
        return max(
            bar.swing(own.name) / (found.widest_first(own.name)[0].swing(own.name) or 1) for own in readings
        )

    head = [
        "Parameter",
        *(f"{own.name}, {side} ({own.change_unit})" for own in readings for side in sides.values()),
    ]
    rows = [
        [
            bar.label + " (held at its limit)" * bar.limited,
            *(
                own.change(side[own.name], found.base[own.name].value) if side else MISSING
                for own in readings
                for side in (bar.down, bar.up)
            ),
        ]
        for bar in sorted(found.bars, key=largest_share, reverse=True)
    ]
    notes = [
        "A wide bar matters only if the parameter could really be that far off. "
        f"Each is moved in the past too, and the others are still drawn at random. {ERRORS}"
    ]
    if found.at_zero:
        notes.append(f"These are 0, so no percentage moves them: {listed([*map(lowered, found.at_zero)])}.")
    return Told(_sentence(found, readings, view), [Table("Every parameter", head, rows)], notes)


def _sentence(found: Tornado, readings: list[Reading], view: View) -> str:
    for own in readings:
        if moving := _moving(found, own.name):
            first, base = moving[0], found.base[own.name].value or 0
            ends = [own.amount(base + (side[own.name].value or 0)) for side in (first.down, first.up) if side]
            then = f" Next come {listed([lowered(bar.label) for bar in moving[1:3]])}." * (len(moving) > 2)
            return (
                f"Under “{view.options.regulation}”, {lowered(own.name)} "
                f"depends most on {lowered(first.label)}: "
                f"{number(100 * view.options.change)}% down or up takes it from {own.amount(base)} "
                f"to {' or '.join(ends)}.{then}"
            )
    return f"Under “{view.options.regulation}”, no parameter moves any objective."


def draw(found: Tornado, view: View) -> list[Chart]:
    def chart(own: Reading, bars: list[Bar]) -> Chart:
        labels = [wrapped(bar.label, 26) for bar in bars]
        traces = []
        for at, (side, name) in enumerate(_sides(view).items()):
            changes = [getattr(bar, side).get(own.name) for bar in bars]
            errors = [own.scaled(one.se or 0) if one else 0 for one in changes]
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": name,
                    "y": labels,
                    "x": [own.scaled(one.value) if one else None for one in changes],
                    "error_x": {"array": errors, "width": 0, "thickness": 1, "color": WARNING},
                    "marker": shaded(at),
                }
            )
        drawn = figure(traces, x=f"Change ({own.change_unit})", showlegend=True, bargap=0.25, **SIDEWAYS)
        caption = f"Changes from {own.amount(found.base[own.name].value)}."
        return Chart(own.name, drawn, caption, 110 + 34 * len(bars))

    readings = [Reading(one, view.units) for one in found.objectives]
    return [chart(own, bars[:MOST_BARS]) for own in readings if (bars := _moving(found, own.name))]
