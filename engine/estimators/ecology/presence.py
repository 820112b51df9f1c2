"""Presence against habitat: logistic regression, with measures chosen by likelihood ratio."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.ecology.questions import HABITAT, PAUL
from engine.errors import InputError
from engine.estimators.charts import Band, Chart, Layer, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.ecology import _reaches as reaches
from engine.estimators.ecology._regression import (
    Regression,
    chance,
    indicators,
    likelihood_ratio,
    logistic,
    separates,
)
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, rounded
from engine.normal import Z95

FEWEST_REACHES, FEWEST_OF_EACH = 10, 3
ENTER_BELOW = 0.2


class PresenceOptions(reaches.HabitatOptions):
    keep_below: float = Field(
        0.05, gt=0, le=1, title="P-value that keeps a measure", description="1 keeps every measure."
    )
    try_logs: bool = Field(
        True, title="Try logarithms too", description="Of each measure that is always above zero."
    )


@dataclass(frozen=True)
class Term:
    measure: str
    logged: bool

    def __str__(self) -> str:
        return f"ln {self.measure}" if self.logged else self.measure


def design(measures: pd.DataFrame, terms: list[Term]) -> np.ndarray:
    columns = [np.log(measures[t.measure]) if t.logged else measures[t.measure] for t in terms]
    return np.column_stack([np.ones(len(measures)), *columns])


def _losses(measures: pd.DataFrame, present: np.ndarray, terms: list[Term]) -> dict[Term, float]:
    """For each term, the P-value of leaving it out."""
    full = logistic(design(measures, terms), present)
    return {
        t: likelihood_ratio(logistic(design(measures, [u for u in terms if u != t]), present), full, 1)
        for t in terms
    }


def select(measures: pd.DataFrame, present: np.ndarray, options: PresenceOptions) -> list[Term]:
    """Add the best term while it might matter, then drop the weakest until all clearly do."""
    candidates = [Term(str(m), False) for m in measures]
    candidates += [Term(str(m), True) for m in measures if options.try_logs and (measures[m] > 0).all()]
    terms: list[Term] = []
    # Each term needs a few reaches of the rarer kind, or the choice would end in separation by chance.
    room = max(1, int(min(present.sum(), (1 - present).sum()) // FEWEST_OF_EACH))
    while candidates and (len(terms) < room or options.keep_below == 1):
        fits = {term: logistic(design(measures, [*terms, term]), present) for term in candidates}
        # A logarithm must beat the plain measure clearly, since over a narrow range the two are alike.
        best = min(fits, key=lambda term: fits[term].deviance + term.logged)
        if likelihood_ratio(logistic(design(measures, terms), present), fits[best], 1) > max(
            ENTER_BELOW, options.keep_below
        ):
            break
        terms.append(best)
        candidates = [term for term in candidates if term.measure != best.measure]
    while terms and max((losses := _losses(measures, present, terms)).values()) > options.keep_below:
        terms.remove(max(losses, key=losses.__getitem__))
    return terms


def fit(sample: Sample, options: PresenceOptions) -> Fit:
    measures = reaches.habitat(sample, options)
    present, maps = sample.numbers("present"), reaches.reach_charts(sample)
    found = f"Found in {int(present.sum())} of {counted(len(present), 'reach', 'reaches')}"
    share = Value(parameter="share_present", value=present.mean())
    if len(present) < FEWEST_REACHES:
        raise InputError(
            f"Too few reaches: there are {len(present)}.", f"It takes at least {FEWEST_REACHES}."
        )
    if min(present.sum(), (1 - present).sum()) < FEWEST_OF_EACH:
        why = (
            f"{found}. Habitat can be compared only with at least {FEWEST_OF_EACH} reaches that hold the "
            f"species and {FEWEST_OF_EACH} that do not."
        )
        return Fit(values=[share], sentence=why, warnings=[why], charts=maps)

    terms = select(measures, present, options)
    matrix = design(measures, terms)
    if terms and separates(matrix, present):
        why = _separation(measures, present, terms)
        unknown = [Value(parameter="coefficient", at={"term": str(term)}) for term in terms]
        charts = [_response(measures, present, terms, term, None) for term in terms]
        return Fit(
            values=[share, *unknown],
            sentence=f"{found}. {why}",
            warnings=[f"Perfect separation. {why}"],
            charts=[*charts, *maps],
        )

    model, losses = logistic(matrix, present), _losses(measures, present, terms)
    values = [
        share,
        *(model.value(i, "coefficient", at={"term": str(t)}) for i, t in enumerate(["constant", *terms])),
    ]
    tests = [
        [reaches.in_words(term.measure) + ", as a logarithm" * term.logged, 1, p]
        for term, p in losses.items()
    ]
    warnings = []
    if sample.has("watershed") and (added := sample.rows["watershed"].nunique(dropna=False) - 1):
        sheds = indicators(sample.rows["watershed"].fillna("").astype(str))[:, 1:]
        p = likelihood_ratio(model, logistic(np.column_stack([matrix, sheds]), present), added)
        values.append(Value(parameter="p_watershed", value=p))
        tests.append(["watershed, added to these", added, p])
        if p < 0.05:
            warnings.append(
                f"Watersheds differ beyond their habitat ({chance(p)}), so reaches are not independent "
                "and the intervals are too narrow."
            )
    trends = [
        f"{'higher' if b > 0 else 'lower'} {reaches.in_words(t.measure).partition(' (')[0]}"
        for t, b in zip(terms, model.coefficients[1:], strict=True)
    ]
    return Fit(
        values=values,
        sentence=f"{found}, and more often at {' and '.join(trends)}."
        if terms
        else f"{found}. No habitat measure clearly tells which.",
        warnings=warnings,
        charts=[*(_response(measures, present, terms, term, model) for term in terms), *maps],
        tables=[
            Table(
                title="Likelihood-ratio tests",
                columns=["Measure", "Degrees of freedom", "P-value"],
                rows=tests,
            )
        ]
        if tests
        else [],
    )


def _separation(measures: pd.DataFrame, present: np.ndarray, terms: list[Term]) -> str:
    ending = "The change is sharper than these reaches can measure, so no curve or odds are given."
    for term in terms:
        held, empty = (measures[term.measure][present == state] for state in (1, 0))
        name, _, unit = reaches.in_words(term.measure).removesuffix(")").partition(" (")
        for apart, edges, ways in (
            (held.min() >= empty.max(), (held.min(), empty.max()), ("more", "less")),
            (held.max() <= empty.min(), (held.max(), empty.min()), ("less", "more")),
        ):
            if apart:
                own, other = (f"{rounded(edge)} {unit}".strip() for edge in edges)
                return (
                    f"Every reach with the species has {name} of {own} or {ways[0]}, and every other "
                    f"{other} or {ways[1]}. {ending}"
                )
    return (
        f"Together, {' and '.join(reaches.in_words(t.measure) for t in terms)} sort the reaches without "
        f"error. {ending}"
    )


def _response(
    measures: pd.DataFrame, present: np.ndarray, terms: list[Term], term: Term, model: Regression | None
) -> Chart:
    along, name = measures[term.measure], reaches.in_words(term.measure)
    layers: list[Layer] = [Points.thinned(along, 100 * present, "Reaches")]
    if model:
        grid = pd.DataFrame({term.measure: np.linspace(along.min(), along.max(), 80)})
        rows = design(
            grid.assign(**{t.measure: measures[t.measure].median() for t in terms if t != term}), terms
        )
        logit, reach = (
            rows @ model.coefficients,
            Z95 * np.sqrt(np.einsum("ij,jk,ik->i", rows, model.covariance, rows)),
        )
        lower, best, upper = (100 * scipy.special.expit(logit + shift) for shift in (-reach, 0, reach))
        layers += [
            Band(name="Fitted", x=grid[term.measure], lower=lower, upper=upper),
            Line(name="Fitted", x=grid[term.measure], y=best),
        ]
    note = "The other measures are held at their medians." if model and len(terms) > 1 else ""
    return Chart(
        title=f"Presence against {name.partition(' (')[0]}",
        x=name[0].upper() + name[1:],
        y="Chance of presence (%)",
        layers=layers,
        note=note,
    )


METHOD = Method(
    name="presence",
    title="Presence against habitat",
    family=HABITAT,
    question="In what kind of reach is each species found?",
    inputs={"reaches": ()},
    parameters={
        "share_present": "Share of reaches that hold the species",
        "coefficient": "Change in the log odds of presence",
        "p_watershed": "P-value, watersheds are alike",
    },
    fit=fit,
    options=PresenceOptions,
    prepare=reaches.by_species,
    assumptions=(
        "A species that was not caught was not there, and reaches are independent.",
        "Choosing among many measures finds some by chance, and the intervals do not allow for that.",
        "A pattern is not a cause: try the test against stocking.",
    ),
    source=f"{PAUL}, chapter 6",
    order=4,
)
