"""How long the ecological models take, on one core."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from engine.ecology.declaration import run_model

CASES = {
    "stability map, 40 by 40 (aim: 5 s)": ("stability-map", {"size": 40}),
    "cohort model, 150 years (aim: 10 s)": ("cohorts", {"years": 150}),
    "regime map, 9 by 9, 150 years a cell": ("regime-map", {}),
    "limit cycle of the delay model": ("cycles", {}),
    "two competitors, with an 80 by 80 map": ("competitors", {}),
}


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def small_arrays() -> None:
    """Like the models, this is bound by the cost of a NumPy call."""
    numbers = np.linspace(0, 1, 50)
    for _ in range(500_000):
        np.exp(numbers)


def main() -> None:
    run_model("stability-map", {"size": 5})  # Imports are not what is measured.
    run_model("competitors")
    reference = seconds(small_arrays)
    print(f"Reference: 500,000 NumPy calls on 50 numbers, {reference:.2f} s")
    for case, (model, options) in CASES.items():
        taken = seconds(partial(run_model, model, options))
        print(f"{case:40} {taken:6.2f} s  {taken / reference:6.1f} x reference")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
