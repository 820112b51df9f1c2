"""The decision table: regulations by weighted hypotheses."""

from dataclasses import dataclass

from engine.decision.results import Figure, Results
from engine.study import EXPECTED, METRICS, Metric


@dataclass(frozen=True)
class DecisionTable:
    metric: Metric
    weights: dict[str, float]
    figures: dict[str, dict[str, Figure]]  # By regulation, then by hypothesis and `expected`.


def decision_table(
    results: Results,
    metric: str,
    *,
    population: str | None = None,
    area: str | None = None,
    angler: str | None = None,
) -> DecisionTable:
    figures = {
        regulation: {
            hypothesis: results.figure(
                metric, regulation, hypothesis, population=population, area=area, angler=angler
            )
            for hypothesis in (*results.hypotheses, EXPECTED)
        }
        for regulation in results.regulations
    }
    return DecisionTable(
        METRICS[metric], dict(zip(results.hypotheses, results.weights, strict=True)), figures
    )


def risk_tables(results: Results, metric: str = "p_spr_below") -> dict[str, DecisionTable]:
    """One table for each population."""
    return {name: decision_table(results, metric, population=name) for name in results.scopes.populations}
