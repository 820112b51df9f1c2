"""What a regulation does under each hypothesis of a run, in one sentence and a few charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.estimators.charts import Bars, Chart, Layer
from engine.estimators.result import Fit, Table
from engine.estimators.wording import rounded
from engine.study import CURRENT

if TYPE_CHECKING:
    from engine.decision import Results


@dataclass(frozen=True)
class View:
    """One metric, and what to call it in a sentence."""

    words: str
    metric: str
    population: str | None = None
    area: str | None = None


def contrast(results: "Results", regulation: str, views: Sequence[View]) -> Fit:
    others = [name for name in results.regulations if name != CURRENT]
    clauses, changes, rows = [], {}, []
    for view in views:
        where = {"population": view.population, "area": view.area}
        figures = {
            (r, h): results.figure(view.metric, r, h, **where)
            for r in results.regulations
            for h in results.hypotheses
        }
        means = {case: figure.value or 0.0 for case, figure in figures.items()}
        change = {(r, h): 100 * (mean / means[CURRENT, h] - 1) for (r, h), mean in means.items()}
        changes[view.words.capitalize()] = change
        rows += [[view.words.capitalize(), r, h, f.value, f.q10, f.q90] for (r, h), f in figures.items()]

        ranked = sorted(results.hypotheses, key=lambda h: change[regulation, h])
        ends = [
            f"from {_fish(means[CURRENT, h])} to {_fish(means[regulation, h])} "
            f"({change[regulation, h]:+.0f}%)".replace("(-", "(−")
            + (f" under {h}" if len(ranked) > 1 else "")
            for h in dict.fromkeys([ranked[0], ranked[-1]])
        ]
        clauses.append(f"{view.words} {', but '.join(ends)}")
    table = Table(
        title="The values",
        columns=[
            "Measure",
            "Regulation",
            "Hypothesis",
            "Mean",
            "Low future (1 in 10)",
            "High future (1 in 10)",
        ],
        rows=rows,
        note=f"Means over {results.years} years and {results.replicates} simulated futures.",
    )

    def chart(title: str, groups: dict[str, list[float]]) -> Chart:
        bars: list[Layer] = [
            Bars(name=name, x=groups, y=[group[i] for group in groups.values()])
            for i, name in enumerate(others)
        ]
        return Chart(title=title, y="Change from current (%)", layers=bars)

    if len(names := results.hypotheses) > 1:
        told = clauses[0]
        charts = [
            chart(title, {h: [by[r, h] for r in others] for h in names}) for title, by in changes.items()
        ]
    else:  # Then the measures are what is compared, so they share one scale.
        told = ", and ".join(clauses)
        charts = [
            chart(
                "What each regulation changes",
                {title: [by[r, names[0]] for r in others] for title, by in changes.items()},
            )
        ]
    return Fit(
        sentence=f"The regulation “{regulation}” takes {told}.",
        warnings=results.warnings,
        charts=charts,
        tables=[table],
    )


def _fish(number: float) -> str:
    return rounded(float(f"{round(number):.3g}"))
