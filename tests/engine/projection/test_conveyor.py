import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.projection.conveyor import Conveyor


@given(st.integers(1, 3), st.integers(1, 12), st.integers(1, 9), st.integers(0, 30))
def test_it_moves_rows_on_as_a_copy_would(stacks, rows, width, steps):
    rng = np.random.default_rng(1)
    expected = rng.random((stacks, rows, width))
    conveyor = Conveyor.of(expected, width)
    for _ in range(steps):
        first = rng.random((stacks, 1, width))
        expected = np.concatenate([first, expected[:, :-1]], axis=1)
        conveyor.advance()[:, :1] = first
        np.testing.assert_array_equal(conveyor.values, expected)
