import json

import openpyxl
import pytest

from app.examples.catalogue import load_example
from app.services import jobs, runs
from engine.study import read_study

pytestmark = pytest.mark.parametrize("database_url", [None])


@pytest.fixture
def headwater(cli, settings):
    return lambda *arguments: cli(*arguments, "--data-dir", settings.data_dir)


def test_a_study_goes_in_and_comes_out(headwater):
    study_id = headwater("studies", "import", "upper-fraser").stdout.strip()
    assert study_id in headwater("studies", "list").stdout
    assert read_study(headwater("studies", "export", study_id).stdout) == load_example("upper-fraser")
    assert headwater("studies", "export", "nothing").exit_code == 2


def test_runs_are_listed_compared_and_repeated(headwater, cli, ctx, tmp_path):
    ids = [runs.start(ctx, load_example("quirk-creek"), replicates=2, seed=seed).id for seed in (8, 9)]
    for run_id in ids:
        jobs.wait(ctx, run_id)
    assert [run["id"] for run in json.loads(headwater("runs", "list", "--json").stdout)] == ids[::-1]
    assert headwater("runs", "compare", *ids).stdout.split()[3:] == ["projection.seed", "8", "9"]

    frozen = tmp_path / "run.toml"
    frozen.write_bytes(headwater("runs", "export", ids[0], "--format=toml").stdout_bytes)
    assert "projection.replicates" in cli("studies", "compare", "quirk-creek", frozen).stdout
    for name in ("again.csv", "again.xlsx"):
        cli("simulate", frozen, "--workers=1", "--output", tmp_path / name)
    assert (tmp_path / "again.csv").read_bytes() == headwater("runs", "export", ids[0]).stdout_bytes
    assert "Regulations" in openpyxl.load_workbook(tmp_path / "again.xlsx").sheetnames
