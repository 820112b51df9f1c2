import pytest
from playwright.sync_api import expect

from engine.study.rules import RULE_TITLES
from tests.support.accounts import bearer
from tests.support.browser import assert_accessible, choose, enter, saved, settle
from tests.support.served import ServedStudy


@pytest.fixture
def study(server):
    return ServedStudy(server)


def open_rule(page, study, words="Cutthroat trout: over 25 cm", regulation="current"):
    page.goto(f"/regulations?study={study.id}&regulation={regulation}")
    page.locator("summary", has_text=words).click()
    settle(page)
    return page.locator(".hw-card[open]").last


def test_an_edit_is_read_back_previewed_saved_and_undone(page, study):
    rule = open_rule(page, study, "656 hours of angling a year", "suppression")
    lead = page.locator("#preview-lead")
    expect(lead).to_contain_text("fewer adult bull trout")
    expect(page.locator("#preview-status")).to_contain_text("Preview")
    before = lead.inner_text()

    enter(rule.get_by_label("Effort", exact=True), "20")
    expect(rule.locator("summary").first).to_contain_text("20 hours of angling a year")
    expect(lead).to_contain_text("more adult")
    saved(page)
    assert study.rules("suppression")[2]["hours"] == 20

    page.get_by_role("button", name="Undo").click()
    expect(lead).to_have_text(before)
    assert study.rules("suppression")[2]["hours"] == 656


def test_a_crossed_slot_is_refused_and_no_edit_is_lost_on_reload(page, study):
    rule = open_rule(page, study)
    enter(rule.get_by_label("Maximum length"), "20")
    fault = page.get_by_role("alert")
    expect(fault).to_contain_text("Minimum length (current, rule 2)")
    expect(fault).to_contain_text("minimum (25 cm) is not below its maximum (20 cm)")
    expect(fault).to_contain_text("Lower the minimum or raise the maximum")
    expect(page.locator("#preview-status")).to_contain_text("Out of date")
    assert_accessible(page)
    assert "max_mm" not in study.rules("current")[1]

    page.reload()
    expect(rule.get_by_label("Minimum length")).to_have_attribute("aria-invalid", "true")
    expect(rule.get_by_label("Maximum length")).to_have_value("20")
    for _ in range(2):
        rule.get_by_label("Minimum length").press("ArrowDown")
    saved(page)
    assert study.rules("current")[1] | {"min_mm": 150, "max_mm": 200} == study.rules("current")[1]
    expect(fault).to_have_count(0)


def test_edits_made_without_a_connection_arrive_when_it_is_back(page, new_page, study):
    rule = open_rule(page, study)
    page.context.set_offline(True)
    enter(rule.get_by_label("Minimum length"), "30")
    enter(rule.get_by_label("Maximum length"), "45")
    expect(page.get_by_text("The connection is lost")).to_be_visible()
    page.context.set_offline(False)
    saved(page)
    expect(page.locator("summary", has_text="Cutthroat trout: 30-45 cm")).to_be_visible()
    assert (study.rules("current")[1]["min_mm"], study.rules("current")[1]["max_mm"]) == (300, 450)
    new_page.faults[:] = [fault for fault in new_page.faults if "ERR_INTERNET_DISCONNECTED" not in fault]


def test_another_persons_change_is_never_overwritten_silently(page, study):
    rule = open_rule(page, study)
    study.set({"regulations.current.rules.1.min_mm": 350, "projection.years": 12})
    enter(rule.get_by_label("Minimum length"), "30")
    expect(page.get_by_text("has changed this study since you opened it")).to_be_visible()
    assert study.rules("current")[1]["min_mm"] == 350

    page.get_by_role("button", name="Save mine over theirs").click()
    saved(page)
    assert study.rules("current")[1]["min_mm"] == 300
    assert study.data["projection"]["years"] == 12


def test_a_stale_preview_never_replaces_a_newer_one(page, study):
    rule = open_rule(page, study, "656 hours of angling a year", "suppression")
    held = []

    def hold_the_first(route):
        first = not held and "preview-lead" in route.request.post_data
        return held.append((route, route.fetch())) if first else route.continue_()

    page.route("**/_dash-update-component*", hold_the_first)
    enter(rule.get_by_label("Effort", exact=True), "3000")
    while not held:
        page.wait_for_timeout(50)
    enter(rule.get_by_label("Effort", exact=True), "20")
    expect(page.locator("#preview-lead")).to_contain_text("more adult")
    route, stale = held[0]
    assert "fewer adult" in stale.text()
    route.fulfill(response=stale)
    settle(page)
    expect(page.locator("#preview-lead")).to_contain_text("more adult")


def test_every_kind_of_rule_has_a_form_and_a_sentence(page, study):
    study.set({"regulations.suppression.rules": [{"kind": "bag", "limit": 2}], "projection.years": 2})
    page.goto(f"/regulations?study={study.id}&regulation=suppression")
    kinds = []
    for title in RULE_TITLES.values():
        settle(page)
        page.get_by_label("Kind of rule").select_option(label=title)
        saved(page)
        expect(page.locator(".hw-card > summary")).not_to_contain_text("unfinished")
        kinds += [rule["kind"] for rule in study.rules("suppression")]
    assert kinds == [model.model_fields["kind"].default for model in RULE_TITLES]


def test_dates_species_triggers_and_inches(page, study):
    study.set({"regulations.suppression.rules": [{"kind": "release"}], "projection.years": 2})
    page.goto(f"/regulations?study={study.id}&regulation=suppression")
    page.get_by_role("button", name="Imperial").click()
    settle(page)
    page.get_by_role("group", name="Species").get_by_text("bull trout").click()
    page.get_by_label("From: month").select_option(label="August")
    page.get_by_label("To: month").select_option(label="October")
    enter(page.get_by_label("To: day"), "15")
    page.get_by_text("Expert settings").click()
    page.get_by_role("button", name="Add trigger").click()
    page.get_by_label("Population surveyed").select_option(label="bull")
    page.get_by_label("What is counted").select_option(label="Redds")
    words = "Bull trout: catch-and-release 1 August to 15 October, when bull redds fall below 50"
    expect(page.locator("summary", has_text=words)).to_be_visible()

    page.get_by_role("button", name="Add rule").click()
    enter(page.get_by_label("Minimum length"), "20")
    expect(page.locator("summary", has_text="Over 20 in")).to_be_visible()
    assert study.rules("suppression")[1]["min_mm"] == 508


def test_each_view_is_restored_by_its_address_and_fits_a_dark_phone(new_page, server, study):
    name = '<b>x</b> =1+1 "; --'
    page = new_page(server.url, width=390, height=800, dark=True)
    page.goto(f"/regulations?study={study.id}")
    page.get_by_text("Rename or delete").click()
    enter(page.get_by_label("Name", exact=True), name)
    expect(page.locator(".legendtext").last).to_have_text(name)
    views = {
        "Lengths": "Lengths in the catch of year 20",
        "Deaths": "Died after release",
        "Trade-off": "The fish against the fishing",
        "Decision table": "hooking-2.5",
    }
    for view, words in views.items():
        page.get_by_text(view, exact=True).click()
        expect(page.get_by_text(words).first).to_be_visible()
        assert_accessible(page)
    choose(page, "Metric", "Harvest")
    settle(page)
    page.reload()
    expect(page.get_by_role("heading", name="Harvest (fish a year): bull")).to_be_visible()


def test_a_chart_has_its_table_and_downloads(page, study):
    page.goto(f"/regulations?study={study.id}&part=population:bull")
    settle(page)
    page.get_by_role("button", name="Table", exact=True).press("Enter")
    table = page.locator(".hw-chart-table")
    expect(table.locator("tbody tr")).to_have_count(21)
    expect(table.locator("th").last).to_have_text("suppression")
    for form, start in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        with page.expect_download() as download:
            page.get_by_label(f"Download as {form}").click()
        assert download.value.path().read_bytes().startswith(start)
    page.get_by_text("Trade-off", exact=True).click()
    heads = ["Series", "Angler satisfaction (fish a trip)", "Low", "High", "Adults (fish)", "Low", "High"]
    expect(table.locator("th")).to_have_text(heads)


def test_a_rule_is_added_and_set_with_the_keyboard_alone(page, study):
    study.set({"regulations.suppression.rules": [], "projection.years": 2})
    page.goto(f"/regulations?study={study.id}&regulation=suppression")
    settle(page)
    page.get_by_label("Rule", exact=True).focus()
    for key in ("ArrowDown", "Tab", "Enter"):
        page.keyboard.press(key)
    saved(page)
    expect(page.get_by_role("button", name="Add rule")).to_be_focused()

    bag = page.get_by_label("Bag limit", exact=True)
    for _ in range(20):
        page.keyboard.press("Shift+Tab")
        if bag.evaluate("box => box === document.activeElement"):
            break
    page.keyboard.press("ArrowUp")
    expect(page.get_by_text("2 a day in total").first).to_be_visible()
    page.keyboard.press("Shift+Tab")
    expect(page.get_by_role("tooltip")).to_have_text("Of the named species together.")


def test_a_viewer_tries_a_rule_that_is_never_stored(new_page, start_server, cli):
    server = start_server("--require-login", workers=0)
    cli("users", "add", "Viewer", "--role", "viewer", "--link", "--data-dir", server.data_dir)
    token = cli("tokens", "add", "Viewer", "--data-dir", server.data_dir).stdout.strip()
    page = new_page(server.url, extra_http_headers=bearer(token))
    page.goto("/regulations?study=quirk-creek")
    page.locator("summary", has_text="656 hours").click()
    enter(page.get_by_label("Effort", exact=True), "20")
    expect(page.locator("#preview-lead")).to_contain_text("more adult")
    expect(page.get_by_text("only a manager can save them")).to_be_visible()
    expect(page.get_by_role("button", name="Start a full run")).to_have_count(0)
    assert server.api.get("/studies/quirk-creek", headers=bearer(token)).json()["revision"] == 1


def test_a_date_is_picked_from_the_calendar_by_keyboard(page, study):
    closure = {"kind": "closure", "first_day": "12-20", "last_day": "01-10"}
    study.set({"regulations.suppression.rules": [closure], "projection.years": 2})
    page.goto(f"/regulations?study={study.id}&regulation=suppression")
    settle(page)
    opener = page.get_by_role("button", name="Closed to: calendar")
    opener.press("Enter")
    calendar = page.get_by_role("dialog")
    expect(calendar.get_by_role("button", name="10 January")).to_be_focused()
    expect(calendar.locator(".hw-within")).to_have_count(10)
    assert_accessible(page)
    calendar.get_by_role("button", name="Later month").press("Enter")
    expect(calendar.locator(".hw-days button")).to_have_count(28)
    for key in ("Tab", "ArrowDown", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    saved(page)
    assert study.rules("suppression")[0]["last_day"] == "02-09"
    expect(opener).to_be_focused()


def test_a_regulation_keeps_its_colour_when_an_earlier_one_is_deleted(page, study):
    study.set({"projection.years": 2})
    page.goto(f"/regulations?study={study.id}")
    page.get_by_role("button", name="New regulation").click()
    swatch = page.get_by_role("button", name="option 1").locator(".hw-swatch")
    expect(swatch).to_have_css("background-color", "rgb(213, 94, 0)")
    page.get_by_role("button", name="suppression").click()
    expect(page.locator("#preview-lead")).to_contain_text("“suppression”")
    settle(page)
    page.get_by_text("Rename or delete").click()
    page.get_by_role("button", name="Delete regulation").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("button", name="suppression")).to_have_count(0)
    page.get_by_role("button", name="option 1").click()
    expect(page.locator("#preview-lead")).to_contain_text("“option 1”")
    expect(swatch).to_have_css("background-color", "rgb(213, 94, 0)")
    expect(page.locator(".legendlines path").last).to_have_css("stroke", "rgb(213, 94, 0)")


def test_each_population_is_never_answered_with_their_total(page, study):
    study.set({"projection.years": 2})
    page.goto(f"/regulations?study={study.id}&view=deaths")
    titles = [f"Fish that people kill: {name}" for name in ("brook", "cutthroat", "bull")]
    expect(page.locator(".hw-chart-title")).to_have_text(titles)


def test_a_page_drawn_while_a_save_was_under_way_catches_up(page, study):
    study.set({"regulations.suppression.rules": [{"kind": "length", "min_mm": 300}], "projection.years": 2})
    page.goto(f"/regulations?study={study.id}&regulation=suppression")
    settle(page)
    held = []

    def hold_the_page(route):
        drawing = not held and "page.children" in route.request.post_data
        return held.append((route, route.fetch())) if drawing else route.continue_()

    page.route("**/_dash-update-component*", hold_the_page)
    page.get_by_role("button", name="Imperial").click()
    while not held:
        page.wait_for_timeout(50)
    enter(page.get_by_label("Minimum length"), "50.8")
    expect(page.locator("#study-state")).to_have_text("Saved")
    route, before_the_save = held[0]
    route.fulfill(response=before_the_save)
    expect(page.get_by_label("Minimum length")).to_have_value("20")
