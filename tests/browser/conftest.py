"""Chromium for the browser tests. A console error or a request to another host fails the test."""

import pytest

from tests.support.browser import Visitors, chromium


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def new_page(browser):
    """`new_page(server.url, width=390)` is another person's browser. Addresses may be relative.

    Errors that a test provokes are cleared with `new_page.faults.clear()`.
    """
    with Visitors(browser) as visitors:
        yield visitors
    assert not visitors.faults


@pytest.fixture
def page(new_page, server):
    """A laptop's browser on the shared server."""
    return new_page(server.url)
