import json

import pytest

FISH = "Station,Date,FL\nÅ,01/02/2021,12\nB,03/04/2021,18\n".encode("cp1252")


def upload(client, content=FISH, name="fish.csv", **choices):
    return client.post(
        "/api/v1/surveys", files={"file": (name, content)}, data={"choices": json.dumps(choices)}
    )


def test_upload_answer_join_save_download_rename_and_delete(client):
    survey = f"/api/v1/surveys/{upload(client, filters=['site!=C']).json()['id']}"
    asked = client.get(f"{survey}/reading").json()["questions"]
    assert [question["key"] for question in asked] == ["date-order", "unit.length_mm"]
    assert client.post(f"{survey}/save").status_code == 422

    client.post(f"{survey}/answers", json={"date-order": "day-first", "unit.length_mm": "cm"})
    client.put(f"{survey}/sites", files={"file": ("sites.csv", "site,reach_m\nå,80\nB,90\n".encode())})
    assert client.post(f"{survey}/save", json={"name": "Spring"}).json()["rows"] == 2

    assert [listed["name"] for listed in client.get("/api/v1/surveys").json()] == ["Spring"]
    assert client.get(f"{survey}/original").content == FISH
    tidy = client.get(f"{survey}/export").content.decode("utf-8-sig").splitlines()
    assert tidy[1] == "Å,2021-02-01,2021,,,1,120,,,,,,,,80"
    as_workbook = upload(client, client.get(f"{survey}/export?format=xlsx").content).json()["id"]
    assert (
        client.get(f"/api/v1/surveys/{as_workbook}/export").content.decode("utf-8-sig").splitlines() == tidy
    )
    assert client.put(f"{survey}/choices", json={}).status_code == 409
    assert client.patch(survey, json={"name": "Autumn"}).json()["name"] == "Autumn"
    assert client.delete(survey).status_code == 204
    assert client.get(survey).status_code == 404


@pytest.mark.parametrize("arguments", [{"content": b""}, {"colour": "red"}, {"kind": "whales"}])
def test_a_refused_upload_stores_nothing(client, arguments):
    assert upload(client, **arguments).status_code == 422
    assert client.get("/api/v1/surveys?saved=false").json() == []


def test_an_uploaded_page_is_never_served_as_one(client):
    page = b"<table><tr><td>length_mm<tr><td>120</table><script>alert(1)</script>"
    answer = client.get(f"/api/v1/surveys/{upload(client, page, 'a b.html').json()['id']}/original")
    assert answer.headers["content-type"] == "application/octet-stream"
    assert answer.headers["content-disposition"].startswith('attachment; filename="a-b.html"')


def test_every_sample_survey_is_read_without_a_question_and_every_kind_has_a_template(client):
    for sample in client.get("/api/v1/survey-samples").json():
        assert (
            "simulated"
            in client.get(f"/api/v1/survey-samples/{sample['sample']}").headers["content-disposition"]
        )
        if sample["is_survey"]:
            draft = client.post(f"/api/v1/survey-samples/{sample['sample']}/surveys").json()
            reading = client.get(f"/api/v1/surveys/{draft['id']}/reading").json()
            assert (reading["questions"], bool(reading["plots"])) == ([], True)
    kinds = client.get("/api/v1/survey-kinds").json()
    assert len(kinds) == 13
    assert all(client.get(f"/api/v1/survey-kinds/{kind['name']}/template").is_success for kind in kinds)
