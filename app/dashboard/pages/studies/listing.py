"""The stored studies, and what can be done with each."""

import base64
from collections.abc import Callable, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify, redraw
from app.dashboard.page import Visit, address
from app.services import studies, templates
from app.services.context import Context, Permission
from app.services.studies import StudySummary
from engine.errors import InputError

PAGE_SIZE = 24
CHANGES: dict[str, Callable[[Context, str], object]] = {
    "copy": studies.copy,
    "delete": studies.delete,
    "restore": studies.restore,
    "reset": studies.reset_to_example,
}


def layout(ctx: Context, visit: Visit, opening: Sequence[Any] = ()) -> list[Any]:
    editor = ctx.can(Permission.EDIT_STUDIES)
    upload = dcc.Upload(  # With `accept`, Dash would drop any other file without a word.
        html.Button([ui.icon("upload"), "Import"], className="hw-link-button"),
        id="studies-import",
    )
    new = ui.link_button("New study", "/studies/new", icon="plus", primary=not opening)
    every = studies.list_studies(ctx)
    listed = every if "all" in visit.query else every[:PAGE_SIZE]
    cards = html.Div([_card(study, editor) for study in listed], className="hw-studies")
    nothing = ui.section(
        None, ui.empty("No studies yet", "Start one from a species template, or import one.")
    )
    return [
        ui.header(
            "Studies",
            "Start from an example" + ", or describe your own water" * editor + ".",
            [upload, new] * editor,
        ),
        html.Div(id="studies-fault", className="hw-cautions"),
        *opening,
        _templates(ctx)
        if editor
        else ui.notice("You can open any study and try rules. Only a manager can make or change one."),
        cards if listed else nothing,
        ui.link(f"Show all {len(every):,}", "/studies?all=1") if len(listed) < len(every) else None,
        _deleted(ctx) if editor else None,
    ]


def _button(label: str, verb: str, study: Any, **props: Any) -> Any:
    return ui.button(
        label, {"type": "studies-do", "verb": verb, "study": study}, kind="quiet", size="compact-sm", **props
    )


def _card(study: StudySummary, editor: bool) -> html.Section:
    changes = [
        _button("Copy", "copy", study.id),
        _button(
            "Delete",
            "delete",
            study.id,
            confirm=f"Delete “{study.name}”? Its runs stay, and you can restore it.",
        ),
    ]
    if study.example and study.revision > 1:
        changes.append(
            _button("Reset", "reset", study.id, confirm="Discard every change made to this example?")
        )
    name = dmc.TextInput(
        id={"type": "studies-name", "study": study.id}, value=study.name, flex=1, **ui.aria(label="New name")
    )
    export = html.A("Export", href=f"/api/v1/studies/{study.id}/export", download="", className="hw-action")
    title = ui.link(study.name, address("/regulations", study=study.id))
    more = ui.fold(
        "More",
        ui.row(name, _button("Rename", "rename", study.id, **ui.data(submit=""))),
        ui.row(export, *changes),
    )
    return ui.section(
        None,
        html.H2([title, " ", ui.badge("example")] if study.example else title),
        html.P(study.description, className="hw-summary"),
        ui.muted(["Changed ", ui.moment(study.updated_at), f" by {study.updated_by}"])
        if study.revision > 1
        else None,
        more if editor else export,
        **ui.aria(label=study.name),
    )


def _templates(ctx: Context) -> html.Section:
    links = [
        ui.link_button(template.population.species.capitalize(), address("/studies/new", species=name))
        for name, template in templates.list_templates(ctx).items()
    ]
    words = (
        "Choose a species, and answer a few questions: the size of the water, the effort and the catch rate."
    )
    return ui.section("No data? Start from a species template", ui.muted(words), ui.row(*links))


def _deleted(ctx: Context) -> Any:
    rows = [
        [study.name, _button("Restore", "restore", study.id)]
        for study in studies.list_studies(ctx, deleted=True)
    ]
    table = ui.table(["Study", "Action"], rows[:PAGE_SIZE], label="Deleted studies")
    return ui.fold("Deleted studies", ui.section(None, table)) if rows else None


@callback(
    Input({"type": "studies-do", "verb": ALL, "study": ALL}, "n_clicks"),
    State({"type": "studies-name", "study": ALL}, "value"),
    State({"type": "studies-name", "study": ALL}, "id"),
    needs=Permission.EDIT_STUDIES,
    prevent_initial_call=True,
)
def change_study(ctx: Context, _clicks: list[int], names: list[str], ids: list[dict[str, str]]) -> None:
    pressed = clicked()
    study_id, verb = pressed["study"], pressed["verb"]
    if verb == "rename":
        studies.rename(ctx, study_id, names[[one["study"] for one in ids].index(study_id)])
    else:
        CHANGES[verb](ctx, study_id)
    redraw()


@callback(
    Output("studies-fault", "children"),
    Output("studies-import", "contents"),
    Input("studies-import", "contents"),
    needs=Permission.EDIT_STUDIES,
    prevent_initial_call=True,
)
def import_study(ctx: Context, contents: str) -> tuple[Any, None]:
    """The upload is emptied, so that a file can be mended and chosen again."""
    clicked()
    try:
        stored = studies.import_file(ctx, base64.b64decode(contents.partition(",")[2]))
    except InputError as error:
        return ui.problem(error), None
    notify(f"“{stored.name}” is imported.")
    go_to(address("/regulations", study=stored.id))
    return None, None
