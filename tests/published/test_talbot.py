"""Talbot (1994), chapter 3. His yearly counts are not printed, so only his summary can be met."""

import numpy as np
import pandas as pd
import pytest

from engine.estimators.runner import estimate
from tests.support.ecology_surveys import CODROY, CODROY_SPAWNERS


def test_table_3_2_slopes_average_0_78_with_standard_error_0_18():
    spawners = np.array(list(CODROY_SPAWNERS.values()))
    rows = pd.concat(
        pd.DataFrame(
            {
                "site": station,
                "year": list(CODROY_SPAWNERS),
                "spawners": spawners,
                "count": mean * (spawners / 190) ** slope,
            }
        )
        for station, _, mean, _, slope in CODROY
    )
    fit = estimate("site-response", rows).fits[0]
    assert (fit["mean_b"].value, fit["mean_b"].se) == pytest.approx((0.78, 0.18), abs=0.005)
    assert [row[1] for row in fit.tables[0].rows[:2]] == ["34", "35"]
