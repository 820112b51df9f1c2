import json

import pandas as pd
import pytest

from app.cli.using import chosen_groups
from engine.errors import InputError
from engine.estimators import estimate


def test_a_mistyped_command_gets_a_suggestion(cli):
    refused = cli("simulat")
    assert refused.exit_code == 2 and "Did you mean 'simulate'?" in refused.stderr


def test_an_option_that_contradicts_itself_is_refused(cli):
    refused = cli("read", "-", "--unit", "length=cm", "--unit", "length=in")
    assert refused.exit_code == 2 and "both 'cm' and 'in'" in refused.stderr


def test_a_file_that_cannot_be_written_is_refused_before_the_work(cli, tmp_path):
    refused = cli("fit-history", "no study", "no file", "--output", tmp_path / "absent" / "fitted.toml")
    assert refused.exit_code == 2 and "folder that exists" in refused.stderr


@pytest.mark.parametrize(
    "command", ["examples", "methods", "decide", "ecology", "decide map", "methods growth"]
)
def test_a_listing_is_json_when_asked(cli, command):
    assert json.loads(cli(*command.split(), "--json").stdout)


def test_every_group_that_is_named_is_used():
    passes = pd.DataFrame({"site": [*"AABBCC"], "pass": [1, 2] * 3, "catch": [60, 20] * 3})
    result = estimate("carle-strub", passes, "passes")
    assert chosen_groups(result, ["site=a", "site=C"]) == [0, 2]
    with pytest.raises(InputError, match="No group"):
        chosen_groups(result, ["site=A", "site=D"])


def test_a_missing_answer_is_named_by_its_flag(cli):
    assert "--surface-ha: This is missing" in cli("templates", "walleye").stderr
