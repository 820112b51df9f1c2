"""Anglers: how much they fish, what they want from a trip, and how they answer to it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.errors import InputError
from engine.study.fields import Name, Parameter, Part, setting


class AnglerType(Part):
    name: Name = setting("Name")
    share: float = setting(
        "Share of effort", "This type's part of each area's effort.", 1, unit="share", gt=0, le=1
    )
    skill: Parameter = setting("Skill", "Multiplies catchability.", 1, limits=(0, 20))
    harvest_taste: Parameter = setting(
        "Taste for harvest",
        "Multiplies the share of fish they want to keep. 0 releases everything.",
        1,
        limits=(0, 20),
    )
    keep_weight: Parameter = setting(
        "Importance of keeping fish",
        "The part of a trip's quality that comes from fish taken home; the rest comes from fish caught.",
        0.5,
        unit="share",
        limits=(0, 1),
    )
    trophy_weight: Parameter = setting(
        "Worth of a trophy",
        "How many extra fish a trophy is worth to them.",
        0,
        unit="fish",
        limits=(0, 1000),
    )
    quit_below: Parameter = setting(
        "Poorest trip worth making",
        "A trip of this quality or less gives no satisfaction.",
        0,
        unit="fish a trip",
        limits=(0, 1000),
    )


class Anglers(Part):
    effort: Literal["fixed", "responsive"] = setting(
        "Effort", "Fixed effort stays as given. Responsive effort follows satisfaction.", "fixed"
    )
    response_rate: Parameter = setting(
        "Speed of response",
        "The share of the gap to the effort they want that anglers close in a year.",
        0.5,
        unit="share",
        limits=(0.01, 1),
        expert=True,
    )
    trip_hours: Parameter = setting(
        "Length of a trip", "Bag limits apply to one angler's trip.", 4, unit="hours", limits=(0.1, 24)
    )
    catch_clumping: Parameter | None = setting(
        "Evenness of catches",
        "The negative binomial size of catch a trip: the smaller, the more of the fish "
        "go to a few trips. Empty means Poisson.",
        None,
        limits=(0.05, 1e6),
        expert=True,
    )
    noncompliance: Parameter = setting(
        "Noncompliance",
        "The share of wanted fish that anglers keep although the rules forbid it.",
        0,
        unit="share",
        limits=(0, 1),
    )
    hyperstability: Parameter = setting(
        "Hyperstability",
        "At 1 catch rates fall in step with the stock; below 1 they hold up as it falls.",
        1,
        limits=(0.1, 2),
        expert=True,
    )
    trip_quality: Literal["catch", "chudnow"] = setting(
        "Quality of a trip",
        "Catch: the fish caught and kept. Chudnow: the stock's size and its legal share; "
        "closures and bag sizes then cost anglers nothing.",
        "catch",
        expert=True,
    )
    satisfaction_over_areas: Literal["mean", "sum"] = setting(
        "Satisfaction over areas",
        "The mean is weighted by each area's effort as given here.",
        "mean",
        expert=True,
    )
    effort_by_month: list[Annotated[float, Field(ge=0, le=1e9)]] | None = setting(
        "Effort by month",
        "Twelve weights from January, with every day open. Empty means even.",
        None,
        min_length=12,
        max_length=12,
        expert=True,
    )
    types: list[AnglerType] = setting(
        "Angler types",
        "Groups that fish differently or want different things.",
        [{"name": "anglers"}],
        min_length=1,
        max_length=8,
    )

    @model_validator(mode="after")
    def _types_agree(self) -> Self:
        total = sum(angler.share for angler in self.types)
        if abs(total - 1) > 0.015:
            raise InputError(
                f"The types' shares of effort add up to {total * 100:.4g}%.",
                "Make them add up to 100%.",
                "types",
            )
        if self.trip_quality == "chudnow" and any(angler.trophy_weight.value for angler in self.types):
            raise InputError(
                "Chudnow's quality of a trip has no place for trophies.",
                "Choose the catch form, or set the worth of a trophy to 0.",
                "trip_quality",
            )
        return self
