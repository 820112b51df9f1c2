import json

import pytest

from tests.support.keep_version import VERSIONS
from tests.support.public_names import broken_calls, public_names


@pytest.mark.parametrize("version", sorted(folder.name for folder in VERSIONS.iterdir()))
def test_a_program_written_for_a_release_finds_its_names_and_arguments(version):
    released, today = json.loads((VERSIONS / version / "python.json").read_text()), public_names()
    assert released["engine.decision.simulate"][0] == "study"
    assert not released.keys() - today.keys()
    faults = {name: broken_calls(calls, today[name] or []) for name, calls in released.items() if calls}
    assert not {name: found for name, found in faults.items() if found}


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        (["study", "seed=", "mapper=", "*cross=", "*new="], []),
        (["study=", "seed=", "cross="], []),
        (["study", "seed="], ["lost cross"]),
        (["study", "seed", "*cross="], ["now requires seed"]),
        (["study", "*seed=", "*cross="], ["changed the order"]),
        (["study", "mapper=", "seed=", "*cross="], ["changed the order"]),
    ],
)
def test_only_additions_keep_old_calls_working(now, faults):
    assert broken_calls(["study", "seed=", "*cross="], now) == faults
