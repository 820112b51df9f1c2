"""One of everything that Headwater stores, made through its services."""

from app.services import jobs, runs, studies, users


def store_one_of_everything(ctx):
    """Needs a running queue. Returns real values, by the names that the API's parameters have."""
    studies.load_examples(ctx)
    study = studies.edit(ctx, "quirk-creek", {"projection.years": 2, "projection.replicates": 2})
    run = runs.start(ctx, study.id)
    assert jobs.wait(ctx, run.id).status == "done"
    user = users.add(ctx, "manager", "manager", None)
    return {
        "study_id": study.id,
        "run_id": run.id,
        "job_id": run.id,
        "user_id": user.user.id,
        "examples": "quirk-creek",
        "templates": "walleye",
        "metric": "adults",
        "regulation": "current",
        "models": "cycles",
    }
