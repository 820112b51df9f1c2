import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from app import jsontext
from app.errors import Conflict, Forbidden, NotFound
from app.jobs.kinds.estimate import packed, unpacked
from app.services import estimate_uses, estimates, jobs, studies, surveys
from app.services.estimate_uses import UseRequest
from app.services.estimates import Request
from engine.errors import InputError
from engine.study import get_value, write_study
from tests.support.simulated_surveys import aged_fish

PASSES = b"site,date,pass,catch\n=Alder,2024-08-27,1,77\n=Alder,2024-08-27,2,50\n=Alder,2024-08-27,3,37\n"
LINF = "fishery.populations.bull.growth.linf_mm"


def estimated(ctx, data, method, name="survey.csv", **request):
    stored = estimates.start(ctx, surveys.add(ctx, data, name).id, Request(method=method, **request))
    jobs.wait(ctx, stored.id)
    return estimates.get(ctx, stored.id)


def growth(ctx):
    fish = aged_fish(np.random.default_rng(1), 150, linf_mm=400).round().assign(site="Secret Creek")
    return estimated(ctx, fish.to_csv(index=False).encode(), "growth", "Secret Creek.csv", by=["site"])


def test_a_table_crosses_json_unchanged():
    table = pd.DataFrame(
        {
            "tag": pd.Series(["007", None, "007"], dtype="str"),
            "year": pd.array([2024, None, 2025], dtype="Int64"),
            "time": pd.to_datetime(["2024-08-27 00:00:00", None, "2024-08-27 10:30:05"]),
            "length_mm": [0.1 + 0.2, np.nan, 3],
            "blank": np.nan,
            "file_row": [2, 3, 4],
        }
    )
    pd.testing.assert_frame_equal(unpacked(jsontext.loads(jsontext.dumps(packed(table)))), table)


def test_an_estimate_is_made_listed_downloaded_and_deleted(ctx):
    stored = estimated(ctx, PASSES, "removal-ml", options={"variant": "whole-fish"})
    (fit,) = estimates.result(ctx, stored.id).fits
    assert (fit.group, fit["N"].value) == ({"site": "=Alder", "date": "2024-08-27"}, 238)
    assert estimates.list_estimates(ctx, stored.survey_id) == [stored]
    assert b"'=Alder,2024-08-27,N,Abundance,238" in estimates.download(ctx, stored.id, "csv").content
    book = openpyxl.load_workbook(io.BytesIO(estimates.download(ctx, stored.id, "xlsx").content))
    assert (book["Estimates"]["A2"].data_type, book["Estimates"]["E2"].value) == ("s", 238)
    estimates.delete(ctx, stored.id)
    for gone in (estimates.get, jobs.get):
        with pytest.raises(NotFound):
            gone(ctx, stored.id)


def test_bad_requests_are_refused_at_once_and_bad_data_fails_the_job(ctx):
    survey = surveys.add(ctx, PASSES, "survey.csv")
    for request, message in [
        (Request(method="growth"), "It reads fish"),
        (Request(method="carle-strub", options={"alpha": -1}), "alpha"),
        (Request(method="carle-strub", by=["colour"]), "colour"),
    ]:
        with pytest.raises(InputError, match=message):
            estimates.start(ctx, survey.id, request)
    assert estimates.list_estimates(ctx, survey.id) == []
    failed = estimated(ctx, PASSES, "two-pass")
    assert failed.status == "failed"
    with pytest.raises(InputError, match="There are 3 passes"):
        estimates.result(ctx, failed.id)


def test_use_in_fishery_previews_then_saves_and_outlives_its_survey(ctx):
    stored, study = growth(ctx), studies.from_example(ctx, "quirk-creek")
    request = UseRequest(study_id=study.id, population="bull", revision=study.revision)
    comparison = estimate_uses.preview(ctx, stored.id, request)
    (change,) = [change for change in comparison.changes if change.path == LINF]
    assert change.before.startswith("339 mm") and "95% interval" in change.after
    assert comparison.chart.title == "Length at age: bull"
    assert studies.get(ctx, study.id) == study

    assert estimate_uses.apply(ctx, stored.id, request).changes == comparison.changes
    surveys.delete(ctx, stored.survey_id)
    changed = studies.get(ctx, study.id).study
    assert get_value(changed, LINF).value == pytest.approx(400, rel=0.1)
    assert stored.survey_id in get_value(changed, LINF).source
    assert "Secret" not in write_study(changed)
    with pytest.raises(NotFound):
        estimates.get(ctx, stored.id)


def test_a_study_changed_since_the_preview_is_not_overwritten(ctx):
    stored, study = growth(ctx), studies.from_example(ctx, "quirk-creek")
    studies.rename(ctx, study.id, "Renamed")
    with pytest.raises(Conflict):
        estimate_uses.apply(
            ctx, stored.id, UseRequest(study_id=study.id, population="bull", revision=study.revision)
        )


def test_a_viewer_reads_no_estimate_and_a_biologist_changes_no_study(ctx, as_role):
    stored = growth(ctx)
    request = UseRequest(study_id=studies.from_example(ctx, "quirk-creek").id, population="bull")
    for reader in (estimates.result, jobs.result):
        with pytest.raises(Forbidden):
            reader(as_role("viewer"), stored.id)
    assert estimate_uses.preview(as_role("biologist"), stored.id, request).changes
    with pytest.raises(Forbidden):
        estimate_uses.apply(as_role("biologist"), stored.id, request)


def test_the_api_goes_from_a_survey_to_a_changed_study(ctx, client):
    counts = b"date,anglers counted\n2010-02-01,2\n2010-02-02,4\n2010-02-06,10\n2010-02-07,14\n"
    survey, study = surveys.add(ctx, counts, "counts.csv"), studies.from_example(ctx, "quirk-creek")
    listed = {method["name"]: method for method in client.get("/api/v1/methods?kind=angler_counts").json()}
    assert "day_hours" in listed["creel-effort"]["options"]["properties"]
    assert len(client.get("/api/v1/methods").json()) > len(listed)

    interviews = {"text": "interview,anglers,hours,caught,kept\n1,1,4,2,1\n2,1,6,3,0\n"}
    body = {"method": "creel-effort", "options": {"day_hours": 10}, "tables": {"interviews": interviews}}
    started = client.post(f"/api/v1/surveys/{survey.id}/estimates", json=body)
    assert started.status_code == 202
    address = f"/api/v1/estimates/{jobs.wait(ctx, started.json()['id']).id}"
    assert [row["value"] for row in client.get(f"{address}/results").json()["estimates"]] == pytest.approx(
        [1560, 780, 156]
    )
    assert client.get(f"{address}/results?full=true").json()["fits"][0]["charts"]

    assert client.post(f"{address}/use", json={"study_id": study.id, "use": "growth"}).status_code == 422
    assert client.post(f"{address}/use", json={"study_id": study.id}).json()["revision"] == study.revision + 1
    assert studies.get(ctx, study.id).study.fishery.areas[0].effort_hours.value == 1560
    assert client.delete(address).status_code == 204
    assert client.get(address).status_code == 404
