"""The first page: a result from the current study, and the next step."""

from typing import Any

from dash import Input, Output, dcc, html

from app.charts.findings import WHOLE, Scope, on_show
from app.charts.lead import lead_sentence, lead_species
from app.charts.runs import fan_data
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import callback
from app.dashboard.page import Visit, address
from app.dashboard.pages.studies import listing
from app.dashboard.results.views import BANDS
from app.services import previews, studies
from app.services.context import Context
from engine.study import CURRENT
from engine.study.drafts import narrowed


def layout(ctx: Context, visit: Visit) -> list[Any]:
    if visit.study_id is None:
        return listing.layout(ctx, visit)
    onward = address("/regulations", study=visit.study_id)
    words = ui.stack(
        ui.row(html.H2(studies.get(ctx, visit.study_id).name), ui.badge("Preview", "info")),
        html.P("Working out a first result…", id="welcome-lead", className="hw-lead"),
        ui.row(ui.link_button("Change the rules", onward, icon="arrow-right", primary=True)),
    )
    chart = ui.chart(None, "Adults", caption=BANDS, height=230, id="welcome-chart")
    glimpse = ui.section(None, html.Div([words, chart], className="hw-glimpse"))
    return listing.layout(ctx, visit, [dcc.Store(id="welcome-study", data=visit.study_id), glimpse])


@callback(
    Output("welcome-lead", "children"),
    Output("welcome-chart-title", "children"),
    Output("welcome-chart", "figure"),
    Input("welcome-study", "data"),
)
def show_first_result(ctx: Context, study_id: str) -> tuple[Any, ...]:
    study = studies.get(ctx, study_id).study
    regulation = on_show(study.regulation_names)
    results = previews.preview(ctx, narrowed(study, regulation))
    colours, species = regulation_colours(study), lead_species(study, results, regulation)
    stocks = [stock.name for stock in study.fishery.populations if stock.species == species]
    scope = Scope("population", stocks[0]) if len(study.fishery.species_names) > 1 else WHOLE
    figure = fan_data(
        results, {name: colours[name] for name in (CURRENT, regulation)}, "adults", scopes=[scope]
    )
    title = f"Adult {species}" + f": {scope.name}" * (scope != WHOLE and len(stocks) > 1)
    return lead_sentence(study, results, regulation), title, figure
