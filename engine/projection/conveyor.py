"""An array whose rows all move one place along, as ages do each year, without being copied."""

import math

from engine.projection.arrays import Array, aligned

_MOST_STEPS = 8  # Between two copies. Eight rows of any length fill whole cache lines.


class Conveyor:
    """A window on a longer stretch of memory. To move every row on, the window slides back by one."""

    def __init__(self, shape: tuple[int, ...], row: int) -> None:
        """`row` is the number of values in a row."""
        self._row, self._steps_left = row, _MOST_STEPS
        self._memory = aligned((_MOST_STEPS * row + math.prod(shape),))
        self.values = self._rewound = self._memory[_MOST_STEPS * row :].reshape(shape)

    @classmethod
    def of(cls, values: Array, row: int) -> "Conveyor":
        conveyor = cls(values.shape, row)
        conveyor.values[...] = values
        return conveyor

    def empty_like(self) -> "Conveyor":
        return Conveyor(self.values.shape, self._row)

    def rewind(self) -> Array:
        """Gives up the values, and makes room for the most steps."""
        self.values, self._steps_left = self._rewound, _MOST_STEPS
        return self.values

    def advance(self) -> Array:
        """Moves every row on. The last rows drop off, and the first are left for the caller to fill."""
        if not self._steps_left:
            values = self.values
            self.rewind()[...] = values
        self._steps_left -= 1
        start = self._steps_left * self._row
        self.values = self._memory[start : start + self.values.size].reshape(self.values.shape)
        return self.values
