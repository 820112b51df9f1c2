"""What stays on screen from page to page, and the callback that draws the page at an address."""

from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import dash
import dash_mantine_components as dmc
from dash import Input, Output, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clientside, units
from app.dashboard.page import Page, Visit, page_at
from app.dashboard.rail import rail
from app.dashboard.theme import THEME
from app.services import studies
from app.services.context import Context, Permission
from app.services.studies import StudySummary
from engine.errors import InputError

OFFLINE = "The connection is lost. Your edits are kept, and will be sent when it is back."


def layout() -> dmc.MantineProvider:
    """The same for every visitor, so it holds nothing of anyone's."""
    frame = [
        html.Header(id="rail", className="hw-rail"),
        html.Main(id="page", className="hw-main", tabIndex=-1),
    ]
    return dmc.MantineProvider(
        [
            *(dcc.Store(id=name) for name in ("address", "arrival", "command", "remembered", "study-id")),
            dcc.Download(id="download"),
            dmc.NotificationContainer(id="notices", limit=3),
            html.Div(frame, className="hw-shell"),
            html.Div(OFFLINE, id="offline", className="hw-offline", role="status", hidden=True),
        ],
        id="theme",
        theme=THEME,
    )


clientside("address", Output("address", "data"), Input("theme", "id"))
clientside("scheme", Output("theme", "forceColorScheme"), Input("theme", "id"))
clientside("arrive", Input("arrival", "data"), prevent_initial_call=True)
clientside("obey", Input("command", "data"), prevent_initial_call=True)
clientside("obey", Input("remembered", "data"), prevent_initial_call=True)


@callback(
    Output("page", "children"),
    Output("rail", "children"),
    Output("study-id", "data"),
    Output("arrival", "data"),
    Input("address", "data"),
    needs=None,
)
def draw_page(ctx: Context, address: dict[str, Any]) -> tuple[Any, ...]:
    url = urlsplit(address["url"])
    page = page_at(url.path) or NOWHERE
    query = dict(parse_qsl(url.query))
    parts = tuple(unquote(part) for part in url.path.removeprefix(page.path).split("/") if part)
    listed = studies.list_studies(ctx) if ctx.can(Permission.VIEW) else []
    visit = Visit(parts, query, query.get("study") or _usual_study(listed), units())
    with suppress(InputError):  # The page itself will say what is wrong.
        if page.study_of and (own := page.study_of(ctx, visit)) in [study.id for study in listed]:
            visit = replace(visit, study_id=own)
    body = html.Div(
        _body(ctx, page, visit),
        className="hw-page" if page.chrome else "hw-bare",
        key=str(address["visit"]),  # Nothing typed on one page lingers in the next.
    )
    arrival = {"title": f"{page.title} · Headwater", "study": visit.study_id, "inAddress": page.needs_study}
    return body, rail(ctx, page, visit, listed) if page.chrome else None, visit.study_id, arrival


def _usual_study(listed: list[StudySummary]) -> str | None:
    """The one that this browser had open last, or else the latest changed."""
    ids, last = [study.id for study in listed], dash.ctx.cookies.get("headwater_study")
    return last if last in ids else next(iter(ids), None)


def _body(ctx: Context, page: Page, visit: Visit) -> Any:
    try:
        if page.needs:
            ctx.require(page.needs)
        if page.needs_study and visit.study_id is None:
            start = ui.link_button("Choose a study", "/studies", primary=True)
            return [
                ui.header(page.title),
                ui.empty("No study is open", "This page is about one study.", start),
            ]
        return page.layout(ctx, visit)
    except InputError as error:
        return [ui.header(page.title), ui.problem(error), ui.link("Go to the start", "/")]


def _nowhere(ctx: Context, visit: Visit) -> Any:
    home = ui.link_button("Go to the start", "/", primary=True)
    return [ui.header("Not found"), ui.empty("There is no page here", "Check the address.", home)]


NOWHERE = Page("", "Not found", _nowhere, needs=None)
