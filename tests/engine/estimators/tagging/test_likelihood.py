import itertools
import math

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from engine.estimators.tagging.design import Design
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.likelihood import Rates, Releases, log_likelihood
from engine.estimators.tagging.maximum import Objective


def random_histories(rng, fish=40, occasions=5, areas=3):
    last = rng.choice([occasions - 2, occasions - 1], fish)
    seen = rng.integers(1, areas + 1, (fish, occasions)) * (rng.random((fish, occasions)) < 0.5)
    seen[np.arange(fish), rng.integers(0, 2, fish)] = 1
    seen[np.arange(occasions) > last[:, None]] = 0
    return Histories(
        seen=seen,
        count=rng.integers(1, 4, fish).astype(float),
        last=last,
        removed=rng.random(fish) < 0.2,
        stock=rng.integers(0, 2, fish),
        tags=tuple(map(str, range(fish))),
        areas=tuple("ABC"[:areas]),
        stocks=("north", "south"),
        occasions=tuple(range(occasions)),
        sampled=np.ones(occasions, dtype=bool),
        season=np.zeros(occasions, dtype=int),
        interval_years=rng.uniform(0.3, 1.5, occasions - 1),
    )


def by_listing_every_path(seen, stock, last, removed, rates):
    """The chance of one history, summed over every sequence of true states. -1 is dead."""
    first, *_, final = [*np.flatnonzero(seen), np.flatnonzero(seen)[-1]]
    end, total = final if removed else last, 0.0
    for path in itertools.product(range(-1, rates.survival.shape[-1]), repeat=end - first):
        chance, here = 1.0, seen[first] - 1
        for t, there in enumerate(path, first):
            phi = rates.survival[t, stock, here] if here >= 0 else 0.0
            if there < 0:
                chance *= (1 - phi) * (seen[t + 1] == 0)
            else:
                p = rates.detection[t, stock, there]
                observed = 1 - p if seen[t + 1] == 0 else p * (seen[t + 1] == there + 1)
                chance *= phi * rates.movement[t, stock, here, there] * observed
            here = there
        total += chance
    return total


@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood_equals_a_sum_over_every_hidden_path(seed):
    rng = np.random.default_rng(seed)
    found = random_histories(rng)
    rates = Rates(rng.random((4, 2, 3)), rng.dirichlet(np.ones(3), (4, 2, 3)), rng.random((4, 2, 3)))
    fish = zip(found.seen, found.stock, found.last, found.removed, found.count, strict=True)
    expected = sum(count * math.log(by_listing_every_path(*history, rates)) for *history, count in fish)
    assert log_likelihood(rates, *Releases.of(found).tally())[0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "effects", [("area", "time", "stock", True), ("time", "area-and-time", "constant", False)]
)
def test_the_gradient_equals_finite_differences(effects):
    rng = np.random.default_rng(4)
    found = random_histories(rng)
    objective = Objective(Design.of(found, *effects), Releases.of(found))
    logits = rng.normal(size=sum(objective.design.sizes))
    numerical = approx_fprime(logits, lambda x: objective(x)[0], 1e-7)
    assert objective(logits)[1] == pytest.approx(numerical, abs=1e-4)


def test_gravity_is_a_softmax_of_pulls_and_a_tendency_to_stay():
    found = random_histories(np.random.default_rng(0)).in_one_stock()
    objective = Objective(Design.of(found, gravity=True), Releases.of(found))
    [psi] = objective.probabilities(np.array([0, 0, math.log(2), math.log(3), math.log(4)]))[2]
    assert psi == pytest.approx(
        np.array([[4 / 9, 2 / 9, 3 / 9], [1 / 12, 8 / 12, 3 / 12], [1 / 15, 2 / 15, 12 / 15]])
    )
