"""Fixtures for every test. Those built on `settings` run once on SQLite and once on Postgres."""

import os
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as property_settings

from tests.support.servers import REPOSITORY, Server

property_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
property_settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _fail_skipped_browser_test(item, (yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_skipped_browser_test(collector, (yield))


def _fail_skipped_browser_test(node, report):
    in_browser = node.path.is_relative_to(REPOSITORY / "tests" / "browser") or node.get_closest_marker(
        "browser"
    )
    if report.skipped and in_browser and os.environ.get("CI"):
        report.outcome, report.longrepr = (
            "failed",
            f"A browser test may not be skipped in CI: {report.longrepr}",
        )
    return report


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory):
    """No test sees the developer's settings or data."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("HEADWATER_")]:
            patch.delenv(name)
        patch.setenv("HEADWATER_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("HEADWATER_WORKER_NICE", "0")  # On a busy machine, polite workers would time out.
        yield


@pytest.fixture(scope="session")
def field_files():
    folder = REPOSITORY.parent / "shared" / "field-files"
    if not folder.is_dir():
        pytest.skip("the field files are not beside the repository")
    return folder


@pytest.fixture(scope="session")
def postgres():
    from tests.support.postgres import Postgres

    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    """An empty database. None stands for SQLite in the data folder."""
    return request.getfixturevalue("postgres").new_database() if request.param == "postgres" else None


@pytest.fixture
def settings(database_url, tmp_path):
    from app.settings import Settings

    return Settings(data_dir=tmp_path / "data", database_url=database_url, workers=0)


@pytest.fixture
def ctx(settings):
    """The local user's Context. Its queue is running, with tasks on a thread."""
    from app.services.context import open_context

    with open_context(settings) as context:
        context.jobs.start()
        yield context


@pytest.fixture
def as_role(ctx):
    """`as_role("viewer")` is `ctx` acting as someone with that role."""
    from app.services.context import Actor, Role

    return lambda role: ctx.acting_as(Actor(f"a-{role}", f"A {role}", Role(role)))


@pytest.fixture
def client(ctx):
    """An HTTP client of the API, in this process, on `ctx`."""
    from fastapi.testclient import TestClient

    from app.server import create_server

    with TestClient(create_server(ctx, dashboard=False), base_url="http://127.0.0.1") as http:
        yield http


@pytest.fixture
def gate(tmp_path, monkeypatch):
    """Adds the job kind `squares`, whose tasks this gate can hold."""
    from app.jobs import kinds
    from tests.support.rigged import Gate, squares

    monkeypatch.setitem(kinds.added, "squares", squares)
    gate = Gate(tmp_path)
    yield gate
    gate.open()


@pytest.fixture
def cli():
    """`cli("examples")` runs the command in this process; see `.exit_code`, `.stdout` and `.stderr`."""
    from click.testing import CliRunner

    from app.cli import main

    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real server on SQLite, shared by the whole session; see `.url`, `.data_dir` and `.log`."""
    with Server(tmp_path_factory.mktemp("server")) as shared:
        yield shared


@pytest.fixture
def start_server(tmp_path):
    """`start_server("--require-login", workers=2)` is a real server for this test alone."""
    with ExitStack() as stack:
        yield lambda *arguments, data_dir=tmp_path / "data", **options: stack.enter_context(
            Server(data_dir, *arguments, **options)
        )
