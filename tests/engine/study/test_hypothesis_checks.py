import pytest

from engine.errors import InputError
from engine.study import hypothesis_checks, set_values
from tests.support.studies import TROUT, pond

STOCK_AGE_5 = [{"kind": "stocking", "population": "trout", "fish": 10, "age": 5}]


def believing(values):
    return pond({"hypotheses": [{"name": "guess", "values": values}]})


def test_an_edit_to_a_rule_does_not_check_a_hypothesis_of_parameters_again(monkeypatch):
    study = believing({f"{TROUT}.angling.hooking_mortality": 0.123})
    monkeypatch.setattr(hypothesis_checks, "under_hypothesis", None)
    assert set_values(study, {"regulations.current.rules": STOCK_AGE_5}).regulations[0].rules[0].age == 5


def test_a_hypothesis_of_anything_else_is_checked_against_the_new_rule():
    study = believing({f"{TROUT}.last_age": 4})
    with pytest.raises(InputError, match="Age 5 of trout is not modelled"):
        set_values(study, {"regulations.current.rules": STOCK_AGE_5})


def test_a_hypothesis_that_passed_is_checked_again_when_the_fishery_changes():
    study = believing({f"{TROUT}.survival.yearly.value": 0.8})
    narrow = {"value": 0.6, "distribution": "uniform", "lower": 0.5, "upper": 0.7}
    with pytest.raises(InputError, match="outside its own lowest and highest"):
        set_values(study, {f"{TROUT}.survival.yearly": narrow})
