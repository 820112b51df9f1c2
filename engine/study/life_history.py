"""How a population grows, dies and breeds."""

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
        "Curve",
        "Beverton-Holt levels off as eggs increase; Ricker peaks and falls. A compensation ratio that was "
        "fitted to one is wrong for the other, so change it too.",
        "beverton-holt",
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
            raise InputError(
                f"The shares add up to {total * 100:.4g}%.", "Make them add up to 100%.", "areas"
            )
        return self
