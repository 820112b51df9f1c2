"""Talbot's pooled removal: every site's estimate draws on what all the sites say about capture."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.errors import InputError
from engine.estimators.abundance import _pooled_report as report
from engine.estimators.abundance import _removal as removal
from engine.estimators.abundance._passes import (
    Passes,
    PassOptions,
    passes_of,
    prepare_passes,
)
from engine.estimators.abundance._pooled_intervals import posterior
from engine.estimators.abundance._pooled_model import pooled_removal
from engine.estimators.abundance._pooling import Sites
from engine.estimators.grouping import find_column, split
from engine.estimators.result import Fit, Value, group_name
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, percent
from engine.normal import Z95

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
                    f"The catch did not decline ({removal.in_order(found.catches)}) but clearly rose, so the "
                    f"site has no estimate and was left out of the pooling and the total. "
                    f"It held at least {least:,.0f} fish."
                )
            labels.append(at)
            passes.append(found)
            habitats.append(np.nanmean(site.numbers("_habitat")) if options.habitat else 0.0)
            if rise >= 0:
                caught = removal.in_order(found.catches)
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

    values = report.site_values(labels, passes, pooled, sites, draws)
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
        values=[*values, *report.shared_values(pooled, draws, options.variant, options.habitat, spread)],
        sentence=f"About {pooled.numbers.sum():,.0f} fish over {len(passes):,} site visits, where "
        f"{sites.caught.sum():,.0f} were caught; a first pass took {percent(mean)} of the fish on average."
        + left_out,
        warnings=warnings,
        charts=report.charts(numbers, sites, draws),
        tables=report.likelihood_ratio_table(pooled, options.variant),
    )


METHOD = removal.method(
    name="pooled-removal",
    title="Removal, pooled over sites",
    order=4,
    question="How many fish are in each of many sites, including those with too few fish to stand alone?",
    options=PooledOptions,
    by=("species",),
    across=("site", "date"),
    prepare=prepare,
    fit=fit,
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
