"""Schemathesis sends every route valid and invalid requests, the same ones each time. None may give a 5xx."""

import os
import re

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from app.api import create_api
from app.server import create_server
from app.services import meeting_links
from app.services.context import open_context
from app.settings import Settings
from tests.support.everything import store_one_of_everything
from tests.support.meetings import Phone

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "12"))
NOTHING_TO_FIND = {"/api/v1/account/tokens/{token_id}", "/api/v1/users/{user_id}/tokens/{token_id}"}
NAMES = {
    "examples": "quirk-creek",
    "templates": "walleye",
    "models": "cycles",
    "studies": "spawn-creek",
    "survey-samples": "electrofishing",
    "kind": "passes",
    "method": "carle-strub",
    "metric": "adults",
    "nickname": "phone 0",
    "regulation": "current",
    "tool": "map",
}
# Deletions come last, so that the other routes still find something stored.
ROUTES = sorted(
    (
        (method.upper(), path)
        for path, methods in create_api().openapi()["paths"].items()
        for method in methods
    ),
    key=lambda route: (route[0] == "DELETE", route[0] != "GET", -len(route[1])),
)


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def target(request, tmp_path_factory):
    """The API's schema, and real values for its parameters. Jobs that the requests queue are never run."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgres" else None
    chosen = Settings(data_dir=tmp_path_factory.mktemp("fuzz"), database_url=url, workers=0)
    with open_context(chosen.model_copy(update={"max_queued_jobs_per_user": 1000})) as ctx:
        ctx.jobs.start()
        known = store_one_of_everything(ctx)
        known |= NAMES | {"run_ids": [known["run_id"]]}
        ctx.jobs.stop()
        server = create_server(ctx, dashboard=False)
        schema = schemathesis.openapi.from_dict(server.state.api.built().openapi())
        schema.app = server
        yield ctx, schema, known


def with_real(values, known):
    return (
        {key: known.get(key, value) for key, value in values.items()} if isinstance(values, dict) else values
    )


@pytest.mark.slow
@pytest.mark.parametrize(("method", "path"), [route for route in ROUTES if route[1] != "/api/v1/health"])
def test_no_request_breaks_the_server(target, method, path):
    ctx, schema, known = target
    operation = schema[path][method]
    # `name` means one thing under /examples and another under /models.
    if named := re.search(r"([\w-]+)/\{name\}", path):
        known = known | {"name": known[named[1]]}
    if "/ecology/examples/" in path:
        known = known | {"method": "site-response"}
    cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)
    headers = None
    if "/room" in path:
        meeting_links.renew(ctx, known["meeting_id"])  # Another route may have revoked it.
        headers = Phone(None, meeting_links.get(ctx, known["meeting_id"]).code).headers
    statuses = {}

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(cases)
    def send(case):
        def call():
            request = repr((case.path_parameters, case.query, case.headers, case.body))
            if request not in statuses:
                statuses[request] = case.call(
                    base_url="http://127.0.0.1", headers=headers, timeout=300
                ).status_code
                assert statuses[request] < 500, request

        call()
        # Random ids never get past "not found", so each request is sent again about something stored.
        case.path_parameters = with_real(case.path_parameters, known)
        call()
        case.query, case.body = with_real(case.query, known), with_real(case.body, known)
        call()

    send()
    assert path in NOTHING_TO_FIND or set(statuses.values()) - {401, 403, 404}, "no request reached the route"
