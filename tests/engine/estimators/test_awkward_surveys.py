"""Small, sparse and senseless surveys: every method answers in order, or says why it cannot."""

import json

import numpy as np
import pandas as pd
import pytest

from app.charts.declared import figure
from app.intake.kinds import KINDS
from engine.errors import InputError
from engine.estimators import estimate, methods

PACKAGES = (
    "abundance",
    "life_history",
    "anglers",
    "trends",
    "recruitment.ricker",
    "recruitment.beverton_holt",
)
NAMES = [
    n
    for n, m in methods().items()
    if m.fit.__module__.removeprefix("engine.estimators.").startswith(PACKAGES)
]
TRIES = 6


def column(rng, role, rows):
    if role.form in ("label", "tag", "species", "sex"):
        return pd.Series(rng.choice(["female", "b", "c"][: rng.integers(1, 4)], rows), dtype="str")
    if role.form == "date":
        return pd.Series(
            pd.Timestamp("2024-06-01") + pd.to_timedelta(rng.integers(0, rng.choice([1, 9]), rows), "D")
        )
    if role.form in ("whole", "order"):
        return pd.Series(
            np.arange(rows) % rng.integers(1, 9) + (2000 if role.name == "year" else 1), dtype="Int64"
        )
    top = 2 if role.form == "flag" else 8 if role.form == "age" else rng.choice([2, 10, 500])
    return pd.Series(rng.integers(0, top, rows), dtype=float)


def awkward(rng, kind, needed):
    rows, table = rng.choice([1, 2, 3, 5, 8, 40]), {}
    for role in (*KINDS[kind].columns, *KINDS[kind].optional):
        blank = rng.choice(
            [0, 0, 0.2] if role.name in (*needed, *KINDS[kind].required) else [0, 0, 0.2, 1, 1]
        )
        table[role.name] = column(rng, role, rows).mask(rng.random(rows) < blank)
    return pd.DataFrame(table)


@pytest.mark.parametrize("name", NAMES)
def test_an_awkward_survey_gets_ordered_limits_or_a_plain_refusal(name):
    rng, method = np.random.default_rng(len(name)), methods()[name]
    for kind, needed in list(method.inputs.items()) * TRIES:
        try:
            result = estimate(method, awkward(rng, kind, needed), kind, by=[None, []][rng.integers(2)])
        except InputError as error:
            assert "could not be fitted to these rows" not in str(error)
            continue
        json.dumps(result.to_json(), allow_nan=False)
        for fit in result.fits:
            assert "could not be fitted to these rows" not in fit.failure
            assert not {"nan", "inf", "None"} & set(" ".join([fit.sentence, *fit.warnings]).split())
            for value in fit.values:
                limits = [x for x in (value.lower, value.value, value.upper) if x is not None]
                assert limits == pytest.approx(sorted(limits)), value.parameter
        assert all(figure(chart).data for chart in result.fits[0].charts)
