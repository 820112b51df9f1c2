"""The product as a manager walks it."""

import html
import json

from playwright.sync_api import expect

from tests.support.browser import assert_accessible, enter, saved, settle
from tests.support.served import ServedStudy

QUESTION = "Should our bull trout river allow one fish over 50 cm?"


def full_run(page):
    page.get_by_role("button", name="Start a full run").click()
    expect(page.locator("#run-status")).to_contain_text("Full run", timeout=180_000)
    return page.url.partition("/runs/")[2].partition("?")[0]


def test_a_manager_with_no_data_reaches_a_report_on_one_fish_over_50_cm(page):
    page.goto("/")
    page.get_by_role("link", name="Bull trout", exact=True).click()
    answers = {
        "Name of the water": "Our river",
        "Size of the water": "40",
        "Angling effort": "1,500",
        "Catch rate": "0.3",
    }
    for question, answer in (answers | {"Current bag limit": "0"}).items():
        page.get_by_label(question).fill(answer)
    page.get_by_role("button", name="Create the study").click()
    expect(page.get_by_role("alert")).to_contain_text("Angling effort: “1,500” is not a number")
    page.reload()
    assert_accessible(page)
    enter(page.get_by_label("Angling effort"), "1500")

    page.get_by_role("button", name="New regulation").click()
    page.get_by_label("Kind of rule").select_option(label="Bag limit")
    expect(page.locator("summary", has_text="1 a day")).to_be_visible()
    page.get_by_role("button", name="Add rule").click()
    enter(page.get_by_label("Minimum length"), "50")
    expect(page.locator("summary", has_text="Over 50 cm")).to_be_visible()
    expect(page.locator("#preview-lead")).to_contain_text("fewer adult bull trout")
    expect(page.get_by_role("note").filter(has_text="Keep in mind")).to_be_in_viewport()
    full_run(page)
    sentence = page.locator("#run-lead").inner_text()
    page.get_by_label("The question that it answers").fill(QUESTION)
    assert_accessible(page)

    with page.expect_download() as download:
        page.get_by_role("link", name="Report", exact=True).click()
    report = download.value.path().read_text(encoding="utf-8")
    assert f"<title>{QUESTION}" in report
    assert sentence in html.unescape(report)
    assert "1 a day, over 50 cm" in report


def test_a_month_later_a_run_is_found_explained_and_reproduced(page, server, cli, tmp_path):
    study = ServedStudy(server)
    study.set({"projection.replicates": 30, "projection.years": 5})
    page.goto(f"/regulations?study={study.id}")
    first = full_run(page)
    enter(page.get_by_label("Name of the run"), "For the spring meeting")
    expect(page.get_by_role("heading", name="For the spring meeting")).to_be_visible()
    page.get_by_role("link", name="Fishery", exact=True).click()
    enter(page.get_by_label("Length of old fish"), "320")
    saved(page)
    page.get_by_role("link", name="Regulations").click()
    second = full_run(page)
    before = page.get_by_role("link", name="Compare with the run before")
    expect(before).to_have_attribute("href", f"/runs/compare?runs={first}%2C{second}")

    page.get_by_role("link", name="Runs", exact=True).click()
    page.get_by_role("link", name="This study").click()
    expect(page.get_by_role("checkbox")).to_have_count(2)
    assert_accessible(page)
    for tick in page.get_by_role("checkbox").all():
        tick.check()
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_text("Run B differs from Run A in 1 input.")).to_be_visible()
    expect(page.get_by_role("row", name="Length of old fish (brook) 297 mm 320 mm")).to_be_visible()
    expect(page.get_by_text("Average year, brook")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("button", name="Imperial").click()
    expect(page.get_by_role("row", name="Length of old fish (brook) 11.69 in 12.6 in")).to_be_visible()

    page.get_by_role("link", name="For the spring meeting").click()
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Study file").click()
    download.value.save_as(tmp_path / "run.toml")
    again = json.loads(cli("simulate", tmp_path / "run.toml", "--json", "--workers", 1).stdout)
    assert again["summary"] == server.api.get(f"/runs/{first}/results").json()["summary"]


def test_a_run_is_cancelled_deleted_and_restored(page, server):
    study = ServedStudy(server)
    study.set({"projection.replicates": 200_000})
    page.goto(f"/regulations?study={study.id}")
    page.get_by_role("button", name="Start a full run").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("This run was cancelled.")).to_be_visible()
    page.get_by_role("button", name="Delete run").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete run").click()
    expect(page.get_by_text("The run is deleted.")).to_be_visible()
    page.goto(f"/runs?of={study.id}")
    page.get_by_text("Deleted runs").click()
    page.get_by_role("button", name="Restore").click()
    expect(page.get_by_role("group", name="Runs", exact=True)).to_contain_text("cancelled")
