"""The ages of all the fish measured, from the few that were aged."""

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Bars, Chart, HeatMap
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_measured, keep_sex
from engine.estimators.life_history._key import Key
from engine.estimators.regression import wilson
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, percent


class KeyOptions(FishOptions):
    bin_mm: float = Field(10, ge=1, title="Width of a length class", json_schema_extra={"unit": "mm"})


def prepare(sample: Sample, options: KeyOptions) -> None:
    if not sample.has("age"):
        raise InputError(
            "No fish in this survey has an age.", "length-mixture infers ages from lengths alone."
        )
    keep_measured(sample, "length_mm")
    keep_sex(sample, options)
    sample.drop(sample.numbers("age") < 0, "age is negative")


def shares_at_age(key: np.ndarray, aged: np.ndarray, measured: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each age's share and its standard error under two-stage sampling. `key` is (length class, age)."""
    at_length = measured / measured.sum()
    shares = at_length @ key
    within = at_length**2 / np.maximum(aged - 1, 1) @ (key * (1 - key))
    between = at_length @ (key - shares) ** 2 / measured.sum()
    return shares, np.sqrt(within + between)


def fit(sample: Sample, options: KeyOptions) -> Fit:
    lengths, counts, age = sample.numbers("length_mm"), sample.counts(), np.floor(sample.numbers("age"))
    if np.isnan(age).all():
        raise InputError("None of these fish was aged.", "Group less finely.")
    found, warnings = Key.of(lengths, age, counts, options.bin_mm), []
    classes, ages, key, aged = found.classes_mm, found.ages, found.shares, found.aged
    measured = np.bincount(found.place, counts)
    if unkeyed := measured[aged == 0].sum():
        warnings.append(
            f"{counted(unkeyed, 'fish', 'fish')} in length classes with no aged fish took the ages of the "
            "nearest class. Wider classes avoid this."
        )
    shares, errors = shares_at_age(key, aged[found.nearest], measured)
    # The sample that each share is worth.
    size = np.where(errors > 0, shares * (1 - shares) / errors**2, aged.sum())
    lower, upper = wilson(shares, size)
    mean_lengths = np.bincount(found.place, counts * lengths) @ key / (measured @ key)
    values = [
        Value(
            parameter="proportion",
            value=shares[i],
            se=errors[i],
            lower=lower[i],
            upper=upper[i],
            at={"age": a},
        )
        for i, a in enumerate(ages)
    ]
    by_age = Table(
        title="Fish at each age",
        columns=["Age (years)", "Aged", "Estimated in the sample", "Mean length (mm)"],
        rows=zip(ages, found.tally.sum(axis=0), measured @ key, mean_lengths, strict=True),
    )
    table = Table(
        title="The key",
        columns=["Length from (mm)", "Measured", "Aged", *(f"Age {a}" for a in ages)],
        rows=np.column_stack([classes, measured, aged, key]),
    )
    bars = Bars(name="Share of the fish", x=ages, y=shares, lower=lower, upper=upper)
    heat = HeatMap(name="Share of the class", x=classes, y=ages, z=key.T)
    return Fit(
        values=values,
        sentence=f"Age {ages[shares.argmax()]} is the commonest, at {percent(shares.max())} of the "
        f"{measured.sum():,.0f} fish measured, of which {aged.sum():,.0f} were aged.",
        warnings=warnings,
        charts=[
            Chart(title="Age composition", x="Age (years)", y="Share of the fish", layers=[bars]),
            Chart(title="Ages at each length", x="Length from (mm)", y="Age (years)", layers=[heat]),
        ],
        tables=[by_age, table],
    )


METHOD = Method(
    name="age-length-key",
    title="Age-length key",
    family="Life history",
    order=7,
    question="What are the ages of all the fish measured, when only some were aged?",
    inputs={"fish": ("length_mm",)},
    parameters={"proportion": "Share of the fish"},
    options=KeyOptions,
    by=BY_SPECIES,
    prepare=prepare,
    lacks=lambda sample: "" if sample.has("age") else "age",
    fit=fit,
    assumptions=(
        "Within a length class, the aged fish are a random draw from those measured.",
        "The aged and unaged fish come from the same water and season. A key does not carry over "
        "to other years.",
    ),
    source="Quinn and Deriso (1999), Quantitative fish dynamics, chapter 8.",
)
