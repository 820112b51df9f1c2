"""Estimates: setting one up, reading it, and using it in a fishery."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from engine.estimators import estimate
from tests.support.browser import assert_accessible, choose, press, settle
from tests.support.served import ServedStudy
from tests.support.simulated_surveys import aged_fish


def drop(page, name, content):
    page.get_by_role("link", name="Surveys", exact=True).click()
    settle(page)
    page.locator("#surveys-file input").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def run(page, method=None):
    if method:
        choose(page, "Method", method)
    press(page, "Estimate")
    page.get_by_role("link", name="Excel").wait_for()
    settle(page)


def use(page):
    press(page, "Show before and after")
    press(page, "Use in fishery")
    expect(page.get_by_text("now uses this estimate")).to_be_visible()


def decision_table(page, study):
    page.goto(f"/decision?study={study.id}")
    table = page.get_by_role("group", name="Decision table")
    expect(table).to_contain_text("suppression")
    return table.inner_text()


AGED = aged_fish(np.random.default_rng(3), 120, linf_mm=420, k=0.45, t0=0, oldest=7).round()


def untidy_ages():
    """Simulated, and saved as a French spreadsheet would: a title, semicolons, centimetres and gaps."""
    lines = [
        f"Ruisseau Secret;BKTR;{age};{mm / 10:.1f}".replace(".", ",")
        for _, age, mm in AGED.itertuples(index=False)
    ]
    head = ["Pêche électrique (données simulées);;;", ";;;", "Station;Espèce;Âge;Longueur (cm)"]
    return "\r\n".join([*head, *lines, "Ruisseau Secret;BKTR;3;n/a"]).encode("cp1252")


def test_an_untidy_upload_changes_the_decision_table(page, server):
    study = ServedStudy(server)
    study.set({"projection.replicates": 40, "projection.years": 5})
    before = decision_table(page, study)
    drop(page, "secret.csv", untidy_ages())
    press(page, "Save survey")
    assert_accessible(page)
    run(page)
    expect(page.locator(".hw-lead")).to_contain_text("These 120 fish grow towards 4")
    expect(page.get_by_text("1 row was set aside: length is blank.").first).to_be_visible()

    press(page, "Show before and after")
    expect(page.get_by_role("row", name="Length of old fish (brook) 297 mm")).to_contain_text("95% interval")
    assert_accessible(page)
    choose(page, "Population", "bull")
    expect(page.get_by_role("button", name="Use in fishery")).to_have_count(0)
    choose(page, "Population", "brook")
    use(page)

    assert decision_table(page, study) != before
    brook = study.data["fishery"]["populations"][0]
    clean = estimate("growth", AGED).fits[0]["linf_mm"].value
    assert brook["growth"]["linf_mm"]["value"] == pytest.approx(clean, abs=0.01)
    assert "secret" not in str(study.data).lower()


def test_groups_mistakes_and_deletion_on_a_phone(new_page, server):
    page = new_page(server.url, width=390)
    page.goto("/surveys")
    settle(page)
    passes = b"site,pass1,pass2,pass3\n<b>Alder</b>,77,50,37\nBirch,90,80,200\nCedar,50,,10\n"
    page.locator("#surveys-file input").set_input_files(
        {"name": "p.csv", "mimeType": "text/csv", "buffer": passes}
    )
    press(page, "Save survey")
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Prior: fish caught").fill("-1")
    press(page, "Estimate")
    expect(page.locator("#estimate-problem")).to_contain_text(
        "Prior: fish caught: This should be greater than 0"
    )
    run(page, "Removal (maximum likelihood)")
    expect(page.get_by_text("About 238 fish")).to_be_visible()
    expect(page.get_by_role("heading", name="site <b>Alder</b>")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="site Birch").click()
    expect(page.get_by_text("At least 370 fish")).to_be_visible()
    choose(page, "Group shown", "site Cedar")
    expect(page.get_by_text("No estimate. Pass 2 is missing")).to_be_visible()
    page.reload()
    expect(page.get_by_text("No estimate. Pass 2 is missing")).to_be_visible()
    press(page, "Delete")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("button", name="Estimate", exact=True)).to_be_visible()
    expect(page.get_by_text("Estimates so far")).to_have_count(0)


def test_an_estimate_is_set_up_across_a_reload_read_in_inches_and_made_again(page):
    page.goto("/")
    drop(page, "ages.csv", untidy_ages())
    press(page, "Save survey")
    press(page, "Imperial")
    choose(page, "Method", "Size structure")
    settle(page)
    page.get_by_label("Size classes, divided at").fill("10")
    page.wait_for_url(re.compile("254"))
    page.reload()
    run(page)
    expect(page.get_by_role("link", name="under 10 inches")).to_be_visible()
    assert not re.search(r"\bmm\b", page.locator("#page").inner_text())

    page.get_by_role("link", name="Change and estimate again").click()
    expect(page.get_by_role("combobox", name="Method")).to_have_value("Size structure")
    expect(page.get_by_label("Size classes, divided at")).to_have_value("10")


def test_a_further_table_is_uploaded_beside_the_survey(page):
    page.goto("/")
    drop(
        page,
        "counts.csv",
        b"date,anglers counted\n2010-02-01,2\n2010-02-02,4\n2010-02-06,10\n2010-02-07,14\n",
    )
    press(page, "Save survey")
    page.get_by_label("Fishing day (hours)").fill("10")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file: Interviews").press("Enter")
    interviews = b"interview,anglers,hours,caught,kept\n1,1,4,2,1\n2,1,6,3,0\n"
    chooser.value.set_files({"name": "talks.csv", "mimeType": "text/csv", "buffer": interviews})
    expect(page.get_by_text("talks.csv")).to_be_visible()
    assert_accessible(page)
    run(page)
    expect(page.get_by_role("row", name="Catch 780")).to_be_visible()
