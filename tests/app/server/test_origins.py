"""The requests go to the application in this process; the names in their headers are never looked up."""

import pytest

from tests.support.accounts import log_in

NEW_STUDY = "/api/v1/examples/quirk-creek/studies"


@pytest.fixture
def database_url():
    return None


@pytest.mark.parametrize("require_login", [False, True])
def test_a_foreign_host_is_refused(guarded, require_login):
    http = guarded(require_login=require_login, allowed_hosts="fish.example, other.example:8443")
    for host in ("localhost:8050", "127.0.0.1", "[::1]:8050", "FISH.example", "other.example"):
        assert http.get("/api/v1/health", headers={"Host": host}).status_code == 200
    for host in ("evil.example", "localhost.evil.example", "evil.example@localhost", "192.0.2.7", "", "[::1"):
        for path in ("/api/v1/health", "/login", "/static/light/light.css"):
            assert http.get(path, headers={"Host": host}).status_code == 400


def test_on_a_network_login_is_always_required_and_numeric_addresses_are_answered(guarded):
    http = guarded(require_login=False, host="0.0.0.0")
    assert http.get("/api/v1/studies", headers={"Host": "192.0.2.7:8050"}).status_code == 401
    assert http.get("/api/v1/studies", headers={"Host": "evil.example:8050"}).status_code == 400


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:3000"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_changes_nothing_even_without_login(guarded, headers):
    http = guarded(require_login=False)
    for path in (NEW_STUDY, "/_dash-update-component", "/login", "/logout"):
        assert http.post(path, headers=headers).status_code == 403
    assert http.get("/api/v1/studies", headers=headers).json() == []


def test_our_own_pages_and_scripts_pass(guarded):
    http = guarded(require_login=False, public_url="https://fish.example")
    for headers in ({}, {"Origin": "http://127.0.0.1"}, {"Origin": "https://fish.example"}):
        assert http.post(NEW_STUDY, headers=headers).status_code == 201
    assert "frame-ancestors 'none'" in http.get("/api/v1/studies").headers["content-security-policy"]


def test_the_login_page_shows_names_as_text(guarded):
    page = log_in(guarded(), '"><b>x</b>', next='"><b>y</b>').text
    assert "<b>" not in page and "&lt;b&gt;x" in page
