"""The frontier of a search."""

from typing import Any

from app.charts.decision.parts import ERRORS, Chart, Reading, Table, Told, View, threshold_words, wrapped
from app.charts.decision.ranking import points
from app.charts.findings import OF_THE_STOCK
from app.charts.theme import ACCENT, WARNING, figure, plain, regulation_colours, translucent
from engine.decision import objectives_of
from engine.decision.scoring import objective_weights
from engine.decision.search import Point, Search
from engine.decision.trials import Mean
from engine.estimators.wording import counted
from engine.study import Objective, Rule
from engine.study.booklet import listed

MOST_DRAWN = 800  # Keeps the chart light. They are the best by score.


def tell(search: Search, view: View) -> Told:
    objectives, found, shared = objectives_of(view.study), search.proposals, _shared(search)
    readings = [Reading(one, view.units) for one in objectives]
    alike: dict[tuple[str, ...], list[int]] = {}  # Those that read the same share a row.
    for position, point in enumerate(found):
        means = (own.mean(Mean(point.objectives[own.name], point.errors[own.name])) for own in readings)
        alike.setdefault((points(point.score), *means), []).append(position)
    rows = [
        [
            _own_words(found[first], shared, view)
            + f" (and {len(rest):,} more with these figures)" * bool(rest),
            *figures,
        ]
        for figures, (first, *rest) in alike.items()
    ]
    title = "The frontier" if search.frontier else "The nearest misses"
    about = f"All of them also have: “{view.words(shared)}”." * bool(shared)
    note = (
        "Combinations that come to the same rules count once, and impossible ones not at all. "
        f"Each candidate ran on {counted(search.replicates, 'replicate')}. "
        f"The {search.finalists:,} finalists then ran on {search.fresh_replicates:,} fresh ones, "
        f"and every figure here is from those. {ERRORS}"
    )
    old = [rule for rule in shared if any(rule in point.rules for point in search.existing.values())]
    head = ["Regulation", "Score", *(own.title for own in readings)]
    table = Table(title, head, rows, [first for first, *_ in alike.values()], about)
    return Told(_sentence(search, objectives, _own_words(found[0], old, view), view), [table], [note])


def _sentence(search: Search, objectives: list[Objective], first: str, view: View) -> str:
    tried = counted(search.evaluated, "regulation")
    if not search.frontier:
        nearest = search.nearest[0]
        missed = [one for one in objectives if one.name in nearest.broken]
        wanted = listed([threshold_words(one, view.units) for one in objectives if one.threshold is not None])
        reached = listed([Reading(one, view.units).amount(nearest.objectives[one.name]) for one in missed])
        luck = " A few seemed to at first, but not on fresh replicates." * bool(search.feasible)
        return (
            f"None of the {tried} meets every threshold ({wanted}).{luck} The nearest reaches {reached}. "
            "Ease a threshold, or add a lever."
        )
    count, better = len(search.frontier), sum(point.beats_current for point in search.frontier)
    opening = f"Of {tried}, {count:,} {'is' if count == 1 else 'are'} on the frontier of best trade-offs"
    against = f", and {better:,} of those {'beats' if better == 1 else 'beat'} the current rules outright"
    return f"{opening}{against * bool(better)}. By your weights the best is “{first}”."


def _shared(search: Search) -> list[Rule]:
    """The rules that every point has."""
    first, *others = search.proposals
    shared = [rule for rule in first.rules if all(rule in point.rules for point in others)]
    return shared if others else []


def _own_words(point: Point, shared: list[Rule], view: View) -> str:
    own = [rule for rule in point.rules if rule not in shared]
    return view.words(own) if own or not shared else "No further rule"


def values_of(point: Point, view: View) -> str:
    readings = [Reading(one, view.units) for one in objectives_of(view.study)]
    return " ".join(f"{own.name}: {own.amount(point.objectives[own.name])}." for own in readings)


def axes(view: View) -> list[Objective]:
    """The objectives across and up. Unless the reader has chosen: the weightiest, against the other side's.

    Two objectives of the fish, or two of the anglers, rise together and show no trade-off.
    """
    objectives = objectives_of(view.study)
    up, *others = (objectives[at] for at in (-objective_weights(objectives)).argsort(kind="stable"))
    opposed = [one for one in others if (one.metric in OF_THE_STOCK) != (up.metric in OF_THE_STOCK)]
    usual, named = ((opposed or others or [up])[0], up), {one.name: one for one in objectives}
    return [named.get(chosen or "", default) for chosen, default in zip(view.focus, usual, strict=True)]


def draw(search: Search, view: View) -> list[Chart]:
    x, y = (Reading(one, view.units) for one in axes(view))
    shared, found = _shared(search), search.proposals[:MOST_DRAWN]
    colour = ACCENT if search.frontier else WARNING

    def trace(name: str, own: list[Point], texts: list[str], **marker: Any) -> dict[str, Any]:
        return {
            "name": plain(name),
            "mode": "markers",
            "x": [x.scaled(point.objectives[x.name]) for point in own],
            "y": [y.scaled(point.objectives[y.name]) for point in own],
            "text": [wrapped(text, 46) for text in texts],
            "hovertemplate": "%{text}<extra></extra>",
            "marker": marker,
        }

    words = [_own_words(point, shared, view) for point in found]
    name = "Frontier" if search.frontier else "Nearest misses"
    dots = {"color": translucent(colour, 0.55), "size": 9, "line": {"color": colour, "width": 1}}
    traces = [trace(name, found, words, **dots) | {"customdata": list(range(len(found)))}]
    if search.frontier:
        star = {"color": ACCENT, "size": 20, "symbol": "star", "line": {"color": "#e0b400", "width": 2}}
        traces.append(trace("Best by your weights", found[:1], words[:1], **star) | {"customdata": [0]})
    colours = regulation_colours(view.study)
    traces += [
        trace(name, [point], [name], color=colours[name], size=12, symbol="diamond")
        for name, point in search.existing.items()
    ]
    drawn = figure(traces, x=plain(x.title), y=plain(y.title), showlegend=True, xaxis={"showgrid": True})
    caption = "Each dot is a regulation that no other beats on every objective. " * bool(search.frontier)
    if (objective_weights(objectives_of(view.study)) > 0).sum() > 2:
        caption += "A dot that looks beaten here does better on an objective not shown. "
    return [Chart("Trade-offs", drawn, f"{caption}Diamonds are the study's own regulations.", 420)]
