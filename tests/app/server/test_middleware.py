import asyncio
import gzip
import http.client
import mimetypes
import re
import sys
import threading
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from app.examples.catalogue import load_example
from app.services import account, users
from engine.study import set_values, study_data
from tests.support.accounts import bearer

MEGABYTE = 2**20


def begin_post(server, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=60)
    connection.putrequest("POST", path)
    for name, value in headers.items():
        connection.putheader(name.replace("_", "-"), value)
    connection.endheaders()
    return connection


@pytest.mark.parametrize(
    ("path", "content_type", "limit"),
    [
        ("/api/v1/studies", "application/json", b"4 MB"),
        ("/api/v1/studies/import", "multipart/form-data; boundary=x", b"150 MB"),
        ("/api/v1/studies", "multipart/form-data; boundary=x", b"4 MB"),
        ("/login", "multipart/form-data; boundary=x", b"4 MB"),
        ("/_dash-update-component", "application/json", b"150 MB"),
    ],
)
def test_a_body_declared_too_long_is_refused_before_it_is_sent(server, path, content_type, limit):
    answer = begin_post(server, path, Content_Length=10**12, Content_Type=content_type).getresponse()
    assert answer.status == 413 and limit in answer.read()


def test_a_body_of_no_declared_length_is_refused_before_its_end(server):
    connection = begin_post(server, "/api/v1/studies", Transfer_Encoding="chunked")
    for _ in range(5):
        connection.send(b"%x\r\n%b\r\n" % (MEGABYTE, b" " * MEGABYTE))
    assert connection.getresponse().status == 413


@pytest.mark.parametrize(("name", "start", "refused"), [("value", "", True), ("contents", "data:", False)])
def test_a_callback_may_be_large_only_if_it_carries_a_file(server, name, start, refused):
    body = {
        "output": "none.children",
        "inputs": [{"id": "a", "property": name, "value": start + "A" * 5 * MEGABYTE}],
    }
    answer = httpx.post(f"{server.url}/_dash-update-component", json=body, timeout=60)
    assert (answer.status_code == 413, "4 MB" in answer.text) == (refused, refused)


def test_a_compressed_body_is_not_unpacked_past_the_limit(server):
    headers = {"Content-Type": "application/json", "Content-Encoding": "gzip"}
    answer = httpx.post(f"{server.url}/_dash-update-component", content=gzip.compress(b"{}"), headers=headers)
    assert answer.status_code == 400 and "compressed" in answer.text


@pytest.mark.parametrize("database_url", [None])
@pytest.mark.parametrize(("role", "status"), [("viewer", 413), ("biologist", 422)])
def test_only_those_who_may_upload_may_send_a_large_file(ctx, guarded, role, status):
    token = account.add_token(ctx, "tests", 1, users.add(ctx, role, role).user.id).secret
    request = {"files": {"file": b"1" * 5 * MEGABYTE}, "data": {"choices": "not JSON"}}
    assert guarded().post("/api/v1/surveys", **request, headers=bearer(token)).status_code == status


@pytest.mark.parametrize("database_url", [None])
def test_slow_callbacks_leave_threads_for_others(client):
    together = threading.Barrier(36, timeout=20)  # More than asyncio would ever start.

    async def all_at_once():
        await asyncio.gather(*(asyncio.to_thread(together.wait) for _ in range(together.parties)))

    client.portal.call(all_at_once)


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_each_limit_refuses_under_a_memory_cap(start_server):
    server = start_server(max_queued_jobs=2, workers=1)
    run = {"example": "upper-fraser", "replicates": 100_000}
    assert [server.api.post("/runs", json=run).status_code for _ in range(2)] == [202, 202]
    process = psutil.Process(server.process.pid)
    process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + 400 * MEGABYTE,) * 2)

    assert server.api.post("/runs", json=run).status_code == 429
    endless = (b" " * MEGABYTE for _ in range(600))
    assert server.api.post("/studies", content=endless).status_code == 413
    long = set_values(
        load_example("upper-fraser"), {"projection.years": 100, "projection.burn_in_years": 500}
    )
    for path in ("/runs", "/previews"):
        answer = server.api.post(path, json={"study": study_data(long), "replicates": 1_000_000})
        assert answer.status_code == 422 and "too large" in answer.text
    assert server.api.get("/health").status_code == 200


def test_the_log_has_the_request_id_and_nothing_from_the_address_or_headers(server):
    answer = server.api.get("/jobs/sesame?key=sesame", headers={"Cookie": "a=sesame"})
    line = server.wait_for(f"request={answer.headers['X-Request-ID']} .*")[0]
    assert re.search(r"GET \S*/jobs/\{job_id\} 404", line)
    assert "sesame" not in server.log


@pytest.mark.parametrize("database_url", [None])
def test_scripts_are_served_as_scripts_whatever_the_system_calls_them(guarded):
    mimetypes.add_type("text/plain", ".js")
    assert guarded().get("/static/light/ballot.js").headers["content-type"].startswith("text/javascript")
