import importlib
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient
from plotly.io import _json

from app.server import create_server
from tests.support.servers import eventually

pytestmark = pytest.mark.parametrize("database_url", [None])


def test_plotly_waits_for_a_module_that_another_thread_is_importing(ctx, tmp_path, monkeypatch):
    create_server(ctx)
    (tmp_path / "slow_library.py").write_text("import time\ntime.sleep(1)\nNaT = 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert _json.get_module("slow_library", should_load=False) is None
    with ThreadPoolExecutor(1) as thread:
        thread.submit(importlib.import_module, "slow_library")
        eventually(lambda: "slow_library" in sys.modules)
        assert _json.get_module("slow_library", should_load=False).NaT == 1


def test_an_error_in_dashs_own_routes_is_logged(ctx, caplog):
    http = TestClient(create_server(ctx), "http://127.0.0.1")
    assert http.post("/_dash-update-component", json={"inputs": "x" * 5_000_000}).status_code == 413
    assert "unexpected" not in caplog.text
    assert http.post("/_dash-update-component", json={"output": "nothing.children"}).status_code == 500
    assert "nothing.children" in caplog.text
