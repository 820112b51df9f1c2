"""The manual, from the same files as docs/."""

import posixpath
import re
from functools import cache
from itertools import groupby
from typing import Any

from dash import dcc, html

from app.dashboard import ui
from app.dashboard.page import Page, Visit
from app.discovery import bundled_folder
from app.errors import NotFound
from app.services.context import Context

FIRST = "guides/manager"
SHELVES = {"guides": "Guides", "": "Reference", "methods": "Methods", "validation": "Validation"}
LOCAL_LINK = re.compile(r"\]\((?![a-z]+:|#|/)([^)#\s]+)(#[^)]*)?\)")


def layout(ctx: Context, visit: Visit) -> Any:
    name = "/".join(visit.parts) or FIRST
    if name not in _pages():
        raise NotFound("The manual has no such page.", "Choose Guide in the menu for its contents.")
    text = LOCAL_LINK.sub(lambda link: f"]({_target(name, link[1])}{link[2] or ''})", _pages()[name])
    to_contents = html.A("Contents of the manual", href="#contents", className="hw-to-contents")
    article = ui.section(None, to_contents, dcc.Markdown(text, className="hw-prose"))
    return html.Div([_contents(name), article], className="hw-split hw-manual")


@cache
def _pages() -> dict[str, str]:
    folder = bundled_folder("docs")
    files = sorted(folder.rglob("*.md"))
    return {file.relative_to(folder).with_suffix("").as_posix(): file.read_text("utf-8") for file in files}


def _target(page: str, link: str) -> str:
    """A link to a folder opens its first page."""
    path = posixpath.normpath(posixpath.join(posixpath.dirname(page), link))
    if path.startswith("images/"):
        return f"/guide/{path}"
    name = path.removesuffix(".md")
    shelved = (one for one in _pages() if name in (one, posixpath.dirname(one)))
    return f"/guide/{next(shelved, FIRST)}"


def _contents(current: str) -> html.Nav:
    def place(name: str) -> tuple[int, str]:
        shelf = posixpath.dirname(name)
        return [*SHELVES, shelf].index(shelf), shelf

    entries: list[Any] = []
    for (_, shelf), names in groupby(sorted(_pages(), key=lambda name: (place(name), name != FIRST)), place):
        entries.append(html.Strong(SHELVES.get(shelf, shelf.capitalize())))
        entries += [ui.link(_title(name), f"/guide/{name}", current=name == current) for name in names]
    return html.Nav(entries, id="contents", className="hw-contents", **ui.aria(label="Contents"))


def _title(name: str) -> str:
    heading = re.search(r"^# (.+)", _pages()[name], re.MULTILINE)
    return heading[1].replace("`", "") if heading else name


page = Page("/guide", "Guide", layout, icon="book-open")
