"""Stock and recruits paired by brood year, and the data that the sampler needs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.hierarchical.eggs import Schedule
from engine.estimators.hierarchical.growth import Growth
from engine.estimators.hierarchical.recruitment_options import RecruitmentOptions
from engine.estimators.labels import as_names, coded
from engine.estimators.sample import Sample
from engine.estimators.wording import first_few

LEAST_YEARS = 3
_L50_PRIOR_FISH = 1600  # Beta(1000, 600)
_SLOPE_PRIOR_SD = 0.1


@dataclass(frozen=True)
class Broods:
    """One entry for each population and brood year; `habitat_km` is by population, NaN where not given."""

    populations: tuple[str, ...]
    population: np.ndarray
    year: np.ndarray
    stock: np.ndarray
    recruits: np.ndarray
    habitat_km: np.ndarray


def pair_broods(sample: Sample, lag: int) -> Broods:
    """Recruits counted in a year belong to the stock of `lag` years before."""
    if sample.has("population"):
        sample.drop(as_names(sample.rows["population"]).isna(), "the population is blank")
    if sample.has("year"):
        sample.drop(sample.rows["year"].isna(), "the year is blank")
    elif lag:
        raise InputError("A lag needs the year of each row.", "Add a year column, or set the lag to 0.")
    rows = pd.DataFrame({name: sample.numbers(name) for name in ("year", "stock", "recruits", "habitat_km")})
    rows["population"] = (
        as_names(sample.rows["population"]).to_numpy() if sample.has("population") else "the stock"
    )
    if not sample.has("year"):  # No two rows are known to share a year.
        rows["year"] = np.arange(1, len(rows) + 1)
    if len(twice := rows[rows.duplicated(["population", "year"])]):
        raise InputError(f"{_named(twice)} has two rows.", "Keep one row for each population and year.")
    if len(negative := rows[(rows[["stock", "recruits"]] < 0).any(axis=1)]):
        raise InputError(f"{_named(negative)} has a negative number.", "Correct it or leave it blank.")

    counted_later = rows[["population", "year", "recruits"]].assign(year=rows["year"] - lag)
    pairs = rows[["population", "year", "stock"]].merge(counted_later).dropna()
    zero = (pairs[["stock", "recruits"]] == 0).any(axis=1)
    if zero.any():
        sample.warnings.append(
            "Left out, as the model works in logarithms and the stock or the recruits are 0: "
            f"{_named(pairs[zero])}. Leaving out failed years flatters a population."
        )
    pairs = pairs[~zero]
    years = pairs.groupby("population").size().reindex(rows["population"].unique(), fill_value=0)
    if len(short := years.index[years < LEAST_YEARS]) == len(years):
        raise InputError(
            f"No population has {LEAST_YEARS} brood years with both stock and recruits at a lag of {lag}.",
            "Check the lag and the years.",
        )
    if len(short):
        sample.warnings.append(f"Left out, with fewer than {LEAST_YEARS} brood years: {first_few(short)}.")
    pairs = pairs[~pairs["population"].isin(short)]
    position, populations = coded(pairs["population"])
    habitat_km = (
        rows[rows["habitat_km"] > 0].groupby("population")["habitat_km"].median().reindex(populations)
    )
    year, stock, recruits = (pairs[name].to_numpy() for name in ("year", "stock", "recruits"))
    return Broods(populations, position, year.astype(int), stock, recruits, habitat_km.to_numpy())


def _named(rows: pd.DataFrame) -> str:
    return first_few(
        f"{name} {year:.0f}" for name, year in zip(rows["population"], rows["year"], strict=True)
    )


def r0_prior(broods: Broods, options: RecruitmentOptions) -> np.ndarray:
    """The mean and SD of ln R0, by population."""
    own = np.bincount(broods.population, np.log(broods.recruits)) / np.bincount(broods.population)
    centre = np.where(np.isnan(broods.habitat_km), own, np.log(options.density_prior * broods.habitat_km))
    return np.array([centre, np.full(len(centre), options.density_prior_sd)])


def sampler_data(broods: Broods, options: RecruitmentOptions, growth: Growth | None) -> dict[str, Any]:
    years, year = np.unique(broods.year, return_inverse=True)
    return {
        "population": broods.population,
        "years": years,
        "year": year,
        "stock": broods.stock,
        "recruits": broods.recruits,
        "used": np.ones(len(year), dtype=bool),
        "centre_prior": np.array([np.log(options.cr_prior), options.cr_prior_sd]),
        "spread_prior": np.array([np.log(options.cr_spread_prior), options.cr_spread_prior_sd]),
        "ln_r0_prior": r0_prior(broods, options),
        "shared_sd": np.float64(shared_sd(broods, options)),
        "sigma_prior": np.float64(options.sigma_prior),
        "life": None if options.stock_unit == "as-recruits" else _life_history(broods, options, growth),
    }


def shared_sd(broods: Broods, options: RecruitmentOptions) -> float:
    """Where no two populations meet in a year, a shared year is the same thing as other scatter."""
    return options.shared_sd if len(np.unique(broods.year)) < len(broods.year) else 0.0


def _life_history(broods: Broods, options: RecruitmentOptions, growth: Growth | None) -> dict[str, Any]:
    ages = np.arange(options.recruit_age, options.oldest_age + 1, dtype=float)
    females = {"redds": options.females_per_redd, "spawners": options.female_share, "eggs": 0.0}
    youngest_counted = options.redd_age if options.stock_unit == "redds" else 0
    numbers = np.array(
        [options.egg_scale, options.egg_power, options.female_share, females[options.stock_unit]]
    )
    means, roots = zip(*(_growth_prior(name, options, growth) for name in broods.populations), strict=True)
    return {
        "schedule": Schedule(ages, ages >= options.first_spawning_age, ages >= youngest_counted, *numbers),
        "mortality_prior": np.array([np.log(options.mortality), options.mortality_sd]),
        "l50_prior": _L50_PRIOR_FISH * np.array([options.l50_share, 1 - options.l50_share]),
        "slope_prior": np.array([np.log(options.maturity_slope_mm), _SLOPE_PRIOR_SD]),
        "growth_mean": np.array(means),
        "growth_root": np.array(roots),
    }


def _growth_prior(
    name: str, options: RecruitmentOptions, growth: Growth | None
) -> tuple[np.ndarray, np.ndarray]:
    """The mean of ln Linf, ln K and t0, and a square root of their covariance."""
    if growth is None:
        centre = np.array([np.log(options.linf_mm), np.log(options.k), options.t0])
        return centre, np.diag([options.growth_sd, options.growth_sd, 0.0])
    draws = growth.draws[:, growth.populations.index(name) if name in growth.populations else -1]
    draws = np.column_stack([np.log(draws[:, :2]), draws[:, 2]])
    return draws.mean(0), np.linalg.cholesky(np.cov(draws.T) + 1e-12 * np.eye(3))
