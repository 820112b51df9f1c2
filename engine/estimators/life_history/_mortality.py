"""The descending limb of a catch at age, which both mortality methods read."""

import functools
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Layer, Points
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_sex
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


@dataclass(frozen=True)
class CatchAtAge:
    """The catch at every whole age from zero, and which ages are `used`."""

    ages: np.ndarray
    catches: np.ndarray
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
        return f"About {lives} survive each year from age {first} to {last}: Z is {with_interval(z)}."


def prepare(sample: Sample, options: MortalityOptions) -> None:
    ages = sample.numbers("age")
    sample.drop(~((ages >= 0) & (ages <= _OLDEST)), f"age is not from 0 to {_OLDEST}")
    keep_sex(sample, options)


def catch_at_age(sample: Sample, options: MortalityOptions, least_ages: int) -> CatchAtAge:
    catches = np.bincount(sample.numbers("age").astype(int), sample.counts())
    ages = np.arange(len(catches))
    first = int(catches.argmax()) if options.first_age is None else options.first_age
    used = (ages >= first) & (ages <= (options.last_age or _OLDEST))
    if np.count_nonzero(catches[used]) < least_ages:
        cause = (
            f"Fewer than {least_ages} ages have a catch from age {first} on, so no decline can be measured."
        )
        raise InputError(cause, "Choose an earlier first age, or sample older fish.")
    return CatchAtAge(ages, catches, used)


method = functools.partial(
    Method,
    family="Life history",
    inputs={"fish": ("age",)},
    parameters=PARAMETERS,
    options=MortalityOptions,
    by=BY_SPECIES,
    prepare=prepare,
    uses=(SET_SURVIVAL,),
)
