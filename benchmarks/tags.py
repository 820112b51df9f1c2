"""The tag, recruitment and history fits at the published sizes: their cost, and how often their 95% intervals
hold the truth in simulated surveys."""

import argparse
import time
from collections import defaultdict

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from app.jobs.mapper import standalone_mapper
from engine.decision.calibration import HistoryRequest, fit_to_history
from engine.decision.calibration.observations import series_of
from engine.decision.calibration.request import Reading
from engine.estimators import estimate
from engine.work import in_process
from tests.support import simulated_fish as simulated
from tests.support.studies import TROUT
from tests.support.tagged_fish import fished_pond

REDDS = {"stock_unit": "redds", "recruit_lag": 2}


def movement(rng, mapper, **options):
    survey = simulated.telemetry(rng)
    options = {"seasons": simulated.SEASONS, **options}
    [fit] = estimate("movement", survey.rows, tables=survey.tables, options=options, mapper=mapper).fits

    def truth(value):
        if value.parameter == "psi":
            return survey.truth["psi"][value.at["season"]][int(value.at["from"]) - 1, int(value.at["to"]) - 1]
        return survey.truth["p"][int(value.at["area"]) - 1] if value.parameter == "p" else survey.truth["phi"]

    return fit, [(v.parameter, v, truth(v)) for v in fit.values if v.parameter != "annual_survival"]


def recruitment(rng, mapper, curve="beverton-holt", **options):
    survey = simulated.broods(rng, curve=curve)
    options = REDDS | {"curves": curve, "leave_out": False, **options}
    [fit] = estimate("hierarchical-recruitment", survey.rows, options=options, mapper=mapper).fits
    found = [(name, fit.get(name, curve=curve), survey.truth[name]) for name in ("cr_typical", "sigma")]
    for name in ("cr", "r0"):
        found += [(name, fit.get(name, curve=curve, population=p), x) for p, x in survey.truth[name].items()]
    return fit, found


def growth(rng, mapper):
    survey = simulated.aged_fish(rng)
    [fit] = estimate("hierarchical-growth", survey.rows, mapper=mapper).fits
    return fit, [(n, fit.get(n, population=p), x) for p, own in survey.truth.items() for n, x in own.items()]


def history(rng, mapper):
    study, series = fished_pond(sd=0.4), [("trout", "adults", "absolute"), ("trout", "abundance", "index")]
    truth = {
        f"{TROUT}.recruitment.unfished_recruits": 1000 * rng.lognormal(0, 0.7),
        f"{TROUT}.angling.catchability": 0.001 * rng.lognormal(0, 0.4),
    }
    survey = simulated.past_counts(rng, study, truth, range(2003, 2020), series)
    observed, _ = series_of(survey.rows, None, study.fishery, Reading())
    fit = fit_to_history(study, HistoryRequest(series=observed, free=[{"path": p} for p in truth]), mapper)
    band = fit.charts[0].layers[0]
    today = fit.values[0].model_copy(update={"lower": band.lower[-1], "upper": band.upper[-1]})
    found = [(path.rpartition(".")[2], fit[path], value) for path, value in truth.items()]
    return fit, [*found, ("adults in year 0", today, survey.truth["trout", "adults"][-1])]


def cjs(rng, mapper):
    [fit] = estimate("cjs", simulated.histories(rng)).fits
    return fit, [("phi", fit["phi"], 0.75), ("p", fit["p"], 0.6)]


def jolly_seber(rng, mapper, **options):
    survey = simulated.open_population(rng)
    [fit] = estimate("jolly-seber", survey.rows, options=options).fits
    truth = {"phi": lambda v: 0.7, "N": lambda v: survey.truth["N"][v.at["occasion"] - 2015]}
    return fit, [
        (v.parameter, v, truth[v.parameter](v)) for v in fit.values if v.parameter in truth and v.value
    ]


def marks(rng, mapper):
    [fit] = estimate("marks-over-years", simulated.marks_over_years(rng).rows, options={"survival": 0.7}).fits
    return fit, [("N", fit["N"], 1500)]


# Each with its options, and how many surveys it gets for each one of the sampled methods.
COVERAGE = {
    "cjs": (cjs, {}, 10),
    "jolly-seber": (jolly_seber, {}, 10),
    "jolly-seber, bounded": (jolly_seber, {"form": "bounded"}, 10),
    "marks-over-years": (marks, {}, 10),
    "movement, Bayesian": (movement, {"matrix": "gravity", "chains": 2}, 1),
    "movement, likelihood": (movement, {"matrix": "gravity", "fit": "likelihood"}, 1),
    "recruitment, Beverton-Holt": (recruitment, {"chains": 2}, 1),
    "recruitment, Ricker": (recruitment, {"curve": "ricker", "chains": 2}, 1),
    "hierarchical-growth": (growth, {}, 1),
    "fit to history": (history, {}, 1),
}
COST = {
    "movement: 169 fish, 11 occasions, 7 areas": (movement, {}),
    "the same, against a matrix for each of 5 stocks": (movement, {"stocks": "compare"}),
    "recruitment: 14 populations of 7 years, both curves": (recruitment, {"curves": "both"}),
    "the same, with 28 refits": (recruitment, {"curves": "both", "leave_out": True}),
    "growth: 6 populations, 682 fish": (growth, {}),
    "fit to history: 2 parameters, 20 year classes": (history, {}),
}


def coverage(surveys, only):
    print("| Method | Surveys | Not converged | Intervals that hold the truth |\n| --- | --- | --- | --- |")
    for name, (trial, options, times) in COVERAGE.items():
        if only not in name:
            continue
        rng, held, unsettled = np.random.default_rng(1), defaultdict(list), 0
        for _ in range(surveys * times):
            fit, found = trial(rng, in_process, **options)
            unsettled += bool(fit.convergence and not fit.convergence.converged)
            for parameter, value, truth in found:
                if value.lower is not None:
                    held[parameter].append(value.lower <= truth <= (value.upper or np.inf))
        shares = ", ".join(f"{parameter} {np.mean(hits):.0%}" for parameter, hits in held.items())
        print(f"| {name} | {surveys * times} | {unsettled} | {shares} |", flush=True)


def cost(only):
    """Each from cold, on two new workers, so that importing JAX and compiling are counted."""
    began = time.perf_counter()
    cjs_rng = np.random.default_rng(0)
    for _ in range(20):
        cjs(cjs_rng, in_process)
    reference = (time.perf_counter() - began) / 20
    print(f"Reference: simulating and fitting one cjs survey takes {reference:.2f} s.\n")
    print("| Fit | Seconds | Times the reference | Memory of all processes (MB) |\n| --- | --- | --- | --- |")
    own = psutil.Process()
    for name, (trial, options) in COST.items():
        if only not in name:
            continue
        sizes, began = [], time.perf_counter()

        def weigh(_done, sizes=sizes):
            sizes.append(sum(each.memory_info().rss for each in (own, *own.children(recursive=True))))

        with standalone_mapper(2, weigh) as mapper:
            trial(np.random.default_rng(1), mapper, **options)
        seconds = time.perf_counter() - began
        print(f"| {name} | {seconds:.0f} | {seconds / reference:.0f} | {max(sizes) / 1e6:,.0f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--surveys", type=int, default=0, help="Measure coverage instead, in this many surveys."
    )
    parser.add_argument("--only", default="", help="Only the rows whose name holds this text.")
    arguments = parser.parse_args()
    with threadpool_limits(1):
        coverage(arguments.surveys, arguments.only) if arguments.surveys else cost(arguments.only)
