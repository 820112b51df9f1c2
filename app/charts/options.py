"""A meeting's options and objectives in words, alike on the projector, on phones and in the report."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.charts.numbers import change, number, odds, percent
from app.charts.units import Units, quantity, shown
from engine.decision.agenda import Agenda
from engine.decision.options import Consequence, Option
from engine.study import METRICS, Objective


@dataclass(frozen=True)
class SwingWords:
    name: str
    help: str
    worst: str
    best: str


def amount(objective: Objective, value: float | None, units: Units, digits: int = 3) -> str:
    """ "1,200 fish a year", or "64%"."""
    unit = METRICS[objective.metric].unit
    if unit == "share" and digits == 3:
        return percent(value)
    if value is not None and unit == "kg a year":
        return f"{quantity(value, 'kg', units, digits)} a year"
    return quantity(value, unit, units, digits)


def spread(objective: Objective, consequence: Consequence, units: Units) -> str:
    """Where 8 of 10 futures fall. A risk is itself a count of futures, so it has no such range."""
    metric = METRICS[objective.metric]
    if not metric.yearly or consequence.q10 is None or consequence.q10 == consequence.q90:
        return ""
    low = consequence.q10 * shown(metric.unit.replace("kg a year", "kg"), units).factor
    return f"{number(low, 2 if metric.unit == 'share' else 3)} to {amount(objective, consequence.q90, units)}"


def difference(objective: Objective, value: float | None, now: float | None) -> str:
    """From `current`: "+12%", or for a share "−5 points"."""
    if value is None or now is None:
        return ""
    if METRICS[objective.metric].unit == "share":
        return change(value - now).replace("%", " point" if round(100 * abs(value - now)) == 1 else " points")
    return change(value / now - 1) if now else ""


def chances(consequence: Consequence) -> str:
    """ "Better than now in 9 of 10 futures". The other side is told too, unless it is all the rest."""
    sides = sorted([(consequence.better, "better"), (consequence.worse, "worse")], reverse=True)
    (most, likelier), (least, other) = sides
    if not most:
        return "The same as now"
    words = f"{likelier.capitalize()} than now {odds(most)}"
    return f"{words}, {other} {odds(least)}" if least >= 0.05 and most + least < 0.95 else words


def meaning(objective: Objective) -> str:
    metric = METRICS[objective.metric]
    scope = ", ".join(filter(None, [objective.population, objective.area, objective.angler]))
    whose = (
        "For the population that fares worst." if objective.every_population else scope and f"For {scope}."
    )
    about = metric.help.partition(" The total is")[0] if whose else metric.help
    better = "More is better." if objective.direction == "maximize" else "Less is better."
    return " ".join(filter(None, [about, whose, better]))


def swings(agenda: Agenda, units: Units) -> list[SwingWords]:
    """With more digits where the worst and the best would read the same."""
    found, weighed = [], agenda.weighed
    for objective, swing in zip(agenda.objectives, agenda.swings, strict=True):
        if objective.name in weighed:
            ends = ([amount(objective, end, units, digits) for end in swing] for digits in range(3, 12))
            worst, best = next(pair for pair in ends if pair[0] != pair[1])
            found.append(SwingWords(objective.name, meaning(objective), worst, best))
    return found


def outcome_lines(agenda: Agenda, option: Option, units: Units) -> list[str]:
    return [
        f"{objective.name}: {amount(objective, one.value, units)}"
        + ("" if one.meets_threshold else f", {limit_missed(objective, units)}")
        for objective, one in zip(agenda.objectives, option.consequences, strict=True)
    ]


def limit_missed(objective: Objective, units: Units) -> str:
    side = "under" if objective.direction == "maximize" else "over"
    return f"{side} the limit of {amount(objective, objective.threshold, units)}"


def shared_rules(options: Sequence[Option]) -> list[str]:
    """The lines that every option has, unless that would leave one of them with nothing to say."""
    shared = [line for line in options[0].rules if all(line in option.rules for option in options)]
    return shared if all(len(option.rules) > len(shared) for option in options) else []


def own_rules(option: Option, options: Sequence[Option]) -> list[str]:
    shared = shared_rules(options)
    return [line for line in option.rules if line not in shared]
