"""A meeting through the API, with login required."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update

from app.services import account, ballots, jobs, runs, users
from app.store.base import now
from app.store.models.jobs import JobRow
from app.store.models.meetings import MeetingRow
from engine.study import set_values
from tests.support.accounts import bearer
from tests.support.meetings import ADULTS, AWKWARD, HARVEST, ONE_A_DAY, Phone, finished_run, small_study


class Hall:
    def __init__(self, ctx, guarded):
        self.ctx, self.outside, self.host = ctx, guarded(), guarded()
        manager = users.add(ctx, "Manager", "manager").user
        self.host.headers.update(bearer(account.add_token(ctx, "tests", 1, manager.id).secret))
        self.run_id = finished_run(ctx)
        self.path = f"/api/v1/meetings/{self.open().json()['id']}"
        self.code = self.host.get(f"{self.path}/link").json()["code"]

    def open(self, **settings):
        return self.host.post("/api/v1/meetings", json={"run_ids": [self.run_id]} | settings)

    def phone(self):
        return Phone(self.outside, self.code)

    def get(self):
        return self.host.get(self.path).json()

    def set(self, **settings):
        return self.host.patch(self.path, json=settings).json()

    def propose(self, rules, **more):
        added = self.host.post(f"{self.path}/proposals", json={"rules": rules, **more})
        jobs.wait(self.ctx, added.json()["sources"][-1]["run_id"])
        return self.get()


@pytest.fixture
def hall(ctx, guarded):
    return Hall(ctx, guarded)


def refused(response, status, words):
    assert (response.status_code, words in response.text) == (status, True), response.text


def test_from_the_first_ballot_to_the_result(ctx, hall):
    results = runs.results(ctx, hall.run_id)
    adults = [results.figure("adults", name, population="bull").value for name in results.regulations]
    agenda = hall.get()["agenda"]
    assert [option["consequences"][0]["value"] for option in agenda["options"]] == adults
    assert agenda["swings"][0] == [min(adults), max(adults)]

    first, second, third = hall.phone(), hall.phone(), hall.phone()
    own = first.vote("Anglers", 0, 100, "Pat").json()["ballot"]
    assert (own["nickname"], own["fit"][0]) == ("Pat", {"option": "open", "rank": 1, "score": 100})
    assert second.look().json()["ballot"] is None
    second.vote(" anglers ", 0, 5)
    assert hall.get()["result"] is None
    third.vote("ANGLERS", 100, 0)
    live = hall.get()["result"]
    assert live["overall"]["ranks"][2] == 1 and live["overall"]["scores"] is None
    assert live["groups"][0]["groups"] == ["Anglers"]

    assert first.vote("Anglers", 100, 0).json()["ballot"]["nickname"] == "Pat"
    closed = hall.set(vote_open=False)
    assert (closed["ballots"], closed["result"]["overall"]["weights"]) == (3, [60, 40])
    kept = [results.figure("harvest", name).value for name in results.regulations]
    scores = [
        2 / 3 * (fish - min(adults)) / (max(adults) - min(adults)) + 1 / 3 * harvest / max(kept)
        for fish, harvest in zip(adults, kept, strict=True)
    ]
    assert closed["result"]["overall"]["scores"] == [20 * round(5 * score) for score in scores]
    assert closed["result"]["overall"]["ranks"].index(1) == scores.index(max(scores))
    refused(first.vote("Anglers", 0, 100), 409, "The vote is closed")
    assert first.look().json()["ballot"]["weights"] == {ADULTS: 100, HARVEST: 0}


def test_bad_ballots_and_a_full_meeting_get_clear_messages(hall):
    hall.set(capacity=3)
    refused(hall.phone().vote("a", 0, 0), 422, "All your weights are zero. Raise at least one")
    refused(hall.phone().vote(" ", 1, 1), 422, "group's name is empty")
    phones = [hall.phone() for _ in range(8)]
    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(lambda phone: phone.vote("a", 1, 1).status_code, phones))
    assert sorted(answers) == [200] * 3 + [409] * 5
    late, seated = hall.phone(), phones[answers.index(200)]
    refused(late.vote("a", 1, 1), 409, "This meeting is full")
    assert late.look().json()["full"] and not seated.look().json()["full"]
    assert seated.vote("a", 2, 1, "Pat").status_code == 200
    hall.set(capacity=4)
    refused(late.vote("a", 1, 1, "pat"), 409, "Choose another nickname")
    assert late.vote("a", 1, 1).status_code == 200


def test_ballots_are_throttled(hall, monkeypatch):
    monkeypatch.setattr(ballots, "NEW_BALLOTS_A_MINUTE", 2)
    monkeypatch.setattr(ballots, "REVISIONS_A_MINUTE", 2)
    phone = hall.phone()
    assert [phone.vote("a", 1, weight).status_code for weight in range(4)] == [200, 200, 200, 429]
    assert [hall.phone().vote("a", 1, 1).status_code for _ in range(2)] == [200, 429]
    assert phone.look().json()["ballot"]["weights"][HARVEST] == 2


def test_the_presenter_removes_a_ballot_by_its_nickname_alone(ctx, hall):
    phones = {name: hall.phone() for name in (*AWKWARD, "a/b")}
    for name, phone in phones.items():
        phone.vote("Secret society", 37, 73, name)
    assert hall.host.get(f"{hall.path}/ballots").json() == sorted(phones)
    assert hall.host.delete(f"{hall.path}/ballots", params={"nickname": '"; --'}).status_code == 204
    refused(phones['"; --'].vote("a", 1, 1), 403, "removed this ballot")
    assert hall.get()["ballots"] == 3


def test_a_removed_ballot_can_be_restored_while_there_is_a_place(hall):
    hall.set(capacity=3)
    for name in "abc":
        hall.phone().vote("Anglers", 37, 73, name)
    before, which = hall.get(), {"nickname": "a"}
    refused(hall.host.post(f"{hall.path}/ballots/restore", params=which), 404, "No removed ballot")
    hall.host.delete(f"{hall.path}/ballots", params=which)
    assert hall.host.get(f"{hall.path}/ballots?removed=true").json() == ["a"]
    hall.phone().vote("Anglers", 1, 1, "d")
    refused(hall.host.post(f"{hall.path}/ballots/restore", params=which), 409, "is full")
    hall.host.delete(f"{hall.path}/ballots", params={"nickname": "d"})
    assert hall.host.post(f"{hall.path}/ballots/restore", params=which).status_code == 204
    assert hall.get()["result"] == before["result"]


def test_undoing_a_deletion_brings_back_the_link_that_the_room_has(hall):
    phone = hall.phone()
    hall.host.delete(hall.path)
    refused(phone.look(), 401, "opens no meeting")
    (deleted,) = hall.host.get("/api/v1/meetings?deleted=true").json()
    hall.host.post(f"/api/v1/meetings/{deleted['id']}/restore")
    assert phone.vote("Anglers", 1, 2).status_code == 200


def test_a_link_opens_one_meeting_until_it_expires_or_is_revoked(ctx, hall):
    other = hall.open(question="Another").json()
    phone = hall.phone()
    assert phone.vote("a", 1, 1).json()["id"] != other["id"]
    assert hall.outside.get(f"/m/{hall.code.upper().replace('-', '')}").status_code == 200
    for path in (hall.path, f"/api/v1/meetings/{other['id']}", f"/api/v1/runs/{hall.run_id}/study"):
        assert hall.outside.get(path, headers=phone.headers).status_code == 401

    with ctx.db.write() as session:
        session.execute(update(MeetingRow).values(link_expires_at=now() - timedelta(seconds=1)))
    for answer in (phone.vote("a", 1, 1), hall.outside.get(f"/m/{hall.code}")):
        refused(answer, 401, "This meeting link has expired.")
    renewed = hall.host.post(f"{hall.path}/link").json()
    refused(phone.look(), 401, "opens no meeting")
    phone.headers |= bearer(renewed["code"])
    assert phone.look().json()["ballot"]["group"] == "a"
    hall.host.delete(f"{hall.path}/link")
    refused(phone.look(), 401, "withdrawn")

    hall.host.delete(hall.path)
    assert [one["id"] for one in hall.host.get("/api/v1/meetings").json()] == [other["id"]]
    assert hall.host.post(f"{hall.path}/restore").json()["ballots"] == 1


def test_a_proposal_meets_the_same_futures_and_shifts_nothing_else(hall):
    before = hall.get()["agenda"]
    again = hall.host.post(f"{hall.path}/what-if", json={"rules": [{"kind": "release"}], "base": "release"})
    assert again.json()["option"]["consequences"] == before["options"][1]["consequences"]

    tried = hall.host.post(f"{hall.path}/what-if", json={"rules": [ONE_A_DAY]}).json()
    assert tried["exact"] and hall.get()["agenda"] == before
    after = hall.propose([ONE_A_DAY])["agenda"]
    assert after["options"] == [*before["options"], tried["option"]]
    assert hall.phone().look().json()["options"][-1]["name"] == "Proposal 1"

    for body, words in (
        ({"rules": []}, "changes nothing"),
        ({"rules": [ONE_A_DAY | {"areas": ["x"]}]}, "“x”"),
    ):
        refused(hall.host.post(f"{hall.path}/what-if", json=body), 422, words)
    refused(
        hall.host.post(f"{hall.path}/proposals", json={"rules": [ONE_A_DAY], "name": "OPEN"}), 409, "named"
    )
    refused(hall.host.delete(f"{hall.path}/proposals", params={"name": "open"}), 404, "Only a proposal")
    assert (
        hall.host.delete(f"{hall.path}/proposals", params={"name": "Proposal 1"}).json()["agenda"] == before
    )


def test_the_first_ballot_fixes_what_weights_refer_to(hall):
    original = hall.get()["agenda"]["swings"]
    widened = hall.propose([{"kind": "effort", "scale": 0.5}], base="release")["agenda"]["swings"]
    assert widened[0][1] > original[0][1]
    phone = hall.phone()
    fit = phone.vote("a", 60, 40).json()["ballot"]["fit"]
    assert hall.propose([{"kind": "closure"}], name="Closed")["agenda"]["swings"] == widened
    later = {one["option"]: one["score"] for one in phone.look().json()["ballot"]["fit"]}
    assert later.pop("Closed") > 60 and later == {one["option"]: one["score"] for one in fit}


def test_a_trial_ballot_that_was_removed_fixes_nothing_and_cannot_return_to_other_swings(hall):
    original, trial = hall.get()["agenda"]["swings"], {"nickname": "Trial"}
    hall.phone().vote("a", 60, 40, "Trial")
    hall.host.delete(f"{hall.path}/ballots", params=trial)
    assert hall.propose([{"kind": "effort", "scale": 0.5}], base="release")["agenda"]["swings"] != original
    refused(hall.host.post(f"{hall.path}/ballots/restore", params=trial), 404, "No removed ballot")


def test_runs_are_joined_only_on_the_same_assumptions(ctx, hall):
    more = set_values(small_study(), {"regulations.open.rules": [ONE_A_DAY]})
    joined = hall.open(run_ids=[hall.run_id, finished_run(ctx, more)], objectives=[ADULTS, "Effort"]).json()
    assert [one["option"] for one in joined["sources"]] == ["current", "release", "open", "open (run 2)"]
    longer = finished_run(ctx, small_study(**{"projection.years": 6}))
    refused(hall.open(run_ids=[hall.run_id, longer]), 422, "differ in Years to project")
    refused(hall.open(tolerance=21), 422, "steps of 10")
    refused(hall.open(regulations=["current"]), 422, "Choose 2 to 12")
    refused(hall.open(objectives=["Efort"]), 422, "Effort")
    refused(hall.open(regulations=["release"], objectives=["Effort"]), 422, "nothing to weigh")


def test_numbers_from_two_versions_of_the_model_are_never_set_side_by_side(ctx, hall):
    newer = finished_run(ctx)
    with ctx.db.write() as session:
        session.execute(update(JobRow).filter_by(id=hall.run_id).values(version="0.0.1"))
    refused(hall.open(run_ids=[hall.run_id, newer]), 422, "made by Headwater 0.0.1 and")
    for route in ("what-if", "proposals"):
        refused(hall.host.post(f"{hall.path}/{route}", json={"rules": [ONE_A_DAY]}), 409, "0.0.1")
