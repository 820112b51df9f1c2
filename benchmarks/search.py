"""A search of 10,000 regulations: its time and memory, and its cost a cell beside a plain run's."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

from app.examples.catalogue import load_example
from app.jsontext import loads
from benchmarks.projection import fastest, floor_seconds, row
from engine.decision import simulate
from engine.decision.search import SearchOptions, search_regulations
from engine.study import set_values, write_study
from engine.study.size import cell_updates, cells_per_replicate
from tests.support.decisions import ADULTS, HARVEST, dilemma
from tests.support.studies import TROUT

REPLICATES = 200


def lake(minima):
    """One area and species, 10 ages, 7 growth groups, and 400 regulations for each minimum length."""
    sizes = {"min_mm": [150 + 6 * step for step in range(minima)], "max_mm": list(range(320, 520, 20))}
    levers = [
        {"name": "Bag", "rule": {"kind": "bag"}, "vary": {"limit": [1, 2, 3, 4, 5]}},
        {"name": "Size", "rule": {"kind": "length"}, "vary": sizes},
        {
            "name": "Closure",
            "rule": {"kind": "closure"},
            "vary": {"share": [step / 10 for step in range(1, 9)]},
        },
    ]
    values = {
        "projection": {"years": 20, "burn_in_years": 50},
        "fishery.growth_groups": 7,
        f"{TROUT}.last_age": 10,
        f"{TROUT}.growth.cv": 0.1,
        f"{TROUT}.recruitment.sd": 0.5,
        f"{TROUT}.angling.catchability": {"value": 0.001, "distribution": "lognormal", "sd": 0.2},
        "objectives": [HARVEST, ADULTS],
        "search": {"levers": [lever | {"optional": False} for lever in levers], "replicates": REPLICATES},
    }
    return dilemma(values)


def command(source, *options):
    """The result of `headwater search` on two workers, its seconds, and the peak MB of all its processes."""
    arguments = [sys.executable, "-m", "app.cli", "search", source, "--workers", "2", "--json", *options]
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        with psutil.Popen(arguments, stdout=output, stderr=subprocess.DEVNULL) as child:
            while child.poll() is None:
                peak = max(peak, _memory(child))
                time.sleep(0.1)
        seconds = time.perf_counter() - start
        assert child.returncode == 0
        output.seek(0)
        return loads(output.read()), seconds, peak / 1e6


def _memory(process):
    try:
        return sum(one.memory_info().rss for one in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0


def cells_searched(study, found):
    replicates = found["evaluated"] * found["replicates"] + found["finalists"] * found["fresh_replicates"]
    return replicates * cells_per_replicate(study.fishery) * study.projection.years * len(study.hypotheses)


def whole_searches():
    with tempfile.TemporaryDirectory() as folder:
        for minima in (3, 25):
            study, file = lake(minima), Path(folder, "lake.toml")
            file.write_text(write_study(study), encoding="utf-8")
            found, seconds, megabytes = command(str(file))
            floor = floor_seconds(cells_searched(study, found))
            what = f"{found['evaluated']:,} regulations, {REPLICATES} replicates, two cores"
            row(what, seconds, f"{seconds / floor:.1f} x one core's floor, {megabytes:.0f} MB")
    for name in ("quirk-creek", "upper-fraser"):
        found, seconds, megabytes = command(name)
        floor = floor_seconds(cells_searched(load_example(name), found))
        what = f"{name}, {found['evaluated']:,} regulations, two cores"
        row(what, seconds, f"{seconds / floor:.1f} x one core's floor, {megabytes:.0f} MB")


def cost_a_cell(name, study):
    """On one core. The plain run has the same replicates, and then the 1,000 that a study has by default."""
    start = time.perf_counter()
    found = search_regulations(study, SearchOptions(replicates=REPLICATES))
    seconds = time.perf_counter() - start
    a_cell = seconds / cells_searched(study, vars(found))
    plain = [fastest(lambda n=n: simulate(study, n)) / cell_updates(study, n) for n in (REPLICATES, 1000)]
    ratios = (
        f"{a_cell / plain[0]:.2f} x a plain run's cost a cell ({a_cell / plain[1]:.2f} x at 1,000 replicates)"
    )
    row(f"{name}, {found.evaluated:,} regulations, one core", seconds, ratios)


def main():
    threadpool_limits(1)
    print("| search | time | ratio |\n| --- | --- | --- |")
    cost_a_cell("one area and species", lake(2))
    fraser = load_example("upper-fraser")
    cost_a_cell("upper-fraser", set_values(fraser, {"search.levers": fraser.search.levers[:2]}))
    whole_searches()


if __name__ == "__main__":
    main()
