"""Checks that an installation serves and simulates: smoke.py HEADWATER SERVE-COMMAND..."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import Request, urlopen

STATIC = Path(__file__).resolve().parents[1] / "static"
RUN = {"example": "quirk-creek", "replicates": 20, "seed": 1}


def fetch(url: str, body: object = None) -> bytes:
    data = None if body is None else json.dumps(body).encode()
    with urlopen(Request(url, data, {"Content-Type": "application/json"}), timeout=60) as answer:
        return answer.read()


def check_server(url: str) -> object:
    assert b"Headwater" in fetch(url)
    assert b"/api/v1/runs" in fetch(f"{url}/api/v1/docs")
    for file in STATIC.rglob("*.*"):
        assert fetch(f"{url}/static/{file.relative_to(STATIC).as_posix()}") == file.read_bytes(), file
    assert len(json.loads(fetch(f"{url}/api/v1/studies"))) >= 2, "the examples are not loaded"
    run = f"{url}/api/v1/runs/{json.loads(fetch(f'{url}/api/v1/runs', RUN))['id']}"
    deadline = time.monotonic() + 120
    while json.loads(fetch(run))["status"] in ("queued", "running") and time.monotonic() < deadline:
        time.sleep(0.2)
    return json.loads(fetch(f"{run}/results"))["summary"]


def main(headwater: str, *serve: str) -> None:
    simulate = [
        Path(headwater).absolute(),
        "simulate",
        "quirk-creek",
        "--replicates=20",
        "--seed=1",
        "--json",
    ]
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(HEADWATER_DATA_DIR=folder, HEADWATER_PORT="0")
        summary = json.loads(subprocess.check_output(simulate, cwd=folder))["summary"]
        with subprocess.Popen(
            serve, cwd=folder, stdout=subprocess.PIPE, text=True, process_group=0
        ) as server:
            try:
                urls = (re.match(r"Headwater is at (\S+)", line) for line in server.stdout or ())
                assert summary and check_server(next(filter(None, urls))[1]) == summary
            finally:
                os.killpg(server.pid, signal.SIGINT)
    print(f"{' '.join(serve)}: serves and simulates")


if __name__ == "__main__":
    main(*sys.argv[1:])
