"""The multi-state Cormack-Jolly-Seber likelihood, with the hidden states summed out.

Given its last sighting, a fish's next sighting does not depend on its past. So histories are cut into
releases, and the work grows with occasions and areas but not with the number of fish. `step` uses only
operators, so the same lines serve NumPy and JAX.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.estimators.tagging.histories import Histories


class Rates(NamedTuple):
    """For each interval and stock: survival by area left, movement, and detection by area reached."""

    survival: Any
    movement: Any
    detection: Any


@dataclass(frozen=True)
class Releases:
    """One entry each time a history is released with an occasion still to come.

    `origin` is occasion x areas + area. The release ends in `interval`, with `outcome` 0 (never seen again)
    or the area of the next sighting. `horizon` is the last interval in which it could have ended.
    """

    history: np.ndarray
    count: np.ndarray
    stock: np.ndarray
    origin: np.ndarray
    interval: np.ndarray
    outcome: np.ndarray
    horizon: np.ndarray
    shape: tuple[int, int, int, int]  # That of `outcome_probabilities`.

    @classmethod
    def of(cls, histories: Histories) -> "Releases":
        history, occasion = np.nonzero(histories.seen)
        area = histories.seen[history, occasion]
        again = np.append(history[1:] == history[:-1], False)
        last = histories.last[history]
        end = np.where(again, np.roll(occasion, -1), last)
        kept = again | ((end > occasion) & ~histories.removed[history])
        intervals, areas = histories.seen.shape[1] - 1, len(histories.areas)
        return cls(
            history=history[kept],
            count=histories.count[history][kept],
            stock=histories.stock[history][kept],
            origin=(occasion * areas + area - 1)[kept],
            interval=end[kept] - 1,
            outcome=np.where(again, np.roll(area, -1), 0)[kept],
            horizon=last[kept] - 1,
            shape=(intervals, len(histories.stocks), intervals * areas, areas + 1),
        )

    @property
    def cells(self) -> np.ndarray:
        """Each release's place in the flattened outcome probabilities."""
        return np.ravel_multi_index((self.interval, self.stock, self.origin, self.outcome), self.shape)

    def tally(self) -> tuple[np.ndarray, np.ndarray]:
        """The cells that any fish fell in, and how many fish did."""
        cells, position = np.unique(self.cells, return_inverse=True)
        return cells, np.bincount(position, self.count)


def entering(intervals: int, areas: int) -> np.ndarray:
    """[interval, origin, area]: 1 where an origin's fish are released."""
    return np.eye(intervals * areas).reshape(intervals, areas, -1).transpose(0, 2, 1)


def step(before: tuple[Any, Any], interval: tuple[Any, Rates]) -> tuple[tuple[Any, Any], tuple[Any, Any]]:
    """One interval: survive, move, be seen or not.

    It carries the chances [stock, origin] of being alive and unseen in each area, and dead. It gives the
    chances of no sighting so far, and of a first sighting now in each area.
    """
    (hidden, dead), (released, (survival, movement, detection)) = before, interval
    hidden = hidden + released
    dead = dead + (hidden * (1 - survival[:, None])).sum(-1)
    arrived = hidden @ (survival[:, :, None] * movement)
    hidden = arrived * (1 - detection[:, None])
    return (hidden, dead), (dead + hidden.sum(-1), arrived * detection[:, None])


def _forward(rates: Rates) -> tuple[np.ndarray, np.ndarray]:
    intervals, stocks, areas = rates.survival.shape
    state = np.zeros((stocks, intervals * areas, areas)), np.zeros((stocks, intervals * areas))
    at_large = np.empty((intervals, *state[0].shape))
    chances = np.empty((intervals, stocks, intervals * areas, areas + 1))
    for t, released in enumerate(entering(intervals, areas)):
        at_large[t] = state[0] + released
        now = Rates(rates.survival[t], rates.movement[t], rates.detection[t])
        state, (chances[t, ..., 0], chances[t, ..., 1:]) = step(state, (released, now))
    return chances, at_large


def outcome_probabilities(rates: Rates) -> np.ndarray:
    """[interval, stock, origin, outcome]."""
    return _forward(rates)[0]


def log_likelihood(rates: Rates, cells: np.ndarray, fish: np.ndarray) -> tuple[float, Rates]:
    """The log-likelihood and its gradient in each rate, by running `step` backwards."""
    chances, at_large = _forward(rates)
    observed = np.maximum(chances.ravel()[cells], 1e-300)
    weight = np.zeros_like(chances)
    weight.flat[cells] = fish / observed
    slopes = Rates(*(np.empty(rate.shape) for rate in rates))
    by_hidden, by_dead = np.zeros(at_large.shape[1:]), np.zeros((*at_large.shape[1:3], 1))
    for t in reversed(range(len(chances))):
        survival, movement, detection = (
            rates.survival[t][:, None],
            rates.movement[t],
            rates.detection[t][:, None],
        )
        by_unseen, by_seen = weight[t, ..., :1], weight[t, ..., 1:]
        by_hidden, by_dead = by_hidden + by_unseen, by_dead + by_unseen
        survivors = at_large[t] * survival
        by_arrived = by_seen * detection + by_hidden * (1 - detection)
        by_survivors = by_arrived @ movement.swapaxes(1, 2)
        slopes.detection[t] = (survivors @ movement * (by_seen - by_hidden)).sum(1)
        slopes.movement[t] = survivors.swapaxes(1, 2) @ by_arrived
        slopes.survival[t] = (at_large[t] * (by_survivors - by_dead)).sum(1)
        by_hidden = by_survivors * survival + by_dead * (1 - survival)
    return float(fish @ np.log(observed)), slopes
