"""The decision table, the risks and the deaths, in words and rounded figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.charts.findings import WHOLE, Scope, amount, direction
from app.charts.numbers import number, percent
from app.charts.units import Units, shown
from engine.decision import Results, decision_table
from engine.decision.results import Figure
from engine.projection import CAUSES_OF_DEATH
from engine.study import EXPECTED, METRICS, Study


@dataclass(frozen=True)
class Cell:
    value: str
    error: str  # The Monte Carlo standard error, such as "± 0.004"; empty if there is none.
    best: bool  # In its column, as rounded.


@dataclass(frozen=True)
class Grid:
    columns: list[str]
    rows: dict[str, list[Cell]]  # By regulation.


def decision_grid(
    study: Study, results: Results, metric: str, *, scope: Scope = WHOLE, units: Units = "metric"
) -> Grid:
    """Regulations by hypotheses, with the weighted mean last."""
    table = decision_table(results, metric, **scope.of(metric))
    heads = {
        name: f"{name} (weight\N{NO-BREAK SPACE}{percent(weight)})" for name, weight in table.weights.items()
    }
    heads = (heads if len(heads) > 1 else {}) | {EXPECTED: "Expected"}
    sign = direction(study, metric, scope.of(metric).get("population"))
    columns = [_column(metric, [row[name] for row in table.figures.values()], sign, units) for name in heads]
    return _grid(list(heads.values()), columns, results)


def risk_grid(
    study: Study, results: Results, metric: str = "p_spr_below", hypothesis: str = EXPECTED
) -> Grid:
    """Regulations by populations."""
    columns = [
        _column(
            metric,
            [results.figure(metric, name, hypothesis, population=stock) for name in results.regulations],
            direction(study, metric, stock),
        )
        for stock in results.scopes.populations
    ]
    return _grid(list(results.scopes.populations), columns, results)


def death_rows(
    results: Results, regulations: Sequence[str], *, hypothesis: str = EXPECTED, scope: Scope = WHOLE
) -> list[list[str]]:
    """Each cause that kills any fish, with its number and share under each regulation."""
    dead = [results.deaths(name, hypothesis, **scope.of("adults")) for name in regulations]

    def cell(fish: dict[str, float], cause: str) -> str:
        return f"{amount('adults', fish[cause])} ({percent(fish[cause] / (sum(fish.values()) or 1))})"

    causes = {cause: words for cause, words in CAUSES_OF_DEATH.items() if any(fish[cause] for fish in dead)}
    return [[words, *(cell(fish, cause) for fish in dead)] for cause, words in causes.items()]


def _grid(heads: list[str], columns: list[list[Cell]], results: Results) -> Grid:
    return Grid(
        heads, {name: [column[row] for column in columns] for row, name in enumerate(results.regulations)}
    )


def _column(metric: str, figures: list[Figure], sign: int, units: Units = "metric") -> list[Cell]:
    factor = shown(METRICS[metric].unit, units).factor
    texts = [amount(metric, figure.value, units) for figure in figures]
    ranked = [
        (sign * one.value, text) for one, text in zip(figures, texts, strict=True) if one.value is not None
    ]
    best = max(ranked)[1] if sign and ranked and len(set(texts)) > 1 else None
    errors = [round((figure.se or 0) * factor, 5) for figure in figures]
    return [
        Cell(text, f"± {number(error, 1)}" if error else "", text == best)
        for text, error in zip(texts, errors, strict=True)
    ]
