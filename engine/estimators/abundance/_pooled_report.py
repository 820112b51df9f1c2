"""Pooled removal as values, tables and charts."""

from typing import Any

import numpy as np

from engine.estimators.abundance._passes import (
    Passes,
)
from engine.estimators.abundance._pooled_intervals import Posterior
from engine.estimators.abundance._pooled_model import EXTRA, Pooled
from engine.estimators.abundance._pooling import Sites
from engine.estimators.abundance._report import abundance_values
from engine.estimators.charts import Chart, Histogram, Line, Points
from engine.estimators.regression import chi_square_p
from engine.estimators.result import Table, Value, group_name


def _around(value: float, draws: np.ndarray) -> dict[str, Any]:
    lower, upper = np.quantile(draws, [0.025, 0.975])
    return {"value": value, "se": draws.std(), "lower": min(lower, value), "upper": max(upper, value)}


def site_values(
    labels: list[dict], passes: list[Passes], pooled: Pooled, sites: Sites, draws: Posterior
) -> list[Value]:
    limits = np.quantile(draws.number, [0.025, 0.975], axis=1, method="nearest").T
    errors, values = draws.number.std(axis=1), []
    alpha, beta = pooled.capture.shapes(sites.habitat)
    exposed = pooled.numbers + pooled.capture.gamma * ((sites.passes - 1) * pooled.numbers - sites.gone)
    chances = np.minimum((sites.caught + alpha) / (exposed + alpha + beta), 1)
    for i, at in enumerate(labels):
        site = abundance_values(pooled.numbers[i], errors[i], limits[i], sites.caught[i], passes[i].water, at)
        site.insert(1, Value(parameter="p", unit="per pass", at=at, **_around(chances[i], draws.chance[i])))
        values += site
    return values


def shared_values(pooled: Pooled, draws: Posterior, variant: str, habitat: str, spread: float) -> list[Value]:
    capture = pooled.capture
    values = [
        Value(
            parameter="mean_p", label="Mean capture probability", **_around(float(capture.mean()), draws.mean)
        ),
        Value(parameter="sd_p", label="Its standard deviation among sites", value=capture.sd),
    ]
    if variant == "declining":
        label = "Capture in later passes, as a share of the first"
        values.append(Value(parameter="gamma", label=label, **_around(capture.gamma, draws.gamma)))
    if variant == "habitat":
        label = f"Change in the log-odds of capture for each unit of {habitat}"
        values.append(Value(parameter="habitat_slope", label=label, value=capture.slope / spread))
    if variant in EXTRA:
        label = "P of the likelihood-ratio test against the beta model"
        values.append(Value(parameter="p_value", label=label, value=chi_square_p(pooled.gain, 1)))
    return values


def likelihood_ratio_table(pooled: Pooled, variant: str) -> list[Table]:
    if variant not in EXTRA:
        return []
    chance = chi_square_p(pooled.gain, 1)
    verdict = "fits better than the beta model" if chance < 0.05 else "is no better than the beta model"
    columns = ["Model", "Twice the gain in log-likelihood", "P", "Verdict"]
    return [
        Table(
            title="Likelihood-ratio test",
            columns=columns,
            rows=[(variant, pooled.gain, chance, verdict)],
        )
    ]


def charts(numbers: list[Value], sites: Sites, draws: Posterior) -> list[Chart]:
    estimates = Points(
        name="Sites",
        x=sites.caught,
        y=[value.value for value in numbers],
        lower=[value.lower for value in numbers],
        upper=[value.upper for value in numbers],
        text=[group_name(value.at) for value in numbers],
    )
    ends = [0, sites.caught.max()]
    floor = Line(name="Every fish caught", x=ends, y=ends, dashed=True)
    chances = Histogram.of(draws.chance.mean(axis=1), "Sites", bins=np.linspace(0, 1, 26))
    return [
        Chart(
            title="Abundance against catch",
            x="Caught (fish)",
            y="Abundance (fish)",
            layers=[floor, estimates],
        ),
        Chart(
            title="Capture probability among sites",
            x="Share caught in the first pass",
            y="Sites",
            layers=[chances],
        ),
    ]
