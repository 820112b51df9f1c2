import csv
import io
import json
import tomllib

import openpyxl
import pytest

from app.examples.catalogue import example_text, load_example
from app.services import jobs, previews, runs, studies
from engine.decision import simulate
from engine.study import describe_regulation, rename, set_values, study_data

QUIRK = set_values(load_example("quirk-creek"), {"projection.replicates": 4, "projection.years": 3})


@pytest.fixture
def api(client):
    client.base_url = client.base_url.join("/api/v1")
    return client


@pytest.fixture
def finished(api, ctx):
    def run(**body):
        answer = api.post("runs", json=body)
        assert answer.status_code == 202, answer.text
        assert jobs.wait(ctx, answer.json()["id"]).status == "done"
        return answer.json()["id"]

    return run


def test_a_run_gives_the_engines_results_however_the_study_is_sent(api, finished):
    expected = simulate(load_example("quirk-creek"), 3, 7).to_json()
    stored = api.post("examples/quirk-creek/studies").json()
    text = example_text("quirk-creek")
    for study in (
        {"example": "quirk-creek"},
        {"study_id": stored["id"]},
        {"study": stored["study"]},
        {"study": text},
        tomllib.loads(text),
    ):
        run_id = finished(**study, replicates=3, seed=7)
        assert api.get(f"runs/{run_id}/results").json() == expected


def test_a_run_is_frozen_and_its_export_repeats_it(api, ctx, finished, cli, tmp_path):
    stored = studies.create(ctx, QUIRK)
    run_id = finished(study_id=stored.id, replicates=5, seed=99)
    studies.edit(ctx, stored.id, {"projection.years": 9})
    studies.delete(ctx, stored.id)
    (tmp_path / "run.toml").write_bytes(api.get(f"runs/{run_id}/export?format=toml").content)
    repeated = json.loads(cli("simulate", tmp_path / "run.toml", "--json", "--workers=1").stdout)
    assert repeated == api.get(f"runs/{run_id}/results").json()
    assert (repeated["seed"], repeated["replicates"], repeated["series"][-1]["year"]) == (99, 5, 3)


def test_a_comparison_lists_just_the_inputs_that_differ(api, finished):
    path = "fishery.populations.bull.growth.linf_mm"
    ids = [
        finished(study=study_data(QUIRK)),
        finished(study=study_data(QUIRK), seed=2),
        finished(study=study_data(set_values(QUIRK, {path: 400}))),
    ]
    compared = api.get("runs/compare", params={"run_id": ids}).json()
    assert [[change["path"] for change in one["differences"]] for one in compared] == [
        [],
        ["projection.seed"],
        [path],
    ]
    assert compared[2]["differences"][0]["after"] == "400 mm"
    assert compared[2]["summary"] == api.get(f"runs/{ids[2]}/results").json()["summary"]


def test_downloads_hold_the_figures_and_the_regulations_as_text(api, ctx, finished):
    study = rename(QUIRK, "regulations", "suppression", "=1+1")
    words = describe_regulation(study.regulation("=1+1"), study.fishery)
    run_id = finished(study=study_data(study), name='"; --')
    results = api.get(f"runs/{run_id}/results").json()
    for form, part, column in (("csv", "summary", "value"), ("series-csv", "series", "mean")):
        text = api.get(f"runs/{run_id}/export?format={form}").content.decode("utf-8-sig")
        rows = list(csv.DictReader(io.StringIO(text)))
        assert [float(row[column]) if row[column] else None for row in rows] == [
            row[column] for row in results[part]
        ]
        assert (rows[-1]["regulation"], rows[-1]["rules"]) == ("'=1+1", words)
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"runs/{run_id}/export?format=xlsx").content))
    assert [(cell.value, cell.data_type) for cell in book["Regulations"][3][:2]] == [
        ("=1+1", "s"),
        (words, "s"),
    ]
    assert book["Summary"]["F2"].value == pytest.approx(results["summary"][0]["value"], rel=1e-14)
    assert book["Series"].max_row == len(results["series"]) + 1


def test_the_list_is_paged_newest_first_and_delete_can_be_undone(api, ctx):
    ctx.jobs.stop()
    stored = studies.create(ctx, QUIRK)
    ids = [runs.start(ctx, stored.id if number % 2 else QUIRK).id for number in range(5)][::-1]

    def listed(query=""):
        answer = api.get(f"runs?{query}")
        return [run["id"] for run in answer.json()], int(answer.headers["X-Total-Count"])

    assert listed("limit=2&offset=2") == (ids[2:4], 5)
    assert listed(f"study_id={stored.id}") == (ids[1::2], 2)
    api.delete(f"runs/{ids[0]}")
    assert listed() == (ids[1:], 4)
    assert api.post(f"runs/{ids[0]}/restore").json()["status"] == "cancelled"
    assert listed() == (ids, 5)
    assert api.get(f"runs/{ids[0]}/results").status_code == 409


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"example": "quirk"}, "quirk-creek"),
        ({"example": "quirk-creek", "replicate": 5}, "replicate:"),
        ({"example": "quirk-creek", "replicates": 0}, "replicates"),
        ({"example": "quirk-creek", "seed": -1}, "seed"),
        ({"example": "quirk-creek", "study_id": "x"}, "which study"),
        ({"study": {"format": 2}}, "newer Headwater"),
    ],
)
@pytest.mark.parametrize("database_url", [None])
def test_a_bad_request_is_refused_and_stores_nothing(api, body, words):
    answer = api.post("runs", json=body)
    assert answer.status_code == 422 and words in answer.json()["detail"]
    assert api.get("runs").json() == []


def test_a_preview_answers_while_the_workers_are_held(api, ctx, gate):
    held = jobs.submit(ctx, "squares", [gate.task()])
    answer = api.post("previews", json={"study": study_data(QUIRK), "replicates": 6})
    assert answer.json() == simulate(QUIRK, 6).to_json()
    assert not jobs.get(ctx, held).finished


@pytest.mark.parametrize("database_url", [None])
def test_a_large_preview_says_that_it_has_fewer_replicates(ctx, monkeypatch):
    monkeypatch.setattr(previews, "MOST_CELL_UPDATES", previews.cell_updates(QUIRK, 3))
    assert previews.preview(ctx, QUIRK).replicates == 3


def test_a_study_through_its_routes(api):
    study = api.post("studies/import", files={"file": ("a.toml", example_text("quirk-creek"))}).json()
    address = f"studies/{study['id']}"
    assert api.patch(address, json={"values": {"name": "Été"}, "revision": 1}).json()["revision"] == 2
    assert api.put(address, json={"study": study["study"], "revision": 1}).status_code == 409
    refused = api.patch(address, json={"values": {"projection.yeers": 5}})
    assert refused.status_code == 422 and "years" in refused.json()["problems"][0]["mend"]
    exported = api.get(f"{address}/export")
    assert tomllib.loads(exported.text)["name"] == "Été"
    assert "%C3%89t%C3%A9.toml" in exported.headers["Content-Disposition"]
    assert (api.delete(address).status_code, api.get(address).status_code) == (204, 404)


@pytest.mark.parametrize("database_url", [None])
def test_a_template_gives_the_same_study_by_api_and_by_command(api, cli):
    answers = {
        "name": "Long Lake",
        "surface_ha": 300,
        "effort_hours": 3000,
        "catch_rate": 0.3,
        "bag_limit": 4,
    }
    assert (
        "walleye" in [one["template"] for one in api.get("templates").json()]
        and "walleye" in cli("templates").stdout
    )
    stored = api.post("templates/walleye/studies", json=answers).json()
    options = [f"--{key.replace('_', '-')}={value}" for key, value in answers.items()]
    assert tomllib.loads(cli("templates", "walleye", *options).stdout) == stored["study"]
    assert stored["study"]["regulations"][0]["rules"][0]["limit"] == 4
    refused = api.post("templates/walleye/studies", json=answers | {"bag_limit": 0, "min_mm": 300})
    assert refused.json()["detail"].startswith("bag_limit: Catch-and-release needs no length limit.")


def test_a_run_is_renamed_and_a_deleted_one_is_found_again(api):
    run = api.post(
        "runs", json={"example": "quirk-creek", "replicates": 2, "name": " For\nthe board "}
    ).json()
    assert run["name"] == "For the board"
    address = f"runs/{run['id']}"
    assert api.patch(address, json={"name": "Final"}).json()["name"] == "Final"
    assert api.patch(address, json={"name": " "}).status_code == 422
    api.delete(address)
    assert [[one["name"] for one in api.get(f"runs?deleted={flag}").json()] for flag in (0, 1)] == [
        [],
        ["Final"],
    ]
