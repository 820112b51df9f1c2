"""A population: one stock of one species, and how it grows, dies, breeds and takes a hook."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.errors import InputError
from engine.study.fields import Name, Parameter, Part, Share, Status, Text, needs, only_one, setting

Age = Annotated[int, Field(ge=0, le=80)]
SHARE = (0.0, 1.0)
LENGTH = (1.0, 5000.0)


class Growth(Part):
    """Von Bertalanffy length, and weight as a power of length."""

    linf_mm: Parameter = setting(
        "Length of old fish", "The mean length that fish approach with age.", unit="mm", limits=(20, 5000)
    )
    k: Parameter = setting(
        "Growth rate", "How fast fish close on that length.", unit="per year", limits=(0.005, 5)
    )
    t0: Parameter = setting(
        "Age at zero length",
        "Shifts the curve along the ages.",
        0,
        unit="years",
        limits=(-15, 5),
        expert=True,
    )
    cv: Parameter = setting(
        "Spread of lengths",
        "Standard deviation of length at one age, over its mean.",
        0.1,
        unit="share",
        limits=(0, 0.4),
        expert=True,
    )
    weight_a: Parameter = setting(
        "Weight multiplier",
        "Grams are this times length in mm to the weight power.",
        1e-5,
        limits=(1e-10, 0.1),
        expert=True,
    )
    weight_b: Parameter = setting(
        "Weight power", "3 when fish keep their shape as they grow.", 3, limits=(1.5, 4.5), expert=True
    )


class Survival(Part):
    yearly: Parameter = setting(
        "Yearly survival",
        "The share of fish that live through a year with no fishing.",
        unit="share",
        limits=(0.001, 1),
    )
    by_age: dict[Age, Parameter] = setting(
        "Survival at particular ages",
        "Replaces yearly survival in the year that a fish is this age.",
        {},
        unit="share",
        limits=(0.0001, 1),
        expert=True,
    )


class Maturity(Part):
    """Maturity is logistic in length, or listed by age."""

    l50_mm: Parameter | None = setting(
        "Length at maturity", "Half of the fish of this length are mature.", None, unit="mm", limits=LENGTH
    )
    spread_mm: Parameter = setting(
        "Spread of maturity",
        "Three of these above the length at maturity, 95% are mature.",
        20,
        unit="mm",
        limits=(0.01, 1000),
        expert=True,
    )
    by_age: list[Share] = setting(
        "Share mature by age",
        "From age 0 up. Older fish take the last value.",
        [],
        unit="share",
        expert=True,
        max_length=81,
    )
    status: Status = setting("Status of the shares by age", default="assumed", expert=True)
    source: Text = setting("Source of the shares by age", default="", expert=True)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        only_one(self, "l50_mm", "by_age")
        return self


class Fecundity(Part):
    form: Literal["power", "line"] = setting(
        "Form", "Power: eggs are a times length in mm to the b. Line: a plus b times length in mm.", "power"
    )
    a: Parameter = setting("Egg multiplier or intercept", "The a of the form.", limits=(-1e7, 1e7))
    b: Parameter = setting("Egg power or slope", "The b of the form.", limits=(0, 1e4))
    female_share: Parameter = setting(
        "Females", "The share of adults that lay eggs.", 0.5, unit="share", limits=(0.01, 1), expert=True
    )
    skipped_spawning: Parameter = setting(
        "Skipped spawning",
        "The share of adults that rest in a given year.",
        0,
        unit="share",
        limits=(0, 0.99),
        expert=True,
    )

    @model_validator(mode="after")
    def _power_is_plausible(self) -> Self:
        if self.form == "power" and self.a.value <= 0:
            raise InputError(
                "A power curve needs a multiplier above 0.", "Raise it, or choose the line.", "a"
            )
        if self.form == "power" and self.b.value > 6:
            raise InputError("No fish has an egg power above 6.", "Lower it, or choose the line.", "b")
        return self


class Spawning(Part):
    areas: list[Name] = setting(
        "Spawning areas", "Only eggs laid here count. Empty means all areas.", [], names="areas"
    )
    season: Name | None = setting("Spawning season", "Empty means the last one.", None, names="seasons")
    timing: Literal["before_fishing", "after_fishing"] = setting(
        "Timing", "Whether fish spawn before or after that season's fishing.", "after_fishing"
    )
    hatch: Literal["next_year", "same_year"] = setting(
        "Eggs hatch", "The eggs of autumn spawners hatch the next year.", "next_year", expert=True
    )


class Recruitment(Part):
    """Given by unfished recruits and compensation ratio, or by most recruits and eggs for half of that."""

    curve: Literal["beverton-holt", "ricker"] = setting(
        "Curve", "Beverton-Holt levels off as eggs increase; Ricker peaks and falls.", "beverton-holt"
    )
    unfished_recruits: Parameter | None = setting(
        "Unfished recruits",
        "Fish entering the first modelled age each year with no fishing.",
        None,
        unit="fish",
        limits=(1e-3, 1e11),
    )
    compensation_ratio: Parameter | None = setting(
        "Compensation ratio",
        "How many times better eggs survive in a very small stock than in an unfished one.",
        None,
        limits=(1.0001, 1e7),
    )
    most_recruits: Parameter | None = setting(
        "Most recruits", "The top of the curve.", None, unit="fish", limits=(1e-3, 1e11), expert=True
    )
    eggs_for_half: Parameter | None = setting(
        "Eggs for half",
        "The eggs that give half of the most recruits.",
        None,
        unit="eggs",
        limits=(1e-3, 1e15),
        expert=True,
    )
    sd: Parameter = setting(
        "Good and bad years",
        "Standard deviation of log recruits: 0.6 makes one year in ten nearly double.",
        0,
        limits=(0, 2.5),
    )
    autocorrelation: Parameter = setting(
        "Runs of good or bad years",
        "The correlation of one year with the next.",
        0,
        limits=(-0.95, 0.95),
        expert=True,
    )
    areas: dict[Name, Share] = setting(
        "Where recruits enter",
        "Shares by area. Empty means wherever movement settles the fish.",
        {},
        unit="share",
        names="areas",
        expert=True,
    )

    @model_validator(mode="after")
    def _one_pair(self) -> Self:
        only_one(self, "unfished_recruits", "most_recruits")
        only_one(self, "compensation_ratio", "eggs_for_half")
        if self.unfished_recruits is not None:
            needs(self, "A curve given by unfished recruits", "compensation_ratio")
        else:
            needs(self, "A curve given by most recruits", "eggs_for_half")
        if self.areas and abs(sum(self.areas.values()) - 1) > 0.005:
            total = sum(self.areas.values())
            raise InputError(f"The shares add up to {total:g}.", "Make them add up to 1.", "areas")
        return self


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
