"""What a form on a study is drawn from."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from dash import html

from app.charts.units import Units
from app.dashboard import ui
from engine.study import Study, parameters, set_by_hypotheses
from engine.study.booklet import listed
from engine.study.drafts import value_at
from engine.study.paths import Steps


def key(steps: Steps) -> str:
    """A place in the study as the browser holds it."""
    return json.dumps(steps, separators=(",", ":"), ensure_ascii=False)


@dataclass
class Sheet:
    data: dict[str, Any]  # As edited, and so perhaps not valid.
    study: Study  # The latest valid state.
    units: Units
    item: str | None = None  # The name of the regulation or population on show.
    opened: set[str] = field(default_factory=set)

    def at(self, steps: Steps) -> Any:
        return value_at(self.data, steps)

    def position(self, steps: Steps) -> int:
        """Where the item on show is in the list at `steps`."""
        names = [item["name"] for item in self.at(steps)]
        return names.index(self.item) if self.item in names else 0

    def names(self, what: str) -> list[str]:
        fishery = self.data["fishery"]
        if what == "species":
            return list(dict.fromkeys(stock["species"] for stock in fishery["populations"]))
        lists = fishery | {"anglers": fishery["anglers"]["types"], "regulations": self.data["regulations"]}
        return [item["name"] for item in lists[what]]

    @cached_property
    def cautions(self) -> dict[Steps, str]:
        """For each parameter whose value is not simply what a run uses, why not."""
        drawn = {path: draws.name for draws in self.study.fishery.draws for path in draws.paths}
        words = {path: f"Replicates draw this from “{name}”." for path, name in drawn.items()}
        for path, names in set_by_hypotheses(self.study).items():
            which = (
                "every hypothesis"
                if len(names) == len(self.study.hypotheses)
                else listed([f"“{name}”" for name in names])
            )
            words[path] = f"Replaced under {which}."
        return {place.steps: words[place.path] for place in parameters(self.study) if place.path in words}

    def fold(self, steps: Steps, title: Any, *children: Any, open: bool = False, card: bool = False) -> Any:
        """A fold that stays as the user left it when the form is drawn again."""
        return html.Details(
            [html.Summary(title), ui.stack(*children)],
            className="hw-card" if card else "hw-fold",
            open=open or key(steps) in self.opened,
            **ui.data(fold=key(steps)),
        )
