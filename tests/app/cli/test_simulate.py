import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from app.examples.catalogue import example_names, load_example
from engine.decision import simulate
from engine.study import read_study, set_values
from tests.support.servers import HEADWATER, environment


def test_examples_are_listed_and_printed(cli):
    assert [line.split()[0] for line in cli("examples").stdout.splitlines()] == example_names()
    assert read_study(cli("examples", "upper-fraser").stdout) == load_example("upper-fraser")


def test_any_number_of_workers_gives_the_engines_results(cli):
    options = ("--replicates=1200", "--seed=3", "--set=projection.years=2", "--json")
    expected = simulate(set_values(load_example("quirk-creek"), {"projection.years": 2}), 1200, 3).to_json()
    for workers in (1, 2):
        assert json.loads(cli("simulate", "quirk-creek", f"--workers={workers}", *options).stdout) == expected


def test_the_table_has_the_rules_and_the_figures(cli):
    printed = cli("simulate", "quirk-creek", "--replicates=3", "--workers=1").stdout
    row = re.search(r"^Adults \(fish\) +brook +([\d,.]+) +([\d,.]+)$", printed, re.MULTILINE)
    results = simulate(load_example("quirk-creek"), 3)
    expected = [results.figure("adults", name, population="brook").value for name in results.regulations]
    assert [float(cell.replace(",", "")) for cell in row.groups()] == pytest.approx(expected, rel=0.01)
    assert "\nsuppression: " in printed


def test_a_value_that_the_hypotheses_replace_draws_a_warning(cli):
    change = "--set=fishery.populations.bull.angling.hooking_mortality=0.2"
    assert "no effect" in cli("simulate", "quirk-creek", "--replicates=1", "--workers=1", change).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["simulate", "quirk-creak"], "quirk-creek"),
        (["simulate", Path(__file__)], "not a TOML study"),
        (["simulate", Path(__file__).parent], "cannot be read"),
        (["simulate", "quirk-creek", "--set", "projection.yeers=3"], "years"),
        (["simulate", "quirk-creek", "--replicates", "0"], "replicates"),
        (["examples", "../secret"], "no example"),
    ],
)
def test_bad_input_exits_2_with_the_cause_on_stderr(cli, arguments, words):
    done = cli(*arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.parametrize(
    ("variable", "value"), [("HEADWATER_WORKERS", "many"), ("HEADWATER_DATABASE_URL", "mysql://a:sesame@b/c")]
)
def test_a_bad_setting_is_named_and_not_echoed(variable, value, tmp_path):
    variables = environment(port=0, data_dir=tmp_path) | {variable: value}
    done = subprocess.run([*HEADWATER, "serve"], env=variables, capture_output=True, text=True)
    assert done.returncode == 2 and variable in done.stderr and "sesame" not in done.stderr


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "app.cli", "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "simulate" in done.stdout and "click" in imported
    assert imported.isdisjoint({"numpy", "pandas", "pydantic", "sqlalchemy", "fastapi", "dash"})
