import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from engine.estimators.ecology import _regression as regression
from engine.estimators.ecology._nested import nested

rng = np.random.default_rng(4)
DESIGN = np.column_stack([np.ones(80), rng.normal(1500, 150, 80), rng.normal(0.3, 0.1, 80)])


def test_logistic_matches_statsmodels():
    present = (rng.random(80) < 1 / (1 + np.exp(-DESIGN @ [-12, 0.007, 4]))).astype(float)
    ours, theirs = regression.logistic(DESIGN, present), sm.Logit(present, DESIGN).fit(disp=0)
    assert ours.coefficients == pytest.approx(theirs.params, rel=1e-5)
    assert ours.errors == pytest.approx(theirs.bse, rel=1e-5)
    assert ours.deviance == pytest.approx(-2 * theirs.llf)
    assert not regression.separates(DESIGN, present)
    assert regression.separates(DESIGN, (DESIGN @ [-12, 0.007, 4] > 0).astype(float))


def test_quasi_poisson_matches_statsmodels():
    offset = rng.normal(size=80)
    counts = rng.negative_binomial(np.exp(DESIGN @ [-1, 0.001, 2] + offset), 0.5).astype(float)
    ours = regression.quasi_poisson(DESIGN, counts, offset)
    theirs = sm.GLM(counts, DESIGN, sm.families.Poisson(), offset=offset).fit(scale="X2", tol=1e-12)
    assert ours.coefficients == pytest.approx(theirs.params, rel=1e-6)
    assert ours.errors == pytest.approx(theirs.bse, rel=1e-5)


def test_the_nested_model_matches_statsmodels():
    year, tributary = np.arange(80) // 10, np.arange(80) % 3
    length = DESIGN @ [90, 0.01, -8] + rng.normal(0, 3, 8)[year] + rng.normal(0, 2, (8, 3))[year, tributary]
    rows = pd.DataFrame(
        {"y": length + rng.normal(size=80), "a": DESIGN[:, 1], "b": DESIGN[:, 2], "t": tributary}
    )
    theirs = sm.MixedLM.from_formula("y ~ a + b", rows, "1", {"t": "0 + C(t)"}, groups=year).fit()
    ours = nested(DESIGN, rows["y"].to_numpy(), year, tributary)
    assert ours.coefficients == pytest.approx(theirs.fe_params.to_numpy(), rel=2e-3)
    assert ours.errors == pytest.approx(theirs.bse_fe.to_numpy(), rel=0.03)
