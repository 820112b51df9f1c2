"""Talbot's pooled removal: every site's estimate draws on what all the sites say about capture."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.errors import InputError
from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._passes import (
    PASS_INPUTS,
    Passes,
    PassOptions,
    lacks_passes,
    passes_of,
    prepare_passes,
)
from engine.estimators.abundance._pooled_intervals import Posterior, posterior
from engine.estimators.abundance._pooling import Capture, Sites, fit_capture, likelihood_of
from engine.estimators.abundance._profile import most_likely
from engine.estimators.abundance._report import abundance_values
from engine.estimators.abundance._scale import SET_SCALE
from engine.estimators.abundance.carle_strub import best_whole
from engine.estimators.charts import Chart, Histogram, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.grouping import find_column, split
from engine.estimators.regression import Z95, chi_square_p
from engine.estimators.result import Fit, Table, Value, group_name
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, percent

_EXTRA = {"declining": "gamma", "habitat": "slope"}
_FEW_SITES = 6  # The fewest that Talbot tested.


class PooledOptions(PassOptions):
    variant: Literal["beta", "declining", "habitat", "combined"] = Field(
        "beta",
        title="Model",
        description="beta: one spread of capture probability. declining: later passes catch a "
        "fraction of the "
        "first. habitat: capture follows a habitat column. combined: beta, rescaled to remove its low bias.",
    )
    habitat: str = Field(
        "", title="Habitat column", description="For the habitat model: a column of numbers, such as depth."
    )
    site_column: str = Field(
        "", title="Column that names the sites", description="Only needed where that is not the site column."
    )

    @model_validator(mode="before")
    @classmethod
    def _a_habitat_column_picks_its_model(cls, given: Any) -> Any:
        return {"variant": "habitat", **given} if isinstance(given, dict) and given.get("habitat") else given

    @model_validator(mode="after")
    def _habitat_goes_with_its_model(self) -> Self:
        if bool(self.habitat) != (self.variant == "habitat"):
            raise ValueError("The habitat model needs a habitat column, and no other model takes one")
        return self


@dataclass(frozen=True)
class Pooled:
    """`gain` is twice the log-likelihood that the variant's extra parameter adds."""

    numbers: np.ndarray
    capture: Capture
    gain: float = np.nan


def pooled_removal(
    catches: list[np.ndarray], variant: str = "beta", habitat: np.ndarray | None = None
) -> Pooled:
    sites = Sites.of(catches, habitat)
    telling = sites.only(sites.informative)
    capture, height = fit_capture(telling, ["level", "sd"], Capture())
    gain = np.nan
    if variant in _EXTRA:
        capture, richer = fit_capture(telling, ["level", "sd", _EXTRA[variant]], capture)
        gain = max(2 * (richer - height), 0)
    curve = likelihood_of(sites, capture)
    numbers = best_whole(curve, most_likely(curve, sites.caught))
    if variant == "combined":
        numbers = np.maximum(numbers * _mean_ratio(telling, numbers[sites.informative]), sites.caught)
    return Pooled(numbers, capture, gain)


def _mean_ratio(sites: Sites, pooled: np.ndarray) -> float:
    """Equation 12: the mean of single-site over pooled estimates, at the sites where the former converges."""
    caught, passes, gone = sites.caught[:, None], sites.passes[:, None], sites.gone[:, None]

    def exact(number: np.ndarray) -> np.ndarray:
        return removal.log_orderings(number, caught) + removal.binomial_peak(caught, passes * number - gone)

    alone = most_likely(exact, sites.caught)
    converged = alone <= np.maximum(1000, 5 * pooled)  # Talbot drops estimates above 1,000.
    return float(np.mean(alone[converged] / pooled[converged])) if converged.any() else 1.0


def prepare(sample: Sample, options: PooledOptions) -> None:
    if options.site_column:
        sample.rows = sample.rows.assign(site=sample.rows[find_column(sample.rows, options.site_column)])
        sample.across = tuple(dict.fromkeys(["site", *sample.across]))
    if options.habitat:
        column = find_column(sample.rows, options.habitat)
        sample.rows = sample.rows.assign(_habitat=sample.numbers(column))
    prepare_passes(sample, options)


def _read_sites(
    sample: Sample, options: PooledOptions
) -> tuple[list[dict], list[Passes], np.ndarray, list[tuple[int, Value]]]:
    """The usable sites' labels, passes and habitat; for each other, its place and an empty value."""
    labels, passes, habitats, failed = [], [], [], []
    for label, rows in split(sample.rows, sample.across):
        site, at = Sample(rows, sample.kind), Fit(group=label).group
        try:
            found = passes_of(site, options)
            removal.check_counts(found.catches)
            if options.habitat and not site.has("_habitat"):
                raise InputError(f"{options.habitat} is not a number here, so the site was left out.")
            rise = removal.rise(found.catches) if len(found.catches) > 1 and found.catches.any() else -np.inf
            if rise > Z95:  # No capture probability explains this, and one near 0 would distort every site.
                least = found.catches.sum()
                raise InputError(
                    f"The catch did not decline ({removal.listed(found.catches)}) but clearly rose, so the "
                    f"site has no estimate and was left out of the pooling and the total. "
                    f"It held at least {least:,.0f} fish."
                )
            labels.append(at)
            passes.append(found)
            habitats.append(np.nanmean(site.numbers("_habitat")) if options.habitat else 0.0)
            if rise >= 0:
                caught = removal.listed(found.catches)
                site.warnings.append(
                    f"The catch did not decline ({caught}); its estimate rests on the other sites."
                )
        except InputError as error:
            site.warnings.append(str(error))
            failed.append((len(labels), Value(parameter="N", unit="fish", at=at)))
        sample.warnings += [f"{group_name(at)}: {warning}" if at else warning for warning in site.warnings]
    return labels, passes, np.array(habitats), failed


def fit(sample: Sample, options: PooledOptions) -> Fit:
    labels, passes, habitat, failed = _read_sites(sample, options)
    catches = [site.catches for site in passes]
    telling = sum(len(catch) > 1 and catch.any() for catch in catches)
    if telling < 2:
        cause = f"Pooling needs at least 2 sites with fish and two or more passes, and there are {telling}."
        raise InputError(
            " ".join([cause, *sample.warnings[:1]]), "Use carle-strub, or say which column is the site."
        )
    spread = habitat.std()
    if options.habitat and spread == 0:
        raise InputError(f"{options.habitat} is the same at every site.", "Choose another column.")
    habitat = (habitat - habitat.mean()) / (spread or 1)
    pooled, sites = pooled_removal(catches, options.variant, habitat), Sites.of(catches, habitat)
    draws = posterior(sites, pooled.capture, options.variant == "declining", sample.rng)

    values = _site_values(labels, passes, pooled, sites, draws)
    numbers = [value for value in values if value.parameter == "N"]
    # A site with no estimate keeps its place among the others.
    starts = [*(at for at, value in enumerate(values) if value.parameter == "N"), len(values)]
    for place, empty in reversed(failed):
        values.insert(starts[place], empty)
    mean = float(pooled.capture.mean())
    warnings = (
        [f"Only {telling} sites inform the pooling; Talbot tested 6 or more."] if telling < _FEW_SITES else []
    )
    if single := int((sites.passes == 1).sum()):
        warnings.append(
            f"{counted(single, 'site')} had one pass, so capture there is borrowed from the others."
        )
    if np.median(draws.mean) < 0.3:
        warnings.append("Capture probability is low, where this method runs low. Rely on the intervals.")
    left_out = f" That leaves out {counted(len(failed), 'site visit')} with no estimate." if failed else ""
    return Fit(
        values=[*values, *_shared_values(pooled, draws, options, spread)],
        sentence=f"About {pooled.numbers.sum():,.0f} fish over {len(passes):,} site visits, where "
        f"{sites.caught.sum():,.0f} were caught; a first pass took {percent(mean)} of the fish on average."
        + left_out,
        warnings=warnings,
        charts=_charts(numbers, sites, draws),
        tables=_test_table(pooled, options),
    )


def _around(value: float, draws: np.ndarray) -> dict[str, Any]:
    lower, upper = np.quantile(draws, [0.025, 0.975])
    return {"value": value, "se": draws.std(), "lower": min(lower, value), "upper": max(upper, value)}


def _site_values(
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


def _shared_values(pooled: Pooled, draws: Posterior, options: PooledOptions, spread: float) -> list[Value]:
    capture = pooled.capture
    values = [
        Value(
            parameter="mean_p", label="Mean capture probability", **_around(float(capture.mean()), draws.mean)
        ),
        Value(parameter="sd_p", label="Its standard deviation among sites", value=capture.sd),
    ]
    if options.variant == "declining":
        label = "Capture in later passes, as a share of the first"
        values.append(Value(parameter="gamma", label=label, **_around(capture.gamma, draws.gamma)))
    if options.variant == "habitat":
        label = f"Change in the log-odds of capture for each unit of {options.habitat}"
        values.append(Value(parameter="habitat_slope", label=label, value=capture.slope / spread))
    if options.variant in _EXTRA:
        label = "P of the likelihood-ratio test against the beta model"
        values.append(Value(parameter="p_value", label=label, value=chi_square_p(pooled.gain, 1)))
    return values


def _test_table(pooled: Pooled, options: PooledOptions) -> list[Table]:
    if options.variant not in _EXTRA:
        return []
    chance = chi_square_p(pooled.gain, 1)
    verdict = "fits better than the beta model" if chance < 0.05 else "is no better than the beta model"
    columns = ["Model", "Twice the gain in log-likelihood", "P", "Verdict"]
    return [
        Table(
            title="Likelihood-ratio test",
            columns=columns,
            rows=[(options.variant, pooled.gain, chance, verdict)],
        )
    ]


def _charts(numbers: list[Value], sites: Sites, draws: Posterior) -> list[Chart]:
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


METHOD = Method(
    name="pooled-removal",
    title="Removal, pooled over sites",
    family="Abundance",
    order=4,
    question="How many fish are in each of many sites, including those with too few fish to stand alone?",
    inputs=PASS_INPUTS,
    parameters=removal.PARAMETERS,
    options=PooledOptions,
    by=("species",),
    across=("site", "date"),
    prepare=prepare,
    lacks=lacks_passes,
    fit=fit,
    uses=(SET_SCALE,),
    assumptions=(
        removal.CLOSED,
        removal.EQUAL_EFFORT,
        "The sites were fished alike, so their capture probabilities come from one Beta distribution.",
        "The estimates run low where capture probability is low, and ran 13 to 22% low on real streams.",
        "The intervals come from the model's posterior. They allow for the first of those biases, "
        "not the second.",
    ),
    source="Talbot (1994), Habitat-dependence of population abundance and variability in juvenile Atlantic "
    "salmon, chapter 2.",
)
