"""Principal components of the habitat measures: which of them say the same thing."""

import numpy as np

from engine.ecology.questions import HABITAT, PAUL
from engine.errors import InputError
from engine.estimators.charts import Bars, Chart, Points
from engine.estimators.declaration import Method
from engine.estimators.ecology._reaches import HabitatOptions, habitat, in_words, reach_names
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent

AXES = 3


def fit(sample: Sample, options: HabitatOptions) -> Fit:
    measures = habitat(sample, options)
    count, names = len(measures.columns), [in_words(str(column)) for column in measures]
    if count < 2 or len(measures) <= count:
        raise InputError(
            f"There are {count} habitat measures and {len(measures)} reaches.",
            "It takes at least two measures, and more reaches than measures.",
        )
    standard = ((measures - measures.mean()) / measures.std()).to_numpy()
    _, sizes, directions = np.linalg.svd(standard, full_matrices=False)
    shares, axes = sizes**2 / np.sum(sizes**2), min(AXES, count)
    # An axis has no sign of its own, so its strongest measure is made to point up.
    directions *= np.sign(directions[np.arange(count), np.abs(directions).argmax(axis=1)])[:, None]
    loadings = directions[:axes] * np.sqrt(count * shares[:axes, None])
    scores = standard @ directions[:2].T
    strong = np.abs(loadings[0]) >= 0.8 * np.abs(loadings[0]).max()
    titles = [f"Axis {axis + 1} ({percent(shares[axis])})" for axis in range(axes)]
    return Fit(
        values=[
            Value(parameter="variance_share", at={"axis": axis + 1}, value=shares[axis])
            for axis in range(axes)
        ],
        sentence=f"{axes} axes hold {percent(shares[:axes].sum())} of the variation in {count} measures. The "
        f"first is mostly {', '.join(np.array(names)[strong])}.",
        charts=[
            Chart(
                title="What each axis is made of",
                y="Correlation with the axis",
                layers=[Bars(name=t, x=names, y=row) for t, row in zip(titles, loadings, strict=True)],
            ),
            Chart(
                title="Reaches on the first two axes",
                x=titles[0],
                y=titles[1],
                layers=[Points(x=scores[:, 0], y=scores[:, 1], text=reach_names(sample))],
            ),
        ],
        tables=[
            Table(
                title="Correlation of each measure with each axis",
                columns=["Measure", *titles],
                rows=[[n, *row] for n, row in zip(names, loadings.T, strict=True)],
            )
        ],
    )


METHOD = Method(
    name="habitat-axes",
    title="Main axes of habitat",
    family=HABITAT,
    question="Which habitat measures say the same thing?",
    inputs={"reaches": ()},
    parameters={"variance_share": "Share of the variation"},
    fit=fit,
    options=HabitatOptions,
    assumptions=("Every measure counts equally, whatever its unit. The axes are not rotated.",),
    source=f"{PAUL}, chapter 6",
    order=7,
)
