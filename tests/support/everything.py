"""One of everything that Headwater stores, made through its services from made-up data."""

from app.intake.choices import Choices
from app.jobs.kinds import read_survey
from app.services import (
    ballots,
    decisions,
    ecology,
    estimates,
    history,
    jobs,
    meeting_links,
    meetings,
    runs,
    studies,
    surveys,
    users,
)
from app.services.context import Actor, Role
from engine.decision.calibration import HistoryRequest
from tests.support.meetings import ADULTS, HARVEST, small_study
from tests.support.studies import TROUT
from tests.support.tagged_fish import fished_pond

PASSES = b"site,species,pass,catch\nPond,bull trout,1,72\nPond,bull trout,2,36\nPond,bull trout,3,16\n"
BALLOT_KEY = "a phone's own secret"
ONE_LEVER = {"levers": [{"name": "bag", "rule": {"kind": "bag", "limit": 1}, "vary": {"limit": [1, 2]}}]}


def start_every_kind_of_job(ctx):
    """The jobs' ids by kind, with those of the study and the survey that they are about."""
    study = studies.create(ctx, small_study(search=ONE_LEVER, **{"projection.replicates": 4}))
    survey = surveys.add(ctx, PASSES, "passes.csv")
    series = {
        "measure": "adults",
        "scale": "absolute",
        "years": [2002, 2003],
        "values": [2000, 2000],
        "cv": [0.05] * 2,
    }
    fit = HistoryRequest(series=[series], free=[{"path": f"{TROUT}.recruitment.unfished_recruits"}], draws=20)
    started = {
        "run": runs.start(ctx, study.id).id,
        "search": decisions.start(ctx, study.id, "search", {"replicates": 4}).id,
        "decision": decisions.start(ctx, study.id, "per-recruit").id,
        "estimate": estimates.start(ctx, survey.id, estimates.Request(method="carle-strub")).id,
        "history_fit": history.start(ctx, studies.create(ctx, fished_pond()).id, fit).id,
        "ecology_model": ecology.start(ctx, "stability-map", {"size": 5}).id,
        "read_survey": jobs.submit(
            ctx, "read_survey", read_survey.payload(PASSES, "passes.csv", Choices(), {})
        ),
    }
    return started, study.id, survey.id


def store_one_of_everything(ctx):
    """Needs a running queue. Returns real values, by the names that the API's parameters have."""
    started, study_id, survey_id = start_every_kind_of_job(ctx)
    for job_id in started.values():
        assert (job := jobs.wait(ctx, job_id, 500)).status == "done", job
    meeting = meetings.create(ctx, [started["run"]])
    guest = ctx.acting_as(Actor("guest", "Guest", Role.GUEST, meeting.id))
    for number in range(3):
        ballots.cast_ballot(
            guest, f"{BALLOT_KEY} {number}", "Anglers", {ADULTS: 30 * number, HARVEST: 50}, f"phone {number}"
        )
    return {
        "study_id": study_id,
        "survey_id": survey_id,
        "run_id": started["run"],
        "job_id": started["search"],
        "estimate_id": started["estimate"],
        "fit_id": started["history_fit"],
        "meeting_id": meeting.id,
        "code": meeting_links.get(ctx, meeting.id).code,
        "user_id": users.add(ctx, "manager", "manager", None).user.id,
    }
