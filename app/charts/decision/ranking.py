"""Which regulation the objectives choose, and how sure that is."""

from dataclasses import astuple

from app.charts.decision.parts import (
    ERRORS,
    SIDEWAYS,
    Chart,
    Reading,
    Table,
    Told,
    View,
    lowered,
    most_lines,
    shaded,
    threshold_words,
    with_error,
    wrapped,
)
from app.charts.numbers import MISSING, number, odds, percent
from app.charts.theme import figure, plain
from app.charts.units import Units
from engine.decision import Ranking, years_to_recovery
from engine.decision.ranking import Outcome, Standing
from engine.decision.recovery import Recovery
from engine.decision.scoring import objective_weights
from engine.decision.trials import Mean
from engine.study import Objective
from engine.study.booklet import listed

SCORE_HELP = (
    "The weighted mean over the objectives, each from 0 for the worst of these regulations "
    "to 100 for the best. A difference of under 5% counts only in part."
)


def tell(ranking: Ranking, view: View) -> Told:
    tables = [standings_table(ranking, view.units), downside_table(ranking, view.units)]
    tables += [chances_table(ranking), recovery_table(ranking, view)]
    return Told(verdict(ranking, view.units), tables, [f"Score: {lowered(SCORE_HELP)} {ERRORS}"])


def verdict(ranking: Ranking, units: Units = "metric") -> str:
    best, *others = ranking.standings
    name = f"“{best.regulation}”"
    if best.broken:
        missed = [threshold_words(one, units) for one in ranking.objectives if one.name in best.broken]
        return f"No regulation meets every threshold. {name} comes nearest, and misses {listed(missed)}."
    if not others:
        return f"{name} is the only regulation so far, so there is nothing to choose between."
    rival = others[0].regulation
    if others[0].broken:
        return f"{name} is the only regulation that meets every threshold."
    gap, error = ranking.lead(best.regulation, rival)
    if gap <= max(2 * (error or 0), 1e-9):
        return f"By these objectives, {name} and “{rival}” are too close to call."
    chance = ranking.chance(best.regulation, rival)
    steady = not best.score.regret or best.score.regret < 1e-9
    doubt = f" It {'scores' if steady else 'does not score'} highest under every hypothesis."
    doubt *= len(ranking.results.hypotheses) > 1
    return f"By these objectives, {name} is the best choice: it beats “{rival}” {odds(chance.wins)}.{doubt}"


def stated(objectives: list[Objective], units: Units) -> str:
    """The weights and thresholds in a line."""
    shares = zip(objectives, objective_weights(objectives), strict=True)
    weights = ", ".join(f"{one.name} {percent(share)}" for one, share in shares if share)
    musts = "; ".join(threshold_words(one, units) for one in objectives if one.threshold is not None)
    worst = listed([lowered(one.name) for one in objectives if one.every_population])
    return (
        f"Weights: {weights}."
        + f" Must hold: {musts}." * bool(musts)
        + f" For {worst}, the population that fares worst counts." * bool(worst)
    )


def points(value: float | None, error: float | None = None) -> str:
    text = MISSING if value is None else number(round(100 * value))
    return with_error(text, number(error and round(100 * error, 2), 1))


def remarks(standing: Standing) -> list[str]:
    broken = [f"Misses the threshold: {name}" for name in standing.broken]
    return broken + [f"Dominated by {name}" for name in standing.dominated_by[:1]]


def standings_table(ranking: Ranking, units: Units) -> Table:
    readings = [Reading(one, units) for one in ranking.objectives]
    rows = [
        [
            one.regulation,
            str(one.rank),
            points(one.score.value, one.score.se),
            *(own.mean(_mean(one.objectives[own.name])) for own in readings),
            ". ".join(remarks(one)),
        ]
        for one in ranking.standings
    ]
    return Table(
        "Ranking", ["Regulation", "Rank", "Score", *(own.title for own in readings), "Remarks"], rows
    )


def downside_table(ranking: Ranking, units: Units) -> Table:
    """Each objective under the hypothesis that suits the regulation least, and the regret in score."""
    readings = [Reading(one, units) for one in ranking.objectives]
    rows = [
        [
            one.regulation,
            *(own.value(one.objectives[own.name].worst_case) for own in readings),
            points(one.score.expected_regret),
            points(one.score.regret),
        ]
        for one in ranking.standings
    ]
    head = [
        "Regulation",
        *(f"Worst case: {own.title}" for own in readings),
        "Expected regret",
        "Largest regret",
    ]
    return Table("Worst case and regret", head, rows)


def chances_table(ranking: Ranking, objective: str | None = None, most: int = 8) -> Table:
    names = [one.regulation for one in ranking.standings[:most]]

    def cell(first: str, second: str) -> str:
        chance = ranking.chance(first, second, objective)
        if first == second or chance.ties > 1 - 1e-9:
            return MISSING
        return with_error(percent(chance.wins), number(chance.se and round(100 * chance.se, 2), 1))

    rows = [[first, *(cell(first, second) for second in names)] for first in names]
    return Table("Chance that one beats another", ["Regulation", *(f"beats {name}" for name in names)], rows)


def recovery_table(ranking: Ranking, view: View) -> Table:
    results, level = ranking.results, view.study.projection.spr_threshold

    def words(recovery: Recovery) -> str:
        median, soonest, latest = (
            f">{results.years}" if one is None else str(one) for one in astuple(recovery)
        )
        return median if soonest == latest else f"{median} ({soonest} to {latest})"

    populations = results.scopes.populations
    rows = [
        [
            one.regulation,
            *(words(years_to_recovery(results, one.regulation, own, level)) for own in populations),
        ]
        for one in ranking.standings
    ]
    about = (
        f"Years until spawning potential stays at {percent(level)} or more in the median future; "
        "0 if it never falls below. In brackets, a good future and a poor one."
    )
    return Table("Years to recovery", ["Regulation", *populations], rows, about=about)


def score_chart(ranking: Ranking) -> Chart:
    """What each objective adds to each regulation's score."""
    order = [ranking.results.regulations.index(one.regulation) for one in ranking.standings]
    parts = (100 * ranking.scale.scaled(ranking.values) * objective_weights(ranking.objectives))[order]
    labels = [wrapped(one.regulation) for one in ranking.standings]
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(objective.name),
            "y": labels,
            "x": parts[:, at].tolist(),
            "marker": shaded(at),
        }
        for at, objective in enumerate(ranking.objectives)
        if parts[:, at].any()
    ]
    drawn = figure(traces, x="Score", barmode="stack", showlegend=True, **SIDEWAYS)
    drawn.update_xaxes(range=[0, 100])
    return Chart(
        "Where the scores come from", drawn, height=130 + max(34, 17 * most_lines(labels)) * len(order)
    )


def _mean(outcome: Outcome) -> Mean:
    return Mean(outcome.value, outcome.se)
