"""The first page: a result from the current study, and the next step."""

from typing import Any

from dash import Input, Output, dcc, html

from app.charts.findings import Scope, lead_sentence, lead_species
from app.charts.runs import fan_data
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import callback
from app.dashboard.page import Visit, address
from app.dashboard.pages.studies import listing
from app.services import previews, studies
from app.services.context import Context
from engine.study import CURRENT
from engine.study.drafts import narrowed


def layout(ctx: Context, visit: Visit) -> list[Any]:
    if visit.study_id is None:
        return listing.layout(ctx, visit)
    glimpse = html.Div(
        [ui.lead("Working out a first result…"), ui.chart(None, "Adults", height=240)],
        id="welcome-result",
        className="hw-glimpse",
    )
    return listing.layout(
        ctx, visit, [dcc.Store(id="welcome-study", data=visit.study_id), ui.section(None, glimpse)]
    )


@callback(Output("welcome-result", "children"), Input("welcome-study", "data"))
def show_first_result(ctx: Context, study_id: str) -> list[Any]:
    study = studies.get(ctx, study_id).study
    regulation = next((name for name in study.regulation_names if name != CURRENT), CURRENT)
    results = previews.preview(ctx, narrowed(study, regulation))
    colours, species = regulation_colours(study), lead_species(study, results, regulation)
    stocks = [stock.name for stock in study.fishery.populations if stock.species == species]
    scope = Scope("population", stocks[0]) if len(study.fishery.species_names) > 1 else Scope()
    figure = fan_data(
        results, {name: colours[name] for name in (CURRENT, regulation)}, "adults", scopes=[scope]
    )
    words = ui.stack(
        ui.row(html.H2(study.name), ui.badge("Preview", "info")),
        ui.lead(lead_sentence(study, results, regulation)),
        ui.row(
            ui.link_button(
                "Change the rules", address("/regulations", study=study_id), icon="arrow-right", primary=True
            )
        ),
    )
    return [words, ui.chart(figure, f"Adults: {scope.name or species}", height=240)]
