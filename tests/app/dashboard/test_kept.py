import pytest

from app.dashboard.kept import Kept, as_kept
from app.dashboard.page import Visit


def kept(text):
    return Kept(Visit((), {"kept": text}, None, "metric"))


def test_entries_come_back_and_unknown_fields_are_dropped():
    found = kept(as_kept({"groups": ["a"], "form": {"limit": 1, "gone": 2}}))
    assert (found.get("groups", []), found.form("form", {"limit": None})) == (["a"], {"limit": 1})


@pytest.mark.parametrize("text", ["{", "[1]", "[" * 5000, '{"groups": 3}', '{"groups": [{}]}'])
def test_a_damaged_address_gives_the_defaults(text):
    assert kept(text).get("groups", ["usual"]) == ["usual"]
