"""A fit to history as values, charts and words. Ranges pool the hypotheses by their weights."""

from typing import Any

import numpy as np

from engine.decision.calibration.diagnosis import ruled_out, uncounted, unfollowed, unidentified
from engine.decision.calibration.request import MEASURES, Series
from engine.decision.calibration.solving import Best, Members
from engine.estimators.charts import Band, Chart, Layer, Line, Points
from engine.estimators.result import Convergence, Fit, Table, Value
from engine.estimators.wording import counted, rounded
from engine.normal import Z95
from engine.projection.arrays import Array
from engine.study import Study

_LEAST_SETTLED = 0.9


def report(study: Study, bests: list[Best], members: list[list[Members]]) -> Fit:
    every = [part for parts in members for part in parts]
    weights = np.repeat(study.hypothesis_weights, sum(len(part.scores) for part in members[0]))
    leading = bests[int(np.argmax(study.hypothesis_weights))]
    problem = leading.problem

    def pooled(path: str) -> Array:
        return np.concatenate([part.values.get(path, np.ones(len(part.scores))) for part in every])

    def ranges(draws: Array) -> Array:
        return np.quantile(draws, [0.025, 0.5, 0.975], axis=0, weights=weights, method="inverted_cdf")

    values, rows = [], []
    for unknown in problem.free:
        draws = pooled(unknown.path)
        (lower, value, upper), before = ranges(draws), unknown.values(np.array([-Z95, Z95]))
        fields = {
            "value": value,
            "se": np.sqrt(np.cov(draws, aweights=weights)),
            "lower": lower,
            "upper": upper,
        }
        values.append(Value(parameter=unknown.path, label=unknown.label, unit=unknown.unit, **fields))
        rows.append(
            [unknown.label, rounded(unknown.before), _span(*before), rounded(value), _span(lower, upper)]
        )
    hindcasts = ranges(np.concatenate([part.hindcasts for part in every]))
    charts = [_hindcast(series, problem.years, hindcasts[:, i]) for i, series in enumerate(problem.series)]
    strengths = {
        each.population: ranges(np.stack([pooled(p) for p in each.paths], 1))
        for each in problem.fitted_classes
    }
    charts += [_year_classes(name, problem.years, found) for name, found in strengths.items()]

    faults = _under_each(
        study, [unfollowed(best) + ruled_out(best, parts) for best, parts in zip(bests, members, strict=True)]
    )
    names, adults = study.fishery.population_names, ranges(np.concatenate([part.adults for part in every]))
    unfitted = np.array(study.hypothesis_weights) @ [parts[0].adults_unfitted for parts in members]
    state = Table(
        title=f"Adults at the end of {problem.years[-1]}",
        columns=["Population", "Without the fit", "Fitted", "Likely"],
        rows=[
            [name, rounded(was), rounded(now[1]), _span(now[0], now[2])]
            for name, was, now in zip(names, unfitted, adults.T, strict=True)
        ],
    )
    before_and_after = Table(
        title="Before and after",
        columns=["Parameter", "Was", "Likely before", "Fitted", "Likely now"],
        rows=rows,
    )
    assert study.fishery.history is not None
    return Fit(
        values=values,
        sentence=_sentence(leading, bool(faults)),
        warnings=[*faults, *uncounted(problem.series, names, unfitted, adults[1]), *unidentified(leading)],
        charts=charts,
        tables=[before_and_after] * bool(rows) + [state, _series_table(leading)],
        convergence=_verdict(bests, np.concatenate([part.settled for part in every])),
        details={
            "history": study.fishery.history.model_dump(mode="json", exclude_none=True),
            "fitted": {v.parameter: v.value for v in values}
            | {path: float(ranges(pooled(path))[1]) for each in problem.classes for path in each.paths},
            "draws": [_draws(best, parts) for best, parts in zip(bests, members, strict=True)],
            "follows": not faults,
        },
    )


def _span(lower: float, upper: float) -> str:
    return f"{rounded(lower)} to {rounded(upper)}"


def _under_each(study: Study, found: list[list[str]]) -> list[str]:
    """Faults under the weightiest hypothesis; failing those, under the first other that has any."""
    order = np.argsort(-np.array(study.hypothesis_weights), kind="stable")
    position = next((i for i in order if found[i] and study.hypotheses[i].weight), order[0])
    prefix = "" if position == order[0] else f"Under {study.hypotheses[position].name}: "
    return [f"{prefix}{fault}" for fault in found[position]]


def _draws(best: Best, parts: list[Members]) -> dict[str, Any]:
    paths = list(parts[0].values)
    rows = np.concatenate([np.stack([part.values[path] for path in paths], 1) for part in parts])
    own = [
        *(unknown.path for unknown in best.problem.free),
        *(p for c in best.problem.classes for p in c.paths),
    ]
    return {"paths": paths, "rows": [[float(f"{x:.5g}") for x in row] for row in rows], "fitted": own}


def _hindcast(series: Series, years: list[int], ranges: Array) -> Chart:
    shown, (lower, middle, upper) = np.array(years) + series.lag, ranges
    observed = Points(name="Observed", x=series.years, y=series.values)
    if series.cv:
        reach = np.exp(Z95 * np.sqrt(np.log1p(np.square(series.cv))))
        observed = Points(
            name="Observed",
            x=series.years,
            y=series.values,
            lower=series.values / reach,
            upper=series.values * reach,
        )
    layers: list[Layer] = [
        Band(name="Hindcast", x=shown, lower=lower, upper=upper),
        Line(name="Hindcast", x=shown, y=middle),
        observed,
    ]
    axis = MEASURES[series.measure].capitalize() + " (index, in the survey's units)" * series.is_index
    note = "The band is the 95% range of the true value; observations scatter more widely."
    return Chart(title=series.title[0].upper() + series.title[1:], x="Year", y=axis, layers=layers, note=note)


def _year_classes(population: str, years: list[int], ranges: Array) -> Chart:
    layers: list[Layer] = [
        Points(name="Fitted", x=years, y=ranges[1], lower=ranges[0], upper=ranges[2]),
        Line(name="Average", x=[years[0], years[-1]], y=[1, 1], dashed=True),
    ]
    y = "Recruits, over those expected"
    return Chart(title=f"Year classes of {population}", x="Year of entry", y=y, layers=layers)


def _miss(residuals: Array) -> str:
    factor = np.exp(np.sqrt(np.mean(residuals**2)))
    return f"{factor - 1:.0%}" if factor < 1.5 else f"a factor of {factor:.1f}"


def _series_table(best: Best) -> Table:
    at, rows = best.problem.observed, []
    for number, series in enumerate(best.problem.series):
        residuals, logs = best.residuals[at.series == number], at.logs[at.series == number]
        explained = f"{max(1 - np.mean(residuals**2) / logs.var(), 0):.0%}" if logs.var() > 1e-12 else ""
        rows.append([series.title, len(logs), _miss(residuals), explained])
    columns = ["Series", "Years", "Typical miss", "Variation followed"]
    note = "Fitted year classes follow some variation by chance, so a high share is no proof."
    return Table(
        title="Fit to each series", columns=columns, rows=rows, note=note * bool(best.problem.classes)
    )


def _sentence(best: Best, faulty: bool) -> str:
    problem, miss = best.problem, _miss(best.residuals)
    data = f"{counted(len(best.residuals), 'observation')} up to {problem.years[-1]}"
    if faulty:
        return f"The model does not fully follow the {data}: it typically misses by {miss}. See why below."
    return f"The model follows the {data}, typically to within {miss}."


def _verdict(bests: list[Best], settled: np.ndarray) -> Convergence:
    refits = f"{settled.sum():,} of {len(settled):,} refits settled"
    if all(best.converged for best in bests) and settled.mean() >= _LEAST_SETTLED:
        return Convergence(converged=True, verdict=f"The fit converged, and {refits}.")
    fault = f"only {refits}" if settled.mean() < _LEAST_SETTLED else "it was still improving when it stopped"
    verdict = f"The fit did not converge: {fault}. Free fewer parameters, or narrow their ranges."
    return Convergence(converged=False, verdict=verdict)
