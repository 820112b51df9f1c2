"""One-dimensional searches that solve many problems at once, one for each element of the bounds."""

from collections.abc import Callable

import numpy as np

Curve = Callable[[np.ndarray], np.ndarray]


def maximise(curve: Curve, low: np.ndarray, high: np.ndarray, rounds: int = 12) -> np.ndarray:
    """Where each curve peaks. `curve` takes and returns arrays of (problem, point).

    Each round lays a grid and keeps the quarter around its best point, so a peak at a bound is found exactly.
    """
    steps, problems = np.linspace(0, 1, 9), np.arange(len(low))
    for _ in range(rounds):
        grid = low[:, None] + (high - low)[:, None] * steps
        best = np.nan_to_num(curve(grid), nan=-np.inf).argmax(axis=1)
        low, high = grid[problems, np.maximum(best - 1, 0)], grid[problems, np.minimum(best + 1, 8)]
    return grid[problems, best]


def crossing(curve: Curve, level: np.ndarray, inside: np.ndarray, outside: np.ndarray) -> np.ndarray:
    """Where each curve falls to `level` on the way from `inside` to `outside`; `outside` if it never does."""
    steps, problems = np.linspace(0, 1, 17), np.arange(len(inside))
    for _ in range(6):
        grid = inside[:, None] + (outside - inside)[:, None] * steps
        grid[:, -1] = outside
        below = ~(curve(grid) >= level[:, None])
        first = np.where(below.any(axis=1), below.argmax(axis=1), 16)
        inside, outside = grid[problems, np.maximum(first - 1, 0)], grid[problems, first]
    return outside
