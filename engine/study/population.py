"""A population: one stock of one species, with its life history, and how it meets anglers and rivals."""

from typing import Self

from pydantic import model_validator

from engine.errors import InputError
from engine.study.fields import Name, Parameter, Part, needs, only_one, setting
from engine.study.life_history import (
    LENGTH,
    SHARE,
    Age,
    Fecundity,
    Growth,
    Maturity,
    Recruitment,
    Spawning,
    Survival,
)


class Angling(Part):
    """How this population meets anglers."""

    catchability: Parameter | None = setting(
        "Catchability",
        "The share of an area's vulnerable fish that one hour of angling catches.",
        None,
        unit="per hour",
        limits=(0, 10),
    )
    unfished_catch_per_trip: Parameter | None = setting(
        "Catch a trip, unfished",
        "Fish of this species that a trip would catch in the reference area, "
        "had it never been fished. Sets catchability.",
        None,
        unit="fish a trip",
        limits=(0, 1000),
        expert=True,
    )
    reference_area: Name | None = setting(
        "Reference area",
        "Where that catch is made. Empty means the first area.",
        None,
        names="areas",
        expert=True,
    )
    vulnerable_l50_mm: Parameter = setting(
        "Length at half vulnerability",
        "Fish of this length bite half as readily as large ones.",
        unit="mm",
        limits=LENGTH,
    )
    vulnerable_spread_mm: Parameter = setting(
        "Spread of vulnerability",
        "Three of these above that length, vulnerability is 95%.",
        20,
        unit="mm",
        limits=(0.01, 1000),
        expert=True,
    )
    hooking_mortality: Parameter = setting(
        "Hooking mortality", "The share of released fish that die.", 0.05, unit="share", limits=SHARE
    )
    voluntary_release: Parameter = setting(
        "Voluntary release",
        "The share of fish that anglers let go although they may keep them.",
        0,
        unit="share",
        limits=SHARE,
    )
    trophy_mm: Parameter | None = setting(
        "Trophy length",
        "Longer fish count as trophies. Empty means 80% of the length of old fish.",
        None,
        unit="mm",
        limits=LENGTH,
    )
    mistaken_for: Name | None = setting(
        "Mistaken for",
        "A look-alike species, whose rules some anglers apply to this one.",
        None,
        names="species",
        expert=True,
    )
    mistaken_share: Parameter = setting(
        "Share mistaken",
        "The share of caught fish taken for the look-alike.",
        0,
        unit="share",
        limits=SHARE,
        expert=True,
    )

    @model_validator(mode="after")
    def _one_catchability(self) -> Self:
        only_one(self, "catchability", "unfished_catch_per_trip")
        if self.mistaken_share.value > 0:
            needs(self, "A share mistaken", "mistaken_for")
        return self


class Crowding(Part):
    """Juvenile survival and growth against effective density: summed squared lengths per square metre.

    The population's own survival and growth are then those of an empty stream.
    """

    last_juvenile_age: Age = setting(
        "Last juvenile age", "Fish up to this age crowd others and are crowded.", 3, unit="years"
    )
    survival_slope: Parameter = setting(
        "Survival cost",
        "Yearly survival is multiplied by exp(-cost × effective density).",
        0,
        unit="m² per mm²",
        limits=(0, 1),
    )
    survival_slope_by_age: dict[Age, Parameter] = setting(
        "Survival cost at particular ages",
        "Replaces the survival cost at these ages.",
        {},
        unit="m² per mm²",
        limits=(0, 1),
        expert=True,
    )
    no_growth_density: Parameter | None = setting(
        "Density that stops growth",
        "Growth falls in a line to nothing here. Empty leaves growth alone.",
        None,
        unit="mm² per m²",
        limits=(1, 1e8),
    )
    competitors: dict[Name, Parameter] = setting(
        "Competitors",
        "How much a juvenile of another population crowds this one, against 1 for its own.",
        {},
        names="populations",
        limits=(0, 20),
    )
    fitted_up_to: float | None = setting(
        "Highest density observed",
        "A run that goes beyond it says so.",
        None,
        unit="mm² per m²",
        gt=0,
        expert=True,
    )


class Population(Part):
    name: Name = setting("Name")
    species: Name = setting("Species", "Rules and bag limits go by species.", names="species")
    first_age: Age = setting(
        "First modelled age", "Recruits enter at this age.", 1, unit="years", expert=True
    )
    last_age: Age = setting(
        "Last modelled age", "Fish die after it, unless it is a plus group.", unit="years"
    )
    plus_group: bool = setting("Plus group", "The last age holds all older fish too.", False, expert=True)
    growth: Growth = setting("Growth")
    survival: Survival = setting("Survival")
    maturity: Maturity = setting("Maturity")
    fecundity: Fecundity = setting("Eggs")
    spawning: Spawning = setting("Spawning", default={})
    recruitment: Recruitment = setting("Recruitment")
    angling: Angling = setting("Angling")
    crowding: Crowding | None = setting(
        "Crowding", "Lets juveniles compete with each other and with other species.", None, expert=True
    )

    @property
    def recruitment_lag(self) -> int:
        """Years from the laying of eggs to the first year that their recruits are modelled."""
        return self.first_age + (self.spawning.hatch == "next_year")

    @property
    def trophy_mm(self) -> float:
        return self.angling.trophy_mm.value if self.angling.trophy_mm else 0.8 * self.growth.linf_mm.value

    @model_validator(mode="after")
    def _ages_agree(self) -> Self:
        if self.last_age <= self.first_age:
            raise InputError("The last age is not above the first.", "Raise the last age.", "last_age")
        if self.recruitment_lag == 0:
            raise InputError(
                "Fish that hatch in the year they are laid cannot enter at age 0.",
                "Make the first age 1, or let the eggs hatch the next year.",
                "first_age",
            )
        slopes = self.crowding.survival_slope_by_age if self.crowding else {}
        for field, ages in (
            ("survival.by_age", self.survival.by_age),
            ("crowding.survival_slope_by_age", slopes),
        ):
            for age in ages:
                if not self.first_age <= age <= self.last_age:
                    span = f"{self.first_age} to {self.last_age}"
                    raise InputError(f"Age {age} is not modelled.", f"Use ages {span}.", field)
        if self.plus_group and self.survival.by_age.get(self.last_age, self.survival.yearly).value > 0.99:
            raise InputError(
                "Fish in the plus group would never die.",
                "Lower survival to 0.99 or less.",
                "survival.yearly",
            )
        if self.maturity.by_age:
            shares = self.maturity.by_age
            if not any(shares[min(age, len(shares) - 1)] for age in range(self.first_age, self.last_age + 1)):
                raise InputError(
                    "No modelled age is mature.", "Raise a share, or the last age.", "maturity.by_age"
                )
        if self.crowding and not self.first_age <= self.crowding.last_juvenile_age < self.last_age:
            raise InputError(
                "The last juvenile age must be modelled, and lie below the last age.",
                f"Use {self.first_age} to {self.last_age - 1}.",
                "crowding.last_juvenile_age",
            )
        return self
