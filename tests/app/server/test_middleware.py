import http.client
import re
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from app.examples.catalogue import load_example
from engine.study import set_values, study_data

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
