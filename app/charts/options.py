"""A meeting's options and objectives in words, alike on the projector, on phones and in the report."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.charts import findings
from app.charts.numbers import MISSING, change, change_in_points, odds
from app.charts.theme import regulation_colour
from app.charts.units import Units, quantity
from app.reports.spreadsheets import Table
from engine.decision.agenda import Agenda
from engine.decision.consequences import Consequence, Option
from engine.study import METRICS, Objective


@dataclass(frozen=True)
class SwingWords:
    name: str
    help: str
    worst: str
    best: str


@dataclass(frozen=True)
class Told:
    amount: str
    difference: str
    chances: str


def colours(agenda: Agenda) -> dict[str, str]:
    """Those that the regulations have in their study, even if the meeting leaves some out."""
    return {one.name: regulation_colour(one.position) for one in agenda.options}


def amount(objective: Objective, value: float | None, units: Units) -> str:
    """Such as "1,200 fish a year" or "64%"."""
    figure = findings.amount(objective.metric, value, units)
    return figure if figure == MISSING else f"{figure} {findings.unit_of(objective.metric, units)}".strip()


def told(objective: Objective, then: Consequence, now: Consequence, units: Units) -> Told:
    """An option's consequence beside that of `current`."""
    sentences = [_range(objective, then, units), "The rules in force" if then is now else _chances(then)]
    if not then.meets_threshold:
        sentences.append(_limit_missed(objective, units).capitalize())
    difference = "" if then is now else _difference(objective, then.value, now.value)
    return Told(amount(objective, then.value, units), difference, ". ".join(filter(None, sentences)) + ".")


def bar_lengths(objective: Objective, found: Sequence[Consequence]) -> list[float]:
    """As shares of a full bar, which is the largest value, or 100% for a metric that is a share."""
    values = [one.value or 0 for one in found]
    longest = max(METRICS[objective.metric].unit == "share", *values) or 1
    return [value / longest for value in values]


def meaning(objective: Objective) -> str:
    about = METRICS[objective.metric].help
    named = {"population": objective.population, "area": objective.area, "anglers": objective.angler}
    scope = ", ".join(f"the {what} “{name}”" for what, name in named.items() if name)
    scope = "the population that fares worst" if objective.every_population else scope
    if scope:
        about = f"{about.partition(' The total is')[0]} For {scope}."
    return f"{about} {'More' if objective.direction == 'maximize' else 'Less'} is better."


def swings(agenda: Agenda, units: Units) -> list[SwingWords]:
    """With more digits where the worst and the best would read the same."""
    found, weighed = [], agenda.weighed
    for objective, swing in zip(agenda.objectives, agenda.swings, strict=True):
        unit = METRICS[objective.metric].unit
        ends = [[amount(objective, end, units) for end in swing]]
        ends += [[quantity(end, unit, units, digits) for end in swing] for digits in (3, 4, 6)]
        if objective.name in weighed:
            worst, best = next((pair for pair in ends if pair[0] != pair[1]), ends[0])
            found.append(SwingWords(objective.name, meaning(objective), worst, best))
    return found


def outcomes_table(agenda: Agenda, units: Units) -> Table:
    def cell(objective: Objective, one: Consequence) -> str:
        missed = "" if one.meets_threshold else f", {_limit_missed(objective, units)}"
        return amount(objective, one.value, units) + missed

    rows = [[option.name, *map(cell, agenda.objectives, option.consequences)] for option in agenda.options]
    return Table(["Option", *(objective.name for objective in agenda.objectives)], rows)


def shared_rules(options: Sequence[Option]) -> list[str]:
    """The lines that every option has, unless that would leave one of them with nothing to say."""
    shared = [line for line in options[0].rules if all(line in option.rules for option in options)]
    return shared if all(len(option.rules) > len(shared) for option in options) else []


def own_rules(option: Option, options: Sequence[Option]) -> list[str]:
    shared = shared_rules(options)
    return [line for line in option.rules if line not in shared]


def _chances(consequence: Consequence) -> str:
    """The likelier side, and the other too unless it is rare or is all the rest."""
    sides = sorted([(consequence.better, "better"), (consequence.worse, "worse")], reverse=True)
    (most, likelier), (least, other) = sides
    if not most:
        return "The same as now"
    words = f"{likelier.capitalize()} than now {odds(most)}"
    if most + least >= 0.95:
        return words
    return f"{words}, {f'{other} {odds(least)}' if least >= 0.01 else 'else the same'}"


def _range(objective: Objective, consequence: Consequence, units: Units) -> str:
    """A risk has no range: it is itself a count of futures, or of years."""
    if objective.metric == "p_collapse":
        return f"A collapse {odds(round(consequence.value or 0, 9))}"
    if objective.metric == "p_spr_below":
        return f"Overfished {odds(round(consequence.value or 0, 9)).replace('future', 'year')}"
    low, high = (findings.amount(objective.metric, end, units) for end in (consequence.q10, consequence.q90))
    return f"Likely {low} to {high}" if low != high else ""


def _difference(objective: Objective, value: float | None, now: float | None) -> str:
    if value is None or now is None:
        return ""
    if METRICS[objective.metric].unit == "share":
        return change_in_points(value - now)
    return change(value / now - 1) if 0 < value <= 6 * now or (now and not value) else ""


def _limit_missed(objective: Objective, units: Units) -> str:
    side = "under" if objective.direction == "maximize" else "over"
    return f"{side} the limit of {amount(objective, objective.threshold, units)}"
