"""What results say of one regulation against `current`, metric by metric."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.charts.numbers import MISSING, change, change_in_points, number, percent
from app.charts.units import Units, shown
from engine.decision import Results
from engine.decision.results import Figure
from engine.decision.scoring import unwanted
from engine.study import CURRENT, EXPECTED, METRICS, Study

Verdict = Literal["better", "worse", "same", "neither"]
HEADLINE = (
    "adults", "p_spr_below", "p_collapse", "satisfaction", "cpue", "harvest", "trophy_catch",
    "release_deaths", "effort",
)  # fmt: skip
_COUNTS = ("fish", "fish a year")
OF_THE_STOCK = ("abundance", "adults", "vulnerable", "eggs", "spr", "p_spr_below", "p_collapse")


@dataclass(frozen=True)
class Scope:
    """One population, area or angler type, or with neither field the whole fishery."""

    split: str = ""
    name: str = ""

    def of(self, metric: str) -> dict[str, str]:
        """As arguments for Results. A metric with no such breakdown gives its total."""
        return {self.split: self.name} if self.split in METRICS[metric].splits else {}


WHOLE = Scope()


@dataclass(frozen=True)
class Score:
    label: str
    unit: str
    help: str
    current: str
    value: str
    range: str  # Where the middle 80% of futures lie.
    change: str
    verdict: Verdict


def amount(metric: str, value: float | None, units: Units = "metric") -> str:
    """A metric's value in the unit that `unit_of` names. Shares carry their own percent sign."""
    unit = METRICS[metric].unit
    if unit == "share":
        return percent(value)
    if value is None:
        return MISSING
    value *= shown(unit, units).factor
    if unit not in _COUNTS:
        return number(_rounded(value))
    return "<0.1" if 0 < _rounded(value) < 0.1 else number(_rounded(value), 3 if value >= 100 else 2)


def unit_of(metric: str, units: Units = "metric") -> str:
    unit = METRICS[metric].unit
    return "" if unit == "share" else shown(unit, units).unit


def change_of(metric: str, before: float | None, difference: float | None, units: Units = "metric") -> str:
    """In points for a share, else as a percentage."""
    if difference is None:
        return MISSING
    if METRICS[metric].unit == "share":
        return change_in_points(difference)
    if not before or difference > 5 * before:  # A percentage of next to nothing says nothing.
        return f"+{amount(metric, difference, units)}" if _rounded(difference) else "0"
    return change(difference / before)


def meaning(study: Study, metric: str) -> str:
    """A metric's help. A risk's names the study's own threshold."""
    overfished, collapsed = (
        percent(study.projection.spr_threshold),
        percent(study.projection.collapse_threshold),
    )
    risks = {
        "p_spr_below": f"The share of simulated years in which a fish lays under {overfished} of the eggs "
        "that it would with no fishing. The total is the mean of the populations.",
        "p_collapse": f"The share of simulated futures in which adults ever fall under {collapsed} of the "
        "unfished number. The total is the mean of the populations.",
    }
    return risks.get(metric, METRICS[metric].help)


def on_show(names: Sequence[str], wanted: str | None = None) -> str:
    """The regulation asked for if there is one, or else the first that is not `current`."""
    if wanted and wanted in names:
        return wanted
    return next((name for name in names if name != CURRENT), CURRENT)


def direction(study: Study, metric: str, population: str | None = None) -> int:
    """1 if more is better, -1 if less is, and 0 for a total that mixes wanted and unwanted fish.

    Effort is neither: it pleases anglers and costs fish.
    """
    if metric == "effort":
        return 0
    sign = 1 if METRICS[metric].better == "higher" else -1
    if metric not in OF_THE_STOCK or not unwanted(study):
        return sign
    return 0 if population is None else -sign if population in unwanted(study) else sign


def scorecard(
    study: Study,
    results: Results,
    regulation: str,
    *,
    hypothesis: str = EXPECTED,
    scope: Scope = WHOLE,
    units: Units = "metric",
    metrics: Sequence[str] = HEADLINE,
) -> list[Score]:
    """A row for each metric that the scope has. Species and angler types are never lumped together."""

    def score(metric: str, part: Scope) -> Score:
        now, then = (
            results.figure(metric, name, hypothesis, **part.of(metric)) for name in (CURRENT, regulation)
        )
        about, sign = METRICS[metric], direction(study, metric, part.of(metric).get("population"))
        verdict: Verdict = "neither" if not sign else "better" if (then.change or 0) * sign > 0 else "worse"
        low, high = (amount(metric, end, units) for end in (then.q10, then.q90))
        return Score(
            label=about.label if part == scope else f"{about.label}: {part.name}",
            unit=unit_of(metric, units),
            help=meaning(study, metric),
            current=amount(metric, now.value, units),
            value=amount(metric, then.value, units),
            range=f"{low} to {high}" if about.yearly and low != high else "",
            change=change_of(metric, now.value, then.change, units),
            verdict=verdict if _is_clear(metric, now, then) else "same",
        )

    wanted = [metric for metric in metrics if scope == WHOLE or scope.of(metric)]
    return [score(metric, part) for metric in wanted for part in _parts(study, metric, scope)]


def _parts(study: Study, metric: str, scope: Scope) -> list[Scope]:
    fishery = study.fishery
    if scope == WHOLE and metric in HEADLINE[:3] and len(fishery.species_names) > 1:
        unasked = set() if metric == "adults" else unwanted(study)
        return [Scope("population", name) for name in fishery.population_names if name not in unasked]
    if scope == WHOLE and metric == "satisfaction" and len(fishery.angler_names) > 1:
        return [Scope("angler", name) for name in fishery.angler_names]
    return [scope]


def _is_clear(metric: str, now: Figure, then: Figure) -> bool:
    """Whether a change is large enough to show, and larger than the simulation's own noise."""
    least = 0.005 if METRICS[metric].unit == "share" else max(0.005 * (now.value or 0), 1e-4)
    visible = amount(metric, now.value) != amount(metric, then.value)
    return visible and abs(then.change or 0) > max(least, 2 * (then.change_se or 0))


def _rounded(value: float) -> float:
    """What is left of a vanished stock is a minute fraction of a fish."""
    return round(value, 4)
