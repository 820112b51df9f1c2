"""How soon the page answers, in Chromium against a real server.

Each edit enters a value that the server has not seen, so no preview comes from its cache. The reference
is the same preview in this process, with no server or browser.
"""

import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page

from app.dashboard.results.views import VIEWS
from app.examples.catalogue import load_example
from engine.decision import preview
from engine.study import set_values
from engine.study.drafts import narrowed
from tests.support.browser import Visitors, chromium, settle
from tests.support.servers import HEADWATER, Server, environment, eventually

EDITS, STARTS = 15, 7
# Resolves to the milliseconds from the release of a control to the frame that shows the redrawn chart.
STOPWATCH = """() => {
    const plot = document.querySelector("#preview-chart .js-plotly-plot");
    window.redrawn = new Promise((resolve, reject) => {
        setTimeout(() => reject("the chart was not redrawn"), 60000);
        addEventListener("change", ({ timeStamp }) => {
            const stop = () => resolve(performance.now() - timeStamp);
            plot.once("plotly_afterplot", () => requestAnimationFrame(stop));
        }, { once: true, capture: true });
    });
}"""


@dataclass(frozen=True)
class Case:
    study: str
    regulation: str
    rule: int
    field: str
    label: str
    first: int
    stored_per_typed: int
    target_ms: int


CASES = (
    Case("quirk-creek", "suppression", 2, "hours", "Effort", 300, 1, 300),
    Case("upper-fraser", "one-over-50", 1, "min_mm", "Minimum length", 10, 10, 700),
)


def engine_ms(case: Case) -> float:
    path, times = f"regulations.{case.regulation}.rules.{case.rule}.{case.field}", []
    for typed in range(case.first, case.first + 6):
        study = set_values(load_example(case.study), {path: typed * case.stored_per_typed})
        started = time.perf_counter()
        preview(narrowed(study, case.regulation))
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


def edits_ms(page: Page, case: Case, first: int) -> float:
    page.goto(f"/regulations?study={case.study}&regulation={case.regulation}")
    rule = page.locator(".hw-card").nth(case.rule)
    rule.locator("summary").first.click()
    settle(page)
    assert "first 200 " in page.locator("#preview-status").inner_text()
    box, times = rule.get_by_label(case.label, exact=True), []
    for typed in range(first, first + EDITS):
        page.evaluate(STOPWATCH)
        box.fill(str(typed))
        page.keyboard.press("Enter")
        times.append(page.evaluate("window.redrawn"))
        settle(page)
    return statistics.median(times)


def largest_answer_kb(page: Page) -> float:
    """The largest callback answer, before compression, over every view of the larger example."""
    sizes = []
    page.on(
        "response",
        lambda answer: (
            "_dash-update" in answer.url and answer.status == 200 and sizes.append(len(answer.body()))
        ),
    )
    for view in VIEWS:
        page.goto(f"/regulations?study=upper-fraser&part=area&view={view}")
        settle(page)
    return max(sizes) / 1000


def start_up_ms(browser: Browser) -> tuple[float, float]:
    """To the list of studies and to the first chart, with no database yet and an open tab with no cache."""
    with tempfile.TemporaryDirectory() as folder, Visitors(browser) as visitors:
        page, started = visitors(None), time.perf_counter()

        def until(shown: str) -> float:
            page.wait_for_function(shown)  # It looks at every frame, where a locator waits ever longer.
            return 1000 * (time.perf_counter() - started)

        with Server(Path(folder), workers=None) as server:
            page.goto(server.url, wait_until="commit")
            usable = until("[...document.links].some((link) => link.textContent === 'Quirk Creek')")
            return usable, until("document.querySelector('.js-plotly-plot .trace')")


def report(what: str, value: float, unit: str, target: float, reference: float | None = None) -> None:
    ratio = f", {value / reference:.1f} x the engine's {reference:.0f} ms" if reference else ""
    print(
        f"{what:<44}{value:>7,.0f} {unit}  ({value / target:.2f} of the target of {target:,} {unit}{ratio})"
    )


def main() -> None:
    started = time.perf_counter()
    subprocess.run([*HEADWATER, "--help"], check=True, capture_output=True, env=environment())
    report("headwater --help", 1000 * (time.perf_counter() - started), "ms", 500)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser, Visitors(browser) as visitors:
        usable, charted = zip(*(start_up_ms(browser) for _ in range(STARTS)), strict=True)
        report("From serve to a usable page", statistics.median(usable), "ms", 4000)
        print(f"  single starts take {min(usable):,.0f} to {max(usable):,.0f} ms")
        print(f"  the first chart is drawn at {statistics.median(charted):,.0f} ms")
        with Server(Path(folder), workers=None) as server:
            page = visitors(server.url)
            for case in CASES:
                reference = engine_ms(case)
                report(
                    f"Edit to chart, {case.study}",
                    edits_ms(page, case, case.first),
                    "ms",
                    case.target_ms,
                    reference,
                )
                search = server.api.post("/decision-tools/search", json={"example": "upper-fraser"})
                job = f"/jobs/{search.raise_for_status().json()['id']}"
                eventually(lambda job=job: server.api.get(job).json()["progress"] > 0)
                busy = edits_ms(page, case, case.first + EDITS)
                assert server.api.get(job).json()["status"] == "running", "the search ended too soon"
                server.api.post(f"{job}/cancel")
                report("  the same during a search", busy, "ms", 2 * case.target_ms, reference)
            report("Largest answer to a page", largest_answer_kb(page), "kB", 500)


if __name__ == "__main__":
    main()
