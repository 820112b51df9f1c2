"""Jolly-Seber abundance and survival in an open population.

On each occasion n fish are caught, m of them already marked, and R are released; r of those are caught again,
as are z marked fish that this occasion missed. The likelihood is greatest at M = m + R z / r marked fish at
large, N = n M / m, p = m / M and phi = M' / (M - m + R).
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Method
from engine.estimators.result import DRAWS, Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.tagging.cjs import SURVIVAL_ASSUMPTIONS
from engine.estimators.tagging.design import Design
from engine.estimators.tagging.goodness import interval_chart, rate_charts
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.likelihood import Releases
from engine.estimators.tagging.maximum import maximise
from engine.estimators.tagging.options import FAMILY, HistoryOptions
from engine.estimators.tagging.reading import prepare, read_histories
from engine.estimators.tagging.uses import SET_SCALE
from engine.estimators.tagging.values import (
    PARAMETERS,
    likelihood_values,
    likelihood_verdict,
    survival_results,
)
from engine.estimators.wording import first_few, with_interval
from engine.normal import Z95

_FEW_RECAPTURES = 7


class JollySeberOptions(HistoryOptions):
    form: Literal["corrected", "plain", "bounded"] = Field(
        "corrected",
        title="Form",
        description="Corrected: the maximum-likelihood formulas less their small-sample bias, as in program "
        "JOLLY. Plain: without that correction. Bounded: the likelihood maximised with survival at most 1.",
    )
    survival: Literal["time", "constant"] = Field(
        "time", title="Survival varies by", description="A constant rate is fitted in the bounded form."
    )
    detection: Literal["time", "constant"] = Field(
        "time", title="Capture varies by", description="A constant rate is fitted in the bounded form."
    )


@dataclass(frozen=True)
class Tallies:
    """n, m, R, r and z, by occasion."""

    caught: np.ndarray
    marked: np.ndarray
    released: np.ndarray
    returned: np.ndarray
    missed: np.ndarray

    @classmethod
    def of(cls, histories: Histories) -> "Tallies":
        seen = histories.seen > 0
        so_far = seen.cumsum(axis=1)
        before, after = so_far - seen > 0, so_far < so_far[:, -1:]
        released = seen & (after | ~histories.removed[:, None])
        kinds = seen, seen & before, released, seen & after, ~seen & before & after
        return cls(*(histories.count @ kind for kind in kinds))


def closed_form(tallies: Tallies, corrected: bool) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """N, phi and p by occasion with their standard errors (Pollock et al. 1990); NaN where there is none."""
    n, m, released, r, z = tallies.caught, tallies.marked, tallies.released, tallies.returned, tallies.missed
    one = float(corrected)
    at_large = np.where(r > 0, m + (released + one) * z / (r + one), np.nan)
    at_large[0] = 0
    unseen, after = at_large - m, at_large - m + released
    return_noise = 1 / r - 1 / released
    abundance = np.where(m > 0, (n + one) * at_large / (m + one), np.nan)
    abundance_variance = abundance * (abundance - n) * (after / at_large * return_noise + 1 / m - 1 / n)
    p = np.where(m > 0, m / at_large, np.nan)
    p_variance = (p * (1 - p)) ** 2 * (return_noise + 1 / m + 1 / np.maximum(z, 1))
    phi = np.where(r[:-1] > 0, at_large[1:] / after[:-1], np.nan)
    relative = (unseen * after / at_large**2 * return_noise)[1:] + (unseen / after * return_noise)[:-1]
    phi_variance = phi**2 * (relative + np.maximum(1 - phi, 0) / at_large[1:])
    return {
        "N": (abundance, np.sqrt(abundance_variance)),
        "phi": (phi, np.sqrt(phi_variance)),
        "p": (p, np.sqrt(p_variance)),
    }


def _abundance(
    occasion: str | int, caught: float, estimate: float, se: float, rng: np.random.Generator
) -> Value:
    """The fish not caught are lognormal, so no limit falls below the catch."""
    value = Value(parameter="N", unit="fish", at={"occasion": occasion}, value=estimate, se=se)
    if value.value is None or not value.se or estimate <= caught:
        return value.model_copy(update={"lower": caught, "se": None})
    spread = np.sqrt(np.log1p((se / (estimate - caught)) ** 2))
    lower, upper, *draws = caught + (estimate - caught) * np.exp(
        spread * np.r_[-Z95, Z95, rng.normal(size=DRAWS)]
    )
    return Value(**value.model_dump() | {"lower": lower, "upper": upper, "draws": np.round(draws, 2)})


def _rate(parameter: str, occasion: str | int, estimate: float, se: float) -> Value:
    value = Value(parameter=parameter, at={"occasion": occasion}, value=estimate, se=se or None)
    if value.value is not None and value.se:
        spread = np.exp(Z95 * se / estimate)
        value.lower = float(min(estimate / spread, 1))
        value.upper = float(estimate * spread if estimate > 1 else min(estimate * spread, 1))
    if estimate > 1:
        value.label = "Survival, above 1 by sampling error: read it as close to 1"
    return value


def _by_formula(histories: Histories, tallies: Tallies, corrected: bool, rng: np.random.Generator) -> Fit:
    found, labels = closed_form(tallies, corrected), histories.occasions
    inner = range(1, len(labels) - 1)
    values = [
        _abundance(labels[i], tallies.caught[i], found["N"][0][i], found["N"][1][i], rng) for i in inner
    ]
    for parameter, occasions in (("phi", range(len(labels) - 2)), ("p", inner)):
        values += [
            _rate(parameter, labels[i], found[parameter][0][i], found[parameter][1][i]) for i in occasions
        ]
    warnings = []
    if above := [
        f"{v.at['occasion']} ({v.value:.3f})" for v in values if v.parameter == "phi" and (v.value or 0) > 1
    ]:
        warnings.append(
            f"Survival comes out above 1 after occasion {first_few(above, 50)}. That cannot be so: each "
            "value is a ratio of two noisy estimates, and passes 1 by chance when survival is high or "
            "recaptures are few. Read it as close to 1, or choose the bounded form."
        )
    return Fit(values=values, warnings=warnings)


def _by_likelihood(histories: Histories, tallies: Tallies, options: JollySeberOptions, sample: Sample) -> Fit:
    """Recaptures give p, and N = n / p. Its variance adds the binomial one of n to that of p."""
    design = Design.of(histories, options.survival, options.detection)
    best = maximise(design, Releases.of(histories))
    rates, warnings = likelihood_values(best, histories, sample.rng)
    values = []
    for i in range(options.detection == "time", len(histories.occasions)):
        p = rates[len(design.phi) + design.layout.detection[max(i - 1, 0), 0, 0]]
        if p.value and (n := tallies.caught[i]):
            variance = n * (1 - p.value) / p.value**2 + (n * (p.se or 0) / p.value**2) ** 2
            values.append(_abundance(histories.occasions[i], n, n / p.value, variance**0.5, sample.rng))
    yearly, _, _ = survival_results(rates, design, histories)
    verdict = likelihood_verdict(best)
    return Fit(values=[*values, *rates, *yearly], warnings=warnings, convergence=verdict)


def fit(sample: Sample, options: JollySeberOptions) -> Fit:
    histories, tables = read_histories(sample, options, least_occasions=3)
    histories = _sampled_only(histories.in_one_stock())
    tallies = Tallies.of(histories)
    if options.form == "bounded" or "constant" in (options.survival, options.detection):
        found = _by_likelihood(histories, tallies, options, sample)
    else:
        found = _by_formula(histories, tallies, options.form == "corrected", sample.rng)
    labels, warnings = np.array(histories.occasions)[1:-1], found.warnings
    fewest = np.minimum(tallies.marked, tallies.returned)[1:-1]
    if options.detection == "time" and (fewest < _FEW_RECAPTURES).any():
        warnings.append(
            f"Fewer than {_FEW_RECAPTURES} recaptures support occasion "
            f"{first_few(labels[fewest < _FEW_RECAPTURES])}, so estimates there are unreliable, or missing "
            "where there were none."
        )
    if sample.kind == "detections":
        warnings.append(
            "Receivers hear only tagged fish. Unless untagged fish were caught and recorded too, N "
            "counts the tagged fish at large and not the population."
        )
    abundance = [value for value in found.values if value.parameter == "N"]
    latest = next((value for value in reversed(abundance) if value.value is not None), None)
    if latest is None:
        raise InputError(
            "No occasion has the recaptures that abundance needs.", "Try a constant capture rate."
        )
    columns = [
        "Occasion",
        "Caught",
        "Already marked",
        "Released",
        "Caught again later",
        "Missed but caught later",
    ]
    counts = Table(
        title="Catches", columns=columns, rows=zip(histories.occasions, *vars(tallies).values(), strict=True)
    )
    found.sentence = f"On occasion {latest.at['occasion']} there were about {with_interval(latest)}."
    found.charts = [*interval_chart("Abundance", "Fish", abundance), *rate_charts(found.values)]
    found.tables = [counts, *tables]
    return found


def _sampled_only(histories: Histories) -> Histories:
    """Join the intervals on either side of an occasion with no catch."""
    kept = np.flatnonzero(histories.seen.any(axis=0))
    if len(kept) < 3:
        raise InputError(
            f"Fish were caught on {len(kept)} occasions, and this needs 3.", "Try chapman for two."
        )
    if (histories.last < kept[-1]).any():
        raise InputError("Some histories end in blanks.", "Write 0 where a fish was not seen.")
    years = histories.interval_years
    return replace(
        histories,
        seen=histories.seen[:, kept],
        last=np.full(len(histories.seen), len(kept) - 1),
        occasions=tuple(histories.occasions[i] for i in kept),
        sampled=np.ones(len(kept), dtype=bool),
        season=histories.season[kept],
        interval_years=None if years is None else np.diff(np.r_[0, years.cumsum()][kept]),
    )


METHOD = Method(
    name="jolly-seber",
    title="Open-population abundance (Jolly-Seber)",
    family=FAMILY,
    question="How many fish were there on each occasion, while fish were born and died between them?",
    inputs={"histories": ("tag", "occasion"), "detections": ("tag", "time")},
    parameters={"N": "Abundance", "phi": PARAMETERS["phi"], "p": "Chance of being caught on an occasion"},
    fit=fit,
    options=JollySeberOptions,
    by=("species",),
    prepare=prepare,
    uses=(SET_SCALE,),
    assumptions=(
        "Marked and unmarked fish are equally likely to be caught. If some fish are easier to catch, "
        "abundance comes out low.",
        "Every fish caught has a history, including those caught once. A negative count marks fish not "
        "released.",
        *SURVIVAL_ASSUMPTIONS[:3],
    ),
    source="Pollock, Nichols, Brownie and Hines (1990), Statistical inference for capture-recapture "
    "experiments",
    order=30,
)
