import re

import pytest
from numpy.random import default_rng
from playwright.sync_api import expect

from app.services import surveys
from app.services.context import open_context
from app.settings import Settings
from tests.support import ecology_surveys as simulated
from tests.support.browser import assert_accessible, choose, settle

pytestmark = pytest.mark.browser


def lead(page):
    return page.locator("#ecology-answer .hw-lead")


def test_each_question_opens_on_a_sentence_and_a_picture(page):
    page.goto("/ecology")
    openings = {
        "Crowding": "under crowding",
        "Collapse or cycle": "below its peak",
        "Natives and invaders": "The natives win",
        "Tributaries": "year classes produced",
        "Monitoring and refuge": "Monitor sites",
    }
    for tab, words in openings.items():
        page.get_by_role("link", name=tab, exact=True).click()
        expect(lead(page)).to_contain_text(words)
        expect(page.locator("#ecology-answer .js-plotly-plot").first).to_be_visible()
    expect(page.get_by_text("Simulated example")).to_be_visible()
    assert_accessible(page)


def test_inputs_change_the_answer_and_the_address_restores_them(page):
    page.goto("/ecology/cycles")
    expect(lead(page)).to_contain_text("every 6.26 years")
    mortality = page.get_by_role("textbox", name="Adult mortality")
    mortality.fill("-1")
    page.get_by_role("button", name="Update").click()
    expect(page.get_by_text("greater than or equal to 0.01")).to_be_visible()
    mortality.fill("0.3")
    page.get_by_role("button", name="Update").click()
    expect(lead(page)).to_contain_text("is stable")
    expect(page).to_have_url(re.compile("adult_mortality"))
    page.reload()
    expect(lead(page)).to_contain_text("is stable")
    expect(mortality).to_have_value("0.3")
    page.get_by_role("link", name="Start again").click()
    expect(lead(page)).to_contain_text("every 6.26 years")


def test_a_map_runs_as_a_job_that_can_be_cancelled_and_started_again(page):
    page.goto('/ecology/regime-map?options={"size":25,"years":70}')
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("This was cancelled")).to_be_visible()
    page.get_by_role("textbox", name="Cells along each side").fill("3")
    page.get_by_role("button", name="Update").click()
    expect(lead(page)).to_contain_text("Over these mortalities")


def test_a_species_is_chosen_on_a_phone(new_page, server):
    page = new_page(server.url, width=390)
    page.goto("/ecology/presence")
    choose(page, "Group shown", "Brook trout")
    expect(lead(page)).to_contain_text("lower elevation")
    assert_accessible(page)


def test_a_saved_survey_is_estimated_and_offered_to_the_fishery(page, server):
    rows = simulated.juveniles(default_rng(5), years=30, decline=0.002).to_csv(index=False)
    with open_context(Settings(data_dir=server.data_dir, workers=0)) as ctx:
        surveys.add(ctx, rows.encode(), "my-creek.csv")
    page.goto("/ecology/crowding-survival")
    expect(lead(page)).to_contain_text("falls by")
    example = lead(page).inner_text()
    choose(page, "Survey", "my-creek")
    expect(page.get_by_text("Ready to estimate")).to_be_visible()
    page.get_by_role("button", name="Estimate").click()
    expect(lead(page)).to_contain_text("falls by")
    own = lead(page).inner_text()
    assert own != example
    page.reload()
    expect(lead(page)).to_have_text(own)
    page.get_by_role("link", name="Use in fishery").click()
    settle(page)
    page.get_by_role("button", name="Show before and after").click()
    expect(page.get_by_role("cell", name=re.compile("Survival cost")).first).to_be_visible()
