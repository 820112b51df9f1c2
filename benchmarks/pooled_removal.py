"""How long pooled removal of 1,000 simulated sites takes, from the tidy table to the finished estimate."""

import time
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from engine.estimators import estimate
from tests.support.simulated_surveys import passes_table, removal_catches

SITES = 1000


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def main():
    rng = np.random.default_rng(1)
    numbers, chances = rng.lognormal(4, 1, SITES).astype(int), rng.uniform(0.3, 0.7, SITES)
    sites = [
        removal_catches(rng, number, chance, later=0.85)
        for number, chance in zip(numbers, chances, strict=True)
    ]
    table = passes_table(*sites, reach_m=100, depth=np.repeat(1 - chances, 3))
    estimate("pooled-removal", table[:30])  # Imports are not what is measured.
    reference = seconds(partial(estimate, "carle-strub", table))
    print(f"{SITES:,} sites, three passes, one core. Reference: carle-strub site by site, {reference:.2f} s")
    for options in (
        {"variant": "beta"},
        {"variant": "declining"},
        {"habitat": "depth"},
        {"variant": "combined"},
    ):
        taken = seconds(partial(estimate, "pooled-removal", table, options=options))
        print(f"{options.get('variant', 'habitat'):10} {taken:6.2f} s  {taken / reference:5.2f} x reference")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
