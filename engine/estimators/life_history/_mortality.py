"""The descending limb of a catch at age, which both mortality methods read."""

import functools
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Layer, Points
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_sex
from engine.estimators.life_history._key import Key
from engine.estimators.life_history._uses import SET_SURVIVAL
from engine.estimators.result import Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent, with_interval

PARAMETERS = {"z": "Total mortality (Z)", "survival": "Yearly survival"}
ASSUMPTIONS = (
    "Recruitment and mortality have been steady for as long as the oldest fish has lived.",
    "From the first age used, the gear takes every age alike and none leave the water sampled.",
    "Z counts deaths from fishing as well as natural ones.",
)
_OLDEST = 200
_KEY_MM = 10


class MortalityOptions(FishOptions):
    first_age: int | None = Field(
        None,
        ge=0,
        title="First age to use (years)",
        description="Blank takes the age with the largest catch.",
    )
    last_age: int | None = Field(
        None, ge=1, title="Last age to use (years)", description="Blank takes the oldest."
    )
    unaged: Literal["by-length", "leave-out"] = Field(
        "by-length",
        title="Fish with no age",
        description="Crews often age only some of the common sizes, so the aged fish alone would mislead. "
        "By length, the others take the ages found in their length class.",
    )


@dataclass(frozen=True)
class CatchAtAge:
    """The catch at every whole age from zero, and which ages are `used`.

    Of the catch, `aged` had their age read, and the rest took theirs from their length.
    """

    ages: np.ndarray
    catches: np.ndarray
    aged: np.ndarray
    used: np.ndarray

    def chart(self, fit: list[Layer]) -> Chart:
        layers: list[Layer] = [
            Points(name=name, x=self.ages[shown], y=self.catches[shown], hollow=name != "Ages used")
            for name, chosen in (("Ages used", self.used), ("Ages left out", ~self.used))
            if (shown := chosen & (self.catches > 0)).any()
        ]
        return Chart(title="Catch at age", x="Age (years)", y="Catch", layers=[*layers, *fit], log_y=True)

    def sentence(self, z: Value, survival: Value) -> str:
        first, last = self.ages[self.used][[0, -1]]
        lives = percent(survival.value)
        sentence = f"About {lives} survive each year from age {first} to {last}: Z is {with_interval(z)}."
        if keyed := round(self.catches.sum() - self.aged.sum()):
            sentence += f" {keyed:,} fish with no age took theirs from their length."
        return sentence


def prepare(sample: Sample, options: MortalityOptions) -> None:
    sample.require("age")
    can_be_keyed = (sample.numbers("length_mm") > 0) & (options.unaged == "by-length")
    sample.drop(sample.rows["age"].isna() & ~can_be_keyed, "age is blank")
    ages = sample.numbers("age")
    sample.drop(
        sample.rows["age"].notna() & ~((ages >= 0) & (ages <= _OLDEST)), f"age is not from 0 to {_OLDEST}"
    )
    keep_sex(sample, options)


def _aged_by_length(sample: Sample, age_count: int) -> np.ndarray:
    """The fish with no age, shared among the ages by an age-length key."""
    shared = np.zeros(age_count)
    unaged, lengths = np.isnan(sample.numbers("age")), sample.numbers("length_mm")
    shortest = lengths[~unaged & (lengths > 0) & (sample.counts() > 0)].min(initial=np.inf)
    # Smaller fish may be of an age that was never read, such as fry.
    too_short = lengths < np.floor(shortest / _KEY_MM) * _KEY_MM
    sample.drop(unaged & too_short, "age is blank, and no fish as short was aged")
    measured = sample.numbers("length_mm") > 0
    lengths, ages, counts = (
        a[measured] for a in (sample.numbers("length_mm"), sample.numbers("age"), sample.counts())
    )
    if (unaged := np.isnan(ages)).any():
        key = Key.of(lengths, ages, counts, _KEY_MM)
        shared[key.ages] = counts[unaged] @ key.shares[key.place[unaged]]
        if longer := counts[lengths > lengths[~unaged].max() + _KEY_MM].sum():
            sample.warnings.append(
                f"{longer:,.0f} fish with no age are longer than any that was aged. If they are older too, "
                "Z is too high."
            )
    return shared


def catch_at_age(sample: Sample, options: MortalityOptions, least_ages: int) -> CatchAtAge:
    known = ~np.isnan(sample.numbers("age"))
    if not known.any():
        raise InputError("None of these fish was aged.", "Group less finely.")
    aged = np.bincount(sample.numbers("age")[known].astype(int), sample.counts()[known])
    catches = aged + _aged_by_length(sample, len(aged))
    ages = np.arange(len(catches))
    first = int(catches.argmax()) if options.first_age is None else options.first_age
    used = (ages >= first) & (ages <= (options.last_age or _OLDEST))
    if np.count_nonzero(catches[used]) < least_ages:
        cause = (
            f"Fewer than {least_ages} ages have a catch from age {first} on, so no decline can be measured."
        )
        raise InputError(cause, "Choose an earlier first age, or sample older fish.")
    return CatchAtAge(ages, catches, aged, used)


method = functools.partial(
    Method,
    family="Life history",
    inputs={"fish": ()},
    lacks=lambda sample: "" if sample.has("age") else "age",
    parameters=PARAMETERS,
    options=MortalityOptions,
    by=BY_SPECIES,
    prepare=prepare,
    uses=(SET_SURVIVAL,),
)
