"""100 participants vote within 10 s on a real server that requires login, while Chromium shows the room.

python -m benchmarks.voting [sqlite] [postgres]. Each participant has a connection of their own, loads the
page and its files, votes, and revises. The screen's lag runs from sending a ballot to its count being drawn.
"""

import random
import ssl
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import httpx
import psutil

from tests.support.accounts import become_first_administrator
from tests.support.browser import Visitors, chromium
from tests.support.meetings import Phone
from tests.support.postgres import Postgres
from tests.support.servers import Server, eventually

PARTICIPANTS, SECONDS = 100, 10
FILES = ("/static/light/light.css", "/static/light/ballot.js", "/static/icons/headwater.svg")
NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # Loading them for each client would be the work.
WATCH = """() => {
    window.counts = [];
    const count = () => parseInt(document.querySelector(".hw-count")?.textContent);
    const watcher = new MutationObserver(() => counts.push([count(), Date.now() / 1000]));
    watcher.observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


def take_part(url: str, code: str, number: int, at: float) -> tuple[Phone, dict, float, float]:
    """Returns the phone, its last weights, when its ballot was sent and how long the answer took."""
    time.sleep(max(0, at - time.time()))
    chance = random.Random(number)
    phone = Phone(httpx.Client(base_url=url, timeout=60, verify=NO_CERTIFICATES), code)
    for path in (f"/m/{code}", *FILES):
        phone.http.get(path).raise_for_status()
    names = [objective["name"] for objective in phone.look().json()["objectives"]]
    times = []
    for _ in range(2):
        weights = {name: chance.randint(1, 100) for name in names}
        times.append(time.time())
        phone.send(f"Group {number % 5}", weights).raise_for_status()
    return phone, weights, times[0], times[1] - times[0]


def open_meeting(presenter) -> str:
    api = presenter.request
    run = api.post("/api/v1/runs", data={"example": "upper-fraser", "replicates": 200}).json()["id"]
    eventually(lambda: api.get(f"/api/v1/runs/{run}").json()["status"] == "done")
    return api.post("/api/v1/meetings", data={"run_ids": [run]}).json()["id"]


def measure(server: Server, visitors: Visitors) -> None:
    presenter = visitors(server.url, width=1920, height=1080)
    become_first_administrator(presenter, server)
    meeting = open_meeting(presenter)
    code = presenter.request.get(f"/api/v1/meetings/{meeting}/link").json()["code"]
    presenter.goto(f"/present/{meeting}")
    while not presenter.locator(".hw-count").is_visible():
        presenter.get_by_role("button", name="Next slide").click()
    presenter.evaluate(WATCH)

    def shown(count: int) -> float:
        presenter.wait_for_function(f"counts.some(([count]) => count >= {count})")
        return presenter.evaluate(f"counts.find(([count]) => count >= {count})[1]")

    alone, first = [], 5
    for number in range(first):
        *_, sent, answered = take_part(server.url, code, PARTICIPANTS + number, 0)
        alone.append((answered, shown(number + 1) - sent))
    process = psutil.Process(server.process.pid)
    idle = sum(process.cpu_times()[:2])
    start, chance = time.time() + 0.5, random.Random(0)
    arrivals = [start + chance.uniform(0, SECONDS - 1) for _ in range(PARTICIPANTS)]
    with ThreadPoolExecutor(PARTICIPANTS) as threads:
        cast = list(threads.map(lambda n: take_part(server.url, code, n, arrivals[n]), range(PARTICIPANTS)))

    busy = sum(process.cpu_times()[:2]) - idle
    sent = sorted(one[2] for one in cast)
    lag = max(shown(count) - moment for count, moment in enumerate(sent, start=first + 1))
    kept = sum((phone.look().json()["ballot"] or {}).get("weights") == weights for phone, weights, *_ in cast)
    counted = presenter.request.get(f"/api/v1/meetings/{meeting}").json()["ballots"] - first
    answer = statistics.quantiles([one[3] for one in cast], n=20)[-1]
    answer_alone, lag_alone = (statistics.median(column) for column in zip(*alone, strict=True))
    print(f"  {PARTICIPANTS} sent in {sent[-1] - sent[0]:.1f} s: {counted} counted, {kept} as revised")
    print(f"  screen, worst lag {lag:.2f} s (target 2 s): {lag / lag_alone:.1f} x a lone ballot's")
    print(f"  answer, p95 {1000 * answer:.0f} ms: {answer / answer_alone:.1f} x a lone ballot's")
    print(f"  server, {busy:.1f} CPU-seconds: {busy / SECONDS:.2f} x one core for {SECONDS} s")
    assert counted == kept == PARTICIPANTS, "a ballot was lost"


def main(databases: list[str]) -> None:
    for database in databases:
        with ExitStack() as stack:
            print(database)
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            url = (
                stack.enter_context(Postgres(durable=True)).new_database() if database == "postgres" else None
            )
            server = stack.enter_context(Server(folder, "--require-login", database_url=url))
            measure(server, stack.enter_context(Visitors(stack.enter_context(chromium()))))


if __name__ == "__main__":
    main(sys.argv[1:] or ["sqlite", "postgres"])
