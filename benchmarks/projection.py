"""The projection against its floor: one float64 `np.exp` over as many cells as a run updates."""

import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from multiprocessing import get_context

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from app.examples.catalogue import load_example
from engine.decision import simulate
from engine.projection import start_projection
from engine.study import set_values
from engine.study.size import cell_updates, cells_per_replicate
from tests.support.scalar_reference import scalar_years
from tests.support.studies import TROUT, pond

FLOOR_BLOCK = 32_768
ROUNDS = 15


def fastest(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def floor_seconds(cells):
    values = -np.random.default_rng(1).random(FLOOR_BLOCK)
    out = np.empty_like(values)

    def sweep():
        for _ in range(cells // FLOOR_BLOCK):
            np.exp(values, out=out)

    return fastest(sweep)


def row(what, seconds, ratio):
    print(f"| {what} | {seconds:.2f} s | {ratio} |", flush=True)


def spread(ratios):
    return "by round, {:.2f} to {:.2f} with a median of {:.2f}".format(*np.quantile(ratios, [0, 1, 0.5]))


def decision_table(study):
    cells = cell_updates(study, 1000)
    with ProcessPoolExecutor(2, get_context("spawn"), threadpool_limits, (1,)) as pool:
        seeds = count()  # A new one for each run, so that none finds its random numbers ready.

        def on_one():
            simulate(study, 1000, next(seeds))

        def on_two():
            simulate(study, 1000, next(seeds), lambda function, tasks, share=1: pool.map(function, tasks))

        # In turns, since a shared machine's speed drifts by more than the margins of the targets.
        rounds = np.array(
            [(floor_seconds(cells), fastest(on_one, 1), fastest(on_two, 1)) for _ in range(ROUNDS)]
        )
    floor, one_core, two = np.min(rounds, axis=0)
    row(f"floor, {cells / 1e6:.0f} million cells", floor, "1")
    row(
        "upper Fraser table, one core",
        one_core,
        f"{one_core / floor:.1f} x the floor; {spread(rounds[:, 1] / rounds[:, 0])}",
    )
    row(
        "the same, two warm workers",
        two,
        f"{one_core / two:.2f} x as fast; {spread(rounds[1:, 1] / rounds[1:, 2])}",
    )

    def scalar_seconds(years):
        start = start_projection(set_values(study, {"projection.years": years}), study.hypotheses[0], 1)
        return fastest(lambda: scalar_years(start, 0, study.regulations[1]), 1)

    # The difference of two runs leaves out the reference's slow search for the unfished state.
    scalar = (scalar_seconds(45) - scalar_seconds(5)) * cells / (40 * cells_per_replicate(study.fishery))
    row("scalar reference, scaled up from one replicate", scalar, f"{scalar / one_core:,.0f} x the engine")


def scaling():
    def seconds(replicates=500, years=10, areas=3):
        values = {
            f"{TROUT}.recruitment.sd": 0.5,
            "projection.years": years,
            "projection.burn_in_years": years,
        }
        rules = [{"kind": "bag", "limit": 2}, {"kind": "length", "min_mm": 300}]
        study = pond(values | {"fishery.growth_groups": 7}, areas=list(map(str, range(areas))), current=rules)
        return fastest(lambda: simulate(study, replicates))

    base = seconds()
    for what, more in (("replicates", 5000), ("years", 100), ("areas", 30)):
        taken = seconds(**{what: more})
        row(f"ten times the {what}", taken, f"{taken / base:.1f} x the time")


def memory(replicates):
    script = (
        "from app.examples.catalogue import load_example; from engine.decision import simulate;"
        "from threadpoolctl import threadpool_limits; threadpool_limits(1);"
        f"simulate(load_example('upper-fraser'), {replicates})"
    )
    start, peak = time.perf_counter(), 0
    with subprocess.Popen([sys.executable, "-c", script]) as child:
        watched = psutil.Process(child.pid)
        while child.poll() is None:
            peak = max(peak, watched.memory_info().rss)
            time.sleep(0.02)
    assert child.returncode == 0
    return time.perf_counter() - start, peak / 1e6


if __name__ == "__main__":
    print("| | time | ratio |\n| --- | --- | --- |")
    with threadpool_limits(1):
        decision_table(load_example("upper-fraser"))
        scaling()
    (_, few), (seconds, many) = memory(1000), memory(100_000)
    row("upper Fraser, 100,000 replicates", seconds, f"{many:.0f} MB, {many / few:.2f} x that of 1,000")
