"""A fitted model's rates as labelled values."""

from typing import Any

import numpy as np

from engine.estimators.result import DRAWS, Convergence, Table, Value
from engine.estimators.tagging.design import Design
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.maximum import Maximum
from engine.estimators.wording import first_few, percent, rounded

PARAMETERS = {
    "phi": "Survival from one occasion to the next",
    "p": "Chance of being seen on an occasion",
    "psi": "Share that moves",
}
Survival = dict[str, Any]  # {"at": labels, "value": over the mean interval, "draws": the same}


def names_of(design: Design, histories: Histories) -> list[tuple[str, dict[str, Any]]]:
    """The parameter and labels of each estimate. One area has no movement to report."""
    areas = histories.areas if len(histories.areas) > 1 else ()
    moves = [{**matrix, "from": a, "to": b} for matrix in design.matrices for a in areas for b in areas]
    return [
        (name, at) for name, labels in (("phi", design.phi), ("p", design.p), ("psi", moves)) for at in labels
    ]


def described(value: Value) -> str:
    """Such as "survival (occasion 1986)"."""
    word = {"phi": "survival", "p": "detection", "psi": "movement"}[value.parameter]
    labels = ", ".join(f"{name} {label}" for name, label in value.at.items() if name != "to")
    return f"{word} ({labels})" if labels else word


def likelihood_values(
    best: Maximum, histories: Histories, rng: np.random.Generator
) -> tuple[list[Value], list[str]]:
    """The values, and warnings that name those which the data do not settle."""
    draws, undetermined, at_edge = best.draws(rng, DRAWS).round(6), best.undetermined, best.at_edge
    values = []
    for i, (parameter, at) in enumerate(names_of(best.objective.design, histories)):
        if undetermined[i]:
            values.append(Value(parameter=parameter, at=at))
            continue
        lower, upper = best.interval(i)
        value, se = (best.estimates[i].round(), None) if at_edge[i] else (best.estimates[i], best.se[i])
        values.append(
            Value(parameter=parameter, at=at, value=value, se=se, lower=lower, upper=upper, draws=draws[:, i])
        )
    warnings = []
    if unknown := [described(v) for v in values if v.value is None]:
        warnings.append(
            f"The data cannot separate {first_few(unknown)}, so no value is given. "
            "A model with fewer rates may."
        )
    edges = [v for v in values if v.value is not None and v.se is None]
    if rates := [f"{described(v)} is {v.value:g}" for v in edges if v.parameter != "psi"]:
        warnings.append(
            f"At the limit of what is possible, which few fish can give by chance: {first_few(rates)}."
        )
    if moves := sum(v.parameter == "psi" for v in edges):
        warnings.append(
            f"{moves} moves are estimated at exactly 0 or 1, which overstates what so few fish can show. "
            "The Bayesian fit gives them intervals."
        )
    return values, warnings


def likelihood_verdict(best: Maximum) -> Convergence:
    if best.converged:
        return Convergence(converged=True, verdict="The fit converged: it reached the top of the likelihood.")
    verdict = "The fit did not converge: the likelihood was still rising. Try a model with fewer rates."
    return Convergence(converged=False, verdict=verdict)


def likelihood_comparison(models: dict[str, Maximum], chosen: str) -> Table:
    scores = np.array([model.aicc for model in models.values()])
    behind = scores - scores.min()
    weights = np.exp(-behind / 2) / np.exp(-behind / 2).sum()
    rows = [
        [f"{name}{' (shown)' * (name == chosen)}", round(weight, 3), round(model.aicc, 2), round(gap, 2),
         model.parameters, round(model.deviance, 4)]
        for (name, model), gap, weight in zip(models.items(), behind, weights, strict=True)
    ]  # fmt: skip
    return Table(
        title="Model comparison by likelihood",
        columns=["Model", "Weight", "AICc", "Behind the best", "Parameters", "-2 log-likelihood"],
        rows=sorted(rows, key=lambda row: row[2]),
        note="A lower AICc is better. Models within 2 of the best are about as good.",
    )


def mean_survivals(values: list[Value], design: Design, histories: Histories) -> list[Survival]:
    """Survival over an interval of mean length, by group, stock or area, averaged over time."""
    years = (
        np.ones(len(design.layout.stretch)) if histories.interval_years is None else histories.interval_years
    )
    by_label: dict[tuple, list[tuple[Value, float, float]]] = {}
    for position, value in enumerate(v for v in values if v.parameter == "phi"):
        serves = (design.layout.survival == position).any(axis=(1, 2))
        label = tuple((name, x) for name, x in value.at.items() if name not in ("occasion", "season"))
        if value.value is not None:
            part = (value, design.layout.stretch[serves].sum(), years[serves].sum() / years.mean())
            by_label.setdefault(label, []).append(part)
    found = []
    for label, parts in by_label.items():
        powers = np.array([power for _, power, _ in parts]) / sum(length for *_, length in parts)
        every = np.array([[value.value, *value.draws] for value, *_ in parts]) ** powers[:, None]
        value, *draws = every.prod(axis=0).round(7).tolist()
        found.append({"at": dict(label), "value": value, "draws": draws})
    return found


def yearly_values(
    survivals: list[Survival], values: list[Value], interval_years: float | None
) -> list[Value]:
    if interval_years is None:
        return []
    yearly, power = [], 1 / interval_years
    for survival in survivals:
        fields = {"value": survival["value"] ** power, "at": survival["at"], "label": "Survival over a year"}
        same = next((v for v in values if v.parameter == "phi" and v.at == survival["at"]), None)
        if same:  # Keep that value's own interval, which holds at the limits too.
            fields |= {"lower": same.lower and same.lower**power, "upper": same.upper and same.upper**power}
            fields |= {"se": None} if same.se is None else {}
        yearly.append(Value.from_draws("annual_survival", np.array(survival["draws"]) ** power, **fields))
    return yearly


def survival_results(
    values: list[Value], design: Design, histories: Histories
) -> tuple[list[Value], dict, str]:
    """Yearly values, the details that carry survival into a fishery, and a sentence."""
    survivals = mean_survivals(values, design, histories)
    years = None if histories.interval_years is None else float(histories.interval_years.mean())
    yearly = yearly_values(survivals, values, years)
    shown = yearly or [v for v in values if v.parameter == "phi" and v.value is not None]
    period = "each year" if yearly else "from one occasion to the next"
    fish = f"Of {rounded(histories.count.sum())} tagged fish"
    if not shown:
        sentence = f"{fish}, too few were seen again to give survival."
    elif len(shown) == 1 and None not in (shown[0].lower, shown[0].upper):
        share, low, high = map(percent, (shown[0].value, shown[0].lower, shown[0].upper))
        sentence = f"{fish}, {share} survive and stay {period} (95% interval {low} to {high})."
    else:
        shares = [value.value for value in shown]
        span = " to ".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))
        sentence = f"{fish}, {span} survive and stay {period}."
    return yearly, {"survival": survivals, "interval_years": years}, sentence
