"""Fit to history through the API and the command line."""

import json
from pathlib import Path

import pytest

from app.errors import Forbidden
from app.services import history, jobs, studies, surveys
from engine.decision.calibration import HistoryRequest
from engine.study import get_value, read_study, write_study
from tests.support.studies import TROUT
from tests.support.tagged_fish import fished_pond

R0 = f"{TROUT}.recruitment.unfished_recruits"
TABLE = "year,value,measure,scale,cv\n2002,2000,adults,absolute,0.05\n2003,2000,adults,absolute,0.05\n"
# The pond is unfished until 2005, when each recruit leaves 0.6^2 + ... + 0.6^5 adults.
RECRUITS = 2000 / sum(0.6**years for years in range(2, 6))


def test_a_table_becomes_a_fit_and_then_the_studys_starting_state(ctx, client):
    study = studies.create(ctx, fished_pond())
    base = f"/api/v1/studies/{study.id}/history"
    assert R0 in [parameter["path"] for parameter in client.get(f"{base}/parameters").json()]
    series = client.post(f"{base}/series", json={"text": TABLE}).json()["series"]
    refused = client.post(f"{base}/fits", json={"series": series})
    assert refused.status_code == 422 and "nothing to fit" in refused.text

    fit_id = client.post(f"{base}/fits", json={"series": series, "free": [{"path": R0}], "draws": 50}).json()[
        "id"
    ]
    assert jobs.wait(ctx, fit_id).status == "done"
    assert [job["id"] for job in client.get(f"{base}/fits").json()] == [fit_id]
    assert client.get(f"/api/v1/history-fits/{fit_id}/results").json()["values"][0]["value"] == pytest.approx(
        RECRUITS, rel=0.02
    )
    assert client.post(f"/api/v1/history-fits/{fit_id}/use", json={}).json()["revision"] == study.revision + 1
    assert fit_id in get_value(studies.get(ctx, study.id).study, R0).source
    assert client.delete(f"{base}/state").status_code == 204


def test_a_saved_survey_gives_series_and_viewers_cannot_read_the_fit(ctx, client, as_role):
    study = studies.create(ctx, fished_pond())
    survey = surveys.add(
        ctx, b"site,year,redds\nSecret Creek,2010,9\nSecret Creek,2011,7\nSecret Creek,2012,8\n", "r.csv"
    )
    found = client.post(
        f"/api/v1/studies/{study.id}/history/series", json={"survey_id": survey.id, "measure": "redds"}
    )
    request = HistoryRequest(series=found.json()["series"], free=[{"path": R0}], draws=20)
    assert (request.series[0].name, request.series[0].values) == ("Secret Creek", [9, 7, 8])
    job = jobs.wait(ctx, history.start(ctx, study.id, request).id)
    with pytest.raises(Forbidden):
        jobs.result(as_role("viewer"), job.id)
    assert "Secret" not in write_study(history.use(ctx, job.id).study)


def test_the_command_writes_a_fitted_study(cli, tmp_path):
    study, table, fitted = (tmp_path / name for name in ("pond.toml", "counts.csv", "fitted.toml"))
    study.write_text(write_study(fished_pond()), encoding="utf-8")
    table.write_text(TABLE)
    done = cli(
        "fit-history",
        study,
        table,
        "--free",
        f"{R0}=500..9000",
        "--workers",
        "1",
        "--json",
        "--output",
        fitted,
    )
    assert json.loads(done.stdout)["values"][0]["value"] == pytest.approx(RECRUITS, rel=0.02)
    assert get_value(read_study(Path(fitted).read_bytes()), R0).status == "fitted"
    refused = cli("fit-history", study, table, "--free", R0, "--past", "2000")
    assert refused.exit_code == 2 and "1998:suppression:436" in refused.stderr
