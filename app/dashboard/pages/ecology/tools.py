"""The page's tools, gathered from the declared models, methods and example studies under their questions."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from app.errors import NotFound
from engine.ecology import questions

if TYPE_CHECKING:
    from engine.estimators.declaration import Options

TABS = {
    questions.CROWDING: "Crowding",
    questions.CYCLES: "Collapse or cycle",
    questions.BALANCE: "Natives and invaders",
    questions.TRIBUTARY: "Tributaries",
    questions.HABITAT: "Monitoring and refuge",
}
# What a question opens on, and what follows. A tool not named here comes last under its question.
_FIRST = (
    *("eunice-creek", "competitors", "production", "migration", "site-response", "taylor", "growth-density"),
    *(
        "little-codroy",
        "drop",
        "cycles",
        "quasi-cycles",
        "stability-map",
        "energetics",
        "cohorts",
        "regime-map",
    ),
)


@dataclass(frozen=True)
class Tool:
    kind: Literal["model", "slow model", "method", "study"]
    name: str
    title: str
    question: str
    assumptions: tuple[str, ...]
    source: str = ""
    options: "type[Options] | None" = None

    @property
    def address(self) -> str:
        return f"/ecology/{self.name}"

    def changed(self, values: dict[str, Any], start: dict[str, Any]) -> dict[str, Any]:
        """The checked values that differ from the defaults and `start`, which is all an address needs."""
        assert self.options
        before, after = (self.options.read(given).model_dump(mode="json") for given in (start, values))
        return {name: value for name, value in after.items() if value != before[name]}


@cache
def tools() -> dict[str, Tool]:
    from app.examples.catalogue import load_example
    from app.examples.ecology_studies import STUDIES
    from engine.ecology.declaration import models
    from engine.estimators.registry import methods

    found = [
        *(
            Tool(
                "slow model" if m.slow else "model",
                m.name,
                m.title,
                m.question,
                m.assumptions,
                m.source,
                m.options,
            )
            for m in models().values()
        ),
        *(
            Tool("method", m.name, m.title, m.family, m.assumptions, m.source, m.options)
            for m in methods().values()
            if m.family in TABS
        ),
        *(
            Tool("study", name, s.title, s.question, tuple(load_example(name).notes))
            for name, s in STUDIES.items()
        ),
    ]
    place = {name: rank for rank, name in enumerate(_FIRST)}
    found.sort(key=lambda tool: (list(TABS).index(tool.question), place.get(tool.name, len(place))))
    return {tool.name: tool for tool in found}


def find_tool(name: str) -> Tool:
    if name not in tools():
        raise NotFound("The Ecology page has no such tool.", "Choose one of its questions.")
    return tools()[name]


def under(question: str) -> list[Tool]:
    return [tool for tool in tools().values() if tool.question == question]
