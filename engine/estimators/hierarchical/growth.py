"""Von Bertalanffy growth across populations."""

import functools
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.errors import InputError
from engine.estimators.bayes.chains import Posterior, SamplerOptions, sample_posteriors
from engine.estimators.bayes.priors import conflict, prior_chart, prior_field
from engine.estimators.charts import Band, Chart, Layer, Line, Points
from engine.estimators.declaration import Method
from engine.estimators.grouping import find_column
from engine.estimators.hierarchical.predictive import UNSTUDIED
from engine.estimators.hierarchical.uses import SET_GROWTH
from engine.estimators.labels import as_names, coded
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, first_few, with_interval

_PARAMETERS = {
    "linf_mm": "Length that old fish approach (Linf)",
    "k": "Growth rate (K)",
    "t0": "Age at zero length (t0)",
}
_UNITS = ("mm", "per year", "years")
_GROWTH = "Growth from aged fish"
_prior = functools.partial(prior_field, section=_GROWTH)


class GrowthPriors(SamplerOptions):
    population_column: str = Field(
        "",
        title="Population column",
        description="The column of the aged fish that names their population, if not population or site.",
        json_schema_extra={"section": _GROWTH},
    )
    linf_prior_mm: float | None = _prior(
        None, "Typical Linf", "Left blank, it is the length that 1 fish in 20 exceeds.", unit="mm", gt=0
    )
    linf_prior_sd: float = _prior(0.5, "Doubt about typical Linf (SD of its log)", "Assumed.", gt=0)
    k_prior: float = _prior(0.25, "Typical K (per year)", "Assumed.", gt=0)
    k_prior_sd: float = _prior(1, "Doubt about typical K (SD of its log)", "Assumed.", gt=0)
    growth_spread_prior: float = _prior(
        0.2, "Spread of Linf and K among populations (SD of their logs)", "Assumed, to a factor of 4.", gt=0
    )


@dataclass(frozen=True)
class Growth:
    """`draws[draw, population]` holds Linf, K and t0; its last population is an unstudied one."""

    populations: tuple[str, ...]
    draws: np.ndarray
    cells: pd.DataFrame
    posterior: Posterior
    linf_prior_mm: float


def _population_names(sample: Sample, column: str) -> pd.Series:
    headers = {name.strip().casefold(): name for name in map(str, sample.rows) if sample.has(name)}
    column = (
        find_column(sample.rows, column) if column else headers.get("population", headers.get("site", ""))
    )
    if not column:
        raise InputError(
            "No column says which population each fish is from.",
            "Name that column, or use growth for one population.",
            "population_column",
        )
    return as_names(sample.rows[column])


def fit_growth(sample: Sample, options: GrowthPriors, share: float = 1.0) -> Growth:
    sample.drop(_population_names(sample, options.population_column).isna(), "the population is blank")
    usable = (sample.numbers("length_mm") > 0) & (sample.numbers("age") >= 0) & (sample.counts() > 0)
    sample.drop(~usable, "the fish has no usable length or age")
    lengths, fish = sample.numbers("length_mm"), sample.counts()
    position, populations = coded(_population_names(sample, options.population_column))
    sums = pd.DataFrame({"fish": fish, "total": fish * lengths, "squares": fish * lengths**2})
    cells = (
        sums.groupby([position, sample.numbers("age")]).sum().rename_axis(["population", "age"]).reset_index()
    )
    if cells["age"].nunique() < 3:
        raise InputError("A growth curve needs fish of at least 3 ages.", "Add older or younger fish.")
    cells["mean_mm"] = cells["total"] / cells["fish"]

    youngest = cells["age"].min()
    linf_mm = options.linf_prior_mm or float(np.quantile(lengths, 0.95, weights=fish, method="inverted_cdf"))
    # t0 is fitted as the log of its lead on the youngest age, so that no fish has a length below zero.
    lead = max(youngest, 0.5)
    spread = options.growth_spread_prior
    data = {
        "centre_prior": np.array(
            [
                np.log([linf_mm, options.k_prior, lead]),
                [options.linf_prior_sd, options.k_prior_sd, min(2 / lead, 1)],
            ]
        ),
        "spread_prior": np.array([np.log([spread, spread, 0.25 / lead]), [0.7, 0.7, 0.5]]),
        "populations": np.arange(len(populations)),
        "population": cells["population"].to_numpy(),
        "age_past_youngest": (cells["age"] - youngest).to_numpy(),
        "fish": cells["fish"].to_numpy(),
        "mean_mm": cells["mean_mm"].to_numpy(),
        "scatter": (cells["squares"] - cells["total"] * cells["mean_mm"]).clip(lower=0).to_numpy(),
    }
    model = "engine.estimators.hierarchical._models:growth"
    [posterior] = sample_posteriors(
        model, [data], options, sample.rng, sample.mapper, share=share, dense_mass=len(populations) <= 20
    )
    unstudied = sample.rng.normal(posterior["centre"], posterior["spread"])
    draws = np.exp(np.concatenate([posterior["own"], unstudied[:, None]], axis=1))
    draws[..., 2] = youngest - draws[..., 2]
    return Growth(populations, draws, cells, posterior, linf_mm)


def fit(sample: Sample, options: GrowthPriors) -> Fit:
    growth = fit_growth(sample, options)
    names, cells = [*growth.populations, UNSTUDIED], growth.cells
    values = [
        Value.from_draws(parameter, growth.draws[:, i, j].round(5), unit=_UNITS[j], at={"population": name})
        for i, name in enumerate(names)
        for j, parameter in enumerate(_PARAMETERS)
    ]
    values.append(
        Value.from_draws(
            "length_cv", growth.posterior["cv"].round(5), label="Spread of length at one age (CV)"
        )
    )
    linf_mm = [value for value in values if value.parameter == "linf_mm"]

    warnings = []
    if len(growth.populations) < 3:
        warnings.append(
            f"With {counted(len(growth.populations), 'population')} ({first_few(growth.populations)}), the "
            "spread among populations comes from the prior, and so does the range for an unstudied one."
        )
    longest = cells.groupby("population")["mean_mm"].max()
    if young := [
        v.at["population"] for v, most in zip(linf_mm, longest, strict=False) if most < 0.7 * v.value
    ]:
        warnings.append(
            f"The fish of {first_few(young)} are far from full size, so their Linf is largely borrowed."
        )
    charts = [_curves(growth)]
    typical = np.exp(growth.posterior["centre"])
    for j, (name, axis, centre, doubt) in enumerate(
        [
            ("Linf", "Length (mm)", growth.linf_prior_mm, options.linf_prior_sd),
            ("K", "Growth rate (per year)", options.k_prior, options.k_prior_sd),
        ]
    ):
        prior = scipy.stats.lognorm(doubt, scale=centre)
        charts.append(prior_chart(f"Typical {name}", axis, prior, typical[:, j]))
        warnings += conflict(f"typical {name}", prior, typical[:, j])
    studied = [value.value for value in linf_mm[:-1]]
    span = f"{min(studied):,.0f} to {max(studied):,.0f}" if len(studied) > 1 else f"{studied[0]:,.0f}"
    sentence = (
        f"Old fish approach {span} mm in {counted(len(studied), 'population')}; in an unstudied one, expect "
        f"{with_interval(linf_mm[-1])}."
    )
    return Fit(
        values=values,
        sentence=sentence,
        warnings=warnings,
        charts=charts,
        convergence=growth.posterior.convergence,
    )


def _curves(growth: Growth) -> Chart:
    ages = np.linspace(growth.cells["age"].min(), growth.cells["age"].max(), 40)
    linf_mm, k, t0 = np.moveaxis(growth.draws, -1, 0)[..., None]
    lower, middle, upper = np.quantile(-linf_mm * np.expm1(-k * (ages - t0)), [0.025, 0.5, 0.975], axis=0)
    layers: list[Layer] = [Band(name=UNSTUDIED.capitalize(), x=ages, lower=lower[-1], upper=upper[-1])]
    for i, name in enumerate(growth.populations):
        own = growth.cells[growth.cells["population"] == i]
        layers += [Points.thinned(own["age"], own["mean_mm"], name), Line(name=name, x=ages, y=middle[i])]
    note = "Each point is the mean length at one age."
    return Chart(title="Length at age", x="Age (years)", y="Length (mm)", layers=layers, note=note)


def _lacks(survey: Sample) -> str:
    """Any column of text could name the populations."""
    texts = survey.rows.select_dtypes(exclude=["number", "datetime"]).drop(
        columns=["species", "sex", "tag"], errors="ignore"
    )
    return "" if (texts.nunique() > 1).any() else "several populations"


METHOD = Method(
    name="hierarchical-growth",
    title="Growth across populations",
    family="Life history",
    question="How do fish grow in each of several populations, and in one that has no ages?",
    inputs={"fish": ("length_mm", "age")},
    parameters=_PARAMETERS,
    fit=fit,
    options=GrowthPriors,
    by=("species",),
    across=("site",),
    uses=(SET_GROWTH,),
    own_tasks=True,
    lacks=_lacks,
    assumptions=(
        "The populations are a fair sample of one kind, so each says something about the others.",
        "Ages are read without error, and the gear takes fast and slow growers alike.",
        "Lengths at one age scatter in proportion to their mean, by the same share in every population.",
    ),
    source="Chudnow, dissertation on upper Fraser bull trout, chapter 2",
    order=15,
)
