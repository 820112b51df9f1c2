"""What do we assume, and who says so?"""

from typing import Any

from dash import Output, html
from dash.exceptions import PreventUpdate

from app.charts.life_history import life_history_charts
from app.charts.numbers import number
from app.dashboard import ui
from app.dashboard.callbacks import callback, units
from app.dashboard.editor.session import DRAFT, draft_of, save_state, trouble
from app.dashboard.page import Page, Visit, address
from app.dashboard.pages.fishery.forms import TABS
from app.dashboard.pages.fishery.sources import sources
from app.services import drafts, studies
from app.services.context import Context, Permission
from engine.errors import InputError
from engine.projection import population_curves

CHARTS = {
    "Growth": "The mean length at each age. The band holds 8 of 10 fish.",
    "Maturity": "The share of fish that are old or large enough to spawn.",
    "Vulnerability": "How readily a fish of each length is caught.",
    "Recruitment": "The young fish that a year's eggs give. Where it is flat, fewer spawners cost few young.",
}


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored = studies.get(ctx, str(visit.study_id))
    labels = {form.name: label for label, form in TABS.items()} | {"sources": "Sources"}
    tab = visit.query["tab"] if visit.query.get("tab") in labels else "populations"
    addresses = {label: address("/fishery", study=stored.id, tab=name) for name, label in labels.items()}
    history = ui.link_button("Fit to history", address("/history", study=stored.id), icon="chart-line")
    top = [
        ui.header(
            "Fishery",
            f"{stored.name}: what do we assume, and who says so?",
            [*save_state(), history if ctx.can(Permission.READ_SURVEYS) else None],
        ),
        ui.tabs(addresses, labels[tab]),
    ]
    if tab == "sources":
        return [*top, sources(stored, visit.units)]
    form = TABS[labels[tab]].frame(stored, visit.units, visit.query.get("population"))
    if tab == "populations":
        return [*top, html.Div([form, _curves()], className="hw-halves"), trouble()]
    return [*top, html.Div(form, className="hw-roomy"), trouble()]


def _curves() -> html.Section:
    charts = [
        ui.chart(None, title, help=help, id=f"fishery-{title}", height=230) for title, help in CHARTS.items()
    ]
    return ui.section(
        None,
        html.P(id="fishery-lead", className="hw-lead"),
        ui.columns(*charts, least=240),
        ui.muted("At the best estimates, before any hypothesis replaces them."),
    )


@callback(
    Output("fishery-lead", "children"), *(Output(f"fishery-{title}", "figure") for title in CHARTS), DRAFT
)
def draw_curves(ctx: Context, draft: dict[str, Any]) -> tuple[Any, ...]:
    try:
        study = drafts.study_of(ctx, draft_of(draft))
    except InputError:
        raise PreventUpdate from None  # The form says what is wrong.
    every = population_curves(study)
    name = draft["item"] if draft["item"] in every else next(iter(every))
    charts = life_history_charts(every[name], units())
    lead = f"Unfished, “{name}” would have about {number(every[name].unfished_adults, 2)} adults."
    return lead, *(charts[title] for title in CHARTS)


page = Page("/fishery", "Fishery", layout, icon="fish", needs_study=True)
