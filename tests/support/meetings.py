"""A small run, a meeting about it, and phones that vote through the API."""

import secrets

from app.examples.catalogue import load_example
from app.services import jobs, runs
from engine.study import Objective, set_values

AWKWARD = ("<b>x</b>", "=1+1", '"; --')
ADULTS, HARVEST = "Adult bull trout", "Fish kept"
ONE_A_DAY = {"kind": "bag", "species": [], "limit": 1}


def small_study(names=("release", "open"), **values):
    """Quirk Creek with two more regulations that set bull trout against harvest."""
    study = load_example("quirk-creek")
    regulations = [
        study.regulation("current"),
        {"name": names[0], "rules": [{"kind": "release"}]},
        {"name": names[1], "rules": [{"kind": "effort", "scale": 2}]},
    ]
    objectives = [
        Objective(name=ADULTS, metric="adults", population="bull", direction="maximize"),
        Objective(name=HARVEST, metric="harvest", direction="maximize"),
    ]
    small = {"projection.replicates": 20, "projection.years": 5, "search": None}
    small |= {"regulations": regulations, "objectives": objectives, "hypotheses": study.hypotheses[1:3]}
    return set_values(study, small | values)


def finished_run(ctx, study=None, **options):
    run = runs.start(ctx, study or small_study(), **options)
    assert jobs.wait(ctx, run.id).status == "done"
    return run.id


class Phone:
    """A participant. `http` is any httpx client of the server."""

    def __init__(self, http, code):
        self.http = http
        self.headers = {"Authorization": f"Bearer {code}", "Ballot-Key": secrets.token_hex(16)}

    def look(self):
        return self.http.get("/api/v1/room", headers=self.headers)

    def vote(self, group, adults, harvest, nickname=""):
        return self.send(group, {ADULTS: adults, HARVEST: harvest}, nickname)

    def send(self, group, weights, nickname=""):
        ballot = {"group": group, "weights": weights, "nickname": nickname}
        return self.http.put("/api/v1/room/ballot", json=ballot, headers=self.headers)
