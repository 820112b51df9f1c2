from playwright.sync_api import expect

from tests.support.browser import assert_accessible, choose, settle
from tests.support.tag_samples import FOLDER


def own_copy(page):
    return page.request.post("/api/v1/examples/quirk-creek/studies").json()["id"]


def test_a_table_of_counts_becomes_a_hindcast_and_a_starting_state(page):
    study = own_copy(page)
    page.goto(f"/fishery?study={study}")
    page.get_by_role("link", name="Fit to history").click()
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("no observations")

    page.locator("#history-file input").set_input_files(FOLDER / "quirk-creek-past-simulated.csv")
    expect(page.get_by_role("group", name="Series 2: 15 years, 2005 to 2019")).to_be_visible()
    for number in (1, 2):
        page.get_by_role("button", name="Add a period").click()
        period = page.get_by_role("group", name=f"Period {number}")
        expect(period).to_be_visible()
        settle(page)
    period.get_by_role("textbox", name="From year").fill("2010")
    period.get_by_role("combobox", name="Regulation").click()
    page.get_by_role("option", name="suppression").click()
    choose(page, "Free a parameter", "Most recruits (brook)")
    settle(page)
    page.reload()
    expect(page.get_by_role("group", name="Most recruits (brook), now 3,250 fish")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Fit", exact=True).click()

    expect(page.get_by_text("The model follows the 30 observations up to 2019")).to_be_visible(
        timeout=300_000
    )
    expect(page.get_by_text("Adults of brook", exact=True).first).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Start projections from this fit").click()
    expect(page.get_by_text("now starts from the fitted state")).to_be_visible()
    fishery = page.request.get(f"/api/v1/studies/{study}").json()["study"]["fishery"]
    assert (
        5500 < fishery["populations"][0]["recruitment"]["most_recruits"]["value"] < 8000
    )  # Simulated at 6,500.
    assert [year["regulation"] for year in fishery["history"]["years"][9:11]] == ["current", "suppression"]

    page.get_by_role("link", name="Change and fit again").click()
    expect(page.get_by_role("group", name="Period 2").get_by_role("textbox", name="From year")).to_have_value(
        "2010"
    )
    expect(page.get_by_role("button", name="Drop the fitted state")).to_be_visible()


def test_a_pasted_table_is_checked_on_a_phone(new_page, server):
    page = new_page(server.url, width=390)
    page.goto(f"/history?study={own_copy(page)}")
    rows = "".join(
        f"{year}\t{name}\t{year % 7 + 1}\n" for year in range(2010, 2015) for name in ("bull", "perch")
    )
    page.get_by_label("Or paste a table").fill(f"year\tpopulation\tvalue\n{rows}")
    page.get_by_role("button", name="Add this table").click()
    expect(page.get_by_text("Left out: perch")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Remove Series 1").click()
    expect(page.get_by_role("group", name="Series 1")).to_have_count(0)
