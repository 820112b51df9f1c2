"""The slide on which a rule proposed from the floor is tried, and can be added to the options."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html
from pydantic import BaseModel

from app.charts import options as words
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked
from app.dashboard.kept import Kept, keep
from app.dashboard.pages.meetings import parts
from app.services import meetings, proposals, runs
from app.services.context import Context, Permission
from app.services.meetings import Meeting
from engine.errors import InputError
from engine.study import CURRENT, Fishery, parse_part
from engine.study.fields import extras, setting
from engine.study.rules import RULE_TITLES, AnyRule, Bag, Closure, Length, Release

KINDS: dict[str, Any] = {kind.model_fields["kind"].default: kind for kind in RULE_TITLES}
EXPERT = ("kind", "when", "seasons", "displaced_to")


class Common(BaseModel):
    """What a room most often asks for, on one form, with lengths as the booklet prints them."""

    limit: int | None = setting("Bag limit", "0 is catch-and-release.", None, unit="a day")
    areas: list[str] = setting("Areas", "Empty means all.", [], names="areas")
    species: list[str] = setting("Species", "Empty means all.", [], names="species")
    min_cm: float | None = setting("Minimum length", default=None, unit="cm", ge=0, le=500)
    max_cm: float | None = setting("Maximum length", default=None, unit="cm", gt=0, le=500)
    first_day: str | None = setting("Closed from", "Month and day, such as 08-15.", None)
    last_day: str | None = setting("Closed to", "Month and day, such as 10-15.", None)

    def rules(self) -> list[AnyRule]:
        found: list[AnyRule] = []
        fish = {"areas": self.areas, "species": self.species}
        if self.limit is not None:
            found.append(
                parse_part(Bag, fish | {"limit": self.limit}) if self.limit else parse_part(Release, fish)
            )
        if self.min_cm is not None or self.max_cm is not None:
            lengths = {"min_mm": self.min_cm and 10 * self.min_cm, "max_mm": self.max_cm and 10 * self.max_cm}
            found.append(parse_part(Length, fish | lengths))
        if self.first_day or self.last_day:
            days = {"first_day": self.first_day or None, "last_day": self.last_day or None}
            found.append(parse_part(Closure, {"areas": self.areas} | days))
        return found


def layout(ctx: Context, meeting: Meeting, kept: Kept) -> html.Div:
    kinds: Any = [{"value": name, "label": RULE_TITLES[kind]} for name, kind in KINDS.items()]
    base, kind, fishery = kept.get("floor-base", ""), kept.get("floor-kind", ""), _fishery(ctx, meeting)
    form = ui.stack(
        dmc.Select(
            id="floor-base",
            label="Start from",
            data=bases(meeting),
            value=base if base in bases(meeting) else CURRENT,
            allowDeselect=False,
        ),
        _form("floor", Common, fishery, meeting, kept),
        dmc.Select(
            id="floor-kind",
            label="Another kind of rule",
            data=kinds,
            value=kind if kind in KINDS else None,
            clearable=True,
            clearButtonProps=ui.aria(label="No other rule"),
        ),
        html.Div(_form("floor-other", KINDS.get(kind, Nothing), fishery, meeting, kept), id="floor-other"),
        dmc.TextInput(
            id="floor-name",
            label="Name, if it is added",
            placeholder="Proposal",
            value=kept.get("floor-name", ""),
        ),
        ui.row(
            ui.button("Try it", "floor-try", kind="primary"), ui.button("Add to the options", "floor-add")
        ),
    )
    answer = ui.busy(
        ui.muted("Type a rule that someone proposes, and try it."), id="floor-answer", role="status"
    )
    waiting = html.Div(parts.waiting(meeting), id="floor-waiting")
    return html.Div([html.H2("What if…?"), html.Div([form, ui.stack(answer, waiting)], className="hw-floor")])


class Nothing(BaseModel):
    """The form of the other rule, until its kind is chosen."""


def bases(meeting: Meeting) -> list[str]:
    return [option.name for option in meeting.agenda.options]


def _fishery(ctx: Context, meeting: Meeting) -> Fishery:
    return runs.study_of(ctx, meeting.sources[0].run_id).fishery


def _form(name: str, model: type[BaseModel], fishery: Fishery, meeting: Meeting, kept: Kept) -> html.Div:
    """A choice of areas or species is left out where the fishery has only one."""
    known = {
        "areas": fishery.area_names,
        "species": fishery.species_names,
        "populations": fishery.population_names,
    }
    named = {key: known.get(extras(field).get("names", "")) for key, field in model.model_fields.items()}
    choices = {key: {one: one for one in names} for key, names in named.items() if names}
    single = [key for key, names in choices.items() if len(names) == 1 and key != "population"]
    values, omitted = kept.form(name, model.model_fields), [*EXPERT, *single]
    return ui.model_form(
        name, model, values, units=meeting.units, choices=choices, omit=omitted, booklet=True
    )


def _answer(meeting: Meeting, tried: proposals.WhatIf) -> list[Any]:
    agenda, lines = meeting.agenda, []
    for at, objective in enumerate(agenda.objectives):
        now = agenda.options[0].consequences[at]
        told = words.told(objective, tried.option.consequences[at], now, meeting.units)
        against = f" against {words.amount(objective, now.value, meeting.units)} now"
        figure = html.P([f"{objective.name}: ", html.Strong(told.amount), against])
        lines.append(html.Div([figure, ui.muted(told.chances)]))
    rough = f"From the first {tried.replicates:,} futures. Adding it runs them all."
    rules = [rule for rule in tried.option.rules if rule not in agenda.options[0].rules] or tried.option.rules
    return [ui.lead(". ".join(rules)), *lines, None if tried.exact else ui.muted(rough)]


keep(
    *(ui.form_values(name, Input) for name in ("floor", "floor-other")),
    *(Input(f"floor-{name}", "value") for name in ("kind", "base", "name")),
)


@callback(
    Output("floor-other", "children"), Input("floor-kind", "value"), parts.MEETING, prevent_initial_call=True
)
def offer_rule(ctx: Context, kind: str | None, meeting_id: str) -> Any:
    meeting = meetings.get(ctx, meeting_id)
    return _form("floor-other", KINDS[kind] if kind else Nothing, _fishery(ctx, meeting), meeting, Kept())


@callback(
    Output("floor-answer", "children"),
    Input("floor-try", "n_clicks"),
    Input("floor-add", "n_clicks"),
    ui.form_values("floor"),
    ui.form_values("floor-other"),
    *(State(f"floor-{name}", "value") for name in ("kind", "base", "name")),
    parts.MEETING,
    needs=Permission.HOST_MEETINGS,
    prevent_initial_call=True,
)
def propose(ctx: Context, _try: int, _add: int, *values: Any) -> Any:
    common, other, kind, base, name, meeting_id = values
    adding = clicked() == "floor-add"
    try:
        rules = [*parse_part(Common, common).rules(), *([parse_part(KINDS[kind], other)] if kind else [])]
        answer = _answer(meetings.get(ctx, meeting_id), proposals.what_if(ctx, meeting_id, rules, base))
        if adding:
            added = proposals.add(ctx, meeting_id, rules, base, name or "").sources[-1].option
            answer.append(ui.notice(f"Added as “{added}”.", "good"))
        return answer
    except InputError as error:  # In place of the last answer, which would pass for this one's.
        return ui.problem(error, Common)
