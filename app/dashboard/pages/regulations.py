"""What happens if we change the rules? Controls on the left, live results beside `current` on the right."""

from typing import Any

from dash import Input, html, no_update

from app.charts.findings import on_show
from app.charts.theme import regulation_colour
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, narrow
from app.dashboard.editor import controls
from app.dashboard.editor.parts import fields
from app.dashboard.editor.picker import picker
from app.dashboard.editor.rules import rule_list
from app.dashboard.editor.session import (
    DRAFT,
    DRAFT_STATE,
    SAVED_FIRST,
    Form,
    draft_of,
    save_state,
    saved_study,
    trouble,
)
from app.dashboard.editor.sheet import Sheet
from app.dashboard.page import Page, Visit, address
from app.dashboard.results.panel import Choice, Panel
from app.dashboard.results.views import VIEWS
from app.services import drafts, previews, runs, studies
from app.services.context import Context, Permission
from engine.errors import InputError
from engine.study import CURRENT, Regulation
from engine.study.colours import colour_numbers
from engine.study.drafts import narrowed

LIST = ("regulations",)
IN_FORCE = "These are the rules in force. They shaped today's stock, so changing them moves every result."
NEXT_STEP = "To try other rules, make a new regulation. Its results then stand beside today's."
AS_SAVED = "An edit cannot be used, so this is a preview of the study as it was last saved."
PREVIEW_HELP = (
    "A quick answer from the first futures of a full run. Start one for a report, and for figures to cite."
)


def rules_form(sheet: Sheet) -> list[Any]:
    place, names = sheet.position(LIST), sheet.names("regulations")
    steps, name = (*LIST, place), names[place]
    new = controls.action("New regulation", "copy", steps, icon="plus", title=f"Starts as a copy of “{name}”")
    numbers = colour_numbers((one["name"], one.get("colour")) for one in sheet.at(LIST))
    colours = {one: regulation_colour(number) for one, number in numbers.items()}
    chips = picker(sheet, LIST, "Regulations", new, colours=colours)
    rules = [html.H2("Rules"), *rule_list(sheet, (*steps, "rules"))]
    if name == CURRENT:
        hint = ui.notice(NEXT_STEP) if len(names) == 1 else None
        return [ui.section(None, chips, hint), ui.section(None, *rules, ui.muted(IN_FORCE))]
    remove = controls.remover("Delete regulation", steps, f"Delete the regulation “{name}”?")
    naming = fields(sheet, Regulation, steps, omit=("rules",))
    return [
        ui.section(None, chips),
        ui.section(None, *rules, sheet.fold(steps, "Rename or delete", *naming, remove)),
    ]


FORM = Form("regulations", rules_form, LIST, "regulation")
PANEL = Panel("preview")


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored = studies.get(ctx, str(visit.study_id))
    names = stored.study.regulation_names
    item = visit.query.get("regulation") or on_show(names)  # It may be one that is not saved yet.
    first_rule = (
        () if item not in names or item == CURRENT or narrow() else (*LIST, names.index(item), "rules", 0)
    )
    run = ui.button("Start a full run", "regulations-run", icon="play", kind="primary", **SAVED_FIRST)
    return [
        ui.header("Regulations", f"{stored.name}: what happens if we change the rules?",
                  [*save_state(), run if ctx.can(Permission.RUN) else None]),
        ui.split(FORM.frame(stored, visit.units, item, first_rule), PANEL.layout(stored.study, visit.query)),
        trouble(),
    ]  # fmt: skip


@callback(*PANEL.outputs, DRAFT, *PANEL.inputs)
def show_preview(ctx: Context, draft: dict[str, Any], *chosen: str) -> tuple[Any, ...]:
    """Dash drops the answer to a call once a newer one has begun, so a stale preview is never shown."""
    choice, fault = Choice(*chosen), None
    try:
        study = drafts.study_of(ctx, draft_of(draft))
    except InputError:
        study, fault = studies.get(ctx, draft["study"]).study, ui.out_of_date(AS_SAVED)
    regulation = draft["item"] if draft["item"] in study.regulation_names else study.regulation_names[0]
    try:
        results = previews.preview(ctx, study if VIEWS[choice.view].of_all else narrowed(study, regulation))
    except InputError as error:
        status = PANEL.id("status")
        return tuple(
            ui.out_of_date(str(error)) if one.component_id == status else no_update for one in PANEL.outputs
        )
    futures = ui.term(f"The first {results.replicates:,} simulated futures", PREVIEW_HELP)
    return PANEL.filled(study, results, regulation, choice, fault or [ui.badge("Preview", "info"), futures])


@callback(Input("regulations-run", "n_clicks"), DRAFT_STATE, needs=Permission.RUN, prevent_initial_call=True)
def start_run(ctx: Context, _clicks: int, draft: dict[str, Any]) -> None:
    clicked()
    go_to(address(f"/runs/{runs.start(ctx, saved_study(ctx, draft)).id}", regulation=draft["item"]))


page = Page("/regulations", "Regulations", layout, icon="sliders-horizontal", needs_study=True)
