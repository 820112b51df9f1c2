import math
import re

import httpx
import pytest

from app.jobs import kinds
from app.services import jobs


def test_health_covers_the_database_and_the_executor(client, ctx):
    assert client.get("/api/v1/health").json()["status"] == "ok"
    ctx.jobs.stop()
    answer = client.get("/api/v1/health")
    assert (answer.status_code, answer.json()["executor"]) == (503, "The queue has stopped.")


def test_a_result_holds_null_for_nan(client, ctx, monkeypatch):
    monkeypatch.setitem(kinds.added, "roots", lambda numbers, mapper: [*mapper(math.sqrt, numbers), math.nan])
    job = jobs.wait(ctx, jobs.submit(ctx, "roots", [4, 9]))
    assert client.get(f"/api/v1/jobs/{job.id}").json()["progress"] == 1
    assert client.get(f"/api/v1/jobs/{job.id}/results").text == "[2.0,3.0,null]"


def test_text_that_postgres_cannot_hold_is_refused_on_both_databases(client):
    assert client.get("/api/v1/jobs/a%00b").status_code == 422


@pytest.mark.parametrize("path", ["/api", "/api/v1/nothing", "/api/v2/runs"])
def test_an_unknown_api_path_is_a_json_404_not_a_page(server, path):
    answer = httpx.get(server.url + path)
    assert answer.status_code == 404
    assert "/api/v1/docs" in answer.json()["detail"]


def test_the_reference_page_loads_nothing(server):
    page = httpx.get(f"{server.url}/api/v1/docs").text
    assert "/api/v1/jobs/{job_id}/cancel" in page
    assert not re.search(r"<script|src=|href=\"(http|//)", page)


@pytest.mark.parametrize(
    "value", ['"\\ud800"', "NaN", "1e999", "9" * 30, "[" * 300 + "]" * 300, "[" * 100_000], ids=len
)
@pytest.mark.parametrize("database_url", [None])
def test_json_that_cannot_be_stored_is_refused(client, value):
    study = client.post("/api/v1/examples/upper-fraser/studies").json()
    body = f'{{"values": {{"fishery.seasons.*.starts": {value}}}}}'
    headers = {"Content-Type": "application/json"}
    answer = client.patch(f"/api/v1/studies/{study['id']}", content=body, headers=headers)
    assert answer.status_code in (400, 422)
    assert "JSON cannot be used" in answer.text or "error parsing the body" in answer.text
