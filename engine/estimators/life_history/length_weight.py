"""Weight against length, W = a L^b, and condition."""

import numpy as np

from engine.estimators.charts import Chart, Points
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_measured, keep_sex
from engine.estimators.life_history._power import power_fit, typical_length
from engine.estimators.life_history._uses import SET_WEIGHT
from engine.estimators.regression import line_value
from engine.estimators.result import Fit
from engine.estimators.sample import Sample
from engine.estimators.wording import rounded, with_interval


def prepare(sample: Sample, options: FishOptions) -> None:
    keep_measured(sample, "length_mm", "weight_g")
    keep_sex(sample, options)


def fit(sample: Sample, options: FishOptions) -> Fit:
    result, line = power_fit(sample, "weight_g", "Weight at length", "Weight (g)", "g at 1 mm")
    lengths, counts = sample.numbers("length_mm"), sample.counts()
    condition = 1e5 * sample.numbers("weight_g") / lengths**3
    mean = np.average(condition, weights=counts)
    se = np.sqrt(np.average((condition - mean) ** 2, weights=counts) / (counts.sum() - 1))
    result.values.append(
        line_value("condition", mean, se, line.multiplier, label="Mean condition (Fulton's K)")
    )
    layers = [Points.thinned(lengths, condition, "Fish")]
    result.charts.append(
        Chart(title="Condition", x="Length (mm)", y="Fulton's K (100 g per cm³)", layers=[*layers])
    )
    if not 2.5 <= line.slope <= 3.5:
        result.warnings.append(
            f"The exponent is {line.slope:.2f}; for nearly all fish it is from 2.5 to 3.5."
        )
    if not 0.1 < np.median(condition) < 5:
        result.warnings.append(
            "These weights are not those of fish of these lengths. Check the units of both."
        )
    length = typical_length(sample)
    result.sentence = (
        f"A {length:g} mm fish weighs about {rounded(float(np.exp(line.at(np.log(length)))))} g. Over "
        f"{counts.sum():,.0f} fish, weight rises with length to the power {with_interval(result['b'])}."
    )
    return result


METHOD = Method(
    name="length-weight",
    title="Length, weight and condition",
    family="Life history",
    order=2,
    question="What does a fish of a given length weigh, and how plump are they?",
    inputs={"fish": ("length_mm", "weight_g")},
    parameters={"a": "Weight coefficient (a)", "b": "Weight exponent (b)"},
    options=FishOptions,
    by=BY_SPECIES,
    prepare=prepare,
    fit=fit,
    uses=(SET_WEIGHT,),
    assumptions=(
        "Weight in grams is a times length in millimetres to the power b, and scatters in "
        "proportion to weight.",
        "a describes the median fish. A fishery gets the mean, which is slightly higher.",
        "Fulton's K changes with length unless b is 3, so compare it among fish of one size class.",
    ),
    source="Le Cren (1951), The length-weight relationship and seasonal cycle in gonad weight and condition "
    "in the perch.",
)
