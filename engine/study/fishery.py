"""A fishery: areas, seasons, populations and anglers."""

from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from engine.errors import InputError
from engine.study.anglers import Anglers
from engine.study.calendar import DAYS, DAYS_IN_MONTH, MonthDay, day_number, days_between, shift_day
from engine.study.fields import Name, Parameter, Part, Share, Status, Text, setting
from engine.study.life_history import Age
from engine.study.population import Population
from engine.study.rules import CURRENT, Regulation


class Area(Part):
    name: Name = setting("Name")
    description: Text = setting("Description", default="")
    effort_hours: Parameter = setting(
        "Effort",
        "With every day open. If effort is responsive, this is the effort at a satisfaction of 1.",
        unit="hours a year",
        limits=(0, 1e10),
    )
    other_effort_hours: Parameter = setting(
        "Least effort",
        "Responsive effort never falls below what is spent on other species.",
        0,
        unit="hours a year",
        limits=(0, 1e10),
        expert=True,
    )
    surface_ha: Parameter = setting(
        "Surface",
        "Sets crowding, and shares out recruits that nothing else places.",
        1,
        unit="ha",
        limits=(1e-4, 1e8),
        expert=True,
    )
    catchability_scale: Parameter = setting(
        "Ease of fishing",
        "Multiplies catchability here. A fish is easier to find in smaller water.",
        1,
        limits=(0, 1e4),
        expert=True,
    )


class Season(Part):
    name: Name = setting("Name")
    starts: MonthDay = setting("First day", "A season lasts until the next begins.", "01-01")
    fished: bool = setting("Fished", "Whether anglers fish in this season at all.", True)


class Movement(Part):
    """Where fish go in a season. Fish of an area that is not listed stay put."""

    name: Name = setting("Name")
    season: Name = setting("Season", names="seasons")
    populations: list[Name] = setting("Populations", "Empty means all.", [], names="populations")
    from_age: Age = setting("Youngest age that moves", default=0, unit="years", expert=True)
    to_age: Age = setting("Oldest age that moves", default=80, unit="years", expert=True)
    shares: dict[Name, dict[Name, Share]] = setting(
        "Shares", "From each area, the share that ends the season in each area.", unit="share", names="areas"
    )
    status: Status = setting("Status", default="assumed")
    source: Text = setting("Source", default="")

    @model_validator(mode="after")
    def _loses_no_fish(self) -> Self:
        if self.to_age < self.from_age:
            raise InputError("The oldest age is below the youngest.", "Swap them.", "to_age")
        for origin, row in self.shares.items():
            if abs(sum(row.values()) - 1) > 0.005:
                raise InputError(
                    f"The shares from area {origin} add up to {sum(row.values()) * 100:.4g}%.",
                    "Make them add up to 100%, counting the fish that stay.",
                    f"shares.{origin}",
                )
        return self


class JointDraws(Part):
    """Values of several parameters that belong together. Each replicate takes one whole row."""

    name: Name = setting("Name")
    paths: list[str] = setting("Parameters", "The path of each column.", min_length=1, max_length=5000)
    rows: list[list[float]] = setting("Draws", min_length=1, max_length=10_000)
    source: Text = setting("Source", default="")

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if any(len(row) != len(self.paths) for row in self.rows):
            raise InputError("A row is too long or too short.", "Give one value for each path.", "rows")
        return self


class PastYear(Part):
    year: int = setting("Year", ge=1800, le=2200)
    regulation: Name = setting("Regulation", "`current`, or one of the past regulations.", CURRENT)
    effort_hours: float | None = setting(
        "Effort",
        "Over all areas. Empty means as the fishery and the regulation say.",
        None,
        unit="hours a year",
        ge=0,
        le=1e10,
    )
    recruitment: dict[Name, Parameter] = setting(
        "Strength of the year class",
        "Multiplies the recruits that enter at this year's end.",
        {},
        names="populations",
        limits=(1e-4, 1e4),
        expert=True,
    )


class History(Part):
    """The years up to year 0. The burn-in then runs as the first of them, with average recruitment."""

    years: list[PastYear] = setting(
        "Years", "In order, with no gaps. The last is year 0.", min_length=1, max_length=150
    )
    regulations: list[Regulation] = setting("Past regulations", default=[], max_length=50)
    starting_share: dict[Name, Parameter] = setting(
        "Starting size",
        "Multiplies a population as the burn-in leaves it: small for a new invader.",
        {},
        names="populations",
        limits=(1e-6, 100),
    )

    @model_validator(mode="after")
    def _years_follow(self) -> Self:
        known = [CURRENT, *(regulation.name for regulation in self.regulations)]
        for position, past in enumerate(self.years):
            if past.year != self.years[0].year + position:
                expected = self.years[0].year + position
                raise InputError(
                    f"{past.year} stands where {expected} should.", "List every year in order.", "years"
                )
            if past.regulation not in known:
                raise InputError(
                    f"There is no past regulation “{past.regulation}”.",
                    f"Use one of: {', '.join(known)}.",
                    f"years.{position}.regulation",
                )
        return self


class Fishery(Part):
    areas: list[Area] = setting("Areas", min_length=1, max_length=100)
    seasons: list[Season] = setting(
        "Seasons",
        "In order. The model's year begins with the first.",
        [{"name": "year"}],
        min_length=1,
        max_length=12,
    )
    populations: list[Population] = setting("Populations", min_length=1, max_length=30)
    anglers: Anglers = setting("Anglers", default={})
    movement: list[Movement] = setting("Movement", default=[], max_length=400)
    growth_groups: int = setting(
        "Growth groups",
        "With several, fast growers reach a limit first and fishing thins them.",
        7,
        ge=1,
        le=21,
        expert=True,
    )
    recruitment_correlation: Parameter = setting(
        "Shared good years",
        "The correlation of good and bad years among populations.",
        0,
        limits=(0, 1),
        expert=True,
    )
    draws: list[JointDraws] = setting(
        "Joint draws",
        "They replace the distributions of the parameters they name.",
        [],
        expert=True,
        max_length=200,
    )
    history: History | None = setting("History", default=None, expert=True)

    @property
    def area_names(self) -> list[str]:
        return [area.name for area in self.areas]

    @property
    def season_names(self) -> list[str]:
        return [season.name for season in self.seasons]

    @property
    def population_names(self) -> list[str]:
        return [population.name for population in self.populations]

    @property
    def species_names(self) -> list[str]:
        return list(dict.fromkeys(population.species for population in self.populations))

    @property
    def angler_names(self) -> list[str]:
        return [angler.name for angler in self.anglers.types]

    def season_days(self) -> NDArray[np.bool_]:
        """Which days fall in which season: [season, day]."""
        starts = [season.starts for season in self.seasons]
        ends = [shift_day(start, -1) for start in starts[1:] + starts[:1]]
        return np.array([days_between(start, end) for start, end in zip(starts, ends, strict=True)])

    def effort_by_day(self) -> NDArray[np.float64]:
        """Each day's weight in a year's effort, before any closure: [season, day]."""
        months = np.array(self.anglers.effort_by_month or DAYS_IN_MONTH) / DAYS_IN_MONTH
        fished = np.array([[season.fished] for season in self.seasons])
        weights = np.repeat(months, DAYS_IN_MONTH) * self.season_days() * fished
        return weights / (weights.sum() or 1)

    @model_validator(mode="after")
    def _seasons_make_a_year(self) -> Self:
        first = day_number(self.seasons[0].starts)
        starts = [(day_number(season.starts) - first) % DAYS for season in self.seasons]
        if starts != sorted(set(starts)):
            raise InputError(
                "The seasons' first days are not in order.",
                "Give each its own first day, in order.",
                "seasons",
            )
        if not self.effort_by_day().any():
            raise InputError(
                "No day of the year is fished.",
                "Mark a season as fished, and give one of its months some effort.",
                "seasons",
            )
        return self
