"""How often the ecological methods' intervals hold a simulated truth, and their tests raise a false alarm."""

import argparse
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from engine.estimators.result import Fit, Value
from engine.estimators.runner import estimate
from tests.support import ecology_surveys as simulated

Trial = Iterator[tuple[str, bool]]


def holds(value: Value, truth: float) -> bool:
    return value.lower <= truth <= (np.inf if value.upper is None else value.upper)


def first(method: str, rows: object, **options: object) -> Fit:
    return estimate(method, rows, options=options).fits[0]


def crowding(rng: np.random.Generator) -> Trial:
    rows = simulated.juveniles(rng)
    yield "crowding-survival: decline, 15 years", holds(first("crowding-survival", rows)["decline"], 0.0012)
    level = simulated.juveniles(rng, decline=0)
    yield "crowding-survival: false alarm", first("crowding-survival", level)["decline"].lower > 0
    noisy = level.assign(count=rng.poisson(level["count"] * rng.lognormal(0, 0.2, len(level))))
    yield (
        "crowding-survival: false alarm, noisy counts",
        first("crowding-survival", noisy)["decline"].lower > 0,
    )
    for name, table in (("ages", rows), ("tags", simulated.enclosures(rng))):
        yield (
            f"crowding-growth: loss, from {name}",
            holds(first("crowding-growth", table)["growth_loss"], 1 / 7926),
        )


def cycles(rng: np.random.Generator) -> Trial:
    fit = first("seasonal-growth", simulated.tagged_growth(rng))
    for name, truth in (("linf_mm", 300), ("swing", 1), ("peak_day", 200)):
        yield f"seasonal-growth: {name}", holds(fit[name], truth)
    yield "drop: false alarm", first("drop", simulated.spawner_counts(rng))["chance"].value < 0.05


def tributary(rng: np.random.Generator) -> Trial:
    rows, truth = simulated.seasonal_cohort(rng)
    yield "production: 12 dates", holds(first("production", rows)["production_g"], truth)
    run = simulated.daily_run(rng)
    for name, outage in (("mid-run", "2020-05-10/2020-05-30"), ("before the run", "2020-03-01/2020-04-30")):
        kept = run[~run["date"].between(*outage.split("/"))]
        yield (
            f"migration: outage {name}",
            holds(first("migration", kept, outages=outage)["fish_out"], run["count"].sum()),
        )


def habitat(rng: np.random.Generator) -> Trial:
    fit = first("site-response", simulated.parr_counts(rng))
    for station, *_, slope in simulated.CODROY:
        if value := fit.get("b", site=str(station)):
            yield "site-response: each site's slope", holds(value, slope)
    alike = simulated.parr_counts(rng, [(*site[:4], 0.78) for site in simulated.CODROY])
    yield "site-response: false alarm", first("site-response", alike)["p_equal_slopes"].value < 0.05
    fit = first("growth-density", simulated.parr_lengths(rng))
    for scale, truth in (("site", -0.06), ("tributary", -0.05), ("river", -0.1)):
        yield f"growth-density: {scale}", holds(fit.get("slope", scale=scale), truth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=100)
    outcomes = defaultdict(list)
    for seed in range(parser.parse_args().surveys):
        for trials in (crowding, cycles, tributary, habitat):
            for case, happened in trials(np.random.default_rng(seed)):
                outcomes[case].append(happened)
    for case, happened in outcomes.items():
        print(f"| {case} | {np.mean(happened):.0%} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
