"""Each way of looking at results: the panel's chart, and what stands under it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from dash import html

from app.charts import runs as charts
from app.charts.decision.parts import ERRORS
from app.charts.findings import WHOLE, Scope, meaning, scorecard, unit_of
from app.charts.run_tables import death_rows, decision_grid
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import narrow
from app.dashboard.results.tables import BEST, booklet_table, grid_table, risk_tables, scorecard_table
from engine.decision import Results
from engine.study import CURRENT, METRICS, Study

CHART_HEIGHT, PANEL_HEIGHT = 300, 170
MOST_PARTS = 8
BANDS = "Lines are means. Bands hold 8 of 10 simulated futures."
# A risk has no value by year, so its chart is of what the risk is counted from.
RISKS_FOLLOW = {"p_spr_below": "spr", "p_collapse": "adults"}


@dataclass(frozen=True)
class Look:
    """What the reader has chosen to see."""

    study: Study
    results: Results
    regulation: str
    colours: dict[str, str]
    metric: str
    scopes: list[Scope]
    hypothesis: str
    units: Units

    @property
    def pair(self) -> dict[str, str]:
        return {name: self.colours[name] for name in (CURRENT, self.regulation)}

    @property
    def scope(self) -> Scope:
        return self.scopes[0] if len(self.scopes) == 1 else WHOLE

    def named(self, title: str, metric: str) -> str:
        """A title that says so when it is about a part of the fishery, or cannot be."""
        if self.scope.of(metric):
            return f"{title}: {'area ' * (self.scope.split == 'area')}{self.scope.name}"
        return title if self.scopes == [WHOLE] else f"{title}: whole fishery"

    def each(self, metric: str) -> list["Look"]:
        """One look for each of the chosen parts, if the metric is known by them."""
        return [replace(self, scopes=[one]) for one in self.scopes if one.of(metric)] or [self]


@dataclass(frozen=True)
class Drawn:
    title: str = ""
    figure: Any = None
    below: list[Any] = field(default_factory=list)
    height: int = CHART_HEIGHT


def over_time(look: Look) -> Drawn:
    metric = RISKS_FOLLOW.get(look.metric, look.metric)
    scopes = look.scopes if look.scopes[0].of(metric) else [WHOLE]
    chosen: dict[str, Any] = {"hypothesis": look.hypothesis, "units": look.units}
    across = 1 if narrow() else 2 if len(scopes) in (2, 4) else 3
    figure = charts.fan_data(look.results, look.pair, metric, scopes=scopes, across=across, **chosen)
    key = BANDS
    if metric == "spr":
        charts.mark_level(figure, 100 * look.study.projection.spr_threshold, len(scopes))
        key += " Under the dashed line a year counts as overfished."
    scores = scorecard(look.study, look.results, look.regulation, scope=look.scope, **chosen)
    below = [
        ui.muted(key),
        scorecard_table(scores, look.regulation, look.colours),
        booklet_table(look.study, look.pair, look.units),
    ]
    if len(scopes) == 1:
        return Drawn(look.named(METRICS[metric].label, metric), figure, below)
    return Drawn(METRICS[metric].label, figure, below, 100 + PANEL_HEIGHT * math.ceil(len(scopes) / across))


def lengths(look: Look) -> Drawn:
    def draw(look: Look) -> Drawn:
        population = look.scope.of("spr").get("population")
        chosen: dict[str, Any] = {"hypothesis": look.hypothesis, "units": look.units}
        figure = charts.length_chart(look.results, look.pair, population=population, **chosen)
        metrics = ("catch", "harvest", "yield_kg", "trophy_catch", "mean_length_mm")
        scope = look.scope if population else WHOLE
        scores = scorecard(look.study, look.results, look.regulation, scope=scope, metrics=metrics, **chosen)
        title = look.named(f"Lengths in the catch of year {look.results.years}", "spr")
        return Drawn(title, figure, [scorecard_table(scores, look.regulation, look.colours)])

    return _in_turn(
        draw, look.each("spr")
    )  # Lengths, like spawning potential, are known by population alone.


def deaths(look: Look) -> Drawn:
    def draw(look: Look) -> Drawn:
        chosen: dict[str, Any] = {"hypothesis": look.hypothesis, "scope": look.scope}
        rows = death_rows(look.results, list(look.pair), **chosen)
        table = ui.table(["All deaths in an average year", *look.pair], rows, label="Deaths by cause")
        figure = charts.deaths_chart(look.results, look.pair, **chosen)
        return Drawn(look.named("Fish that people kill", "adults"), figure, [table])

    return _in_turn(draw, look.each("adults"))


def decision(look: Look) -> Drawn:
    about, unit, below = METRICS[look.metric], unit_of(look.metric, look.units), []
    for part in look.each(look.metric):
        title = part.named(f"{about.label} ({unit})" if unit else about.label, look.metric)
        grid = decision_grid(look.study, look.results, look.metric, scope=part.scope, units=look.units)
        heading = html.H3(ui.term(title, meaning(look.study, look.metric)))
        below += [heading, grid_table(grid, look.colours, "Decision table")]
    risks = risk_tables(look.study, look.results, look.hypothesis)
    return Drawn(below=[*below, *risks, ui.muted(f"{BEST} {ERRORS}")])


def trade_off(look: Look) -> Drawn:
    about_anglers = "angler" in METRICS[look.metric].splits
    fish, anglers = ("adults", look.metric) if about_anglers else (look.metric, "satisfaction")
    split = anglers if look.scopes[0].split == "angler" else fish

    def draw(look: Look) -> Drawn:
        chosen: dict[str, Any] = {"hypothesis": look.hypothesis, "scope": look.scope, "units": look.units}
        figure = charts.trade_off_chart(look.results, look.colours, fish, anglers, **chosen)
        return Drawn(look.named("The fish against the fishing", split), figure, height=380)

    drawn = _in_turn(draw, look.each(split))
    key = ui.muted("Each point is a regulation's mean. Whiskers hold 8 of 10 simulated futures.")
    return replace(drawn, below=[*drawn.below, key, booklet_table(look.study, look.colours, look.units)])


def _in_turn(draw: Callable[[Look], Drawn], looks: list[Look]) -> Drawn:
    """The first part takes the panel's own chart, and the others follow it."""
    first, *others = map(draw, looks[:MOST_PARTS])
    rest = [
        part for one in others for part in (ui.chart(one.figure, one.title, height=one.height), *one.below)
    ]
    left_out = ui.muted(f"The first {MOST_PARTS} of {len(looks)}. Choose any other from the list above.")
    return replace(first, below=[*first.below, *rest, *[left_out] * (len(looks) > MOST_PARTS)])


@dataclass(frozen=True)
class View:
    label: str
    draw: Callable[[Look], Drawn]
    has_metric: bool = True
    of_all: bool = False  # It shows every regulation, and not only one beside `current`.


VIEWS = {
    "years": View("Over the years", over_time),
    "lengths": View("Lengths", lengths, has_metric=False),
    "deaths": View("Deaths", deaths, has_metric=False),
    "table": View("Decision table", decision, of_all=True),
    "trade-off": View("Trade-off", trade_off, of_all=True),
}
