import csv

import pytest

from app.services import jobs, runs, studies
from tests.support.decisions import HARVEST, dilemma

pytestmark = pytest.mark.parametrize("database_url", [None])


def test_a_search_from_its_start_to_a_new_regulation(ctx, client):
    study_id = studies.create(ctx, dilemma({"objectives.Harvest.name": "=1+1"})).id
    started = client.post("/api/v1/decision-tools/search", json={"study_id": study_id, "replicates": 2})
    job = started.headers["Location"]
    assert (started.status_code, jobs.wait(ctx, started.json()["id"]).status) == (202, "done")
    found = client.get(f"{job}/results").json()
    assert (found["evaluated"], found["replicates"]) == (11, 2)

    head, *rows = csv.reader(client.get(f"{job}/frontier").content.decode("utf-8-sig").splitlines())
    assert not any(cell.startswith("=") for cell in head)
    assert [float(row[3]) for row in rows] == [point["objectives"]["=1+1"] for point in found["frontier"]]

    added = client.post(f"{job}/regulations", json={"position": 0, "name": "best"})
    assert (added.status_code, added.json()) == (201, {"name": "best"})
    ranking = client.get(f"/api/v1/studies/{study_id}/ranking").json()
    best = next(one for one in ranking["ranking"] if one["regulation"] == "best")
    assert best["objectives"]["Adults"]["value"] == pytest.approx(
        found["frontier"][0]["objectives"]["Adults"]
    )


def test_a_run_is_ranked_by_its_own_objectives_or_by_others(ctx, client):
    run = runs.start(ctx, dilemma())
    jobs.wait(ctx, run.id)
    own = client.get(f"/api/v1/runs/{run.id}/ranking").json()
    assert (len(own["chances"]), len(own["recovery"]), own["run_id"]) == (6, 3, run.id)
    other = client.post(f"/api/v1/runs/{run.id}/ranking", json={"objectives": [HARVEST]}).json()
    assert [one["regulation"] for one in other["ranking"]] == ["open", "slot", "current"]
    assert client.get(f"/api/v1/jobs/{run.id}/frontier").status_code == 404


@pytest.mark.parametrize(
    ("tool", "body", "words"),
    [
        ("tornadoes", {}, "Did you mean “tornado”"),
        ("map", {"options": {"x": "effort"}}, "same input"),
        ("search", {"replicates": 0}, "at least 1"),
    ],
)
def test_a_bad_request_says_why(client, tool, body, words):
    answer = client.post(f"/api/v1/decision-tools/{tool}", json={"example": "quirk-creek"} | body)
    assert answer.status_code == 422
    assert words in answer.text
