"""Accounts for tests, and clients of a server that requires login."""

import re
from dataclasses import replace

import pytest
from argon2 import PasswordHasher

from app.server import create_server
from app.services import _passwords

PASSWORD = "gravel riffle osprey"


@pytest.fixture
def guarded(ctx, monkeypatch):
    """`guarded()` is a new visitor to the API and the light pages, with login required."""
    from fastapi.testclient import TestClient

    monkeypatch.setattr(_passwords, "hasher", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))

    def visitor(address="192.0.2.1", url="http://127.0.0.1", **settings):
        chosen = ctx.settings.model_copy(update={"require_login": True} | settings)
        server = create_server(replace(ctx, settings=chosen), dashboard=False)
        return TestClient(server, base_url=url, follow_redirects=False, client=(address, 1))

    return visitor


def log_in(http, name, password=PASSWORD, **form):
    return http.post("/login", data={"name": name, "password": password, **form})


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def become_first_administrator(page, server, name="Admin"):
    """Follows the link that the server printed, in a browser."""
    page.goto(server.wait_for(r"first administrator at (\S+)")[1])
    page.get_by_label("Name").fill(name)
    choose_password(page)


def choose_password(page):
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    page.get_by_role("button", name="Save and log in").click()
    page.wait_for_url(re.compile(r"^(?!.*/login)"))
