"""Simulated surveys with known truth, for the estimators' tests and benchmarks."""

import numpy as np
import pandas as pd


def removal_catches(rng, number, chance, passes=3, later=1.0):
    catches = []
    for index in range(passes):
        catches.append(rng.binomial(number - sum(catches), chance * (later if index else 1)))
    return np.array(catches, dtype=float)


def passes_table(*sites, **columns):
    """A tidy table of passes, with one site for each list of catches."""
    rows = [
        {"site": f"S{site:04}", "pass": number, "catch": catch}
        for site, catches in enumerate(sites)
        for number, catch in enumerate(catches, start=1)
    ]
    return pd.DataFrame(rows).assign(**columns)


def marks_table(rng, number, marked, caught, sites):
    recaptured = rng.hypergeometric(marked, number - marked, caught, sites)
    return pd.DataFrame({"site": range(sites), "marked": marked, "caught": caught, "recaptured": recaptured})


def schnabel_table(rng, number, caught, occasions, sites):
    rows = []
    for site in range(sites):
        at_large = 0
        for occasion in range(1, occasions + 1):
            recaptured = rng.hypergeometric(at_large, number - at_large, caught)
            rows.append((site, occasion, at_large, caught, recaptured))
            at_large += caught - recaptured
    return pd.DataFrame(rows, columns=["site", "occasion", "marked", "caught", "recaptured"])


def aged_fish(rng, fish, linf_mm=600.0, k=0.25, t0=-0.3, oldest=12, cv=0.1, survival=0.8, sites=1):
    """Ages thin out as in a real catch, and lengths scatter in proportion to their mean."""
    shares = survival ** np.arange(oldest)
    ages = rng.choice(np.arange(1, oldest + 1), fish * sites, p=shares / shares.sum())
    lengths = linf_mm * (1 - np.exp(-k * (ages - t0))) * rng.normal(1, cv, len(ages))
    return pd.DataFrame({"site": np.repeat(range(sites), fish), "age": ages, "length_mm": lengths})


def coverage(result, parameter, truth):
    """The share of an estimate's intervals that hold the truth. A missing limit excludes nothing."""
    values = [value for fit in result.fits for value in fit.values if value.parameter == parameter]
    held = [(v.lower is None or v.lower <= truth) and (v.upper is None or truth <= v.upper) for v in values]
    return float(np.mean(held))
