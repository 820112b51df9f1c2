import json
import re
from importlib.resources import files

import httpx

from app.dashboard.mount import REACT_VERSION
from app.dashboard.pages import guide


def test_the_document_loads_the_react_that_mantine_was_built_for(server):
    """The switch is private to Dash, so an upgrade could drop it without a word."""
    package = json.loads((files("dash_mantine_components") / "package-info.json").read_text("utf-8"))
    assert package["peerDependencies"]["react"].lstrip("^>=").startswith(REACT_VERSION.partition(".")[0])
    document = httpx.get(f"{server.url}/runs/any", trust_env=False)
    assert document.status_code == 200
    assert re.findall(r"deps/react@(\d+)", document.text) == [REACT_VERSION.partition(".")[0]]


def test_every_section_that_the_manual_links_to_exists():
    pages = guide._pages()
    links = [
        (guide._target(name, link[1]).removeprefix("/guide/"), link[2][1:])
        for name, text in pages.items()
        for link in guide.LOCAL_LINK.finditer(text)
        if link[2]
    ]
    assert links
    for page, section in links:
        headings = re.findall(r"^#+ (.+)", pages[page], re.MULTILINE)
        assert section in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings], page
