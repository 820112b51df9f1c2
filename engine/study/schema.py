"""A study: a fishery with its regulations, hypotheses and objectives."""

from typing import Any, Literal, Self

from pydantic import model_validator

from engine.errors import InputError
from engine.study.colours import colour_numbers
from engine.study.fields import Name, Part, Text, setting
from engine.study.fishery import Fishery, JointDraws
from engine.study.objectives import Objective, SearchSpace
from engine.study.rules import Regulation

FORMAT = 1
MOST_REPLICATES = 1_000_000
EXPECTED = "expected"
ALL = "all"


class Hypothesis(Part):
    """A named, weighted set of parameter values that might be true."""

    name: Name = setting("Name")
    description: Text = setting("Description", default="")
    weight: float = setting("Weight", "The belief in it, relative to the other hypotheses.", 1, ge=0, le=1e6)
    values: dict[str, Any] = setting("Values", "What it changes, by path.", {}, max_length=500)
    draws: list[JointDraws] = setting("Joint draws", default=[], expert=True, max_length=50)


class Projection(Part):
    years: int = setting("Years to project", default=20, unit="years", ge=1, le=200)
    burn_in_years: int = setting(
        "Years of burn-in",
        "Years under the current regulation that take the unfished stock to today's.",
        50,
        unit="years",
        ge=1,
        le=500,
        expert=True,
    )
    replicates: int = setting(
        "Replicates", "Simulated futures for each regulation and hypothesis.", 1000, ge=1, le=MOST_REPLICATES
    )
    seed: int = setting("Seed", "The same seed gives the same futures.", 1, ge=0, lt=2**53, expert=True)
    spr_threshold: float = setting(
        "Overfishing threshold",
        "Spawning potential under this counts as overfishing.",
        0.4,
        unit="share",
        gt=0,
        le=1,
    )
    collapse_threshold: float = setting(
        "Collapse threshold",
        "Adults under this share of the unfished number count as a collapse.",
        0.1,
        unit="share",
        gt=0,
        le=1,
    )


class Study(Part):
    format: Literal[1] = setting("Format version", default=FORMAT, expert=True)
    name: Name = setting("Name")
    description: Text = setting("Description", default="")
    notes: list[Text] = setting("Notes", "Cautions that stand beside every result.", [], max_length=20)
    projection: Projection = setting("Projection", default={})
    fishery: Fishery = setting("Fishery")
    regulations: list[Regulation] = setting(
        "Regulations", "One is named `current`.", min_length=1, max_length=50
    )
    hypotheses: list[Hypothesis] = setting(
        "Hypotheses", default=[{"name": "base"}], min_length=1, max_length=30
    )
    objectives: list[Objective] = setting("Objectives", default=[], max_length=30)
    search: SearchSpace | None = setting("Search space", default=None)

    @property
    def regulation_names(self) -> list[str]:
        return [regulation.name for regulation in self.regulations]

    @property
    def regulation_colours(self) -> dict[str, int]:
        return colour_numbers((regulation.name, regulation.colour) for regulation in self.regulations)

    @property
    def hypothesis_weights(self) -> list[float]:
        """The weights, scaled to add up to 1."""
        total = sum(hypothesis.weight for hypothesis in self.hypotheses)
        return [hypothesis.weight / total for hypothesis in self.hypotheses]

    def regulation(self, name: str) -> Regulation:
        for regulation in self.regulations:
            if regulation.name == name:
                return regulation
        raise InputError(
            f"There is no regulation “{name}”.", f"Use one of: {', '.join(self.regulation_names)}."
        )

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        from engine.study.checks import check_study  # The checks are written in terms of this module.

        check_study(self)
        return self
