"""What using an estimate changes: the parameters, and what they make of the fishery today."""

from dataclasses import dataclass

import numpy as np

from engine.estimators.charts import Chart, Line
from engine.estimators.wording import rounded
from engine.study import METRICS, Parameter, Study, differences, parameters

_OUTCOMES = ("abundance", "adults", "cpue", "spr")
_MOST_POPULATIONS = 3
# Each curve's title, the fields of `Curves` that it draws, and its axes.
_CURVES = (
    ("Length at age", "age", "length_mm", "Age (years)", "Length (mm)"),
    ("Weight at age", "age", "weight_kg", "Age (years)", "Weight (kg)"),
    ("Maturity at age", "age", "mature", "Age (years)", "Share mature"),
    ("Eggs at age", "age", "eggs_per_fish", "Age (years)", "Eggs for each fish"),
    ("Survival at age", "age", "survival", "Age (years)", "Yearly survival"),
    ("Vulnerability at age", "age", "vulnerability", "Age (years)", "Share of full vulnerability"),
    ("Recruits from eggs", "eggs", "recruits", "Eggs", "Recruits (fish)"),
)


@dataclass(frozen=True)
class Change:
    path: str
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Outcome:
    """A metric in year 0 under `current`, at the best estimates."""

    population: str
    metric: str
    label: str
    unit: str
    before: float
    after: float


def changes(before: Study, after: Study) -> list[Change]:
    """Each changed value in words, with its spread. Sources and the draws themselves are left out."""
    old, new = _in_words(before), _in_words(after)
    found = {}
    for change in differences(before, after):
        if change.path.split(".")[:2] == ["fishery", "draws"]:
            continue
        owner = change.path if change.path in old | new else change.path.rpartition(".")[0]
        if owner in old | new:
            (label, was), (_, now) = old.get(owner, (change.label, "none")), new.get(owner, ("", "none"))
            found[owner] = Change(owner, label, was, now)
        elif not change.path.endswith((".source", ".status")) and change.path.split(".")[0] != "notes":
            found[change.path] = Change(change.path, change.label, change.before, change.after)
    return list(found.values())


def _in_words(study: Study) -> dict[str, tuple[str, str]]:
    """Each parameter's label and value, by path."""
    drawn = {
        path: column
        for draws in study.fishery.draws
        for path, column in zip(draws.paths, np.transpose(draws.rows), strict=True)
    }
    return {p.path: (p.label, _described(p.value, p.unit, drawn.get(p.path))) for p in parameters(study)}


def _described(parameter: Parameter, unit: str, draws: np.ndarray | None) -> str:
    text = f"{rounded(parameter.value)} {'' if unit == 'share' else unit}".strip()
    if draws is not None and np.ptp(draws):
        lower, upper = np.quantile(draws, [0.025, 0.975])
        text += f" (95% interval {rounded(lower)} to {rounded(upper)})"
    elif parameter.sd:
        spread = f"{parameter.sd:.0%}" if parameter.distribution == "lognormal" else rounded(parameter.sd, 2)
        text += f" (give or take {spread})"
    return f"{text}, {parameter.status}"


def _touched(before: Study, after: Study) -> list[str]:
    """The populations that were changed; all of them if the change was to the anglers or the areas."""
    both = [stock for stock in after.fishery.populations if stock.name in before.fishery.population_names]
    changed = [stock for stock in both if stock not in before.fishery.populations]
    return [stock.name for stock in changed or both][:_MOST_POPULATIONS]


def outcomes(before: Study, after: Study) -> list[Outcome]:
    from engine.projection import today  # It brings SciPy, which the server does not start with.

    was, now = today(before), today(after)
    return [
        Outcome(
            name,
            metric,
            METRICS[metric].label,
            METRICS[metric].unit,
            was.metric(metric, name),
            now.metric(metric, name),
        )
        for name in _touched(before, after)
        for metric in _OUTCOMES
    ]


def curve_chart(before: Study, after: Study) -> Chart | None:
    """The first of the population's curves that differs, which is the one that the others follow from."""
    from engine.projection import population_curves

    for name in _touched(before, after)[:1]:
        curves = {"Before": population_curves(before)[name], "After": population_curves(after)[name]}
        for title, x, y, x_title, y_title in _CURVES:
            lines = [
                Line(name=when, x=getattr(c, x), y=getattr(c, y), dashed=when == "Before")
                for when, c in curves.items()
            ]
            if len(lines[0].y) != len(lines[1].y) or not np.allclose(lines[0].y, lines[1].y, rtol=1e-4):
                return Chart(title=f"{title}: {name}", x=x_title, y=y_title, layers=[*lines])
    return None
