"""Runs every sh and python block of the README and the manual, each in an empty folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

from app.api import create_api
from app.cli import main
from tests.support.servers import REPOSITORY, Server, environment

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").rglob("*.md"))]
DEFAULT_URL = re.compile(r"http://(127\.0\.0\.1|localhost):8050")
MAKE = re.compile(r"^make (\w+).*$", re.MULTILINE)
SERVE = re.compile(r"^headwater serve\b([^#\n]*).*$", re.MULTILINE)


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks():
    for page in PAGES:
        for token in tokens(page):
            if token.type == "fence" and token.info in ("sh", "python"):
                place = f"{page.relative_to(REPOSITORY).as_posix()}:{token.map[0] + 1}"
                yield pytest.param(token.info, token.content, id=place)


def without_endless_commands(script, tmp_path):
    """Checks the lines that would never return. .ci/run runs the make targets in earnest."""
    for target in MAKE.findall(script):
        subprocess.run(["make", "--dry-run", target], cwd=REPOSITORY, check=True, capture_output=True)
    for options in SERVE.findall(script):
        with Server(tmp_path / "served", *options.split(), "--host=127.0.0.1", "--port=0"):
            pass
    return SERVE.sub("", MAKE.sub("", script))


@pytest.mark.slow
@pytest.mark.parametrize(("language", "code"), list(blocks()))
def test_the_block_runs(language, code, tmp_path, request, monkeypatch):
    folder = tmp_path / "empty"
    folder.mkdir()
    monkeypatch.chdir(folder)
    if language == "sh":
        if not shutil.which("bash"):
            pytest.skip("there is no bash")
        code = without_endless_commands(code, tmp_path)
    code = DEFAULT_URL.sub(lambda match: request.getfixturevalue("server").url, code)
    command = ["bash", "-euo", "pipefail", "-c"] if language == "sh" else [sys.executable, "-c"]
    variables = environment(data_dir=tmp_path / "data")
    variables["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), variables["PATH"]])
    done = subprocess.run([*command, code], env=variables, stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(REPOSITORY).as_posix())
def test_links_lead_to_files(page):
    inline = [child for token in tokens(page) for child in token.children or ()]
    targets = [child.attrs.get("href") or child.attrs.get("src") or "" for child in inline]
    files = [unquote(target).partition("#")[0] for target in targets if not re.match(r"\w+:|/", target)]
    assert [file for file in files if file and not (page.parent / file).exists()] == []


def test_the_manual_lists_every_command():
    manual = (REPOSITORY / "docs" / "cli.md").read_text(encoding="utf-8")
    assert [name for name in main.list_commands(None) if not re.search(f"`{name}[ `]", manual)] == []
    for name in main.list_commands(None):
        for inner in getattr(main.get_command(None, name), "commands", ()):
            assert re.search(rf"^\| `{name}` \|.*`{inner}`", manual, re.MULTILINE), f"{name} {inner}"


def test_the_manual_names_every_subject_of_the_api():
    manual = (REPOSITORY / "docs" / "api.md").read_text(encoding="utf-8")
    subjects = {path.split("/")[3] for path in create_api().openapi()["paths"]}
    assert [name for name in subjects if not re.search(f"[ `]/{name}[/`]", manual)] == []
