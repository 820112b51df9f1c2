"""Each way of looking at results: at most one chart, and what stands under it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dash import html

from app.charts import runs as charts
from app.charts.findings import WHOLE, Scope, amount, scorecard, unit_of
from app.charts.numbers import percent
from app.charts.run_tables import decision_grid, risk_grid
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import narrow
from app.dashboard.results.tables import grid_table, scorecard_table
from engine.decision import Results
from engine.projection import CAUSES_OF_DEATH
from engine.study import CURRENT, METRICS, Study, describe_regulation

CHART_HEIGHT, PANEL_HEIGHT = 300, 170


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


@dataclass(frozen=True)
class Drawn:
    title: str = ""
    figure: Any = None
    below: list[Any] = field(default_factory=list)
    height: int = CHART_HEIGHT


def over_time(look: Look) -> Drawn:
    metric = look.metric if METRICS[look.metric].yearly else "spr"
    scopes = look.scopes if look.scopes[0].of(metric) else [WHOLE]
    chosen: dict[str, Any] = {"hypothesis": look.hypothesis, "units": look.units}
    across = 1 if narrow() else 2 if len(scopes) in (2, 4) else 3
    figure = charts.fan_data(look.results, look.pair, metric, scopes=scopes, across=across, **chosen)
    scores = scorecard(look.study, look.results, look.regulation, scope=look.scope, **chosen)
    below = [
        ui.muted("Lines are means. Bands hold 8 of 10 simulated futures."),
        scorecard_table(scores, look.regulation, look.colours),
        _booklet(look, look.pair),
    ]
    if len(scopes) == 1:
        return Drawn(look.named(METRICS[metric].label, metric), figure, below)
    return Drawn(METRICS[metric].label, figure, below, 100 + PANEL_HEIGHT * math.ceil(len(scopes) / across))


def lengths(look: Look) -> Drawn:
    population = look.scope.of("spr").get("population")  # Lengths, like SPR, are known by population alone.
    chosen: dict[str, Any] = {"hypothesis": look.hypothesis, "units": look.units}
    figure = charts.length_chart(look.results, look.pair, population=population, **chosen)
    metrics = ("catch", "harvest", "yield_kg", "trophy_catch", "mean_length_mm")
    scope = look.scope if population else WHOLE
    scores = scorecard(look.study, look.results, look.regulation, scope=scope, metrics=metrics, **chosen)
    title = look.named(f"Lengths in the catch of year {look.results.years}", "spr")
    return Drawn(title, figure, [scorecard_table(scores, look.regulation, look.colours)])


def deaths(look: Look) -> Drawn:
    figure = charts.deaths_chart(look.results, look.pair, hypothesis=look.hypothesis, scope=look.scope)
    dead = [look.results.deaths(name, look.hypothesis, **look.scope.of("adults")) for name in look.pair]

    def cell(fish: dict[str, float], cause: str) -> str:
        return f"{amount('adults', fish[cause])} ({percent(fish[cause] / (sum(fish.values()) or 1))})"

    causes = {cause: words for cause, words in CAUSES_OF_DEATH.items() if any(fish[cause] for fish in dead)}
    rows = [[words, *(cell(fish, cause) for fish in dead)] for cause, words in causes.items()]
    table = ui.table(["All deaths in an average year", *look.pair], rows, label="Deaths by cause")
    return Drawn(look.named("Fish that people kill", "adults"), figure, [table])


def decision(look: Look) -> Drawn:
    about, unit = METRICS[look.metric], unit_of(look.metric, look.units)
    title = look.named(f"{about.label} ({unit})" if unit else about.label, look.metric)
    grid = decision_grid(look.study, look.results, look.metric, scope=look.scope, units=look.units)
    below = [html.H3(ui.term(title, about.help)), grid_table(grid, look.colours, "Decision table")]
    for risk in ("p_spr_below", "p_collapse"):
        risks = risk_grid(look.study, look.results, risk, look.hypothesis)
        heading = f"{METRICS[risk].label}, by population"
        below += [html.H3(ui.term(heading, METRICS[risk].help)), grid_table(risks, look.colours, heading)]
    key = "The best of each column is marked. ± is the simulation's own error, which more replicates shrink."
    return Drawn(below=[*below, ui.muted(key)])


def trade_off(look: Look) -> Drawn:
    about_anglers = "angler" in METRICS[look.metric].splits
    fish, anglers = ("adults", look.metric) if about_anglers else (look.metric, "satisfaction")
    figure = charts.trade_off_chart(
        look.results,
        look.colours,
        fish,
        anglers,
        hypothesis=look.hypothesis,
        scope=look.scope,
        units=look.units,
    )
    key = ui.muted("Each point is a regulation's mean. Whiskers hold 8 of 10 simulated futures.")
    below = [key, _booklet(look, look.colours)]
    return Drawn(look.named("The fish against the fishing", fish), figure, below, 380)


def _booklet(look: Look, colours: dict[str, str]) -> html.Div:
    rows = [
        [
            [ui.swatch(colour), name],
            describe_regulation(look.study.regulation(name), look.study.fishery, look.units),
        ]
        for name, colour in colours.items()
    ]
    return ui.table(["Regulation", "In the booklet"], rows, label="Regulations")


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
