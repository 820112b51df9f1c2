"""The frame of a form on a study, and the one callback that saves its edits and redraws it."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from dash import Input, Output, State, dcc, html, no_update

from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clientside, notify, remember, units
from app.dashboard.editor import controls
from app.dashboard.editor.feedback import faults, fresh_words
from app.dashboard.editor.sheet import Sheet, key
from app.errors import Conflict
from app.services import drafts, studies
from app.services.context import Context, Permission
from app.services.drafts import Draft
from app.services.studies import StoredStudy
from engine.errors import InputError
from engine.study import study_data
from engine.study.drafts import edits_between
from engine.study.paths import Steps
from engine.study.restructuring import restructure

# The study as edited so far and the item on show, for callbacks that follow the form. See `draft_of`.
DRAFT, DRAFT_STATE = Input("study-draft", "data"), State("study-draft", "data")
# For a button that uses the stored study: its press waits for the save that is under way.
SAVED_FIRST = ui.data(**{"saved-first": ""})
RESHAPING = ("add", "start", "copy", "remove", "rename", "kind")
FORMS: dict[str, "Form"] = {}


@dataclass(frozen=True)
class Form:
    """A form that shows one item of a list at a time names the list, and the address's word for the item."""

    name: str
    draw: Callable[[Sheet], list[Any]]
    items: Steps = ()
    word: str = ""

    def __post_init__(self) -> None:
        FORMS[self.name] = self

    def frame(
        self, stored: StoredStudy, units: Units, item: str | None = None, opened: Steps = ()
    ) -> html.Div:
        sheet = Sheet(study_data(stored.study), stored.study, units, item, {key(opened)})
        start = {
            "study": stored.id,
            "revision": stored.revision,
            "edits": [],
            "form": self.name,
            "item": item,
        }
        stores = [dcc.Store(id=f"study-{name}", data=start) for name in ("opened", "draft")]
        stores += [dcc.Store(id=f"study-{name}") for name in ("outbox", "answer", "started")]
        return html.Div([*stores, html.Div(self.drawn(sheet), id="study-form")], className="hw-editor")

    def drawn(self, sheet: Sheet) -> html.Div:
        return ui.stack(*self.draw(sheet), key=secrets.token_hex(4))  # A new key empties every control.


def draft_of(sent: dict[str, Any]) -> Draft:
    return Draft(sent["study"], sent["revision"], sent["edits"])


def saved_study(ctx: Context, sent: dict[str, Any]) -> str:
    """The id of the study in the form, once all of its edits are stored."""
    if drafts.study_of(ctx, draft_of(sent)) != studies.get(ctx, sent["study"]).study:
        raise InputError(
            "Some edits are not saved, so this would leave them out.", "Save or discard them first."
        )
    return sent["study"]


def save_state() -> list[Any]:
    """For the page's header: whether the edits are saved, and the way back."""
    undo = controls.action("Undo", "undo", icon="undo-2", id="study-undo", hidden=True)
    state = html.Span(id="study-state", className="hw-muted", role="status")
    return [html.Div([state, undo], className="hw-save-state")]


def trouble() -> html.Div:
    """Where the reason goes that edits are not saved."""
    return html.Div(id="study-trouble", className="hw-trouble")


# Dash starts a callback on a new page only if it has an output there.
clientside("openStudy", Output("study-started", "data"), Input("study-opened", "data"))
clientside("hearAnswer", Input("study-answer", "data"), prevent_initial_call=True)


@callback(
    Output("study-answer", "data"),
    Output("study-form", "children"),
    Output("study-trouble", "children"),
    Input("study-outbox", "data"),
    prevent_initial_call=True,
)
def save_edits(ctx: Context, sent: dict[str, Any]) -> tuple[Any, ...]:
    form, draft, action = FORMS[sent["form"]], draft_of(sent), sent["action"] or {}
    answer: dict[str, Any] = {"revision": draft.revision, "item": sent["item"], "unsaved": draft.edits}
    try:
        stored, data = drafts.data_of(ctx, draft)
    except InputError as error:
        return answer, no_update, _unsaved(str(error))
    sheet = Sheet(data, stored, units(), sent["item"], set(sent["opened"]))
    if action.get("verb") in RESHAPING:
        _reshape(sheet, form, action)
        draft = replace(draft, edits=[*draft.edits, *edits_between(data, sheet.data)])
    message = _save(ctx, draft, sheet, answer, over_others=action.get("verb") == "insist")
    if action and form.word:
        remember(**{form.word: sheet.item})
    answer |= {"item": sheet.item, "words": {} if action else fresh_words(sheet, draft.edits)}
    return answer, form.drawn(sheet) if action else no_update, message


def _reshape(sheet: Sheet, form: Form, action: dict[str, Any]) -> None:
    steps = tuple(action["steps"])
    try:
        done = restructure(sheet.data, action["verb"], steps, action["value"], sheet.study.fishery)
    except InputError as error:
        return notify(f"{error.cause} {error.mend}", "red")
    sheet.data = done.data
    if action["verb"] == "remove" and isinstance(steps[-1], int):  # The items after it have moved up.
        sheet.opened = {fold for fold in sheet.opened if not fold.startswith(key(steps[:-1])[:-1] + ",")}
    sheet.opened.add(key(done.steps))
    if action["verb"] == "copy":
        sheet.opened.add(key((*done.steps, "rules", 0)))
    if form.items and done.steps[:-1] == form.items:
        sheet.item = sheet.at(done.steps)["name"]
    return notify(done.note) if done.note else None


def _save(ctx: Context, draft: Draft, sheet: Sheet, answer: dict[str, Any], over_others: bool) -> Any:
    """Stores the draft if it can. Fills in the answer, and returns what to tell the user."""
    answer["unsaved"] = draft.edits
    if not draft.edits:
        return None
    try:
        if not ctx.can(Permission.EDIT_STUDIES):
            sheet.study = drafts.study_of(ctx, draft)
            return _unsaved("You can try changes here, but only a manager can save them.", tone="info")
        saved = drafts.save(ctx, draft, over_others=over_others)
    except Conflict as conflict:
        insist = controls.action("Save mine over theirs", "insist")
        return _unsaved(f"{conflict.cause} Your edits are not saved yet.", insist)
    except InputError as error:
        answer["faults"] = faults(sheet, error)
        lines = [[html.Strong(f"{fault['label']}: "), fault["message"]] for fault in answer["faults"]]
        return _unsaved([html.P(line) for line in lines[:4]], tone="error")
    sheet.study = saved.study
    answer |= {"revision": saved.revision, "unsaved": [], "undo": saved.undo}
    return None


def _unsaved(words: Any, *choices: Any, tone: Any = "warning") -> html.Div:
    return ui.notice(
        [html.Div(words), ui.row(*choices, controls.action("Discard unsaved edits", "discard"))], tone
    )
