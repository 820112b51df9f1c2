"""The axes of the projection's arrays, and the few operations that every process shares.

Axes keep one order everywhere: angler type, population, area, class, replicate. A class is an age and a
growth group, ages outermost. Replicates come last, so that each NumPy loop runs along them and a sum over
classes is a small matrix product. An axis has length 1 where its values are all alike.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Stands in for zero under a division. No count can tell it from zero, and its cube is still a normal float.
TINY = 1e-60


def stack(arrays: Sequence[Array], axis: int = 0) -> Array:
    """As `np.stack`, for arrays that only broadcast to one shape."""
    shape = np.broadcast_shapes(*{array.shape for array in arrays})
    stacked = np.empty((*shape[:axis], len(arrays), *shape[axis:]))
    for position, array in enumerate(arrays):
        stacked[(slice(None),) * axis + (position,)] = array
    return stacked


def compact(array: Array, axis: int = 0) -> Array:
    """Cuts an axis to length 1 if nothing varies along it, which spares work in every later year."""
    first = array.take([0], axis)
    return first if (array == first).all() else array


def total(array: Array) -> Array:
    """The sum over the first axis."""
    return array[0] if len(array) == 1 else array.sum(0)


def weigh(weights: Array, numbers: Array, out: Array | None = None) -> Array:
    """Weighted sums over classes, as [sum, population, area, replicate].

    The weights are [population, area, sum, class, replicate].
    """
    populations, areas, _, replicates = numbers.shape
    sums = np.empty((weights.shape[2], populations, areas, replicates)) if out is None else out
    if weights.shape[-1] == 1:
        np.matmul(weights[..., 0], numbers, out=sums.transpose(1, 2, 0, 3))
    else:
        np.einsum("pakcr,pacr->kpar", weights, numbers, out=sums)
    return sums


def combine(weights: Array, factors: Array, out: Array) -> Array:
    """The reverse of `weigh`: a value for each class from a factor for each set of weights."""
    if factors.shape[-1] < out.shape[-1]:
        factors = factors.repeat(out.shape[-1], axis=-1)
    if weights.shape[-1] == 1:
        return np.matmul(weights[..., 0].swapaxes(2, 3), factors.transpose(1, 2, 0, 3), out=out)
    return np.einsum("pakcr,kpar->pacr", weights, factors, out=out)


def logistic(x: Array) -> Array:
    return 1 / (1 + np.exp(np.minimum(-np.minimum(x, 120), 120)))
