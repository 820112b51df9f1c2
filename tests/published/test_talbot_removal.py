"""Talbot (1994), Table 2-1: root mean square errors over 21 sites with uniform capture probability."""

import numpy as np
import pytest

from engine.estimators.abundance._pooled_model import pooled_removal
from engine.estimators.abundance.carle_strub import carle_strub
from tests.support.simulated_surveys import removal_catches

SURVEYS, TALBOTS_SURVEYS = 30, 200


def rmse_and_its_error(squares):
    """The Monte Carlo error is that of a difference from Talbot's figure, which has its own."""
    rmse = np.sqrt(np.mean(squares))
    return rmse, np.std(squares, ddof=1) * np.sqrt(1 / SURVEYS + 1 / TALBOTS_SURVEYS) / (2 * rmse)


@pytest.mark.parametrize(
    ("number", "chances", "single", "pooled"),
    [
        (20, (0.4, 0.6), 3.17, 2.49),
        (50, (0.2, 0.4), 12.88, 10.21),
        (200, (0.2, 0.4), 39.02, 27.7),  # Printed as 30.39, which an independent recomputation also missed.
    ],
)
def test_table_2_1_with_three_passes(number, chances, single, pooled):
    rng, squares = np.random.default_rng(number), []
    for _ in range(SURVEYS):
        sites = [removal_catches(rng, number, chance) for chance in rng.uniform(*chances, 21)]
        estimates = [[carle_strub(catches).number for catches in sites], pooled_removal(sites).numbers]
        squares.append(np.mean((np.array(estimates) - number) ** 2, axis=1))
    (single_rmse, single_error), (pooled_rmse, pooled_error) = map(rmse_and_its_error, np.transpose(squares))
    assert single_rmse == pytest.approx(single, abs=3 * single_error)
    assert pooled_rmse == pytest.approx(pooled, abs=3 * pooled_error)
    assert pooled_rmse < single_rmse
