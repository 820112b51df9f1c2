"""A meeting's result in sentences, tables and a figure."""

import plotly.graph_objects as go

from app.charts import options
from app.charts.theme import figure, plain
from app.reports.spreadsheets import Table
from engine.decision.agenda import Agenda
from engine.decision.voting import SMALLEST_GROUP, Tally, Tipping, Verdict
from engine.study.booklet import listed

TOO_FEW = f"The result appears once {SMALLEST_GROUP} people have voted, so that nobody's ballot shows."
NO_FIGURES = "Scores and weights appear when the vote is closed."


def counted(ballots: int) -> str:
    return f"{ballots:,} ballot{'s' * (ballots != 1)}"


def group_name(verdict: Verdict) -> str:
    names = verdict.groups
    if len(names) < 2:
        return names[0] if names else "The room"
    return f"{listed(names if len(names) < 4 else [*names[:2], f'{len(names) - 2} more'])}, pooled"


def in_order(verdict: Verdict) -> list[int]:
    return sorted(range(len(verdict.ranks)), key=verdict.ranks.__getitem__)


def first_choices(agenda: Agenda, verdict: Verdict) -> list[str]:
    return [option.name for option, rank in zip(agenda.options, verdict.ranks, strict=True) if rank == 1]


def winner_sentence(agenda: Agenda, tally: Tally, equal_groups: bool) -> str:
    first = _quoted(first_choices(agenda, tally.overall))
    verb = "fits the room's priorities best" if tally.overall.ranks.count(1) == 1 else "tie for first"
    counting = "with groups counting equally" if equal_groups else "by head count"
    caution = " No option meets every limit, so the nearest comes first." if agenda.shortfalls.all() else ""
    return f"{first} {verb} ({counted(tally.overall.ballots)}, {counting}).{caution}"


def common_ground_sentence(agenda: Agenda, tally: Tally) -> str:
    if tally.acceptable:
        return f"Every group can accept {_quoted([agenda.options[at].name for at in tally.acceptable])}."
    return f"No option suits every group. “{agenda.options[tally.compromise].name}” comes closest."


def acceptance_note(tolerance: int) -> str:
    return f"A group can accept what is within {tolerance} points of its first choice and breaks no limit."


def ranking_note(agenda: Agenda, tally: Tally) -> str:
    """Says why an option may rank below one with a lower score."""
    broken = [one.name for one, shortfall in zip(agenda.options, agenda.shortfalls, strict=True) if shortfall]
    if not 0 < len(broken) < len(agenda.options):
        return _rounding_note(tally)
    does = "breaks a limit, so it ranks" if len(broken) == 1 else "break a limit, so they rank"
    return f"{_quoted(broken)} {does} last whatever the score. {_rounding_note(tally)}"


def _rounding_note(tally: Tally) -> str:
    if tally.overall.scores is None:
        return NO_FIGURES
    steps = sorted({one.step for one in (tally.overall, *tally.groups)})
    to = f"{steps[0]}" if len(steps) == 1 else f"{steps[0]} to {steps[-1]}"
    rounded = (
        f" Figures are rounded to the nearest {to}, so that no ballot can be worked out; ranks are exact."
    )
    return "100 is the best outcome on every objective, and 0 the worst." + rounded * (steps != [1])


def firmness_sentences(agenda: Agenda, tally: Tally) -> list[str]:
    """How far the weights must move to change the winner, the nearest rival first."""
    if tally.tippings is None:
        return [NO_FIGURES]
    winner = agenda.options[in_order(tally.overall)[0]].name
    sentences = [_tipping(agenda, winner, tipping) for tipping in tally.tippings]
    others = "another option that meets the limits" if agenda.shortfalls.any() else "another option"
    return sentences or [f"No change of weights would put {others} ahead of “{winner}”."]


def ranking_table(agenda: Agenda, tally: Tally) -> Table:
    """Options by group: "1st (80)"."""

    def cell(verdict: Verdict, at: int) -> str:
        return ordinal(verdict.ranks[at]) + (f" ({verdict.scores[at]})" if verdict.scores else "")

    verdicts = (tally.overall, *tally.groups)
    rows = [[agenda.options[at].name, *(cell(one, at) for one in verdicts)] for at in in_order(tally.overall)]
    return Table(["Option", *map(_heading, verdicts)], rows)


def acceptance_table(agenda: Agenda, tally: Tally) -> Table:
    rows = [
        [agenda.options[at].name, *("✓ Yes" if group.accepts[at] else "No" for group in tally.groups)]
        for at in in_order(tally.overall)
    ]
    return Table(["Can accept", *map(_heading, tally.groups)], rows)


def weights_table(agenda: Agenda, tally: Tally) -> Table | None:
    verdicts = (tally.overall, *tally.groups)
    columns = [verdict.weights for verdict in verdicts if verdict.weights]
    rows = [
        [objective.name, *(column[at] for column in columns)]
        for at, objective in enumerate(agenda.objectives)
        if objective.name in agenda.weighed
    ]
    return Table(["Points of 100 given to", *map(_heading, verdicts)], rows) if columns else None


def scores_figure(agenda: Agenda, tally: Tally) -> go.Figure | None:
    if (scores := tally.overall.scores) is None:
        return None
    colours = options.colours(agenda)
    order = in_order(tally.overall)[::-1]
    names = [agenda.options[at].name for at in order]
    bars = go.Bar(
        x=[scores[at] for at in order],
        y=[plain(name) for name in names],
        orientation="h",
        marker_color=[colours[name] for name in names],
    )
    return figure([bars], x="Score for the room (points of 100)", yaxis_type="category", xaxis_showgrid=True)


def ordinal(rank: int) -> str:
    return f"{rank}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(rank, 'th') }"


def _tipping(agenda: Agenda, winner: str, tipping: Tipping) -> str:
    rival, names = agenda.options[tipping.rival].name, [one.name for one in agenda.objectives]
    if not tipping.at_most:
        return f"“{rival}” is level with “{winner}”: any more weight on {names[tipping.towards]} decides it."
    low, high = tipping.at_least, tipping.at_most
    points = f"{low}" if low == high else f"{low} to {high}" if low else f"fewer than {high}"
    return (
        f"“{rival}” would catch up if {points} of the room's 100 points moved from "
        f"{listed([names[at] for at in tipping.away_from])} to {names[tipping.towards]}."
    )


def _heading(verdict: Verdict) -> str:
    return f"{group_name(verdict)} ({verdict.ballots})"


def _quoted(names: list[str]) -> str:
    return listed([f"“{name}”" for name in names])
