import csv
import json

import numpy as np
import pytest

from engine.estimators import methods
from engine.study import get_value, read_study
from tests.support.simulated_surveys import aged_fish


@pytest.fixture
def file(tmp_path):
    def written(text, name="survey.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


PASSES = "Stream;Pass 1;Pass 2;Pass 3\nAlder;77;50;37\nBirch;90;80;200\n"


def test_json_has_the_public_shape_and_warnings_go_to_stderr(cli, file):
    run = cli("estimate", "carle-strub", file(PASSES), "--json")
    printed = json.loads(run.stdout)
    assert printed.keys() == {"estimates", "warnings"}
    assert printed["estimates"][0] == {
        "group": {"site": "Alder"},
        "parameter": "N",
        "value": 233,
        "se": pytest.approx(31.358, abs=1e-3),
        "lower": 193,
        "upper": 344,
    }
    assert printed["estimates"][2]["value"] is None
    assert "did not decline" in printed["warnings"][0]
    assert printed["warnings"][0] in run.stderr


def test_text_and_csv(cli, file):
    assert "1 of 2 groups" in cli("estimate", "carle-strub", file(PASSES)).stdout
    rows = list(csv.DictReader(cli("estimate", "carle-strub", file(PASSES), "--csv").stdout.splitlines()))
    assert (rows[0]["site"], float(rows[0]["value"]), rows[0]["unit"]) == ("Alder", 233, "fish")


def test_groups_carry_the_column_name_that_was_typed(cli, file):
    printed = json.loads(cli("estimate", "carle-strub", file(PASSES), "--by", "Stream", "--json").stdout)
    assert printed["estimates"][0]["group"] == {"Stream": "Alder"}


def test_worker_processes_give_the_same_answer(cli, file):
    arguments = ("estimate", "removal-ml", file(PASSES), "--option", "variant=whole-fish", "--json")
    assert cli(*arguments, "--workers", 2).stdout == cli(*arguments).stdout
    assert json.loads(cli(*arguments).stdout)["estimates"][0]["value"] == 238


def test_a_further_table(cli, file):
    counts = file(
        "date,time,anglers "
        "counted\n2010-02-01,10:00,2\n2010-02-02,11:00,4\n2010-02-06,10:00,10\n2010-02-07,15:00,14\n"
    )
    interviews = file("interview,anglers,hours,caught,kept\n1,1,4,2,1\n2,1,6,3,0\n", "interviews.csv")
    arguments = (
        "--kind",
        "angler_counts",
        "--option",
        "day_hours=10",
        "--table",
        f"interviews={interviews}",
        "--json",
    )
    printed = json.loads(cli("estimate", "creel-effort", counts, *arguments).stdout)
    assert [row["value"] for row in printed["estimates"]] == pytest.approx([1560, 780, 156])


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        (["carl-strub"], PASSES, "Did you mean “carle-strub”?"),
        (["carle-strub", "--option", "alpha=0"], PASSES, "alpha: This should be greater than 0"),
        (["carle-strub", "--by", "colour"], PASSES, "colour"),
        (["carle-strub", "--size-classes", "big"], PASSES, "not a list of lengths"),
        (["carle-strub"], "site,pass,catch\nA,1,12\nA,2,-5\nA,3,1\n", "row 3"),
        (["carle-strub"], "site,pass,catch\nA,1,12\nA,3,1\n", "Pass 2 is missing"),
        (["carle-strub"], "site,pass1,pass2,pass3\nA,12,,1\n", "Pass 2 is missing"),
        (["growth"], "species,length_mm\nBLTR,200\nBLTR,300\n", "needs age"),
    ],
)
def test_bad_input_exits_2_with_its_cause(cli, file, arguments, text, message):
    run = cli("estimate", arguments[0], file(text), *arguments[1:])
    assert (run.exit_code, run.stdout) == (2, "")
    assert message.lower() in run.stderr.lower()


def test_every_method_is_listed_and_has_help_with_its_assumptions(cli):
    listed = cli("methods").stdout
    for name, method in methods().items():
        assert name in listed
        assert method.assumptions[0].split()[0] in cli("estimate", name, "--help").stdout


def test_use_prints_a_study_that_holds_the_estimate_and_not_the_files_name(cli, file):
    fish = aged_fish(np.random.default_rng(1), 150, linf_mm=400, sites=2).round()
    survey = file(
        fish.assign(site=np.repeat(["Secret Creek", "Other"], 150)).to_csv(index=False), "secret.csv"
    )
    arguments = ("use", "growth", survey, "quirk-creek", "--population", "bull", "--by", "site")
    assert "takes one group" in cli(*arguments).stderr
    run = cli(*arguments, "--group", "site=secret creek")
    linf = get_value(read_study(run.stdout), "fishery.populations.bull.growth.linf_mm")
    assert linf.value == pytest.approx(400, rel=0.1)
    assert "SHA-256" in linf.source
    assert "339 mm" in run.stderr
    assert "secret" not in run.stdout.lower()
