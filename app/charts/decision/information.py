"""Which unknown is worth measuring."""

from itertools import groupby

from app.charts.decision.parts import (
    ERRORS,
    SIDEWAYS,
    Chart,
    Reading,
    Table,
    Told,
    View,
    lowered,
    with_error,
    wrapped,
)
from app.charts.numbers import MISSING, number, percent
from app.charts.theme import ACCENT, WARNING, figure
from app.charts.units import quantity
from engine.decision.information import Information, Worth
from engine.decision.trials import Mean
from engine.study.booklet import listed


def _points(value: Mean) -> str:
    return with_error(
        *(number(round(100 * (one or 0), 3), digits) for one, digits in ((value.value, 2), (value.se, 1)))
    )


def _then(worth: Worth, choice: str, view: View) -> str:
    """What would have to be found for the choice to change."""
    clauses = []
    for other, group in groupby(worth.answers, key=lambda answer: answer.choice):
        found = [answer.found for answer in group]
        low, high = found[0], found[-1]
        if other == choice:
            continue
        if isinstance(low, str):
            clauses.append(f"{other} if {' or '.join(map(str, found))} is true")
        elif isinstance(low, float) and isinstance(high, float):
            ends = [quantity(end, worth.unit, view.units) for end in (low, high)]
            lowest, highest = low == worth.answers[0].found, high == worth.answers[-1].found
            span = (
                f"{ends[1]} or less"
                if lowest
                else f"{ends[0]} or more"
                if highest
                else " to ".join(dict.fromkeys(ends))
            )
            clauses.append(other if lowest and highest else f"{other} if it is about {span}")
        else:
            clauses.append(other)
    return listed(list(dict.fromkeys(clauses))) or MISSING


def tell(found: Information, view: View) -> Told:
    readings = [Reading(one, view.units) for one in found.objectives]
    head = ["Unknown", "Value (points of score)", "Chance of another choice", "Then choose", "Measured by"]
    rows = [
        [
            one.label,
            _points(one.value),
            percent(one.changes_choice),
            _then(one, found.choice, view),
            one.survey or MISSING,
        ]
        for one in found.unknowns
    ]
    gains = [
        [one.label, *(own.change(Mean(one.gains[own.name], None)) for own in readings)]
        for one in found.unknowns
        if one.changes_choice
    ]
    gained = ["Unknown", *(f"{own.name} ({own.change_unit})" for own in readings)]
    tables = [
        Table("What each unknown is worth", head, rows),
        Table("What measuring first would change, on average", gained, gains),
    ]
    notes = [
        "A value is for an exact measurement, so a real survey is worth less. 100 points is the swing "
        f"from the worst regulation to the best, and to break a threshold costs more. {ERRORS}",
        "Only hypotheses and parameters with an uncertainty count as unknown. If a fixed value is a guess, "
        "give it one on the Fishery page; the sensitivity tool shows which would matter.",
    ]
    return Told(_sentence(found), [table for table in tables if table.rows], notes)


def _sentence(found: Information) -> str:
    if not found.unknowns:
        return "This study holds nothing unknown: it has one hypothesis, and every parameter is fixed."
    best = found.unknowns[0]
    if not best.changes_choice:
        return f"No single measurement would change the choice: “{found.choice}” stays the best."
    how = f" It takes {best.survey}." * bool(best.survey)
    unsure = " Its value is within the simulation's noise." * (
        (best.value.value or 0) <= 2 * (best.value.se or 0)
    )
    return (
        f"Measure {lowered(best.label)} first. The chance that the answer would change the choice from "
        f"“{found.choice}” is {percent(best.changes_choice)}.{how}{unsure}"
    )


def draw(found: Information, view: View) -> list[Chart]:
    shown = found.unknowns[:12]
    if not any(one.value.value for one in shown):
        return []
    trace = {
        "type": "bar",
        "orientation": "h",
        "name": "Value",
        "y": [wrapped(one.label, 26) for one in shown],
        "x": [100 * (one.value.value or 0) for one in shown],
        "error_x": {"array": [100 * (one.value.se or 0) for one in shown], "width": 0, "color": WARNING},
        "marker": {"color": ACCENT, "line": {"width": 0}},
    }
    drawn = figure([trace], x="Gain (points of score)", **SIDEWAYS)
    return [Chart("The gain from measuring it first", drawn, height=90 + 42 * len(shown))]
