"""200 runs from 20 clients on a real server, while others load pages and ask for status.

python -m benchmarks.load [sqlite] [postgres]. With Postgres, two web processes share the database.
"""

import re
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import httpx

from app.examples.catalogue import load_example
from engine.decision import simulate
from tests.support.pages import draw_page
from tests.support.postgres import Postgres
from tests.support.servers import Server

CLIENTS, RUNS_EACH, REPLICATES = 20, 10, 200
POLL_SECONDS = 0.5


def timed(request: Callable[[], httpx.Response], times: list[float]) -> httpx.Response:
    started = time.perf_counter()
    answer = request().raise_for_status()
    times.append(time.perf_counter() - started)
    return answer


def p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def client(api: httpx.Client, number: int, times: dict[str, list[float]]) -> list[str]:
    """Sends its runs back to back, then follows each to its end. Returns their ids."""
    ids = []
    for seed in range(number * RUNS_EACH, (number + 1) * RUNS_EACH):
        body = {"example": "quirk-creek", "replicates": REPLICATES, "seed": seed}
        ids.append(timed(lambda body=body: api.post("/runs", json=body), times["submit"]).json()["id"])
    for run_id in ids:
        while (
            status := timed(lambda id=run_id: api.get(f"/runs/{id}"), times["status"]).json()["status"]
        ) != "done":
            assert status in ("queued", "running"), status
            time.sleep(POLL_SECONDS)
    return ids


def visit_pages(server: Server, times: list[float]) -> None:
    """The page's HTML, and the callback that draws it."""
    for path in ("/studies", "/runs"):
        timed(lambda path=path: server.api.get(server.url + path), times)
        timed(
            lambda path=path: draw_page(server, path),
            times,
        )


def measure(servers: list[Server]) -> None:
    quiet: dict[str, list[float]] = {"submit": [], "status": [], "page": []}
    busy: dict[str, list[float]] = {name: [] for name in quiet}
    for server in servers:
        visit_pages(server, [])
        warm_up = client(server.api, CLIENTS, {"submit": quiet["submit"], "status": []})
    for _ in range(20):
        visit_pages(servers[0], quiet["page"])
        timed(lambda: servers[0].api.get(f"/runs/{warm_up[0]}"), quiet["status"])
    started = time.perf_counter()
    for seed in range(5):
        simulate(load_example("quirk-creek"), REPLICATES, seed)
    alone = (time.perf_counter() - started) / 5 * CLIENTS * RUNS_EACH

    ended = threading.Event()

    def browse() -> None:
        while not ended.wait(POLL_SECONDS):
            visit_pages(servers[0], busy["page"])

    started = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS + 1) as threads:
        browsing = threads.submit(browse)
        try:
            batches = list(
                threads.map(lambda n: client(servers[n % len(servers)].api, n, busy), range(CLIENTS))
            )
        finally:
            ended.set()
        browsing.result()
    seconds = time.perf_counter() - started

    ids = [run_id for batch in batches for run_id in batch]
    starts = Counter(re.findall(r"job=(\w+) \S+ run started", "".join(server.log for server in servers)))
    assert [starts[run_id] for run_id in ids] == [1] * CLIENTS * RUNS_EACH, "a run was started twice"
    print(f"  {len(ids)} runs, none twice, in {seconds:.1f} s: {seconds / alone:.2f} x one bare core")
    for name, times in busy.items():
        ratio, target = p95(times) / p95(quiet[name]), "" if name == "submit" else " (target 300 ms)"
        print(f"  {name:6} p95 {1000 * p95(times):4.0f} ms{target}: {ratio:.1f} x one client, n={len(times)}")


def main(databases: list[str]) -> None:
    for database in databases:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            if database == "postgres":
                print("Postgres, two web processes with one worker each")
                url = stack.enter_context(Postgres(durable=True)).new_database()
                measure([stack.enter_context(Server(folder, database_url=url)) for _ in range(2)])
            else:
                print("SQLite, one web process with two workers")
                measure([stack.enter_context(Server(folder, workers=2))])


if __name__ == "__main__":
    main(sys.argv[1:] or ["sqlite", "postgres"])
