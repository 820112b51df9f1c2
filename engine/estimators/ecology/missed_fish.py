"""How many fish a reach could hold although none was caught."""

import math

import numpy as np
from pydantic import Field

from engine.ecology.questions import HABITAT, PAUL
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.declaration import Method, Options
from engine.estimators.ecology._reaches import by_species, reach_names
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, percent, rounded


class MissedOptions(Options):
    capture_probability: float = Field(
        0.2,
        ge=0.001,
        lt=1,
        title="Chance of catching a fish in one pass",
        description="The default is a cautious guess for electrofishing.",
    )
    passes: int = Field(1, ge=1, le=20, title="Passes")
    confidence: float = Field(0.95, ge=0.5, lt=1, title="Confidence")
    reach_m: float = Field(
        300.0,
        gt=0,
        title="Length of a reach",
        description="For reaches whose length is not in the survey.",
        json_schema_extra={"unit": "m"},
    )


def most_missed(capture_probability: float, passes: int, confidence: float) -> int:
    """The least n with P(N <= n | no catch) = 1 - escape^(n + 1) reaching the confidence, on a flat prior."""
    return max(0, math.ceil(math.log1p(-confidence) / (passes * math.log1p(-capture_probability)) - 1e-9) - 1)


def fit(sample: Sample, options: MissedOptions) -> Fit:
    most = most_missed(options.capture_probability, options.passes, options.confidence)
    empty = sample.numbers("present") == 0
    if not empty.any():
        return Fit(
            values=[Value(parameter="empty_reaches", value=0)],
            sentence="The species was found in every reach.",
        )
    given = sample.numbers("reach_m")[empty]
    lengths = np.where(given > 0, given, options.reach_m)
    density = 1000 * most / lengths
    chances = np.linspace(min(0.05, options.capture_probability), max(0.7, options.capture_probability), 66)
    lines = [
        Line(
            name=counted(passes, "pass", "passes"),
            x=100 * chances,
            y=[most_missed(p, passes, options.confidence) for p in chances],
        )
        for passes in sorted({1, 2, 3, options.passes})
    ]
    here = Points(name="This survey", x=[100 * options.capture_probability], y=[most])
    guessed = int((~(given > 0)).sum())
    return Fit(
        values=[
            Value(parameter="most_missed", value=most, unit="fish"),
            Value(parameter="most_missed_per_km", value=np.median(density), unit="fish a km"),
            Value(parameter="empty_reaches", value=empty.sum()),
        ],
        sentence=f"None was caught in {counted(int(empty.sum()), 'reach', 'reaches')}. At "
        f"{percent(options.confidence)} confidence, each could still hold up to {most} fish, typically "
        f"{rounded(float(np.median(density)), 2)} a km.",
        warnings=[
            f"{counted(guessed, 'reach', 'reaches')} had no length, and took {rounded(options.reach_m)} m."
        ]
        if guessed
        else [],
        charts=[
            Chart(
                title="Fish that an empty sample could miss",
                x="Chance of catching a fish in one pass (%)",
                y="Most fish in the reach",
                layers=[*lines, here],
            )
        ],
        tables=[
            Table(
                title="Empty reaches",
                columns=["Site", "Length (m)", "Most missed (fish a km)"],
                rows=zip(reach_names(sample)[empty], lengths, density.round(1), strict=True),
            )
        ],
    )


METHOD = Method(
    name="missed-fish",
    title="Fish that an empty sample could miss",
    family=HABITAT,
    question="We caught none: how many could still be there?",
    inputs={"reaches": ()},
    parameters={
        "most_missed": "Most fish that an empty reach could hold",
        "most_missed_per_km": "The same, as a density in the median reach",
        "empty_reaches": "Reaches with no catch",
    },
    fit=fit,
    options=MissedOptions,
    prepare=by_species,
    assumptions=(
        "Every fish has the same chance of capture in every pass, and before sampling any number was "
        "as likely as another.",
    ),
    source=f"{PAUL}, chapter 6",
    order=6,
)
