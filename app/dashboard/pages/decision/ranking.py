"""The objectives on the left, and the regulations ranked by them on the right."""

from typing import Any

from dash import ALL, Input, Output, State, dcc, html, no_update

from app.charts.decision import View
from app.charts.decision import ranking as told
from app.charts.decision.parts import ERRORS
from app.charts.findings import WHOLE, Scope, meaning, unit_of
from app.charts.run_tables import decision_grid
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, remember, units
from app.dashboard.editor.session import DRAFT, DRAFT_STATE, SAVED_FIRST, Form, draft_of, saved_study
from app.dashboard.page import Visit, address
from app.dashboard.pages.decision import exhibits
from app.dashboard.pages.decision.objectives import HELP, objectives_form, refresh_cards
from app.dashboard.results.tables import BEST, booklet_table, grid_table, risk_tables
from app.dashboard.ui.report import report_buttons
from app.services import decisions, drafts, runs
from app.services.context import Context, Permission
from app.services.decisions import Ranked
from app.services.studies import StoredStudy
from engine.errors import InputError
from engine.study import METRICS, Study

FORM = Form(
    "decision-objectives", lambda sheet: [ui.section("Objectives", *objectives_form(sheet), help=HELP)]
)
RUN = {"type": "decision-run", "place": "ranking"}
DOMINATED = "A regulation is dominated if another is as good on every weighted objective, and better on one."
REGRET = (
    "The worst case is the value under the hypothesis that suits a regulation least. Regret is how far it "
    "scores below the best regulation for the hypothesis that proves true."
)
CHANCES = "Both regulations meet the same parameters and the same good and bad years. Ties count for neither."


def layout(stored: StoredStudy, visit: Visit) -> Any:
    options = _measures(stored.study)
    wanted = visit.query.get("metric")
    choice = ui.select("decision-metric", "Show", options, wanted if wanted in options else "satisfaction")
    results = ui.stack(
        ui.section(
            None,
            html.Div(id="decision-status", className="hw-row hw-muted hw-status"),
            html.Div(id="decision-running", className="hw-cautions"),
            dcc.Store(id="decision-ended"),
            dcc.Store(id="decision-chosen-run", data=visit.query.get("run")),
            ui.busy(ui.lead("Working out the results…"), id="decision-standings"),
        ),
        ui.section("Decision table", html.Div(choice, className="hw-choices"), ui.busy(id="decision-grids")),
        ui.section("How sure are we?", ui.busy(id="decision-doubts")),
    )
    return ui.split(FORM.frame(stored, visit.units), results)


def _measures(study: Study) -> dict[str, str]:
    """A metric's name, or with a colon the population or angler type that it is for."""
    fishery, options = study.fishery, {}
    for name, metric in METRICS.items():
        options[name] = metric.label
        split = "population" if "population" in metric.splits else "angler"
        names = fishery.population_names if split == "population" else fishery.angler_names
        options |= {f"{name}:{split}:{one}": f"{metric.label}: {one}" for one in names if len(names) > 1}
    return options


@callback(
    Output("decision-status", "children"),
    Output("decision-standings", "children"),
    Output("decision-grids", "children"),
    Output("decision-doubts", "children"),
    DRAFT,
    Input("decision-metric", "value"),
    Input("decision-ended", "data"),
    State("decision-chosen-run", "data"),
)
def show_ranking(
    ctx: Context, draft: dict[str, Any], measure: str, _ended: str, run_id: str | None
) -> tuple[Any, ...]:
    try:
        study = drafts.study_of(ctx, draft_of(draft))
        ranked = decisions.rank_study(ctx, draft["study"], study, run_id)
    except InputError as error:
        return ui.out_of_date(f"{error.cause} {error.mend}"), no_update, no_update, no_update
    refresh_cards(study.objectives, units())
    measure = measure if measure in _measures(ranked.study) else "satisfaction"
    remember(metric=None if measure == "satisfaction" else measure)
    view = View(ranked.study, units=units())
    return (
        _status(ctx, ranked, view),
        _standings(ranked, view),
        _grids(ranked, view, measure),
        _doubts(ranked, view),
    )


def _status(ctx: Context, ranked: Ranked, view: View) -> list[Any]:
    futures = f"{ranked.ranking.results.replicates:,} simulated futures"
    if ranked.run:
        source = ui.link(f"{ui.moment(ranked.run.created_at)}, {futures}", f"/runs/{ranked.run.id}")
        if ranked.outdated:
            now = ui.link("Rank the study as it is now", address("/decision", study=ranked.run.study_id))
            return [ui.badge("The study has changed since this run", "warning"), source, now]
        return [ui.badge("Full run", "good"), source, report_buttons(ranked.run.id, view.units)]
    start = ui.button("Start a full run", RUN, icon="play", size="xs", **SAVED_FIRST)
    return [ui.badge("Preview", "info"), f"The first {futures}", start if ctx.can(Permission.RUN) else None]


def _standings(ranked: Ranked, view: View) -> list[Any]:
    ranking, colours = ranked.ranking, regulation_colours(view.study)
    return [
        ui.lead(told.verdict(ranking, view.units)),
        *ui.cautions(ranking.results.warnings, view.study.notes),
        ui.muted(told.stated(ranking.objectives, view.units)),
        *exhibits.titled(
            told.standings_table(ranking, view.units),
            f"Score: {told.SCORE_HELP} {DOMINATED}",
            colours=colours,
        ),
        exhibits.chart(told.score_chart(ranking)) if len(ranking.standings) > 1 else None,
        ui.fold("The regulations in words", booklet_table(view.study, colours, view.units)),
    ]


def _grids(ranked: Ranked, view: View, measure: str) -> list[Any]:
    study, results = view.study, ranked.ranking.results
    metric, *part = measure.split(":", 2)
    grid = decision_grid(study, results, metric, scope=Scope(*part) if part else WHOLE, units=view.units)
    unit = unit_of(metric, view.units)
    return [
        grid_table(grid, regulation_colours(study), "Decision table"),
        ui.muted(f"{meaning(study, metric)}{f' In {unit}.' * bool(unit)} {BEST} {ERRORS}"),
        *risk_tables(study, results),
    ]


def _doubts(ranked: Ranked, view: View) -> list[Any]:
    ranking, colours = ranked.ranking, regulation_colours(view.study)
    parts = exhibits.titled(told.recovery_table(ranking, view), colours=colours)
    if len(ranking.standings) == 1:
        return parts
    each = [
        part
        for one in ranking.objectives
        for part in (
            html.H4(one.name),
            exhibits.table(told.chances_table(ranking, one.name), colours=colours),
        )
    ]
    chances = exhibits.titled(told.chances_table(ranking), f"By score. {CHANCES}", colours=colours)
    downside = exhibits.titled(told.downside_table(ranking, view.units), REGRET, colours=colours)
    return [
        *chances,
        ui.fold("On each objective", *each),
        *downside * (len(ranking.results.hypotheses) > 1),
        *parts,
    ]


@callback(
    Output("decision-running", "children"),
    Input(RUN | {"place": ALL}, "n_clicks"),
    DRAFT_STATE,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def start_run(ctx: Context, _clicks: list[int], draft: dict[str, Any]) -> Any:
    clicked()
    return ui.job_progress("decision-run", runs.start(ctx, saved_study(ctx, draft)).id, "Running")


@callback(
    Output("decision-running", "children", allow_duplicate=True),
    Output("decision-ended", "data"),
    ui.job_finished("decision-run"),
    prevent_initial_call=True,
)
def end_run(ctx: Context, _ended: list[str]) -> tuple[Any, str]:
    run = runs.get(ctx, ui.finished_job())
    return ui.notice(run.error, "error") if run.error else None, run.id
