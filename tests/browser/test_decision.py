import re

import httpx
import pytest
from playwright.sync_api import expect

from app.dashboard.pages.decision.tools import VERBS
from engine.study import study_data
from tests.support.browser import assert_accessible, choose, press, settle
from tests.support.decisions import NOISY, dilemma, hooking_hypotheses
from tests.support.studies import TROUT


@pytest.fixture
def stored(server):
    """`stored(values)` adds a small study, and gives its address on the page and a way to read it back."""

    def add(values=None):
        usual = {"hypotheses": hooking_hypotheses(0.05, 0.5), f"{TROUT}.growth.cv": 0.1}
        study = study_data(dilemma(NOISY | usual | (values or {})))
        study_id = httpx.post(f"{server.url}/api/v1/studies", json=study, timeout=60).json()["id"]
        api = f"{server.url}/api/v1/studies/{study_id}"
        return f"/decision?study={study_id}", lambda: httpx.get(api, timeout=60).json()["study"]

    return add


def enter(scope, label, text):
    scope.get_by_label(label, exact=True).fill(text)
    scope.get_by_label(label, exact=True).blur()


def card(page, name):
    found = page.locator(".hw-card", has=page.locator("summary", has_text=name))
    found.locator("> summary").click()
    return found


def test_objectives_change_the_ranking_and_a_full_run_replaces_the_preview(page, stored):
    address, read = stored({"objectives": []})
    page.goto(address)
    expect(page.get_by_text("Preview", exact=True)).to_be_visible()
    for table in ("Decision table", "Risk of overfishing, by population", "Years to recovery"):
        expect(page.get_by_role("group", name=table, exact=True)).to_contain_text("slot")
    settle(page)
    press(page, "Change the objectives")
    page.get_by_label("Objective", exact=True).select_option(label="Harvest")
    press(page, "Add objective")
    harvest = page.locator(".hw-card[open]")
    enter(harvest, "Weight", "50")
    lead = page.locator("#decision-standings .hw-lead")
    expect(lead).to_contain_text("“open” is the best choice")
    enter(card(page, "Risk of overfishing"), "At most", "1")
    expect(lead).to_contain_text("“current”")
    expect(page.get_by_role("group", name="Ranking")).to_contain_text("Misses the threshold")

    press(page, "Start a full run")
    expect(page.get_by_text("Full run", exact=True)).to_be_visible()
    assert [(one["weight"], one.get("threshold")) for one in read()["objectives"]] == [
        (1, 0.01),
        (1, None),
        (50, None),
    ]
    expect(page.locator(".hw-card summary").first).to_contain_text("at most 1%, weight 1")
    page.get_by_role("combobox", name="Show").click()
    page.get_by_role("listbox", name="Show").get_by_role("option", name="Adults", exact=True).click()
    expect(page).to_have_url(re.compile("metric=adults"))
    assert_accessible(page)


def test_levers_are_chosen_in_forms_and_a_dot_becomes_a_regulation(page, stored):
    address, read = stored()
    page.goto(f"{address}&tool=search")
    settle(page)
    enter(card(page, "Size"), "Minimum length", "0, 25, 35, 40")
    page.get_by_label("Lever", exact=True).select_option(label="Effort cap")
    press(page, "Add lever")
    expect(page.get_by_text("These levers make 108 combinations")).to_be_visible()
    press(page, "Search")
    expect(page.locator("#decision-outcome .hw-lead")).to_contain_text("on the frontier")
    assert read()["search"]["levers"][1]["vary"]["min_mm"] == [0, 250, 350, 400]
    assert_accessible(page)

    dots = page.locator("#decision-frontier .scatterlayer .trace").first.locator(".point")
    point = page.locator("#decision-point")
    dots.last.scroll_into_view_if_needed()
    dots.last.click(force=True)
    expect(point).not_to_contain_text("Number 1 on")
    words = point.locator("p").first.inner_text()
    press(page, "Make it a regulation")
    expect(page.get_by_text("It is now the regulation “found-1”")).to_be_visible()
    expect(point).to_contain_text("It is the regulation “found-1”")
    page.get_by_role("link", name="Ranking").click()
    page.get_by_text("The regulations in words").click()
    expect(page.get_by_role("group", name="Regulations", exact=True).get_by_role("cell").last).to_have_text(
        words.removesuffix(".")
    )


def test_a_search_says_when_it_is_too_large_or_finds_nothing(page, stored):
    address, _ = stored({"search": None, "objectives.Adults.threshold": 1e6})
    page.goto(f"{address}&tool=search")
    settle(page)
    press(page, "Change the levers")
    sizes = card(page, "Size limit")
    many = ", ".join(map(str, range(1, 150)))
    enter(sizes, "Minimum length", many)
    enter(sizes, "Maximum length", many)
    expect(page.locator("#decision-size")).to_contain_text("The levers make 532,824 combinations")
    enter(sizes, "Minimum length", "30")
    enter(sizes, "Maximum length", "")
    enter(page, "Replicates", "2")
    press(page, "Search")
    expect(page.locator("#decision-outcome .hw-lead")).to_contain_text("None of the 24 regulations meets")


def test_each_tool_runs_on_a_phone_and_its_result_is_there_after_a_reload(new_page, server, stored):
    address, _ = stored()
    page = new_page(server.url, width=390, dark=True)
    page.goto(address)
    lead = page.locator("#decision-outcome .hw-lead")
    for tab, tool, words in (
        ("Small steps", "steps", "one fish a day in place of none"),
        ("Map", "map", "Spawning potential runs from"),
        ("Most effort", "effort", "can sustain"),
        ("Per recruit", "per-recruit", "a recruit of trout yields"),
        ("Sensitivity", "tornado", "depends most on"),
        ("What to measure", "information", "choice"),
    ):
        page.get_by_role("link", name=tab, exact=True).click()
        press(page, VERBS[tool])
        expect(lead).to_contain_text(words)
        assert_accessible(page)
    page.reload()
    expect(lead).to_contain_text("choice")


def test_a_map_takes_its_ranges_in_the_units_of_its_inputs(page, stored):
    address, _ = stored()
    page.goto(f"{address}&tool=map")
    choose(page, "Across", "Hooking mortality")
    enter(page, "Hooking mortality to", "150")
    expect(page).to_have_url(re.compile(r"x_to%22%3A1\.5"))
    page.reload()
    expect(page.get_by_label("Hooking mortality to")).to_have_value("150")
    press(page, "Draw the map")
    expect(page.locator("#decision-outcome")).to_contain_text("Hooking mortality cannot be")
    enter(page, "Hooking mortality to", "40")
    press(page, "Draw the map")
    expect(page.locator("#decision-outcome .hw-lead")).to_contain_text(
        "at hooking mortality 40% and effort 2.25"
    )
    page.reload()
    expect(page.get_by_label("Hooking mortality to")).to_have_value("40")
