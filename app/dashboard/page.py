"""What a page declares, and what it is told of a visit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import urlencode

from dash import State

from app.charts.units import Units
from app.discovery import import_modules
from app.services.context import Context, Permission

NAVIGATION = ("Studies", "Regulations", "Fishery", "Surveys", "Decision", "Runs", "Ecology", "Meetings")

# The id of the study that the page was drawn for, as a callback's argument.
STUDY = State("study-id", "data")


@dataclass(frozen=True)
class Visit:
    parts: tuple[str, ...]  # What follows the page's own path: ("a1",) in /runs/a1.
    query: Mapping[str, str]
    study_id: str | None
    units: Units


@dataclass(frozen=True)
class Page:
    """A page answers its `path` and every address under it.

    icon         a file in static/icons; with one, the page is listed in the navigation
    needs        what the visitor must be allowed; None lets anyone in
    needs_study  the page is about the current study, so it is drawn only if there is one
    study_of     for a page about something that belongs to a study: which, so that it becomes the current one
    chrome       False leaves out the navigation and margins, for a projector or a phone
    """

    path: str
    title: str
    layout: Callable[[Context, Visit], Any]
    icon: str | None = None
    needs: Permission | None = Permission.VIEW
    needs_study: bool = False
    study_of: Callable[[Context, Visit], str | None] | None = None
    chrome: bool = True


@cache
def all_pages() -> list[Page]:
    modules = import_modules("app.dashboard.pages")
    found = [page for module in modules for page in getattr(module, "pages", None) or [module.page]]
    order = {title: place for place, title in enumerate(NAVIGATION)}
    return sorted(found, key=lambda page: order.get(page.title, len(order)))


def page_at(path: str) -> Page | None:
    matches = [page for page in all_pages() if path == page.path or path.startswith(f"{page.path}/")]
    return max(matches, key=lambda page: len(page.path), default=None)


def address(path: str, **query: str | int | None) -> str:
    """`address("/decision", study=id)` is "/decision?study=...". Empty values are left out."""
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given)}" if given else path
