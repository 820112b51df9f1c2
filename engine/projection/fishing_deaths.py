"""Takes a season's fishing deaths from every class."""

import math
from typing import NamedTuple

import numpy as np

from engine.projection.arrays import Array, combine, weigh
from engine.projection.state import State

# 1 - exp(-F) has an error of 1e-16, so over this death rate it is exact enough, and quicker than expm1.
_PLAIN_EXP_ABOVE = 1e-4
_LOG2_E = math.log2(math.e)


class Present(NamedTuple):
    """N (1 - exp(-F)) / F, the fish there on an average day, as `by_class` times `scale`."""

    by_class: Array
    scale: float

    def weighed(self, weights: Array) -> Array:
        if weights.shape[-1] == 1:  # Scale whichever is less work.
            return weigh(weights * self.scale, self.by_class)
        sums = weigh(weights, self.by_class)
        return np.multiply(sums, self.scale, out=sums)

    def first(self, replicates: int) -> Array:
        return self.by_class[..., :replicates] * self.scale


def kill(state: State, weights: Array, factors: Array, counted: bool) -> Present | None:
    """N exp(-F) survive, where the weights and factors combine to -F.

    If `counted`, it returns the fish that were there on an average day.
    """
    numbers, (log_survival, survivors) = state.numbers, state.spare
    if counted and factors[0].max() > -_PLAIN_EXP_ABOVE:
        change = np.expm1(combine(weights, factors, log_survival), out=survivors)
        change *= numbers
        numbers += change
        return Present(np.divide(change, log_survival, out=change), 1)
    # In base 2, where NumPy is a quarter quicker.
    np.exp2(combine(weights, factors * _LOG2_E, log_survival), out=survivors)
    survivors *= numbers
    state.swap(1)
    if not counted:
        return None
    change = np.subtract(survivors, numbers, out=numbers)
    return Present(np.divide(change, log_survival, out=change), _LOG2_E)
