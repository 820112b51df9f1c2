"""A meeting in a hall: a presenter and three phones, with login required and no way out to the internet."""

import re

import docx
import httpx
from playwright.sync_api import expect

from engine.study import study_data
from tests.support.accounts import become_first_administrator
from tests.support.browser import assert_accessible, choose, settle
from tests.support.meetings import ADULTS, AWKWARD, HARVEST, Phone, small_study
from tests.support.servers import eventually

QUESTION = "Should <b>x</b> be allowed?"


def go_to_slide(presenter, heading):
    wanted = presenter.get_by_role("heading", name=heading)
    place = presenter.locator("#present-place")
    presenter.locator(".hw-slide:visible").focus()
    while not wanted.is_visible():
        before = place.inner_text()
        presenter.keyboard.press("ArrowRight")
        expect(place).not_to_have_text(before)
    return presenter.locator(".hw-slide:visible")


def vote(phone, adults, harvest):
    phone.get_by_role("slider", name=ADULTS).fill(str(adults))
    phone.get_by_role("slider", name=HARVEST).fill(str(harvest))
    phone.get_by_role("button", name="Send my").click()


def confirm(presenter, action):
    presenter.get_by_role("button", name=action, exact=True).click()
    presenter.get_by_role("dialog").get_by_role("button", name=action).click()


def remove_ballot(presenter, nickname):
    choose(presenter, "Ballot, by nickname", nickname)
    confirm(presenter, "Remove")


def open_meeting(presenter, server):
    become_first_administrator(presenter, server)
    study = study_data(small_study(AWKWARD[:2]))
    run = presenter.request.post("/api/v1/runs", data={"study": study}).json()["id"]
    eventually(lambda: presenter.request.get(f"/api/v1/runs/{run}").json()["status"] == "done")
    presenter.get_by_role("link", name="Meetings").click()
    presenter.get_by_label("Question").fill(QUESTION)
    presenter.get_by_placeholder("Anglers, Guides").fill("Anglers")
    presenter.keyboard.press("Enter")
    presenter.wait_for_url(re.compile("Anglers"))
    presenter.reload()
    assert_accessible(presenter)
    presenter.get_by_role("button", name="Open the meeting").click()
    presenter.get_by_role("link", name="Present", exact=True).click()
    expect(presenter.locator(".hw-slide:visible h1")).to_have_text(QUESTION)
    return presenter.locator(".hw-slide:visible .hw-invitation > a").get_attribute("href")


def test_a_presenter_three_phones_a_proposal_the_vote_and_the_report(start_server, new_page):
    server = start_server("--require-login")
    presenter = new_page(server.url, width=1920, height=1080)
    link = open_meeting(presenter, server)
    phones = [new_page(server.url, width=390, height=800, dark=number == 0) for number in range(3)]
    for phone in phones:
        phone.goto(link)
        phone.get_by_role("combobox", name="Your group").select_option("Anglers")
    loaded = phones[0].evaluate(
        "performance.getEntries().reduce((sum, one) => sum + (one.decodedBodySize ?? 0), 0)"
    )
    assert 0 < loaded < 30_000

    outcome = go_to_slide(presenter, ADULTS)
    expect(outcome).to_contain_text(re.compile(r"<b>x</b>Likely .{1,20}Better than now in .*future"))
    status_quo = outcome.locator(".hw-figure strong").first.inner_text()
    presenter.reload()
    expect(presenter.get_by_role("heading", name=ADULTS)).to_be_visible()
    assert_accessible(presenter)

    floor = go_to_slide(presenter, "What if")
    floor.get_by_label("Bag limit").fill("1")
    floor.get_by_label("Minimum length").fill("25")
    presenter.wait_for_url(re.compile("min_cm%22%3A25"))
    presenter.reload()
    floor.get_by_label("Minimum length").press("Enter")
    expect(floor).to_contain_text("over 25 cm")
    expect(floor).to_contain_text(f"against {status_quo} now")
    choose(presenter, "Another kind of rule", "Gear or bait")
    floor.get_by_label("Wording").fill("no bait")
    floor.get_by_label("Name, if it is added").fill(AWKWARD[2])
    floor.get_by_role("button", name="Add to the options").click()
    expect(floor).to_contain_text("no bait")

    voting = go_to_slide(presenter, "What matters to you?")
    phones[0].get_by_role("slider", name=HARVEST).fill("15")
    phones[0].reload()
    expect(phones[0].get_by_role("slider", name=HARVEST)).to_have_value("15")
    vote(phones[0], 0, 0)
    expect(phones[0].get_by_role("alert")).to_contain_text("All your weights are zero")
    vote(phones[0], 100, 0)
    expect(phones[0].locator("#fit h2")).to_have_text("“<b>x</b>” fits your priorities best")
    expect(phones[0].locator("#fit")).to_contain_text(AWKWARD[2])

    phones[1].context.set_offline(True)
    vote(phones[1], 0, 100)
    expect(phones[1].get_by_role("alert")).to_contain_text("has not arrived yet")
    phones[1].context.set_offline(False)
    expect(voting).to_contain_text("2 ballots")
    expect(voting).to_contain_text("once 3 people have voted")

    phones[2].get_by_role("combobox", name="Your group").select_option("Another group")
    phones[2].get_by_label("Name of your group").fill("<b>x</b>")
    vote(phones[2], 0, 100)
    expect(voting).to_contain_text("1st=1+1")
    phones[2].reload()
    expect(phones[2].get_by_label("Name of your group")).to_have_value("<b>x</b>")
    vote(phones[2], 100, 0)
    expect(voting).not_to_contain_text("1st=1+1")
    vote(phones[2], 10, 100)
    expect(voting).to_contain_text("1st=1+1")

    with httpx.Client(base_url=server.url) as http:
        Phone(http, link.split("/")[-1]).vote("Anglers", 100, 0, "Heckler")
    expect(voting).to_contain_text("4 ballots")
    presenter.get_by_role("button", name="Close the vote").click()
    expect(phones[0].get_by_text("The vote is closed")).to_be_visible()
    expect(phones[0].get_by_role("button", name="Send my")).to_be_disabled()
    expect(go_to_slide(presenter, "What does each group want?")).to_contain_text(
        "<b>x</b> and Anglers, pooled (4)"
    )
    expect(go_to_slide(presenter, "What would change the winner?")).to_contain_text("would catch up if")

    presenter.get_by_role("link", name="Leave").click()
    remove_ballot(presenter, "Heckler")
    choose(presenter, "Removed ballot", "Heckler")
    presenter.get_by_role("button", name="Put back").click()
    expect(presenter.get_by_text("4 ballots. The vote is closed.")).to_be_visible()
    remove_ballot(presenter, "Heckler")
    expect(presenter.get_by_text("“=1+1” fits the room's priorities best (3 ballots")).to_be_visible()
    settle(presenter)
    assert set(AWKWARD) <= set(presenter.locator(".ytick text").all_text_contents())
    assert_accessible(presenter)
    with presenter.expect_download() as saved:
        presenter.get_by_role("link", name="Word report").click()
    assert docx.Document(str(saved.value.path())).paragraphs[0].text == QUESTION

    presenter.get_by_text("Replace or revoke the link").click()
    confirm(presenter, "Revoke")
    expect(phones[1].get_by_text("This meeting link has been withdrawn")).to_be_visible()
    for phone in phones:
        assert_phone_accessible(phone)
        phone.close()

    presenter.get_by_text("Settings", exact=True).click()
    confirm(presenter, "Delete")
    presenter.get_by_text("Deleted meetings").click()
    presenter.get_by_role("button", name="Restore").click()
    expect(presenter.get_by_text("3 ballots. The vote is closed.")).to_be_visible()
    provoked = re.compile("status of (401|422)|ERR_INTERNET_DISCONNECTED")
    new_page.faults[:] = [fault for fault in new_page.faults if not provoked.search(fault)]


def assert_phone_accessible(phone):
    from axe_playwright_python.sync_playwright import Axe

    assert not [
        one for one in Axe().run(phone).response["violations"] if one["impact"] in ("serious", "critical")
    ]
    assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth")
