"""The bag rules against a simulation of single trips."""

import numpy as np
import pytest

from engine.errors import InputError
from engine.projection.bags import Bags, Cap

TRIPS = 60_000
# Kinds: 0 small trout, 1 large trout, 2 small char, 3 large char.
BOOKLETS = {
    "one species": [(2, {0, 1})],
    "combined": [(3, {0, 1, 2, 3})],
    "only one over": [(3, {0, 1}), (1, {1})],
    "a species within a total": [(4, {0, 1, 2, 3}), (1, {2, 3})],
    "crossing limits": [(5, {0, 1, 2, 3}), (2, {2, 3}), (1, {1, 3})],
}


def caps_of(booklet):
    return tuple(Cap(limit, frozenset(kinds)) for limit, kinds in booklet)


def fish_trips(means, booklet, size, generator):
    """Anglers keep each fish as it bites, if every limit has room."""
    luck = generator.gamma(size, 1 / size, TRIPS) if size else np.ones(TRIPS)
    bites = generator.poisson(luck * means.sum())
    creels, caught = np.zeros((TRIPS, len(means)), int), np.zeros(len(means))
    for bite in range(bites.max()):
        trips = np.flatnonzero(bites > bite)
        kinds = generator.choice(len(means), len(trips), p=means / means.sum())
        room = np.ones(len(trips), bool)
        for limit, members in booklet:
            room &= ~np.isin(kinds, list(members)) | (creels[trips][:, list(members)].sum(1) < limit)
        creels[trips[room], kinds[room]] += 1
        caught += np.bincount(kinds, minlength=len(means))
    return creels.sum(0) / caught


@pytest.mark.parametrize("size", [None, 0.8])
@pytest.mark.parametrize("name", BOOKLETS)
def test_the_bag_share_is_that_of_simulated_trips(name, size):
    means = np.array([2.4, 0.9, 1.5, 0.6])
    shares = Bags([caps_of(BOOKLETS[name])], 4).shares(means.reshape(1, 4, 1, 1), size and np.array([size]))
    assert shares.ravel() == pytest.approx(
        fish_trips(means, BOOKLETS[name], size, np.random.default_rng(1)), abs=0.008
    )


@pytest.mark.parametrize("mean", [0, 1e-12, 3, 900, 1e5])
@pytest.mark.parametrize("name", ["combined", "crossing limits"])
def test_no_catch_rate_overfills_a_bag(name, mean):
    means = np.full((1, 4, 1, 1), mean / 4)
    shares = Bags([caps_of(BOOKLETS[name])], 4).shares(means, None)
    limit, kept = BOOKLETS[name][0][0], (shares * means).sum()
    assert kept <= limit * (1 + 1e-9)
    if mean < 1:
        assert shares == pytest.approx(1)
    if mean > 100:
        assert kept == pytest.approx(limit)


def test_limits_too_intricate_to_follow_are_refused():
    with pytest.raises(InputError, match="different creels"):
        Bags([caps_of([(100, {0, 1, 2}), (40, {0}), (40, {1})])], 3).shares(np.ones((1, 3, 1, 1)), None)
