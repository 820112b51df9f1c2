"""Sightings against those that the fitted model expects."""

import numpy as np

from engine.estimators.charts import Bars, Chart, Points
from engine.estimators.regression import chi_square_p
from engine.estimators.result import Value
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.likelihood import Rates, Releases, outcome_probabilities

_LEAST_EXPECTED = 5


def check_fit(histories: Histories, rates: Rates, parameters: float) -> tuple[Chart, list[str]]:
    """A chart of sightings by occasion, and a warning if Pearson's test on the m-array rejects the model."""
    releases, chances = Releases.of(histories), outcome_probabilities(rates)
    keys = np.stack([releases.stock, releases.origin, releases.horizon], axis=1)
    cohorts, cohort = np.unique(keys, axis=0, return_inverse=True)
    observed = np.zeros((len(cohorts), len(chances), chances.shape[-1]))
    np.add.at(observed, (cohort.ravel(), releases.interval, releases.outcome), releases.count)
    expected = chances[:, cohorts[:, 0], cohorts[:, 1]].swapaxes(0, 1) * observed.sum((1, 2), keepdims=True)
    interval, horizon = np.arange(len(chances)), cohorts[:, 2:]
    expected[interval > horizon] = 0
    expected[..., 0] *= interval == horizon

    statistic, freedom = 0.0, -parameters
    for seen, due in zip(observed.reshape(len(cohorts), -1), expected.reshape(len(cohorts), -1), strict=True):
        small = due < _LEAST_EXPECTED
        if due[small].sum() < _LEAST_EXPECTED and not small.all():
            small[np.where(small, np.inf, due).argmin()] = True
        seen, due = np.append(seen[~small], seen[small].sum()), np.append(due[~small], due[small].sum())
        statistic, freedom = statistic + ((seen - due) ** 2 / due).sum(), freedom + len(due) - 1
    warnings = []
    if freedom >= 3 and chi_square_p(statistic, freedom) < 0.005:
        warnings.append(
            f"The sightings scatter {statistic / freedom:.1f} times as much as this model allows, so its "
            "intervals are too narrow. Rates may differ between occasions or between fish."
        )
    occasions = [str(label) for label in histories.occasions[1:]]
    layers = [
        Bars(name="Observed", x=occasions, y=observed[..., 1:].sum((0, 2))),
        Points(name="Expected", x=occasions, y=expected[..., 1:].sum((0, 2))),
    ]
    return Chart(title="Tagged fish seen again", x="Occasion", y="Fish", layers=list(layers)), warnings


def interval_chart(title: str, axis: str, values: list[Value]) -> list[Chart]:
    """Values with their intervals, by their first label, with a colour for each of the others."""
    if len(values) < 2:
        return []
    along, *others = values[0].at
    series: dict[str, list[Value]] = {}
    for value in values:
        series.setdefault(", ".join(str(value.at[name]) for name in others), []).append(value)
    layers = [
        Points(
            name=name,
            x=[str(v.at[along]) for v in part],
            y=[v.value for v in part],
            lower=[v.lower for v in part],
            upper=[v.upper for v in part],
        )
        for name, part in series.items()
    ]
    return [Chart(title=title, x=along.capitalize(), y=axis, layers=list(layers))]


def rate_charts(values: list[Value]) -> list[Chart]:
    phi, p = ([value for value in values if value.parameter == name] for name in ("phi", "p"))
    return [
        *interval_chart("Survival", "Share that survives to the next occasion", phi),
        *interval_chart("Detection", "Chance of being seen", p),
    ]
