"""Driving Chromium, for tests, benchmarks and screenshots."""

import re
import shutil
from contextlib import ExitStack, contextmanager

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 45_000
OUTSIDE = re.compile(r"^https?://(?!(127\.0\.0\.1|localhost)[:/])")
COUNT_CALLBACKS = """
    window.callbacksInFlight = 0;
    const send = window.fetch;
    window.fetch = (...request) => (callbacksInFlight++, send(...request).finally(() => callbacksInFlight--));
"""
QUIET = """async () => {
    for (let calm = 0; calm < 5; ) {
        await new Promise((resolve) => setTimeout(resolve, 50));
        const graphs = [...document.querySelectorAll(".dash-graph")];
        const undrawn = graphs.some((graph) => !graph.querySelector("svg"));
        calm = callbacksInFlight || undrawn ? 0 : calm + 1;
    }
}"""


@contextmanager
def chromium():
    """The Chromium on the PATH, or else Playwright's own."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=installed)
        yield browser
        browser.close()


class Visitors(ExitStack):
    """Opens separate browser sessions, and gathers what goes wrong in any of them."""

    def __init__(self, browser):
        super().__init__()
        self.browser, self.faults = browser, []

    def __call__(self, url, *, width=1440, height=900, dark=False, **options):
        context = self.browser.new_context(
            base_url=url,
            viewport={"width": width, "height": height},
            color_scheme="dark" if dark else "light",
            reduced_motion="reduce",
            **options,
        )
        self.callback(context.close)
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(COUNT_CALLBACKS)
        context.route(OUTSIDE, self._block)
        context.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        context.on("weberror", lambda fault: self.faults.append(str(fault.error)))
        return context.new_page()

    def _block(self, route):
        self.faults.append(f"outside request: {route.request.url}")
        route.abort()


def settle(page):
    """Waits until the page is drawn, no callback is under way and every chart is there."""
    page.locator("#page > *").wait_for()
    page.evaluate(QUIET)


def press(page, name):
    """Presses a button, once the page is still, and waits for what it sets off."""
    settle(page)
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def choose(page, label, option):
    """Picks an option of a drop-down list."""
    page.get_by_role("combobox", name=label, exact=True).click()
    page.get_by_role("listbox").get_by_role("option", name=option, exact=True).click()


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def saved(page):
    """Waits until the edits of a study are stored."""
    expect(page.locator("#study-state")).to_have_text("Saved")
    settle(page)


def assert_accessible(page):
    """No serious axe-core finding, and nothing that makes the page scroll sideways."""
    from axe_playwright_python.sync_playwright import Axe

    settle(page)
    serious = [
        f"{finding['id']}: {node['html'][:200]} {node['failureSummary']}"
        for finding in Axe().run(page).response["violations"]
        if finding["impact"] in ("serious", "critical")
        for node in finding["nodes"][:3]
    ]
    assert not serious, "\n".join(serious)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways"
