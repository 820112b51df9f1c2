"""Every route, callback, page and service, found by introspection and tried by everyone.

The rules here are written apart from the code's own. Something new that breaks them fails, until it is
guarded or its exception is written down.
"""

import base64
import inspect
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import pytest
from dash import Input, Output
from dash.exceptions import PreventUpdate
from fastapi import Request
from fastapi.testclient import TestClient
from sqlalchemy import event

import app
from app.dashboard.callbacks import CALLBACKS
from app.dashboard.page import all_pages
from app.errors import Forbidden, Unauthenticated
from app.server import create_server
from app.services import (
    account,
    estimate_uses,
    estimates,
    jobs,
    meeting_links,
    meetings,
    studies,
    surveys,
    users,
)
from app.services.context import GRANTS, NOBODY, Actor, Context, Permission, Role, open_context
from app.settings import Settings
from tests.support.accounts import bearer
from tests.support.introspection import callback_requests, routes_of, services
from tests.support.meetings import Phone, finished_run, small_study
from tests.support.simulated_surveys import aged_fish

ROLES = ["viewer", "biologist", "manager", "administrator"]
OPEN = r"GET /api/v1/health|\w+ /log(in|out)(/{secret})?"
FOR_GUESTS = r"GET /m/{code}|GET /api/v1/room|PUT /api/v1/room/ballot"
LEAST_ROLE = [  # The first that matches.
    (r"\w+ /api/v1/(users|audit).*", "administrator"),
    (r"\w+ /api/v1/account.*", "viewer"),
    (r"GET /api/v1/survey-(kinds|samples).*|POST /api/v1/ecology/examples/{method}", "viewer"),  # As shipped.
    (r"POST .*/use", "manager"),
    (r"POST /api/v1/ecology/models/{name}/jobs", "biologist"),
    (r"\w+ /api/v1/(surveys|estimates|survey-).*|GET .*/history[-/]fits.*", "biologist"),
    (r"GET /api/v1/meetings/.*/(link|ballots)", "manager"),
    (
        r"POST .*/(previews|what-if|ranking|ecology/models/{name}|_dash-update-component)",
        "viewer",
    ),  # They only compute.
    (r"POST /api/v1/jobs/{job_id}/cancel", "viewer"),  # One's own.
    (r"GET .*", "viewer"),
    (r".*", "manager"),
]
NO_DATA = (
    r"GET /api/v1/openapi.json|\w+ /(_dash-.*|_reload-hash|_favicon.ico|{path:path})?"  # Login is enough.
)
BODIES = {  # Where one made up from the schema is refused before the route is reached.
    "POST /api/v1/studies/{study_id}/history/fits": {
        "series": [{"years": [2001, 2002, 2003], "values": [1, 2, 3]}]
    },
}
CALLBACKS_FOR_ANYONE = {"app.dashboard.shell.draw_page"}  # It checks the needs of the page that it draws.
BEFORE_LOGIN = r"logins\.\w+|health\.check|meeting_links\.guest|context\.serving"
VIEWERS_MAY_WRITE = r"account\.\w+|jobs\.cancel"
SECRETS = (b"Secret Creek", b"secret-file", b"Secret-Creek", b"54.32109")
SURVEY_TABLES = re.compile(r"\b(FROM|JOIN) (survey|estimate)")
WRITE = re.compile(r"\s*(INSERT|UPDATE|DELETE)")


class Site:
    """A server that requires login, where a survey has gone into a study, a run and a meeting."""

    def __init__(self, ctx):
        self.ctx, self.server, self.statements = ctx, create_server(ctx), []
        self.http = TestClient(
            self.server, "http://127.0.0.1", raise_server_exceptions=False, follow_redirects=False
        )
        ctx.jobs.start()
        fish = aged_fish(np.random.default_rng(1), 150, linf_mm=340).round()
        file = fish.assign(site="Secret Creek", latitude=54.32109).to_csv(index=False).encode()
        survey = surveys.add(ctx, file, "secret-file.csv")
        estimate = estimates.start(ctx, survey.id, estimates.Request(method="growth", by=["site"]))
        jobs.wait(ctx, estimate.id)
        study = studies.create(ctx, small_study())
        estimate_uses.apply(ctx, estimate.id, estimate_uses.UseRequest(study_id=study.id, population="bull"))
        run_id = finished_run(ctx, study.id)
        meeting = meetings.create(ctx, [run_id])
        ctx.jobs.stop()
        self.ids = {
            "survey": survey.id,
            "estimate": estimate.id,
            "study": study.id,
            "run": run_id,
            "meeting": meeting.id,
        }
        self.code = meeting_links.get(ctx, meeting.id).code
        for _ in range(3):
            Phone(self.http, self.code).vote("Anglers", 1, 2)
        self.headers = {"nobody": {}, "guest": bearer(self.code)}
        for role in ROLES:
            self.headers[role] = bearer(
                account.add_token(ctx, role, 1, users.add(ctx, role, role).user.id).secret
            )
        event.listen(ctx.db.engine, "before_cursor_execute", lambda *call: self.statements.append(call[2]))

    @property
    def routes(self):
        parts = (self.server, self.server.state.api.built(), self.server.state.dash.server)
        return [route for part in parts for route in routes_of(part)]

    def send(self, who, **request):
        self.statements.clear()
        return self.http.request(**request, headers=self.headers[who])

    def call(self, who, body):
        return self.send(who, method="POST", url="/_dash-update-component", json=body)

    def draw(self, who, address):
        body = next(
            body for name, body in callback_requests(self.server.state.dash) if name.endswith("draw_page")
        )
        body["inputs"][0]["value"] = {"url": address, "visit": 1}
        return self.call(who, body)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with open_context(
        Settings(data_dir=tmp_path_factory.mktemp("site"), workers=0, require_login=True)
    ) as ctx:
        yield Site(ctx)


@pytest.fixture
def checks(monkeypatch):
    """The permissions that have been asked for."""
    asked, require = [], Context.require
    monkeypatch.setattr(Context, "require", lambda ctx, needs: (asked.append(needs), require(ctx, needs))[1])
    return asked


def route_faults(site, route, checks):
    name = str(route)
    least = next(role for pattern, role in LEAST_ROLE if re.fullmatch(pattern, name))
    for who in ("nobody", "guest", *ROLES):
        checks.clear()
        request = route.request(site.code if who == "guest" and "/m/" in name else "none")
        answer = site.send(who, **request | ({"json": BODIES[name]} if name in BODIES else {}))
        status = 401 if answer.headers.get("location", "").startswith("/login") else answer.status_code
        if re.fullmatch(OPEN, name):
            continue
        if re.fullmatch(FOR_GUESTS, name):
            wanted = None if who == "guest" else 401
        else:
            wanted = 401 if who not in ROLES else 403 if ROLES.index(who) < ROLES.index(least) else None
        if wanted and status != wanted:
            yield f"{name} answers {who} with {status}, not {wanted}"
        elif not wanted and status in (401, 403):
            yield f"{name} refuses {who}"
        elif not wanted and not checks and not re.fullmatch(NO_DATA, name):
            yield f"{name} answers {who} with {status} before it checks a permission"


def callback_faults(site):
    declared = {(one.name, one.needs) for one in CALLBACKS}
    ran = []

    def stand_in(*values):
        ran.append(True)
        raise PreventUpdate

    with pytest.MonkeyPatch.context() as patch:
        for one in CALLBACKS:
            patch.setitem(vars(one), "function", stand_in)
        for name, body in callback_requests(site.server.state.dash):
            needs = {needs for known, needs in declared if known == name}
            if not needs or (None in needs and name not in CALLBACKS_FOR_ANYONE):
                yield f"{name} needs no permission"
                continue
            admitted = set()
            for who in ("nobody", "guest", *ROLES):
                ran.clear()
                site.call(who, body)
                admitted |= {who} if ran else set()
            if admitted not in [{role for role in ROLES if need in {None, *GRANTS[role]}} for need in needs]:
                yield f"{name} needs {needs} but runs for {admitted}"


def test_every_route_is_guarded(site, checks):
    assert len(site.routes) > 80
    faults = [fault for route in site.routes for fault in route_faults(site, route, checks)]
    assert not faults, "\n".join(faults)
    mounts = [route.path for route in site.server.routes if not getattr(route, "methods", None)]
    assert mounts == ["/api", "/api/{path:path}", "/static", ""], "routes under a new mount go untried"


def test_every_callback_is_guarded(site):
    assert len(list(callback_requests(site.server.state.dash))) == len(CALLBACKS) > 40
    assert not list(callback_faults(site))


def test_these_checks_catch_an_unguarded_route_and_callback(site, checks, monkeypatch):
    api, dash = site.server.state.api.built(), site.server.state.dash
    monkeypatch.setattr(api.router, "routes", list(api.router.routes))
    monkeypatch.setattr(dash, "callback_map", {})

    @api.api_route("/api/v1/careless", methods=["GET", "DELETE"], include_in_schema=False)
    def careless(request: Request):
        return "everything"

    dash.callback(Output("careless", "children"), Input("careless", "id"))(careless)
    planted = [route for route in site.routes if "careless" in route.path]
    faults = [fault for route in planted for fault in route_faults(site, route, checks)]
    assert "DELETE /api/v1/careless answers viewer with 200, not 403" in faults
    assert "GET /api/v1/careless answers viewer with 200 before it checks a permission" in faults
    assert list(callback_faults(site)) == ["careless needs no permission"]


def test_every_page_is_drawn_only_for_those_who_may_see_it(site):
    for page in all_pages():
        assert page.needs, page.path
        assert [site.draw(who, page.path).status_code for who in ("nobody", "guest")] == [401, 401]
        for role in ROLES:
            if page.needs not in GRANTS[role]:
                assert "This needs the" in site.draw(role, page.path).text, (page.path, role)


def test_every_service_checks_before_it_touches_the_database(site):
    def refuses(function, actor):
        _, *others = inspect.signature(function).parameters.values()
        needed = [one for one in others if one.default is one.empty and "VAR" not in one.kind.name]
        ctx = replace(site.ctx, actor=actor, db=None, jobs=None)
        try:
            function(ctx, **{one.name: MagicMock() for one in needed})
        except Exception as error:
            return isinstance(error, Unauthenticated | Forbidden)
        return False

    found = {name: function for name, function in services() if not re.fullmatch(BEFORE_LOGIN, name)}
    assert len(found) > 80
    for actor in (NOBODY, Actor("guest", "A guest", Role.GUEST)):
        assert not [name for name, function in found.items() if not refuses(function, actor)]
    writers = [name for name, function in found.items() if "db.write" in inspect.getsource(function)]
    viewer = Actor("viewer", "A viewer", Role.VIEWER)
    assert not [
        n for n in writers if not re.fullmatch(VIEWERS_MAY_WRITE, n) and not refuses(found[n], viewer)
    ]


def test_no_front_goes_round_the_services():
    fronts = [
        file for part in ("api", "dashboard") for file in (Path(app.__file__).parent / part).rglob("*.py")
    ]
    assert not [
        file for file in fronts if re.search(r"\.db\b|\.acting_as|LOCAL_USER", file.read_text("utf-8"))
    ]


def contents(content):
    """The bytes, and those of every file packed inside them."""
    yield content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield from map(archive.read, archive.namelist())
    yield from map(base64.b64decode, re.findall(rb'base64,([\w+/=]+)"', content))


def reveals(answer):
    parts = [str(answer.headers).encode(), *contents(answer.content)]
    return any(secret in part for part in parts for secret in SECRETS)


def test_nothing_of_a_survey_reaches_a_viewer_or_a_guest(site):
    study = site.ids["study"]
    assert "fitted on" in site.send("viewer", method="GET", url=f"/api/v1/studies/{study}/export").text
    faults, seen_by_a_biologist = set(), 0

    def judge(what, answer):
        touched = [one for one in site.statements if SURVEY_TABLES.search(one) or WRITE.match(one)]
        if reveals(answer) or touched:
            faults.add((what, *touched[:1]))

    for route in site.routes:
        if route.method == "GET" and route.path.startswith("/api/"):
            for subject in site.ids.values() if route.operation.get("parameters") else ["none"]:
                formats = [{"format": form} for form in route.choices.get("format", ())] or [{}]
                for query in formats:
                    judge(f"{route} {query}", site.send("viewer", **route.request(subject, **query)))
                if "report" not in route.path:
                    seen_by_a_biologist += reveals(site.send("biologist", **route.request(subject)))
    for page in all_pages():
        for subject in ("", *site.ids.values()) if page.needs == Permission.VIEW else ():
            judge(page.path, site.draw("viewer", f"{page.path.rstrip('/')}/{subject}?study={study}"))
    for path in ("/api/v1/room", f"/m/{site.code}"):
        judge(path, site.send("guest", method="GET", url=path))
    assert not faults
    assert seen_by_a_biologist >= 3, "the search for secrets finds nothing even where they are"
