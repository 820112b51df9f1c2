"""A metric over two inputs."""

from app.charts.decision.parts import ERRORS, Chart, Reading, Table, Told, View, lowered
from app.charts.numbers import number
from app.charts.theme import SEQUENTIAL, figure, plain
from app.charts.units import BOOKLET_MM, quantity, shown, titled
from engine.decision.maps import EFFORT, Axis, Map
from engine.decision.trials import Mean

_OF_THE_RULES = ("min_length", "max_length", "bag", "closed", EFFORT)


def _unit(axis: Axis) -> str:
    return BOOKLET_MM if axis.unit == "mm" else axis.unit


def _at(axis: Axis, position: int, view: View) -> str:
    return f"{lowered(axis.label)} {quantity(axis.values[position], _unit(axis), view.units)}"


def _ticks(axis: Axis, view: View) -> list[float]:
    return [value * shown(_unit(axis), view.units).factor for value in axis.values]


def tell(found: Map, view: View) -> Told:
    reading, x, y = Reading(found.objective, view.units), found.x, found.y
    cells = [
        (value, f"{_at(x, column, view)} and {_at(y, row, view)}")
        for row, line in enumerate(found.values)
        for column, value in enumerate(line)
        if value is not None
    ]
    if not cells:
        sentence = f"{reading.name} has no value anywhere on this map: nothing is caught."
    elif len({value for value, _ in cells}) == 1:
        sentence = f"{reading.name} is {reading.amount(cells[0][0])} all over this map."
    else:
        low, high = min(cells, key=lambda cell: cell[0]), max(cells, key=lambda cell: cell[0])
        sentence = (
            f"{reading.name} runs from {reading.amount(low[0])}, at {low[1]}, "
            f"to {reading.amount(high[0])}, at {high[1]}."
        )
    rows = [
        [number(tick), *(reading.mean(Mean(*cell)) for cell in zip(values, errors, strict=True))]
        for tick, values, errors in zip(_ticks(y, view), found.values, found.errors, strict=True)
    ]
    corner = f"{titled(y.label, _unit(y), view.units)} by {lowered(titled(x.label, _unit(x), view.units))}"
    notes = [f"The rules at the middle of the map: {view.words(found.middle)}."] * bool(found.middle)
    if {x.input, y.input} - set(_OF_THE_RULES):
        notes.append(
            "A parameter holds in the past too, so it also changes the stock that the new rules meet."
        )
    notes.append(f"Values are means of years 1 to {view.study.projection.years}. {ERRORS}")
    return Told(sentence, [Table(reading.title, [corner, *map(number, _ticks(x, view))], rows[::-1])], notes)


def draw(found: Map, view: View) -> list[Chart]:
    reading, x, y = Reading(found.objective, view.units), found.x, found.y
    trace = {
        "type": "contour",
        "x": _ticks(x, view),
        "y": _ticks(y, view),
        "z": [[reading.scaled(value) for value in line] for line in found.values],
        "colorscale": SEQUENTIAL,
        "connectgaps": False,
        "contours": {"coloring": "heatmap", "showlabels": True, "labelfont": {"color": "white", "size": 12}},
        "line": {"color": "white", "width": 1},
        "colorbar": {"title": {"text": reading.unit, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        "hovertemplate": "%{x:,.3~r} by %{y:,.3~r}: %{z:,.3~r}<extra></extra>",
    }
    across, up = (plain(titled(axis.label, _unit(axis), view.units)) for axis in (x, y))
    return [Chart(reading.title, figure([trace], x=across, y=up), height=430)]
