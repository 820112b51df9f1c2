"""The page of the audit record."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, remember
from app.dashboard.page import Visit, address
from app.dashboard.pages.accounts.parts import TABS
from app.services import audit
from app.services.context import Context, Permission

PAGE = 100


def layout(ctx: Context, visit: Visit) -> Any:
    search, before = visit.query.get("search", ""), visit.query.get("before", "")
    field = dmc.TextInput(
        id="audit-search",
        label="Search",
        placeholder="A name, an action or a study",
        value=search,
        debounce=300,
    )
    entries = _entries(ctx, search, int(before) if before.isdecimal() else None)
    return [
        ui.header("Administration", "Who changed what?"),
        ui.tabs(TABS, "Audit record"),
        ui.section(None, field, html.Div(entries, id="audit-entries", className="hw-stack")),
    ]


def _entries(ctx: Context, search: str, before: int | None) -> Any:
    found = audit.entries(ctx, search, before, PAGE + 1)
    if not found:
        return ui.empty("Nothing is recorded", "Try other words." if search else "", icon="history")
    rows = [
        [html.Div(ui.moment(one.at), className="hw-when"), one.actor_name, one.action, one.detail]
        for one in found[:PAGE]
    ]
    more = [ui.download_link("CSV", address("/api/v1/audit/export", search=search))]
    if len(found) > PAGE:
        more.append(ui.link_button("Older", address("/audit", search=search, before=found[PAGE - 1].id)))
    return [ui.table(["When", "Who", "Did", "To"], rows, label="Audit record"), ui.row(*more)]


@callback(
    Output("audit-entries", "children"),
    Input("audit-search", "value"),
    needs=Permission.ADMINISTER,
    prevent_initial_call=True,
)
def search_entries(ctx: Context, search: str) -> Any:
    remember(search=search, before=None)
    return _entries(ctx, search or "", None)
