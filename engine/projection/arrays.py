"""The axes of the projection's arrays, and the few operations that every process shares.

Axes keep one order everywhere: angler type, population, area, class, replicate. A class is an age and a
growth group, ages outermost. Replicates come last, so that each NumPy loop runs along them and a sum over
classes is a small matrix product. An axis has length 1 where its values are all alike.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Values = TypeVar("Values", Array, Mask)

# Stands in for zero under a division. No count can tell it from zero, and its cube is still a normal float.
TINY = 1e-60

_CACHE_LINE = 64  # Bytes.
_LONG_ROW = 192


def stack(arrays: Sequence[Array], axis: int = 0) -> Array:
    """As `np.stack`, for arrays that only broadcast to one shape."""
    shape = np.broadcast_shapes(*{array.shape for array in arrays})
    stacked = np.empty((*shape[:axis], len(arrays), *shape[axis:]))
    for position, array in enumerate(arrays):
        stacked[(slice(None),) * axis + (position,)] = array
    return stacked


def compact(array: Array, axis: int = 0) -> Array:
    """Cuts an axis to length 1 if nothing varies along it, which spares work in every later year."""
    if array.shape[axis] == 1:
        return array
    first = array.take([0], axis)
    return first if (array == first).all() else array


def widened(array: Values, replicates: int) -> Values:
    """From a value for each regulation abreast, on the last axis, to one for each of their replicates."""
    values = array.shape[-1]
    return array.repeat(replicates // values, axis=-1) if 1 < values < replicates else array


def aligned(shape: tuple[int, ...]) -> Array:
    """An empty array that starts on a cache line, where vector instructions run about a tenth faster."""
    size = math.prod(shape)
    memory = np.empty(size + _CACHE_LINE // 8)
    skip = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[skip : skip + size].reshape(shape)


@contextmanager
def long_rows(replicates: int) -> Iterator[None]:
    """NumPy copies broadcast operands to lengthen its loops. With long rows that only costs, so stop it."""
    with np.errstate():  # Leaving it restores the buffer's size too.
        if replicates >= _LONG_ROW:
            np.setbufsize(_LONG_ROW)
        yield


def total(array: Array) -> Array:
    """The sum over the first axis."""
    return array[0] if len(array) == 1 else array.sum(0)


def mix(matrix: Array, values: Array, out: Array | None = None) -> Array:
    """`matrix @ values`, which NumPy is slow at if the matrix has one column."""
    product: Array = (np.multiply if matrix.shape[-1] == 1 else np.matmul)(matrix, values, out=out)
    return product


def sum_of_products(weights: Array, values: Array, out: Array | None = None) -> Array:
    """Over the last axis but one. The weights may be the same in all replicates."""
    if weights.shape[-1] == 1:
        product: Array = np.vecmat(weights[..., 0], values, out=out)
    else:
        product = np.einsum("...kr,...kr->...r", weights, values, out=out)
    return product


def weigh(weights: Array, numbers: Array, out: Array | None = None) -> Array:
    """Weighted sums over classes, as [sum, population, area, replicate].

    The weights are [population, area, sum, class, replicate]. Their last axis may be the regulation instead.
    """
    populations, areas, _, replicates = numbers.shape
    sums = np.empty((weights.shape[2], populations, areas, replicates)) if out is None else out
    by_area, sets = sums.transpose(1, 2, 0, 3), weights.shape[-1]
    if sets == 1:
        np.matmul(weights[..., 0], numbers, out=by_area)
    elif sets < replicates:
        np.matmul(weights.transpose(0, 1, 4, 2, 3), _apart(numbers, sets), out=_apart(by_area, sets))
    else:
        np.einsum("pakcr,pacr->kpar", weights, numbers, out=sums)
    return sums


def combine(weights: Array, factors: Array, out: Array) -> Array:
    """The reverse of `weigh`: a value for each class from a factor for each set of weights."""
    if factors.shape[-1] < out.shape[-1]:
        factors = factors.repeat(out.shape[-1], axis=-1)
    by_area, sets = factors.transpose(1, 2, 0, 3), weights.shape[-1]
    if sets == 1:
        mix(weights[..., 0].swapaxes(2, 3), by_area, out)
    elif sets < out.shape[-1]:
        mix(weights.transpose(0, 1, 4, 3, 2), _apart(by_area, sets), _apart(out, sets))
    else:
        np.einsum("pakcr,kpar->pacr", weights, factors, out=out)
    return out


def _apart(array: Array, regulations: int) -> Array:
    """A view of [population, area, row, replicate] with a matrix for each regulation abreast."""
    return array.reshape(*array.shape[:3], regulations, -1).swapaxes(2, 3)


def as_matrices(weights: Array) -> Array:
    """The same weights, stored so that each regulation's are a matrix that BLAS can read."""
    return np.ascontiguousarray(weights.transpose(4, 0, 1, 2, 3)).transpose(1, 2, 3, 4, 0)


def logistic(x: Array) -> Array:
    return 1 / (1 + np.exp(np.minimum(-np.minimum(x, 120), 120)))
