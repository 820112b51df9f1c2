"""Regulations, and every kind of rule that they can hold."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.errors import InputError
from engine.study.calendar import MonthDay
from engine.study.fields import Name, Part, Text, needs, only_one, setting

CURRENT = "current"
MOST_TRIGGERS = 3  # Each one can double the time of a run.


class Trigger(Part):
    """Holds a rule back until a simulated yearly survey falls below a level."""

    population: Name = setting("Population surveyed", names="populations")
    index: Literal["redds", "adults", "abundance"] = setting("What is counted", default="adults")
    below: float = setting("Applies below", "The rule applies once the count is under this.", gt=0, le=1e12)
    lifted_at: float | None = setting(
        "Lifted at", "It then stays until the count reaches this. Empty means the same level.", None, le=1e12
    )
    survey_cv: float = setting(
        "Survey error", "The count's standard deviation over its true value.", 0.2, unit="share", ge=0, le=3
    )
    delay_years: int = setting(
        "Delay", "1 means that this year's count sets next year's rule.", 1, unit="years", ge=1, le=10
    )
    redds_per_female: float = setting(
        "Redds a spawning female", "Turns spawning females into redds.", 1, gt=0, le=10, expert=True
    )

    @model_validator(mode="after")
    def _lifted_above(self) -> Self:
        if self.lifted_at is not None and self.lifted_at < self.below:
            raise InputError("The rule would lift below where it starts.", "Raise this level.", "lifted_at")
        return self


class TimedRule(Part):
    from_year: int | None = setting(
        "First year",
        "Year 1 is the first under the new rules. Empty means always.",
        None,
        ge=1,
        le=200,
        expert=True,
    )
    to_year: int | None = setting("Last year", "Empty means for good.", None, ge=0, le=200, expert=True)
    when: Trigger | None = setting(
        "Trigger",
        "The rule applies only while a survey is low, and then overrides others.",
        None,
        expert=True,
    )

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.from_year is not None and self.to_year is not None and self.to_year < self.from_year:
            raise InputError("The rule ends before it starts.", "Swap the two years.", "to_year")
        return self

    def in_force(self, year: int) -> bool:
        return (self.from_year is None or self.from_year <= year) and (
            self.to_year is None or year <= self.to_year
        )


class AreaRule(TimedRule):
    areas: list[Name] = setting("Areas", "Empty means all.", [], names="areas")


class WaterRule(AreaRule):
    seasons: list[Name] = setting("Seasons", "Empty means all.", [], names="seasons", expert=True)


class SpeciesRule(WaterRule):
    species: list[Name] = setting("Species", "Empty means all.", [], names="species")


def _both_dates(rule: "Release | Closure") -> None:
    if rule.first_day or rule.last_day:
        needs(rule, "A range of dates", "first_day", "last_day")


class Length(SpeciesRule):
    """A minimum, a maximum, a harvest slot or a protected slot."""

    kind: Literal["length"] = "length"
    min_mm: float | None = setting("Minimum length", default=None, unit="mm", ge=0, le=5000)
    max_mm: float | None = setting("Maximum length", default=None, unit="mm", gt=0, le=5000)
    protected: bool = setting(
        "Protected slot", "Fish between the two lengths go back, and others may be kept.", False
    )

    @model_validator(mode="after")
    def _is_a_window(self) -> Self:
        if self.min_mm is None and self.max_mm is None:
            raise InputError("A length rule has no length.", "Give a minimum, a maximum or both.", "min_mm")
        if self.protected:
            needs(self, "A protected slot", "min_mm", "max_mm")
        if self.min_mm is not None and self.max_mm is not None and self.min_mm >= self.max_mm:
            raise InputError(
                f"The slot's minimum ({self.min_mm:g} mm) is not below its maximum ({self.max_mm:g} mm).",
                "Lower the minimum or raise the maximum.",
                "min_mm",
            )
        return self


class Bag(SpeciesRule):
    """A daily limit on the named species taken together, and perhaps on large fish among them."""

    kind: Literal["bag"] = "bag"
    limit: int | None = setting(
        "Bag limit", "Of the named species together.", None, unit="fish a day", ge=0, le=100
    )
    over_mm: float | None = setting(
        "Large fish are over",
        "For “3 a day, only 1 over 50 cm”. To protect the smaller fish too, add a length limit.",
        None,
        unit="mm",
        gt=0,
        le=5000,
    )
    over_limit: int = setting(
        "Large fish allowed", "How many of the bag may be large.", 1, unit="fish a day", ge=1, le=100
    )

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.over_mm is None:
            needs(self, "A bag rule", "limit")
        return self


class Release(SpeciesRule):
    """Catch-and-release, all year or between two dates."""

    kind: Literal["release"] = "release"
    first_day: MonthDay | None = setting("From", "Empty means all year.", None)
    last_day: MonthDay | None = setting("To", default=None)

    @model_validator(mode="after")
    def _dates(self) -> Self:
        _both_dates(self)
        return self


class Kill(SpeciesRule):
    """Every fish caught must be killed. Such fish count towards no bag."""

    kind: Literal["kill"] = "kill"


class Gear(SpeciesRule):
    """A gear or bait rule. Rules with different names multiply."""

    kind: Literal["gear"] = "gear"
    name: Name = setting("Wording", "As the booklet prints it, such as “no bait”.")
    catchability_scale: float = setting("Effect on catch rates", "0.7 cuts them by 30%.", 1, ge=0, le=20)
    hooking_scale: float = setting("Effect on hooking mortality", "0.5 halves it.", 1, ge=0, le=100)


class ClosingRule(WaterRule):
    displaced: float = setting(
        "Effort that moves elsewhere",
        "The share of the lost effort that goes to other open water.",
        0,
        unit="share",
        ge=0,
        le=1,
    )
    displaced_to: list[Name] = setting(
        "Where it goes", "Empty means every other open area.", [], names="areas", expert=True
    )


class Closure(ClosingRule):
    """Closes water to all angling: all of it or a share, all year or between two dates."""

    kind: Literal["closure"] = "closure"
    share: float = setting("Share of the water closed", default=1, unit="share", gt=0, le=1)
    first_day: MonthDay | None = setting("Closed from", "Empty means all year.", None)
    last_day: MonthDay | None = setting("Closed to", default=None)

    @model_validator(mode="after")
    def _dates(self) -> Self:
        _both_dates(self)
        return self


class OpenDates(ClosingRule):
    """Closes the water on every other day."""

    kind: Literal["open"] = "open"
    first_day: MonthDay = setting("Opens")
    last_day: MonthDay = setting("Last open day")


class Effort(AreaRule):
    """Sets the effort that anglers would spend with every day open, as an organised programme does."""

    kind: Literal["effort"] = "effort"
    hours: float | None = setting(
        "Effort",
        "In the named areas together. It no longer answers to the fishing.",
        None,
        unit="hours a year",
        ge=0,
        le=1e10,
    )
    scale: float | None = setting("Times the usual effort", default=None, ge=0, le=1000)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        only_one(self, "hours", "scale")
        return self


class EffortCap(WaterRule):
    kind: Literal["effort_cap"] = "effort_cap"
    hours: float = setting("Most effort", "In the named areas together.", unit="hours a year", ge=0, le=1e10)


class Quota(SpeciesRule):
    """The named areas close for the year once this many fish have been legally kept."""

    kind: Literal["quota"] = "quota"
    fish: float = setting(
        "Quota", "Of the named species and areas together.", unit="fish a year", gt=0, le=1e10
    )


class Removal(AreaRule):
    """The agency removes fish by electrofishing or nets, just before the year's first fishing."""

    kind: Literal["removal"] = "removal"
    species: list[Name] = setting("Species", "Empty means all.", [], names="species")
    share: float = setting("Share removed", "Of the fish large enough, each year.", unit="share", ge=0, le=1)
    min_mm: float = setting("Smallest fish taken", default=0, unit="mm", ge=0, le=5000)


class Stocking(AreaRule):
    """Fish are added just before the year's first fishing, shared equally among the named areas."""

    kind: Literal["stocking"] = "stocking"
    population: Name = setting(
        "Population", "Stocked fish live and breed as its own do.", names="populations"
    )
    fish: float = setting("Fish stocked", unit="fish a year", ge=0, le=1e10)
    age: int = setting("Age at stocking", default=1, unit="years", ge=0, le=80)
    survival: float = setting("Share that survive stocking", default=1, unit="share", ge=0, le=1)


class Habitat(TimedRule):
    """Changes how many recruits the habitat can hold, at once or year by year. Several multiply."""

    kind: Literal["habitat"] = "habitat"
    populations: list[Name] = setting("Populations", "Empty means all.", [], names="populations")
    change: float = setting(
        "Change in capacity", "Above zero adds habitat; below zero loses it.", 0, unit="share", gt=-1, le=20
    )
    trend: float = setting(
        "Further change a year", "Below zero is a yearly loss.", 0, unit="share", ge=-0.5, le=0.5
    )


AnyRule = (
    Length | Bag | Release | Kill | Gear | Closure | OpenDates
    | Effort | EffortCap | Quota | Removal | Stocking | Habitat
)  # fmt: skip
Rule = Annotated[AnyRule, Field(discriminator="kind")]
RULE_TITLES: dict[type[TimedRule], str] = {
    Length: "Length limit",
    Bag: "Bag limit",
    Release: "Catch-and-release",
    Kill: "Mandatory kill",
    Gear: "Gear or bait",
    Closure: "Closure",
    OpenDates: "Open dates",
    Effort: "Set effort",
    EffortCap: "Effort cap",
    Quota: "Harvest quota",
    Removal: "Agency removal",
    Stocking: "Stocking",
    Habitat: "Habitat change",
}


class Regulation(Part):
    """A named set of rules. Whatever no rule limits is open, with no size or bag limit."""

    name: Name = setting("Name")
    description: Text = setting("Description", default="")
    rules: list[Rule] = setting("Rules", default=[], max_length=200)
    colour: int | None = setting(
        "Colour", "Its number in the palette. Empty takes the first that is free.", None, ge=1, le=100
    )

    @property
    def triggers(self) -> list[Trigger]:
        return list(dict.fromkeys(rule.when for rule in self.rules if rule.when))

    @model_validator(mode="after")
    def _few_triggers(self) -> Self:
        if len(self.triggers) > MOST_TRIGGERS:
            raise InputError(
                f"There are {len(self.triggers)} different triggers.",
                f"Use at most {MOST_TRIGGERS}.",
                "rules",
            )
        return self
