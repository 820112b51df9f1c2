import re
import subprocess
import sys

import httpx
import pytest
from starlette.testclient import TestClient

from app.discovery import bundled_folder
from app.server import create_server
from tests.support.servers import environment

NOT_FOR_THE_FIRST_PAGE = ("app.api.routes", "pandas", "scipy.special", "scipy.optimize", "scipy.stats", "jax")
START = f"""
import sys
from app.server import create_server
from app.services import studies
from app.services.context import open_context
from app.settings import load_settings

with open_context(load_settings()) as root:
    create_server(root)
    studies.load_examples(root)
print([name for name in {NOT_FOR_THE_FIRST_PAGE} if name in sys.modules])
"""


def bundle_path(document, kind):
    (path,) = re.findall(rf'"(/static/{kind}/[^"]+)"', document)
    return path


def test_the_server_starts_without_what_the_first_page_does_not_need(tmp_path):
    loaded = subprocess.check_output(
        [sys.executable, "-c", START], text=True, env=environment(data_dir=tmp_path)
    )
    assert loaded.strip() == "[]"


@pytest.mark.parametrize(("kind", "media_type"), [("css", "text/css"), ("js", "text/javascript")])
def test_one_request_brings_every_file_of_a_kind_in_order(server, kind, media_type):
    answer = httpx.get(server.url + bundle_path(httpx.get(server.url).text, kind))
    files = sorted((bundled_folder("static") / kind).iterdir())
    places = [answer.content.index(file.read_bytes()) for file in files]
    assert len(places) > 1 and places == sorted(places)
    assert answer.headers["content-type"].startswith(media_type)


@pytest.mark.parametrize("database_url", [None])
@pytest.mark.parametrize(
    ("address", "headers", "encoding"),
    [
        ("127.0.0.1", {}, None),
        ("::1", {}, None),
        ("127.0.0.1", {"X-Forwarded-For": "192.0.2.7"}, "gzip"),
        ("192.0.2.7", {}, "gzip"),
    ],
)
def test_answers_are_compressed_unless_they_stay_on_this_machine(ctx, address, headers, encoding):
    client = TestClient(create_server(ctx, dashboard=False), "http://localhost", client=(address, 1))
    answer = client.get("/static/js/50-editor.js", headers=headers)
    assert (answer.status_code, answer.headers.get("content-encoding")) == (200, encoding)
