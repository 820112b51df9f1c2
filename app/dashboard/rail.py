"""The navigation, with the current study and the reader's preferences."""

from collections.abc import Callable
from typing import Any

from dash import html

from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.page import Page, Visit, address, all_pages
from app.services.context import Context
from app.services.studies import StudySummary

MOST_LISTED = 40
# Other modules append what belongs at the foot of the rail, such as who is logged in.
FOOTERS: list[Callable[[Context], Any]] = []


def rail(ctx: Context, current: Page, visit: Visit, studies: list[StudySummary]) -> list[Any]:
    listed = [page for page in all_pages() if page.icon and (page.needs is None or ctx.can(page.needs))]
    links = [
        ui.link(
            [ui.icon(str(page.icon)), page.title],
            address(page.path, study=visit.study_id if page.needs_study else None),
            current=page.title == current.title,
        )
        for page in listed
    ]
    brand = [html.Img(src="/static/icons/headwater.svg", alt="", width=28, height=28), "Headwater"]
    menu = html.Button(
        ui.icon("menu"),
        id="menu-button",
        className="hw-menu-button",
        **ui.aria(label="Menu", expanded="false"),
    )
    foot = html.Div(
        [*(footer(ctx) for footer in FOOTERS), _preferences(visit.units)], className="hw-rail-foot"
    )
    return [
        html.A("Skip to the page", href="#page", className="hw-skip"),
        html.Div([ui.link(brand, "/", className="hw-brand"), menu], className="hw-rail-top"),
        html.Div(
            [
                _study_picker(current, visit, studies),
                html.Nav(links, className="hw-nav", **ui.aria(label="Pages")),
                foot,
            ],
            className="hw-rail-body",
        ),
    ]


def _study_picker(page: Page, visit: Visit, studies: list[StudySummary]) -> html.Label | None:
    """Each option's value is the address to go to."""
    path = page.path if page.needs_study else "/regulations"
    listed = [
        study for place, study in enumerate(studies) if place < MOST_LISTED or study.id == visit.study_id
    ]
    options = [
        html.Option(study.name, value=address(path, study=study.id), selected=study.id == visit.study_id)
        for study in listed
    ]
    if all(study.id != visit.study_id for study in listed):
        options.insert(0, html.Option("None", value="/studies", selected=True))
    picker = html.Select(options, key=str(visit.study_id))
    return html.Label(["Current study", picker], className="hw-study-picker") if listed else None


def _preferences(units: Units) -> html.Div:
    switches = [
        html.Button(label, **ui.data(units=name), **ui.aria(pressed=str(name == units).lower()))
        for name, label in (("metric", "Metric"), ("imperial", "Imperial"))
    ]
    scheme = html.Button(
        [ui.icon("moon", "hw-in-light"), ui.icon("sun", "hw-in-dark")],
        className="hw-scheme-button",
        **ui.aria(label="Switch between light and dark"),
    )
    return html.Div(
        [html.Div(switches, className="hw-units", role="group", **ui.aria(label="Units")), scheme],
        className="hw-settings",
    )
