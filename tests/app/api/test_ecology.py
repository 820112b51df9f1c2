import json

import pytest

from app.errors import Forbidden
from app.examples.ecology_surveys import EXAMPLES, FOLDER
from app.intake.reader import read
from app.services import ecology, ecology_examples, jobs
from engine.ecology import questions
from engine.estimators import methods

ROOT = "/api/v1/ecology"
sqlite_only = pytest.mark.parametrize("database_url", [None])


@sqlite_only
def test_a_quick_model_answers_at_once(client):
    listed = {model["name"]: model for model in client.get(f"{ROOT}/models").json()}
    assert listed["cycles"]["options"]["properties"]["fecundity"]["origin"] == "published"
    answer = client.post(f"{ROOT}/models/competitors", json={"options": {"effort": 0}}).json()
    assert answer["sentence"].startswith("The invaders win")


@sqlite_only
@pytest.mark.parametrize(
    ("path", "options", "status", "words"),
    [
        ("models/cycles", {"crowding": -1}, 422, "crowding"),
        ("models/cycles/jobs", {"crowdin": 1}, 422, "no option called"),
        ("models/regime-map", {}, 422, "as a job"),
        ("examples/growth", {}, 404, "no worked example"),
        ("examples/migration", {"outages": ["June"]}, 422, "not a date"),
    ],
)
def test_bad_requests_are_explained(client, path, options, status, words):
    answer = client.post(f"{ROOT}/{path}", json={"options": options})
    assert answer.status_code == status and words in answer.text


def test_a_map_is_a_job_and_the_same_inputs_share_it(client, ctx):
    def start(size):
        return client.post(f"{ROOT}/models/stability-map/jobs", json={"options": {"size": size}}).json()["id"]

    job = jobs.wait(ctx, start(6))
    assert (job.status, job.progress) == ("done", 1)
    assert len(client.get(f"/api/v1/jobs/{job.id}/results").json()["charts"][0]["layers"][0]["z"]) == 6
    assert start("6") == job.id != start(5)


@sqlite_only
def test_a_viewer_sees_a_map_that_a_biologist_started(as_role):
    viewer, options = as_role("viewer"), {"size": 5}
    with pytest.raises(Forbidden):
        ecology.start(viewer, "stability-map", options)
    job = jobs.wait(viewer, ecology.start(as_role("biologist"), "stability-map", options).id)
    assert ecology.existing_job(viewer, "stability-map", options).id == job.id
    assert "starts to cycle" in ecology.result(viewer, job.id).sentence


def test_every_ecological_method_has_a_worked_example():
    asked = (questions.CROWDING, questions.CYCLES, questions.TRIBUTARY, questions.HABITAT)
    assert {name for name, method in methods().items() if method.family in asked} == set(EXAMPLES)


@pytest.mark.parametrize("example", {e.file: e for e in EXAMPLES.values()}.values(), ids=lambda e: e.file)
def test_a_worked_survey_is_recognised_as_an_upload_with_no_question(example):
    reading = read((FOLDER / example.file).read_bytes(), example.file)
    assert reading.kind == example.kind
    assert len(reading.checked()) == len((FOLDER / example.file).read_text().splitlines()) - 1
    assert example.simulated == ("simulated" in example.file)


@sqlite_only
def test_every_worked_example_gives_a_sentence_and_a_picture_for_each_group(client):
    for method in EXAMPLES:
        answer = client.post(f"{ROOT}/examples/{method}", json={})
        assert answer.status_code == 200, answer.text
        for fit in json.loads(answer.text)["fits"]:
            assert fit["charts"] and not fit["failure"] and "unknown" not in fit["sentence"], method
            assert fit["sentence"].endswith("."), method
    assert client.get(f"{ROOT}/examples/taylor/file").text.startswith("site,year,count")


@sqlite_only
def test_an_example_study_is_contrasted(ctx):
    assert "fish caught in the river from" in ecology_examples.study_contrast(ctx, "spawn-creek").sentence
