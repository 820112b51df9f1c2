"""Ricker and Beverton-Holt recruitment across populations, in the compensation ratio CR and R0."""

import dataclasses
from typing import Any

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.bayes.chains import Posterior, sample_posteriors
from engine.estimators.bayes.comparison import compare, comparison_table
from engine.estimators.bayes.priors import conflict
from engine.estimators.bayes.verdict import worst_of
from engine.estimators.declaration import FurtherTable, Method
from engine.estimators.hierarchical import recruitment_charts as charts
from engine.estimators.hierarchical.broods import Broods, pair_broods, r0_prior, sampler_data
from engine.estimators.hierarchical.eggs import log_recruits
from engine.estimators.hierarchical.growth import Growth, fit_growth
from engine.estimators.hierarchical.predictive import CURVES, UNSTUDIED, unstudied_ratio
from engine.estimators.hierarchical.recruitment_options import RecruitmentOptions
from engine.estimators.hierarchical.uses import SET_RECRUITMENT
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, first_few, percent, with_interval

_MODEL = "engine.estimators.hierarchical._models:recruitment"
_PARAMETERS = {
    "cr": "Compensation ratio",
    "r0": "Unfished recruits (R0)",
    "cr_typical": "Compensation ratio of a typical population",
    "cr_spread": "Spread of the ratio among populations (SD of its log)",
    "sigma": "Scatter of recruits about the curve (SD of the log)",
}


def prepare(survey: Sample, options: RecruitmentOptions) -> None:
    if options.stock_unit == "not-stated":
        raise InputError(
            "The compensation ratio depends on what the stock column counts.",
            "Choose redds, spawners, eggs or as-recruits.",
            "stock_unit",
        )
    if options.stock_unit == "as-recruits" and "ages" in survey.tables:
        raise InputError("A stock counted as recruits needs no growth.", "Leave out the aged fish.")


def fit(sample: Sample, options: RecruitmentOptions) -> Fit:
    broods = pair_broods(sample, options.recruit_lag)
    curves = list(CURVES) if options.curves == "both" else [options.curves]
    refits = len(broods.populations) if options.leave_out and len(broods.populations) > 2 else 0
    work = np.array([2.0 * ("ages" in sample.tables), 2 + len(curves), 0.35 * refits * len(curves)])
    shares = work / work.sum()
    growth = _growth(sample, broods, options, shares[0])
    data = sampler_data(broods, options, growth)
    data_sets = [{**data, "ricker": np.bool_(curve == "ricker")} for curve in curves]
    sampled = sample_posteriors(_MODEL, data_sets, options, sample.rng, sample.mapper, share=shares[1])
    posteriors = dict(zip(curves, sampled, strict=True))
    verdicts = {CURVES[curve]: posterior.convergence for curve, posterior in posteriors.items()}
    found = Fit(
        values=[value for curve in curves for value in _values(curve, posteriors[curve], broods, sample.rng)],
        convergence=worst_of(verdicts | ({"growth": growth.posterior.convergence} if growth else {})),
        details={
            "weights": {curves[0]: 1.0},
            "recruit_age": options.recruit_age,
            "stock_unit": options.stock_unit,
        },
    )
    found.warnings = _warnings(broods, posteriors, options)
    found.charts = [
        charts.ratios(found.values),
        charts.fits(broods, posteriors, options),
        *charts.priors_and_posteriors(posteriors, options),
    ]
    if len(curves) > 1:
        pointwise = [_log_likelihood(p, each) for p, each in zip(sampled, data_sets, strict=True)]
        scores = compare(dict(zip(CURVES.values(), pointwise, strict=True)), sample.rng)
        found.details["weights"] = {curve: scores[name].weight for curve, name in CURVES.items()}
        found.tables.append(comparison_table(scores))
    if refits:
        _leave_out(found, broods, dict(zip(curves, data_sets, strict=True)), options, sample, shares[2])
    found.tables.append(charts.brood_table(broods, sampled[0], options))
    found.sentence = _sentence(found, broods)
    return found


def _growth(sample: Sample, broods: Broods, options: RecruitmentOptions, share: float) -> Growth | None:
    if "ages" not in sample.tables:
        return None
    aged = dataclasses.replace(sample, rows=sample.tables["ages"], kind="fish", set_aside=[])
    if aged.has("species") and aged.rows["species"].nunique() > 1:
        raise InputError(
            f"The aged fish mix species: {first_few(aged.rows['species'].dropna())}.", "Keep one."
        )
    growth = fit_growth(aged, options, share)
    sample.warnings += [f"Aged fish: {rows}" for rows in aged.set_aside]
    if unaged := [name for name in broods.populations if name not in growth.populations]:
        sample.warnings.append(f"No aged fish are from {first_few(unaged)}, so their growth is borrowed.")
    return growth


def _values(curve: str, posterior: Posterior, broods: Broods, rng: np.random.Generator) -> list[Value]:
    def value(parameter: str, draws: np.ndarray, unit: str = "", **at: str) -> Value:
        return Value.from_draws(parameter, draws.round(4), unit=unit, at={"curve": curve, **at})

    values = [
        value("cr", unstudied_ratio(posterior["centre"], posterior["spread"], rng), population=UNSTUDIED),
        value("cr_typical", np.exp(posterior["centre"])),
        value("cr_spread", posterior["spread"]),
        value("sigma", posterior["sigma"]),
    ]
    for i, name in enumerate(broods.populations):
        values.append(value("cr", np.exp(posterior["ln_cr"][:, i]), population=name))
        values.append(value("r0", np.exp(posterior["ln_r0"][:, i]), "fish", population=name))
    return values


def _log_likelihood(posterior: Posterior, data: dict[str, Any]) -> np.ndarray:
    """[draw, brood]."""
    own = (posterior[name][:, data["population"]] for name in ("ln_cr", "ln_r0", "stock_per_recruit"))
    expected = log_recruits(np, data["stock"], next(own), next(own), next(own), data["ricker"])
    expected += data["shared_sd"] * posterior["years"][:, data["year"]]
    return scipy.stats.norm.logpdf(np.log(data["recruits"]), expected, posterior["sigma"][:, None])


def _leave_out(
    found: Fit,
    broods: Broods,
    data: dict[str, dict],
    options: RecruitmentOptions,
    sample: Sample,
    share: float,
) -> None:
    """Refits need only the shared normal, which two shorter chains settle."""
    cases = [(curve, i) for curve in data for i in range(len(broods.populations))]
    without = [{**data[curve], "used": broods.population != i} for curve, i in cases]
    shorter = options.model_copy(update={"chains": 2, "draws": int(max(100, round(0.6 * options.draws, -2)))})
    refits = sample_posteriors(
        _MODEL, without, shorter, sample.rng, sample.mapper, share=share, keep=("centre", "spread")
    )
    rows, swaying = [], []
    for (curve, i), refit in zip(cases, refits, strict=True):
        ratios = unstudied_ratio(np.tile(refit["centre"], 20), np.tile(refit["spread"], 20), sample.rng)
        lower, median, upper = np.quantile(ratios, [0.025, 0.5, 0.975])
        rows.append((curve, broods.populations[i], median, lower, upper, refit.convergence.converged))
        typical = found.get("cr_typical", curve=curve)
        assert typical is not None
        if abs(refit["centre"].mean() - np.log(typical.draws).mean()) > np.log(typical.draws).std():
            swaying.append(f"{broods.populations[i]} ({CURVES[curve]})")
    table, chart = charts.left_out(rows)
    found.tables.append(table)
    found.charts.insert(2, chart)
    if swaying:
        found.warnings.append(
            f"Leaving out {first_few(swaying)} shifts the typical ratio by more than its standard error."
        )


def _warnings(broods: Broods, posteriors: dict[str, Posterior], options: RecruitmentOptions) -> list[str]:
    names, warnings = np.array(broods.populations), []
    if len(names) < 3:
        warnings.append(
            f"With {counted(len(names), 'population')} ({first_few(names)}), the spread among populations "
            "comes from the prior, and so does most of the ratio for an unstudied one."
        )
    stocks = [broods.stock[broods.population == i] for i in range(len(names))]
    if len(narrow := names[[stock.max() < 2 * stock.min() for stock in stocks]]):
        warnings.append(
            f"The stock of {first_few(narrow)} varied less than twofold, which says little about its ratio."
        )
    centre, doubt = r0_prior(broods, options)
    for curve, posterior in posteriors.items():
        prior = scipy.stats.norm(np.log(options.cr_prior), options.cr_prior_sd)
        warnings += conflict(f"the typical ratio ({CURVES[curve]})", prior, posterior["centre"])
        far = np.abs(np.median(posterior["ln_r0"], axis=0) - centre) > 3 * doubt
        if far.any():
            warnings.append(
                f"R0 of {first_few(names[far])} lies far from its prior. Check the habitat length and units."
            )
    return list(dict.fromkeys(warnings))


def _sentence(found: Fit, broods: Broods) -> str:
    weights = found.details["weights"]
    parts = []
    for curve in sorted(weights, key=weights.get, reverse=True):
        ratio = found.get("cr", curve=curve, population=UNSTUDIED)
        assert ratio is not None
        support = f" ({percent(weights[curve])} of the support)" if len(weights) > 1 else ""
        parts.append(f"{with_interval(ratio)} under {CURVES[curve]}{support}")
    return (
        f"Judging by {counted(len(broods.populations), 'population')}, an unstudied stream has a "
        f"compensation ratio of {', or '.join(parts)}. Eggs survive that many times better when spawners "
        "are scarce."
    )


METHOD = Method(
    name="hierarchical-recruitment",
    title="Recruitment across populations",
    family="Recruitment",
    question="How strongly do populations rebound when spawners are few, and what of a stream with no data?",
    inputs={"stock_recruit": ()},
    parameters=_PARAMETERS,
    fit=fit,
    options=RecruitmentOptions,
    across=("population",),
    prepare=prepare,
    tables=(
        FurtherTable(
            "ages",
            "Aged fish",
            "Lengths and ages by population, from which growth is fitted first. Without them, every "
            "population grows as the options say.",
            kind="fish",
        ),
    ),
    uses=(SET_RECRUITMENT,),
    own_tasks=True,
    assumptions=(
        "The populations are a fair sample of one kind, and none changed its productivity during its series.",
        "The stock is counted without error. Errors in it make compensation look stronger than it is.",
        "The ratio is measured against the eggs that an unfished recruit lays, which come from the growth, "
        "maturity and mortality in the options. Their defaults are for bull trout.",
        "Recruits scatter lognormally, and the curve runs through their median.",
    ),
    source="Chudnow, dissertation on upper Fraser bull trout, chapter 2",
    order=30,
)
