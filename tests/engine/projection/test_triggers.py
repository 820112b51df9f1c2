import numpy as np
import pytest
from scipy.stats import norm

from tests.support.studies import TROUT, Run, pond

YEARS = {"projection.years": 25}


def closure(**when):
    return {"kind": "closure", "when": {"population": "trout", "survey_cv": 0} | when}


@pytest.mark.parametrize("delay", [1, 3])
def test_the_rule_follows_the_survey_after_its_delay(delay):
    run = Run(pond(YEARS), closure(below=300, delay_years=delay))
    closed = run.years("effort") == 0
    assert closed[delay:].tolist()[1:] == (run.years("adults")[:-delay] < 300).tolist()[1:]
    assert 0 < closed[1:].sum() < 25


def test_it_stays_until_the_count_has_recovered():
    run = Run(pond(YEARS), closure(below=300, lifted_at=600))
    on, expected = False, []
    for adults in run.years("adults")[:-1]:
        on = adults < (600 if on else 300)
        expected.append(on)
    assert (run.years("effort")[1:] == 0).tolist() == expected
    assert sum(expected) > (Run(pond(YEARS), closure(below=300)).years("effort")[1:] == 0).sum()


def test_redds_are_spawning_females_seen_with_lognormal_error():
    females = 0.5 * 1000 * (0.6 ** np.arange(3, 7)).sum()
    run = Run(
        pond(),
        closure(index="redds", below=1.5 * females, redds_per_female=2, survey_cv=0.3),
        seed=1,
        replicates=4000,
    )
    sd = np.sqrt(np.log(1.09))
    assert (run("effort", 1, slice(None)) == 0).mean() == pytest.approx(
        norm.cdf((np.log(0.75) + sd**2 / 2) / sd), abs=0.02
    )


def test_each_replicate_follows_its_own_survey():
    study = pond(YEARS | {f"{TROUT}.recruitment.sd": 0.8})
    run = Run(study, closure(below=300), seed=2, replicates=30)
    closed = run.years("effort", slice(None))[1:] == 0
    assert (closed == (run.years("adults", slice(None))[:-1] < 300)).all()
    timed = [
        {"kind": "closure", "from_year": year, "to_year": year} for year in np.flatnonzero(closed[:, 7]) + 1
    ]
    assert run.years("adults", 7) == pytest.approx(
        Run(study, *timed, seed=2, replicates=30).years("adults", 7), rel=1e-12
    )


def test_the_lower_of_two_levels_overrides_the_higher_and_the_standing_rule():
    def bag(limit, below=None):
        return {"kind": "bag", "limit": limit, "when": below and {"population": "trout", "below": below}}

    harvest = Run(pond(), bag(1), bag(2, 1e6), bag(3, 1e5))("harvest")
    assert harvest == pytest.approx(Run(pond(), bag(3))("harvest"))


def test_a_triggered_closure_does_not_reopen_a_closed_season():
    standing = {"kind": "closure", "first_day": "01-01", "last_day": "03-14"}
    triggered = closure(below=1e6) | {"first_day": "03-01", "last_day": "05-26"}
    assert Run(pond(), standing, triggered)("effort") == pytest.approx(500 * 0.6)
