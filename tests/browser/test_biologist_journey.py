"""From an untidy workbook and a creel file to the next survey worth funding, by what the pages offer."""

import pytest
from playwright.sync_api import expect

from engine.projection import today
from engine.study import parse_study
from tests.support import field_files as truth
from tests.support.accounts import become_first_administrator, choose_password
from tests.support.browser import assert_accessible, choose, press, settle


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    settle(page)


def start_study(page):
    page.get_by_role("radio", name="Cutthroat trout").check()
    answers = {"Name of the water": "Wolverine", "Size of the water": "6", "Angling effort": "1500"}
    for question, answer in (answers | {"Catch rate": "0.5"}).items():
        page.get_by_label(question).fill(answer)
    press(page, "Create the study")
    page.get_by_role("button", name="New regulation").wait_for()
    settle(page)
    return page.url.partition("study=")[2].partition("&")[0]


def upload(page, name, content, *answers):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("#surveys-file input").set_input_files(file)
    for answer in (*answers, "Save survey"):
        press(page, answer)


def upload_workbook(page):
    follow(page, "Surveys")
    upload(page, "Wolverine FINAL.xlsx", truth.workbook(), "All of them, one below another")


def estimate(page):
    press(page, "Estimate")
    page.get_by_role("link", name="Excel").wait_for()
    settle(page)


def use(page, **answers):
    for label, answer in answers.items():
        page.get_by_label(label).fill(answer)
    press(page, "Show before and after")
    press(page, "Use in fishery")
    expect(page.get_by_text("now uses this estimate")).to_be_visible()


def stored(page, study_id):
    return parse_study(page.request.get(f"/api/v1/studies/{study_id}").json()["study"])


def test_a_biologist_ends_with_the_fishery_that_was_simulated_and_a_survey_worth_funding(
    start_server, new_page
):
    page = new_page(start_server().url)
    page.goto("/")
    upload_workbook(page)
    follow(page, "Start a study of your own water.")
    study_id = start_study(page)
    follow(page, "Surveys")
    follow(page, "Wolverine FINAL")
    assert_accessible(page)

    follow(page, "Growth")
    estimate(page)
    use(page)
    follow(page, "Next: weight at length")
    estimate(page)
    use(page)
    follow(page, "Choose a step")
    follow(page, "Number of fish")
    estimate(page)
    use(page, **{"Length of that area": str(truth.STREAM_KM)})

    follow(page, "Add another survey")
    upload(page, "creel.txt", truth.creel_file())
    estimate(page)
    use(page)
    follow(page, "Next: voluntary release")
    use(page, **{"Share of the catch": "100"})
    expect(page.get_by_text("“Number of fish” was matched to a survey")).to_be_visible()
    assert_accessible(page)
    follow(page, "Next: number of fish, again")
    expect(page.get_by_role("button", name="Show before and after")).to_be_in_viewport()
    use(page, **{"Length of that area": str(truth.STREAM_KM)})
    follow(page, "Next: catchability")
    use(page)

    study = stored(page, study_id)
    (stock,), now = study.fishery.populations, today(study)
    assert stock.growth.linf_mm.value == pytest.approx(truth.LINF_MM, rel=0.05)
    assert stock.growth.weight_b.value == pytest.approx(truth.WEIGHT_B, abs=0.05)
    assert study.fishery.anglers.trip_hours.value == pytest.approx(truth.TRIP_HOURS, rel=0.05)
    assert now.metric("abundance", stock.name) == pytest.approx(truth.FISH_A_KM * truth.STREAM_KM, rel=0.1)
    assert now.metric("cpue", stock.name) == pytest.approx(truth.CATCH_AN_HOUR, rel=0.05)
    assert "Carle-Strub" in stock.recruitment.unfished_recruits.source

    quick = {"values": {"projection.replicates": 60, "projection.years": 5}}
    assert page.request.patch(f"/api/v1/studies/{study_id}", data=quick).ok
    follow(page, "Search for a regulation")
    press(page, "Search")
    page.get_by_role("button", name="Make it a regulation").click(timeout=300_000)
    settle(page)
    page.goto(f"/decision?study={study_id}&tool=information")
    press(page, "Weigh the unknowns")
    expect(page.locator("#decision-outcome .hw-lead")).to_be_visible(timeout=300_000)
    expect(page.get_by_role("row", name="Unfished recruits (cutthroat trout)").first).to_be_visible()


def test_with_logins_a_biologist_hands_the_same_before_and_after_to_a_manager(start_server, new_page):
    server = start_server("--require-login")
    manager, biologist = new_page(server.url), new_page(server.url)
    become_first_administrator(manager, server)
    manager.goto("/studies/new")
    study_id = start_study(manager)
    invited = manager.request.post("/api/v1/users", data={"name": "Crew", "role": "biologist"}).json()
    biologist.goto(invited["link"])
    choose_password(biologist)

    upload_workbook(biologist)
    estimate(biologist)
    choose(biologist, "Study", "Quirk Creek")
    expect(biologist.get_by_text("A manager can start a study of your own water.")).to_be_visible()
    choose(biologist, "Study", "Wolverine")
    settle(biologist)
    biologist.get_by_label("Length of that area").fill(str(truth.STREAM_KM))
    press(biologist, "Show before and after")
    seen = biologist.get_by_role("group", name="Before and after").inner_text()
    expect(biologist.get_by_role("button", name="Use in fishery")).to_have_count(0)
    assert_accessible(biologist)

    manager.goto(biologist.locator(".hw-copyable code").inner_text())
    expect(manager.get_by_role("group", name="Before and after")).to_have_text(seen, use_inner_text=True)
    press(manager, "Use in fishery")
    manager.reload()
    expect(manager.get_by_text("The study already holds these values.")).to_be_visible()
    expect(manager.get_by_role("link", name="Add another survey")).to_be_visible()
    abundance = today(stored(biologist, study_id)).metric("abundance", "cutthroat trout")
    assert abundance == pytest.approx(truth.FISH_A_KM * truth.STREAM_KM, rel=0.05)
