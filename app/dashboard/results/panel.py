"""The frame around results. It stays in place while its contents change, so that an edit redraws little."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from app.charts.findings import WHOLE, Scope
from app.charts.lead import lead_sentence
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import remember, units
from app.dashboard.results.views import CHART_HEIGHT, VIEWS, Look
from engine.decision import Results
from engine.study import EXPECTED, METRICS, Study


@dataclass(frozen=True)
class Choice:
    """The reader's choices, as the address holds them. `part` is "area:6", or "area" for each in turn."""

    view: str = "years"
    metric: str = "adults"
    part: str = "all"
    hypothesis: str = EXPECTED

    @classmethod
    def of(cls, query: Mapping[str, str], study: Study) -> "Choice":
        """Whatever the study does not have falls back to the default."""
        allowed: dict[str, Any] = {
            "view": VIEWS,
            "metric": METRICS,
            "part": _parts(study),
            "hypothesis": _hypotheses(study),
        }
        usual = {"part": "population"} if len(study.fishery.species_names) > 1 else {}
        return cls(**usual | {name: query[name] for name in allowed if query.get(name) in allowed[name]})

    def scopes(self, study: Study) -> list[Scope]:
        split, _, name = self.part.partition(":")
        if split == "all":
            return [WHOLE]
        return [Scope(split, one) for one in ([name] if name else _names(study)[split])]


@dataclass(frozen=True)
class Panel:
    name: str

    def id(self, part: str) -> str:
        return f"{self.name}-{part}"

    @property
    def inputs(self) -> list[Input]:
        """In the order of Choice's fields."""
        return [Input(self.id(field.name), "value") for field in fields(Choice)]

    @property
    def outputs(self) -> list[Output]:
        parts = ("lead", "status", "cautions", "below", "chart-title")
        return [
            *(Output(self.id(part), "children") for part in parts),
            Output(self.id("chart"), "figure"),
            Output(self.id("chart"), "style"),
            Output(self.id("frame"), "hidden"),
            Output(self.id("metric-choice"), "hidden"),
        ]

    def layout(self, study: Study, query: Mapping[str, str]) -> html.Section:
        choice = Choice.of(query, study)

        def select(part: str, label: str, options: Mapping[str, str]) -> html.Div:
            return ui.select(self.id(part), label, options, getattr(choice, part), bare=True)

        metrics = select("metric", "Metric", {name: metric.label for name, metric in METRICS.items()})
        views: Any = [{"value": name, "label": view.label} for name, view in VIEWS.items()]
        choices = [
            html.Div(metrics, id=self.id("metric-choice")),
            select("part", "Part of the fishery", _parts(study)),
            select("hypothesis", "Hypothesis", _hypotheses(study)),
        ]
        return ui.section(
            None,
            html.Div(id=self.id("status"), className="hw-row hw-muted hw-status"),
            html.P(
                "Working out the results…", id=self.id("lead"), className="hw-lead hw-busy", role="status"
            ),
            html.Div(id=self.id("cautions"), className="hw-cautions"),
            dmc.SegmentedControl(
                id=self.id("view"),
                data=views,
                value=choice.view,
                className="hw-views",
                **ui.aria(label="View"),
            ),
            html.Div(choices, className="hw-choices"),
            html.Div(ui.chart(None, "", id=self.id("chart"), height=CHART_HEIGHT), id=self.id("frame")),
            ui.busy(id=self.id("below")),
            **ui.aria(label="Results"),
        )

    def filled(
        self, study: Study, results: Results, regulation: str, choice: Choice, status: Any
    ) -> tuple[Any, ...]:
        """The values of `outputs`."""
        choice = Choice.of(asdict(choice), study)
        usual = asdict(Choice.of({}, study))
        unusual = {name: None if value == usual[name] else value for name, value in asdict(choice).items()}
        remember(regulation=regulation, **unusual)
        colours, view = regulation_colours(study), VIEWS[choice.view]
        look = Look(
            study,
            results,
            regulation,
            colours,
            choice.metric,
            choice.scopes(study),
            choice.hypothesis,
            units(),
        )
        drawn = view.draw(look)
        return (
            lead_sentence(study, results, regulation, choice.hypothesis),
            status,
            ui.cautions(results.warnings, study.notes),
            drawn.below,
            drawn.title,
            drawn.figure or {},
            {"height": drawn.height},
            drawn.figure is None,
            not view.has_metric,
        )


def _names(study: Study) -> dict[str, list[str]]:
    fishery = study.fishery
    return {
        "population": fishery.population_names,
        "area": fishery.area_names,
        "angler": fishery.angler_names,
    }


def _parts(study: Study) -> dict[str, str]:
    words = {"population": "population", "area": "area", "angler": "angler type"}
    several = {split: names for split, names in _names(study).items() if len(names) > 1}
    each = {split: f"Each {words[split]}" for split in several}
    single = {
        f"{split}:{name}": f"{words[split].capitalize()}: {name}"
        for split in several
        for name in several[split]
    }
    return {"all": "Whole fishery"} | each | single


def _hypotheses(study: Study) -> dict[str, str]:
    names = [hypothesis.name for hypothesis in study.hypotheses] if len(study.hypotheses) > 1 else []
    return {EXPECTED: "All hypotheses, weighted"} | {name: f"If {name}" for name in names}
