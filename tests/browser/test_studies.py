from playwright.sync_api import expect

from tests.support.browser import assert_accessible, settle
from tests.support.served import ServedStudy


def upload(page, file):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Import").press("Enter")
    chooser.value.set_files(file)


def test_a_first_visit_shows_a_result_and_the_next_step(page):
    page.goto("/")
    expect(page.locator(".hw-lead")).to_contain_text("risk of overfishing")
    assert_accessible(page)
    page.get_by_role("link", name="Change the rules").press("Enter")
    expect(page.get_by_role("heading", name="Regulations")).to_be_visible()

    page.get_by_label("Current study").select_option("/regulations?study=upper-fraser")
    expect(page.get_by_text("Upper Fraser: what happens")).to_be_visible()
    page.get_by_role("link", name="Guide").click()
    page.wait_for_function("document.querySelector('.hw-prose img')?.naturalWidth > 0")
    assert_accessible(page)
    page.get_by_role("link", name="Fishery", exact=True).first.click()
    expect(page.get_by_text("Upper Fraser: what do we assume")).to_be_visible()


def test_a_study_is_renamed_exported_deleted_restored_and_imported(page, server, tmp_path):
    study, name = ServedStudy(server), "<i>Mine</i>"
    study.set({"name": "Before renaming"})
    page.goto("/studies")

    def more(title):
        settle(page)
        card = page.get_by_role("region", name=title, exact=True)
        card.get_by_text("More", exact=True).click()
        return card

    card = more("Before renaming")
    card.get_by_label("New name").fill(name)
    card.get_by_role("button", name="Rename").click()
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    card = more(name)
    with page.expect_download() as download:
        card.get_by_role("link", name="Export").click()
    card.get_by_role("button", name="Delete").click()
    page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    card.get_by_role("button", name="Delete").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(card).to_have_count(0)
    page.get_by_text("Deleted studies").click()
    page.get_by_role("row", name=name).get_by_role("button", name="Restore").click()
    expect(card).to_have_count(1)
    more(name).get_by_role("button", name="Copy").click()
    expect(page.get_by_role("heading", name=f"{name} (2)")).to_be_visible()

    text, file = download.value.path().read_text(encoding="utf-8"), tmp_path / "study.toml"
    file.write_text(text.replace("burn_in_years", "burnin_years"), encoding="utf-8")
    upload(page, file)
    expect(page.get_by_role("alert")).to_contain_text("Did you mean “burn_in_years”?")
    file.write_text(text, encoding="utf-8")
    upload(page, file)
    expect(page.get_by_text(f"{name} (3): what happens")).to_be_visible()


def test_an_address_that_leads_nowhere_says_so(page, new_page):
    page.goto("/regulations?study=gone")
    expect(page.get_by_role("alert")).to_contain_text("There is no such study")
    assert page.goto("/nowhere").status == 404
    expect(page.get_by_text("There is no page here")).to_be_visible()
    assert ["404" in fault for fault in new_page.faults] == [True]
    new_page.faults.clear()


def test_a_link_in_the_manual_opens_at_its_section_and_code_is_legible_in_the_dark(new_page, server):
    page = new_page(server.url, dark=True)
    page.goto("/guide/api")
    page.get_by_role("link", name="limit", exact=True).click()
    heading = page.get_by_role("heading", name="Limits", exact=True)
    expect(heading).to_be_in_viewport()
    page.goto("/guide/cli#simulate")
    expect(page.get_by_role("heading", name="simulate", exact=True)).to_be_focused()
    page.locator("code.hljs").first.wait_for()
    assert_accessible(page)


def test_every_tab_is_within_a_phones_screen(new_page, server):
    page = new_page(server.url, width=390)
    page.goto("/fishery?study=quirk-creek&tab=settings")
    settle(page)
    for tab in page.get_by_role("navigation", name="Views").get_by_role("link").all():
        expect(tab).to_be_in_viewport(ratio=1)
