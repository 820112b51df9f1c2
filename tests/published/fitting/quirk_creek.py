"""Fits what Paul, Post and Stelfox do not print, inside the limits that they do.

Run `python -m tests.published.fitting.quirk_creek` to fit again and rewrite the example.
"""

import numpy as np
from scipy.optimize import differential_evolution

from engine.projection import project, start_projection
from engine.study import read_study, set_values
from engine.study.metrics import METRIC_INDEX
from tests.published.fitting.files import EXAMPLES, rewrite

FILE = EXAMPLES / "quirk-creek.toml"
STOCKS = "fishery.populations"
LIMITS = {
    # "30-70% a year".
    f"{STOCKS}.brook.survival.yearly": (0.3, 0.7),
    f"{STOCKS}.cutthroat.survival.yearly": (0.3, 0.7),
    f"{STOCKS}.bull.survival.yearly": (0.3, 0.7),
    # The natives are shorter than brook trout at ages 1 and 2, yet long enough for eggs at maturity.
    f"{STOCKS}.cutthroat.growth.k": (0.2, 0.5),
    f"{STOCKS}.bull.growth.k": (0.2, 0.46),
    f"{STOCKS}.*.angling.vulnerable_l50_mm": (150, 230),
    f"{STOCKS}.*.angling.vulnerable_spread_mm": (10, 35),
}


def misfit(study, trials):
    """For a batch of trial values, [parameter, trial]: each departure from the paper over what would be a
    fair miss.
    """
    names = study.fishery.population_names
    values = {
        path.replace("*", name): row for path, row in zip(LIMITS, trials, strict=True) for name in names
    }
    changes = {}
    for hypothesis in study.hypotheses:
        if hypothesis.name in ("hooking-1", "hooking-5"):
            start = start_projection(study, hypothesis, None, range(trials.shape[1]), values=values)
            series = project(start, study.regulation("suppression")).series[:, :, start.scopes.by_population]
            changes[hypothesis.name] = series[5, :2] / series[0, :2] - 1
    (brook, cutthroat, bull), (brook_adults, _, _) = changes["hooking-5"]
    lifetime_eggs = np.log(start.model.unfished.eggs_per_recruit)
    catch, (l50, spread) = series[0, METRIC_INDEX["catch"]], trials[-2:]
    unfished = start.model.unfished
    replacement = unfished.curve.a * unfished.eggs_per_recruit * series[0, METRIC_INDEX["spr"]]
    departures = [
        (brook + 0.08) / 0.05,
        (brook_adults + 0.50) / 0.05,
        (cutthroat + 0.30) / 0.05,
        (bull + 0.62) / 0.05,
        *changes["hooking-1"][:, 1:].reshape(4, -1) / 0.02,  # The natives stay about level.
        *(lifetime_eggs - lifetime_eggs.mean(0)) / 0.1,
        (catch[0] / catch.sum(0) - 0.31) / 0.1,
        *np.minimum(replacement - 1.25, 0) / 0.02,  # Every stock persists before the programme.
        ((l50 - 125) / spread - 3) / 0.5,  # About 5% are vulnerable at 125 mm,
        ((270 - l50) / spread - 4) / 0.5,  # and about 98% at 270 mm.
        np.log(series[[1, 5], METRIC_INDEX["catch"]].sum(1) / 656 / [[10], [6]]).mean(0)
        / 0.5,  # Fish an hour.
    ]
    return np.square(departures).sum(0)


def fit():
    study = set_values(read_study(FILE.read_bytes()), {"projection.years": 5})
    found = differential_evolution(
        lambda trials: misfit(study, trials),
        list(LIMITS.values()),
        popsize=20,
        tol=1e-3,
        rng=1,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return {f"{path}.value": float(f"{value:.3g}") for path, value in zip(LIMITS, found.x, strict=True)}


if __name__ == "__main__":
    fitted = fit()
    print(*(f"{path} = {value}" for path, value in fitted.items()), sep="\n")
    rewrite(FILE, fitted)
