from playwright.sync_api import expect

from tests.support.browser import assert_accessible, enter, saved, settle
from tests.support.served import ServedStudy

LONGEST = "Math.max(...document.querySelector('#fishery-Growth .js-plotly-plot')._fullData.at(-1).y)"


def test_a_value_moves_its_curve_and_loses_the_source_of_the_old_one(page, server):
    study = ServedStudy(server)
    page.goto(f"/fishery?study={study.id}&population=bull")
    assert_accessible(page)
    assert page.evaluate(LONGEST) < 339
    field = page.locator(".hw-field", has=page.get_by_label("Length of old fish")).first
    expect(field).to_contain_text("published")

    enter(page.get_by_label("Length of old fish"), "450")
    saved(page)
    assert 339 < page.evaluate(LONGEST) < 450
    expect(field).to_contain_text("assumed")

    field.get_by_title("Uncertainty and source").click()
    field.get_by_label("Uncertainty", exact=True).select_option(label="Normal")
    expect(page.get_by_role("alert")).to_contain_text("needs a spread")
    enter(field.get_by_label("Standard deviation"), "25")
    enter(field.get_by_label("Source", exact=True), "Creel of 2024")
    saved(page)
    stored = study.data["fishery"]["populations"][2]["growth"]["linf_mm"]
    assert stored == {"value": 450, "distribution": "normal", "sd": 25, "source": "Creel of 2024"}

    enter(page.get_by_label("Yearly survival"), "150")
    expect(page.get_by_role("alert")).to_contain_text("Make it at least 0.1 and at most 100%")
    page.get_by_role("link", name="Sources").click()
    expect(page.get_by_role("cell", name="Creel of 2024")).to_be_visible()
    page.go_back()
    expect(page.get_by_label("Yearly survival")).to_have_value("150")
    page.get_by_role("button", name="Discard unsaved edits").click()
    expect(page.get_by_label("Yearly survival")).not_to_have_value("150")


def test_areas_movement_angler_types_and_hypotheses(page, server):
    study = ServedStudy(server)
    page.goto(f"/fishery?study={study.id}&tab=waters")
    page.get_by_role("button", name="Add area").click()
    saved(page)
    enter(page.locator(".hw-card", has_text="area 1").get_by_label("Name"), "lake")
    expect(page.locator("summary", has_text="lake")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="Movement").click()
    page.get_by_role("button", name="Add movement").click()
    enter(page.get_by_label("From creek to lake"), "30")
    expect(page.get_by_role("alert")).to_contain_text("add up to")
    enter(page.get_by_label("From creek to creek"), "70")
    saved(page)
    assert_accessible(page)

    page.get_by_role("link", name="Anglers").click()
    page.get_by_role("button", name="Add angler type").click()
    enter(page.locator(".hw-card", has_text="type 1").get_by_label("Skill"), "2")
    saved(page)
    assert_accessible(page)

    page.get_by_role("link", name="Hypotheses").click()
    page.get_by_role("button", name="Add hypothesis").click()
    added = page.locator(".hw-card", has_text="hypothesis 1")
    added.get_by_role("button", name="Change a value").click()
    added.get_by_label("Value", exact=True).select_option(label="Yearly survival (all)")
    added.get_by_role("button", name="Add value").click()
    enter(added.get_by_label("Yearly survival (all)"), "55")
    saved(page)
    assert_accessible(page)

    page.get_by_role("link", name="Settings").click()
    page.get_by_role("button", name="Add past years").click()
    saved(page)
    assert_accessible(page)

    data = study.data
    assert data["fishery"]["movement"][0]["shares"]["creek"] == {"creek": 0.7, "lake": 0.3}
    assert [(one["share"], one["skill"]) for one in data["fishery"]["anglers"]["types"]] == [
        (0.5, 1),
        (0.5, 2),
    ]
    assert data["hypotheses"][-1]["values"] == {"fishery.populations.*.survival.yearly": 0.55}

    page.get_by_role("link", name="Areas and seasons").click()
    page.locator("summary", has_text="lake").click()
    page.locator(".hw-card[open]").get_by_role("button", name="Remove area").click()
    page.get_by_role("dialog").get_by_role("button", name="Remove").click()
    saved(page)
    settle(page)
    assert study.data["fishery"]["movement"][0]["shares"] == {"creek": {"creek": 1}}
