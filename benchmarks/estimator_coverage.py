"""How often the 95% intervals hold the truth in simulated surveys, and Talbot's Table 2-1 recomputed."""

import argparse

import numpy as np
from threadpoolctl import threadpool_limits

from engine.estimators import estimate
from engine.estimators.abundance._pooled_model import pooled_removal
from engine.estimators.abundance.carle_strub import carle_strub
from tests.support import simulated_surveys as simulated
from tests.support.simulated_surveys import coverage, passes_table, removal_catches

TALBOTS_SITES = 21
# Passes, fish, range of capture probability; then the printed RMSE of Carle-Strub, Beta and combined.
TABLE_2_1 = [
    (3, 20, (0.4, 0.6), (3.17, 2.49, 3.20)),
    (3, 50, (0.2, 0.4), (12.88, 10.21, 17.89)),
    (3, 200, (0.2, 0.4), (39.02, 30.39, 35.98)),
    (5, 50, (0.2, 0.4), (7.2, 6.24, 9.74)),
]


def report(case, method, table, parameter, truth, **choices):
    """Coverage among the surveys that gave an estimate, since a refusal can never miss."""
    result = estimate(method, table, **choices)
    answered = [fit for fit in result.fits if fit[parameter].value is not None]
    held = coverage(result.model_copy(update={"fits": answered}), parameter, truth)
    print(f"| {method} | {case} | {parameter} | {held:.1%} | {1 - len(answered) / len(result.fits):.1%} |")


def removal(rng, surveys):
    for number, chance in ((20, 0.3), (20, 0.6), (50, 0.3), (200, 0.3), (200, 0.6)):
        table = passes_table(*(removal_catches(rng, number, chance) for _ in range(surveys)))
        for method in ("carle-strub", "removal-ml"):
            report(f"3 passes, N {number}, p {chance}", method, table, "N", number)
    table = passes_table(*(removal_catches(rng, 100, 0.6, 2) for _ in range(surveys)))
    report("N 100, p 0.6", "two-pass", table, "N", 100)
    for later in (1, 0.6):
        table = passes_table(*(removal_catches(rng, 300, 0.45, 5, later) for _ in range(surveys)))
        for method in ("generalized-removal", "removal-ml"):
            report(f"5 passes, N 300, p 0.45, later passes x {later}", method, table, "N", 300)
    for number, chances in ((20, (0.4, 0.6)), (50, (0.2, 0.4)), (200, (0.2, 0.4))):
        rivers = surveys // 10
        sites = [removal_catches(rng, number, p) for p in rng.uniform(*chances, TALBOTS_SITES * rivers)]
        table = passes_table(*sites, species=np.repeat(range(rivers), 3 * TALBOTS_SITES))
        report(f"21 sites, N {number}, p {chances[0]} to {chances[1]}", "pooled-removal", table, "N", number)


def marking(rng, surveys):
    for marked in (50, 120, 400):
        table = simulated.marks_table(rng, 1000, marked, marked, surveys)
        report(f"N 1,000, {marked} marked, {marked} caught", "chapman", table, "N", 1000)
    table = simulated.schnabel_table(rng, 1000, 50, 5, surveys)
    report("N 1,000, 5 runs of 50", "schnabel", table, "N", 1000)


def growth(rng, surveys):
    for fish in (40, 200):
        table = simulated.aged_fish(rng, fish, sites=surveys)
        for parameter, truth in (("linf_mm", 600), ("k", 0.25)):
            report(f"{fish} fish of ages 1 to 12", "growth", table, parameter, truth, by=["site"])


def mortality(rng, surveys):
    fish = simulated.aged_fish(rng, 400, oldest=25, survival=0.55, sites=surveys)
    skipped = (fish["length_mm"] < 280) & (rng.random(len(fish)) < 0.6)
    partly = fish.assign(age=fish["age"].mask(skipped))
    for case, table, unaged in (
        ("all aged", fish, "by-length"),
        ("40% of the small ones aged", partly, "by-length"),
        ("the same, unaged=leave-out", partly, "leave-out"),
    ):
        options = {"unaged": unaged, "first_age": 1}
        for method in ("chapman-robson", "catch-curve"):
            report(
                f"400 fish, survival 0.55, {case}",
                method,
                table,
                "survival",
                0.55,
                by=["site"],
                options=options,
            )


def talbot(rng, surveys):
    print("\n| Passes, N, p | Carle-Strub | Beta | Combined |\n| --- | --- | --- | --- |")
    for passes, number, chances, printed in TABLE_2_1:
        squares = []
        for _ in range(surveys):
            sites = [removal_catches(rng, number, p, passes) for p in rng.uniform(*chances, TALBOTS_SITES)]
            found = [[carle_strub(catches).number for catches in sites]]
            found += [pooled_removal(sites, variant).numbers for variant in ("beta", "combined")]
            squares.append(np.mean((np.array(found) - number) ** 2, axis=1))
        rmse = np.sqrt(np.mean(squares, axis=0))
        errors = np.std(squares, axis=0) / np.sqrt(surveys) / (2 * rmse)
        cells = [f"{p} / {r:.2f} ± {e:.2f}" for p, r, e in zip(printed, rmse, errors, strict=True)]
        print(f"| {passes}, {number}, {chances[0]} to {chances[1]} | {' | '.join(cells)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=1000, help="simulated surveys for each case")
    surveys = parser.parse_args().surveys
    print("| Method | Case | Of | Coverage | No estimate |\n| --- | --- | --- | --- | --- |")
    for seed, study in enumerate((removal, marking, growth, mortality)):
        study(np.random.default_rng(seed), surveys)
    talbot(np.random.default_rng(3), surveys // 5)


if __name__ == "__main__":
    with threadpool_limits(1), np.errstate(all="ignore"):
        main()
