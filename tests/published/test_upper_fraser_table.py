"""Chudnow, Tables 4.4 and 4.5. The unprinted inputs were fitted to them, so this is no independent proof."""

import pytest

from app.examples.catalogue import load_example
from engine.decision import simulate
from engine.study import differences, read_study
from tests.published.fitting.upper_fraser import AS_PRINTED, PRINTED


@pytest.fixture(scope="module")
def results():
    return simulate(read_study(AS_PRINTED.read_bytes()))


@pytest.mark.parametrize("regulation", PRINTED["satisfaction"])
def test_tables_4_4_and_4_5_expected_satisfaction_and_risk(results, regulation):
    for metric, tolerance in (("satisfaction", 0.05), ("p_spr_below", 0.10)):
        assert results.figure(metric, regulation).value == pytest.approx(
            PRINTED[metric][regulation][-1], abs=tolerance
        )


def test_the_example_differs_from_the_study_as_printed_only_in_its_size_limit():
    found = differences(read_study(AS_PRINTED.read_bytes()), load_example("upper-fraser"))
    modelled = [
        one for one in found if one.path.startswith(("fishery", "regulations", "hypotheses", "projection"))
    ]
    assert [one.path for one in modelled] == ["regulations.one-over-50", "regulations.one-over-50-closure"]
    assert all(one.before.replace("over 5 cm", "over 50 cm") == one.after for one in modelled)
