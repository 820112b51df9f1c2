import psutil
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, choose, press, settle
from tests.support.tag_samples import FOLDER

SAMPLING_MS = 400_000


def save_survey(page, file, method):
    page.goto("/surveys")
    settle(page)
    page.locator("#surveys-file input").set_input_files(FOLDER / file)
    press(page, "Save survey")
    choose_method(page, method)


def choose_method(page, method):
    settle(page)
    if page.get_by_role("combobox", name="Method", exact=True).input_value() != method:
        choose(page, "Method", method)
    settle(page)


def type_items(page, label, *items):
    for item in items:
        page.get_by_label(label, exact=True).first.fill(item)
        page.keyboard.press("Enter")


def use_in(page, study, population):
    page.goto(f"{page.url.partition('?')[0]}?study={study['id']}")
    settle(page)
    choose(page, "Population", population)
    settle(page)
    press(page, "Show before and after")
    assert_accessible(page)
    press(page, "Use in fishery")
    expect(page.get_by_text("now uses this estimate")).to_be_visible()
    return page.request.get(f"/api/v1/studies/{study['id']}").json()["study"]


def test_raw_detections_become_movement_in_a_study_and_the_server_never_loads_jax(page, server):
    study = page.request.post("/api/v1/examples/upper-fraser/studies").json()
    save_survey(page, "detections-simulated.csv", "Movement between areas")
    for table in ("receivers", "tagging"):
        upload = page.locator(f"[id*='estimate-table-file'][id*='{table}'] input")
        upload.set_input_files(FOLDER / f"{table}-simulated.csv")
        expect(page.get_by_text(f"{table}-simulated.csv")).to_be_visible()
    type_items(page, "Seasons", "migrating: 15 April", "wintering: 1 November")
    assert_accessible(page)
    page.get_by_role("button", name="Estimate", exact=True).click()

    expect(page.get_by_text("The fit converged")).to_be_visible(timeout=SAMPLING_MS)
    expect(page.locator(".hw-lead")).to_contain_text("Of 169 tagged fish")
    expect(page.locator(".heatmaplayer image")).to_have_count(2)
    expect(page.locator("g.sankey")).to_have_count(2)
    fishery = use_in(page, study, "goat")["fishery"]
    assert {movement["season"] for movement in fishery["movement"]} == {"summer", "winter"}
    assert len(fishery["draws"][0]["paths"]) == 2 * 7 * 7
    process = psutil.Process(server.process.pid)
    if hasattr(process, "memory_maps"):  # macOS has none.
        assert not any("jaxlib" in library.path for library in process.memory_maps())


def test_capture_histories_give_the_simulated_survival_and_number_of_fish(page):
    study = page.request.post("/api/v1/examples/quirk-creek/studies").json()
    save_survey(page, "capture-histories-simulated.csv", "Survival from tags (Cormack-Jolly-Seber)")
    press(page, "Estimate")
    expect(page.locator(".hw-lead")).to_contain_text("70% survive")  # Simulated at 70%, of 400 fish.
    assert (
        0.65 < use_in(page, study, "bull")["fishery"]["populations"][2]["survival"]["yearly"]["value"] < 0.75
    )

    page.get_by_role("link", name="Next: number of fish").click()
    expect(page.get_by_role("combobox", name="Method")).to_have_value(
        "Open-population abundance (Jolly-Seber)"
    )
    press(page, "Estimate")
    choose(page, "Population", "bull")
    choose(page, "Occasion", "2018")
    press(page, "Show before and after")
    expect(page.get_by_text("holds 413 such fish today")).to_be_visible()


def test_redds_become_two_hypotheses_after_a_cancelled_fit(page):
    study = page.request.post("/api/v1/examples/quirk-creek/studies").json()
    save_survey(page, "redds-and-recruits-simulated.csv", "Recruitment across populations")
    survey = page.url

    def start(leave_out):
        choose(page, "What the stock counts", "Redds")
        page.get_by_role("textbox", name="Years from spawning to the count of recruits").fill("2")
        page.get_by_role("checkbox", name="Refit without each population").set_checked(leave_out)
        settle(page)
        page.get_by_role("button", name="Estimate", exact=True).click()

    start(leave_out=True)
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("This estimate was cancelled")).to_be_visible()

    page.goto(survey)
    choose_method(page, "Recruitment across populations")
    start(leave_out=False)
    expect(page.get_by_text("The fit converged")).to_be_visible(timeout=SAMPLING_MS)
    expect(page.get_by_text("Typical compensation ratio: prior and posterior").first).to_be_visible()
    names = [hypothesis["name"] for hypothesis in use_in(page, study, "bull")["hypotheses"]]
    assert names[:2] == ["hooking-1, Beverton-Holt", "hooking-1, Ricker"]
