import json

import pytest

from engine.study import describe_regulation, read_study, write_study
from tests.support.decisions import dilemma


@pytest.fixture
def use(cli, tmp_path):
    file = tmp_path / "pond.toml"
    file.write_text(write_study(dilemma()), encoding="utf-8")
    return lambda command, *options: cli(*command.split(), file, "--workers", 1, *options)


def test_search_prints_the_frontier_in_booklet_words(use):
    found = json.loads(use("search", "--replicates", 2, "--json").stdout)
    assert (found["evaluated"], found["replicates"]) == (11, 2)
    assert "Catch-and-release" in [point["regulation"] for point in found["frontier"]]
    assert all(list(point["objectives"]) == ["Harvest", "Adults"] for point in found["frontier"])


def test_search_says_so_when_nothing_is_feasible(use):
    impossible = ("--set", "objectives.Adults.threshold=5000")
    assert (
        "None of the 11 regulations meets every threshold (adults at least 5,000 fish)"
        in use("search", *impossible).stdout
    )
    assert json.loads(use("search", *impossible, "--json").stdout)["frontier"] == []


def test_a_space_too_large_exits_with_its_size(use):
    lengths = f"{{min_mm={list(range(200))}, max_mm={list(range(200, 400))}, from_year={list(range(1, 9))}}}"
    refused = use("search", "--set", f"search.levers.Size.vary={lengths}")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "960,003 combinations" in refused.stderr


def test_rank_gives_a_verdict_and_null_for_an_error_from_one_replicate(use):
    found = json.loads(use("rank", "--set", "objectives.Adults.weight=0", "--json").stdout)
    assert "“open” is the best choice" in found["summary"]
    assert found["ranking"][0]["score"]["se"] is None


def test_decide_reads_lists_and_numbers_and_warns_of_a_failing_stock(use):
    options = ("--option", "regulations=open,slot", "--option", "limit=0.5", "--replicates", 1, "--json")
    failing = ("--set", "regulations.current.rules=[{kind='effort', hours=9000}]")
    done = use("decide effort", *options, *failing)
    assert [one["regulation"] for one in json.loads(done.stdout)["regulations"]] == ["open", "slot"]
    assert "cannot persist" in done.stderr


def test_decide_lists_its_tools_and_their_options(cli):
    assert "per-recruit" in cli("decide").stdout
    assert "x_from" in cli("decide", "map").stdout
    assert cli("decide", "mapp").exit_code == 2


def test_what_a_search_finds_is_adopted_into_a_study_file(use, tmp_path):
    file = tmp_path / "found.toml"
    found = json.loads(
        use("search", "--replicates", 2, "--json", "--adopt", 0, "--adopt", 1, "-o", file).stdout
    )
    study = read_study(file.read_bytes())
    words = [describe_regulation(one, study.fishery) for one in study.regulations]
    assert {point["regulation"] for point in found["frontier"][:2]} <= set(words)
    assert len(words) > len(dilemma().regulations)
    assert use("decide tornado", "--adopt", 0, "-o", file).exit_code == 2
