"""The most effort that each regulation can sustain."""

from app.charts.decision.parts import ERRORS, Chart, Table, Told, View, lowered, with_error
from app.charts.numbers import MISSING, number, percent, span
from app.charts.theme import MUTED, figure, plain, regulation_colours
from engine.decision.sustain import Ceiling, Ceilings, Level
from engine.study import CURRENT, METRICS
from engine.study.booklet import listed


def _hours(level: Level) -> str:
    return number(level.hours.value, 2 if level.hours.se and level.hours.se > 1e-6 else 3)


def _risk(level: Level) -> str:
    return with_error(percent(level.risk.value), number(round(100 * (level.risk.se or 0), 2), 1))


def _most(ceiling: Ceiling) -> str:
    if ceiling.most is None:
        return "None"
    return f"{'At least ' * ceiling.unbounded}{_hours(ceiling.most)}"


def tell(found: Ceilings, view: View) -> Told:
    head = [
        "Regulation", "Hours a year that it draws", "Risk at those hours", "Most hours a year", "Range",
        "Times the usual effort", "Population that sets it",
    ]  # fmt: skip
    rows = [
        [
            one.regulation,
            _hours(one.usual),
            _risk(one.usual),
            _most(one),
            span(*one.hours_range, 2 if one.hours_range[1] > 1.2 * one.hours_range[0] else 3)
            if one.hours_range
            else MISSING,
            number(one.most.times, 2) if one.most else MISSING,
            MISSING if one.unbounded else (one.most or one.levels[0]).population,
        ]
        for one in found.regulations
    ]
    notes = [f"The range is what twice the error in the risk, either way, would make of it. {ERRORS}"]
    if view.study.fishery.anglers.effort == "responsive":
        notes.append("Anglers still answer to the fishing, so twice the usual effort is not twice the hours.")
    return Told(_sentence(found, view), [Table("Most effort", head, rows)], notes)


def _sentence(found: Ceilings, view: View) -> str:
    whose = (
        listed(found.populations)
        if len(found.populations) < 4
        else f"all {len(found.populations)} populations"
    )
    risk = f"the {lowered(METRICS[view.options.risk].label)} for {whose}"
    limit = f"{number(100 * view.options.limit)}%"
    possible = [one for one in found.regulations if one.most]
    if not possible:
        least = min((one.levels[0] for one in found.regulations), key=lambda level: level.risk.value or 0)
        return (
            f"No effort keeps {risk} within {limit}: even with no fishing it is {percent(least.risk.value)} "
            f"for {least.population}, which starts from today's state. Allow a higher risk."
        )
    best = max(possible, key=lambda one: (one.unbounded, one.most and one.most.hours.value))
    named = dict.fromkeys(
        [one.regulation for one in possible if one.regulation == CURRENT] + [best.regulation]
    )
    clauses = [
        f"“{one.regulation}” can sustain {lowered(_most(one))} hours a year (it draws {_hours(one.usual)})"
        for one in possible
        if one.regulation in named
    ]
    return f"With {risk} kept within {limit}, {listed(clauses)}."


def draw(found: Ceilings, view: View) -> list[Chart]:
    colours = regulation_colours(view.study)
    traces = [
        {
            "name": plain(one.regulation),
            "x": [level.hours.value for level in one.levels],
            "y": [100 * (level.risk.value or 0) for level in one.levels],
            "mode": "lines+markers",
            "marker": {"size": 5},
            "line": {
                "color": colours[one.regulation],
                "dash": "dot" if one.regulation == CURRENT else "solid",
            },
        }
        for one in found.regulations
    ]
    ends = [
        level.hours.value or 0 for one in found.regulations for level in (one.usual, one.most or one.usual)
    ]
    drawn = figure(
        traces,
        x="Effort (hours a year)",
        y=f"{METRICS[view.options.risk].label} (%)",
        showlegend=True,
        xaxis={"range": [0, 1.5 * max(ends) or 1]},
        yaxis={"range": [0, 102]},
    ).add_hline(100 * view.options.limit, line={"color": MUTED, "dash": "dash", "width": 1})
    return [
        Chart("Risk against effort", drawn, "For the population at most risk. The dashed line is the limit.")
    ]
