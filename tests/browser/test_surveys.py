import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, choose, press, settle

pytestmark = pytest.mark.browser


def drop(page, name, content, zone="#surveys-file"):
    page.locator(f"{zone} input").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def first_rows(page):
    return page.get_by_role("group", name="First rows")


def open_surveys(page):
    page.goto("/surveys")
    settle(page)


def test_an_untidy_workbook_is_corrected_saved_renamed_downloaded_and_deleted(start_server, new_page):
    page = new_page(start_server().url)  # The shared server may remember another test's corrections.
    open_surveys(page)
    assert_accessible(page)
    press(page, "Electrofishing workbook")
    expect(page.locator(".hw-lead")).to_have_text("Fish measurements: 535 rows, 4 sites, 4 species.")
    expect(page.get_by_text("1,150 mm Brook trout")).to_be_visible()
    expect(page.get_by_role("group", name="Rows set aside")).to_contain_text("Lower bridge total")
    assert_accessible(page)

    press(page, "Read as Brook trout")
    expect(page.locator(".hw-lead")).to_contain_text("3 species")
    press(page, "Join the sheet “Sites”")
    expect(first_rows(page)).to_contain_text("reach_m")
    choose(page, "Column", "length_mm")
    choose(page, "Test", "is under")
    page.get_by_role("combobox", name="Value", exact=True).fill("1000")
    press(page, "Add filter")
    expect(page.locator(".hw-lead")).to_contain_text("534 rows")

    page.reload()
    page.get_by_label("Name", exact=True).fill("<b>August</b>")
    press(page, "Save survey")
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>August</b>")
    page.get_by_role("link", name="Data", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Tidy CSV").click()
    assert len(download.value.path().read_text(encoding="utf-8-sig").splitlines()) == 535
    page.get_by_label("Name", exact=True).fill("August passes")
    press(page, "Rename")
    expect(page.get_by_role("heading", level=1)).to_have_text("August passes")
    assert_accessible(page)
    press(page, "Delete")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page).to_have_url(re.compile(r"/surveys(\?.*)?$"))
    expect(page.get_by_role("link", name="August passes")).to_have_count(0)


def test_pasted_cells_are_asked_about_and_corrected_on_a_phone(new_page, server):
    page = new_page(server.url, width=390)
    open_surveys(page)
    page.get_by_text("Or paste cells from a spreadsheet").click()
    page.get_by_label("Cells, with their header row").fill(
        "Date\tLength\tOther\n01/02/2021\t12,5\t7\n03/04/2021\t14\t8\n"
    )
    press(page, "Read these cells")
    expect(page.locator(".hw-lead")).to_contain_text("2 points need your answer")
    expect(page.get_by_role("button", name="Save survey")).to_be_disabled()
    assert_accessible(page)
    press(page, "Day first: 2021-02-01")
    press(page, "cm")
    expect(first_rows(page)).to_contain_text("2021-04-03")
    expect(first_rows(page)).to_contain_text("125")

    choose(page, "Length", "Other")
    expect(first_rows(page).get_by_role("cell", name="70", exact=True)).to_be_visible()
    choose(page, "Unit of length", "in")
    expect(first_rows(page)).to_contain_text("177.8")
    expect(page.get_by_role("button", name="Save survey")).to_be_enabled()


def test_a_refused_file_says_why_and_the_next_is_read_with_a_site_table(page):
    open_surveys(page)
    drop(page, "passes.csv", b"%PDF-1.7 not a table")
    expect(page.get_by_role("alert").filter(has_text="is a PDF")).to_be_visible()
    drop(page, "passes.csv", b"reach,one,two\nA,30,12\nB,8,3\n")
    expect(page.get_by_text("The kind of table cannot be told").first).to_be_visible()
    choose(page, "Kind of table", "Removal passes")
    expect(page.get_by_text('needs "catch"')).to_be_visible()
    page.get_by_text("More corrections").click()
    choose(page, "From several columns", "one")
    page.get_by_role("option", name="two", exact=True).click()
    page.keyboard.press("Escape")
    press(page, "A column for each pass, year, species or site")
    expect(page.locator(".hw-lead")).to_have_text("Removal passes: 4 rows, 2 sites.")
    drop(page, "sites.csv", b"site;Length (m)\na;105\nb;85\n", zone="#surveys-sites")
    expect(first_rows(page)).to_contain_text("105")


def test_a_large_file_is_read_as_a_job(page):
    open_surveys(page)
    drop(
        page,
        "many.csv",
        b"species,length_mm,notes\n" + b"Bull trout,412,seen near the upper bridge pool\n" * 50_000,
    )
    expect(page.locator(".hw-progress-unknown")).to_be_visible()
    expect(page.locator(".hw-lead")).to_contain_text("50,000 rows")
    press(page, "Discard")
    page.get_by_role("dialog").get_by_role("button", name="Discard").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Surveys")
