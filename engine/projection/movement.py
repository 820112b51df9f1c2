"""Movement among areas. A matrix is [population, to, from, age, replicate], and its columns add up to 1."""

import numpy as np

from engine.projection.arrays import Array, compact, stack
from engine.projection.draws import Draws
from engine.projection.life_history import LifeHistory
from engine.study import Fishery, Movement


def _shares(movement: Movement, areas: list[str], draws: Draws) -> Array:
    """[to, from, replicate]."""
    cells = {
        (areas.index(to), areas.index(origin)): draws.by_path.get(
            f"fishery.movement.{movement.name}.shares.{origin}.{to}", np.array([share])
        )
        for origin, row in movement.shares.items()
        for to, share in row.items()
    }
    matrix = np.zeros((len(areas), len(areas), max(map(len, cells.values()), default=1)))
    if cells:
        matrix[tuple(np.array(list(cells)).T)] = stack(list(cells.values()))
    matrix += np.eye(len(areas))[:, :, None] * (matrix.sum(0) == 0)
    return matrix / matrix.sum(0)


def season_matrix(fishery: Fishery, season: str, life: LifeHistory, draws: Draws) -> Array | None:
    """None if no fish moves in this season."""
    matrix = None
    stay = np.eye(len(fishery.areas))[None, :, :, None, None]
    for movement in fishery.movement:
        if movement.season == season:
            chosen = np.isin(fishery.population_names, movement.populations or fishery.population_names)
            moving = chosen[:, None] & (movement.from_age <= life.age) & (life.age <= movement.to_age)
            moving = compact(compact(moving.astype(float), 1))[:, None, None, :, None]
            shares = _shares(movement, fishery.area_names, draws)[None, :, :, None]
            matrix = np.where(moving, shares, stay if matrix is None else matrix)
    return matrix


def one_after_other(first: Array | None, second: Array | None) -> Array | None:
    if first is None or second is None:
        return second if first is None else first
    return np.einsum("pijar,pjkar->pikar", second, first)


def move(matrix: Array, numbers: Array, out: Array) -> Array:
    populations, areas, _, replicates = numbers.shape
    if matrix.shape[3:] == (1, 1):
        flat = (populations, areas, -1)
        np.matmul(matrix[..., 0, 0], numbers.reshape(flat), out=out.reshape(flat))
    else:
        aged = (populations, areas, matrix.shape[3], -1, replicates)
        np.einsum("pijar,pjagr->piagr", matrix, numbers.reshape(aged), out=out.reshape(aged))
    return out


def settled_shares(yearly: Array | None, start: Array) -> Array:
    """Where the youngest fish end up if they keep moving from `start`: [population, area, replicate]."""
    if yearly is None:
        return start[None]
    # Staying half of the time leads to the same shares, and gets there even if fish shuttle between two
    # areas.
    power = (np.moveaxis(yearly[:, :, :, 0], -1, 1) + np.eye(len(start))) / 2
    for _ in range(30):
        power = power @ power
        power /= power.sum(-2, keepdims=True)
    return np.einsum("prij,jr->pir", power, start)
