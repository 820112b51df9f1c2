"""The controls of a form on a study. They are plain elements, which static/js/50-editor.js listens to."""

import json
from collections.abc import Collection, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.charts.units import Shown
from app.dashboard import ui
from app.dashboard.editor.sheet import key
from app.dashboard.ui.fields import typed, unit_beside
from engine.study.calendar import MONTHS
from engine.study.paths import Steps
from engine.study.starters import unused_name


def bound(steps: Steps, kind: str, *children: Any, **settings: str) -> html.Div:
    """Ties controls to a place. `kind` says how to read them; a final "?" lets them be blank."""
    return html.Div(list(children), className="hw-control", **ui.data(path=key(steps), kind=kind, **settings))


def text(steps: Steps, kind: str, label: str, value: Any, **settings: str) -> html.Div:
    box = dmc.TextInput(value=value or "", debounce=True, autoComplete="off", **ui.aria(label=label))
    return bound(steps, kind, box, **settings)


def paragraph(steps: Steps, kind: str, label: str, value: str) -> html.Div:
    box = dmc.Textarea(value=value or "", debounce=True, autosize=True, minRows=1, **ui.aria(label=label))
    return bound(steps, kind, box)


def number(
    steps: Steps, kind: str, label: str, value: Any, display: Shown, step: float = 0, empty: str = ""
) -> html.Div:
    """With a `step`, in the unit shown, it has buttons and arrow keys. `empty` says what a blank means."""
    box = dmc.TextInput(
        value=typed(value, display.factor),
        placeholder=empty,
        debounce=True,
        autoComplete="off",
        **unit_beside(display.unit),
        **ui.aria(label=label),
    )
    nudges = [
        html.Button(sign, className="hw-nudge", tabIndex=-1, **ui.data(nudge=by), **ui.aria(label=word))
        for sign, by, word in (("−", "-1", "Less"), ("+", "1", "More"))
        if step
    ]
    return bound(steps, kind, box, *nudges, factor=repr(display.factor), step=str(step))


def select(label: str, options: Mapping[Any, str], value: Any = None, **props: Any) -> html.Select:
    entries = [
        html.Option(words, value=json.dumps(one), selected=one == value) for one, words in options.items()
    ]
    return html.Select(entries, className="hw-select", **ui.aria(label=label), **props)


def choice(steps: Steps, label: str, options: Mapping[Any, str], value: Any, **settings: str) -> html.Div:
    unknown = {} if value in options else {value: str(value or "")}
    return bound(steps, "choice", select(label, unknown | dict(options), value), **settings)


def chips(steps: Steps, label: str, names: list[str], chosen: list[str]) -> html.Div:
    """Some of the names, or all of them, which is stored as none."""

    def chip(words: str, pressed: bool, **named: str) -> html.Button:
        return html.Button(
            words, className="hw-chip", **ui.aria(pressed=str(pressed).lower()), **ui.data(**named)
        )

    each = [chip(name, name in chosen, name=name) for name in dict.fromkeys([*names, *chosen])]
    group = html.Div(
        [chip("All", not chosen), *each], className="hw-chips", role="group", **ui.aria(label=label)
    )
    return bound(steps, "chips", group)


def check(steps: Steps, label: str, value: bool) -> html.Div:
    return bound(steps, "check", dmc.Checkbox(checked=bool(value), label=label))


def day(steps: Steps, label: str, value: str | None, optional: bool) -> html.Div:
    month, _, date = (value or "").partition("-")
    months = {f"{number:02}": name for number, name in enumerate(MONTHS, 1)}
    return bound(
        steps,
        "day",
        dmc.TextInput(
            value=date.lstrip("0"), debounce=True, w=44, flex="none", **ui.aria(label=f"{label}: day")
        ),
        select(f"{label}: month", ({None: "–"} if optional else {}) | months, month or None),
        html.Button(
            ui.icon("calendar"),
            className="hw-nudge",
            **ui.data(calendar=""),
            **ui.aria(label=f"{label}: calendar"),
        ),
    )


def action(
    label: Any, verb: str, steps: Steps = (), value: Any = None, *, icon: str = "", **props: Any
) -> Any:
    """A button that changes the study's shape, or what the form shows."""
    order = json.dumps({"verb": verb, "steps": steps, "value": value})
    props = {"className": "hw-action"} | props
    return html.Button([ui.icon(icon), label] if icon else label, **ui.data(action=order), **props)


def remover(label: str, steps: Steps, question: str = "") -> Any:
    asking = ui.data(confirm=question, answer=label.partition(" ")[0]) if question else {}
    return action(label, "remove", steps, icon="trash-2", className="hw-action hw-remove", **asking)


def adder(label: str, steps: Steps, options: Mapping[Any, str], verb: str = "add") -> html.Div:
    """A list of what can be added, and the button that adds the one chosen."""
    return _adder(label, steps, select(label, options), verb)


def part_adder(
    label: str, steps: Steps, parts: Mapping[str, dict[str, Any]], taken: Collection[str]
) -> html.Div:
    """An `adder` of whole parts, each under a name that is not yet `taken`."""
    options = [
        html.Option(
            name, value=json.dumps(part | {"name": unused_name(name, taken) if name in taken else name})
        )
        for name, part in parts.items()
    ]
    return _adder(label, steps, html.Select(options, className="hw-select", **ui.aria(label=label)), "add")


def _adder(label: str, steps: Steps, choices: html.Select, verb: str) -> html.Div:
    words = f"Add {label.lower()}"
    add = action("Add" if " " in label else words, verb, steps, icon="plus", **ui.aria(label=words))
    return html.Div([choices, add], className="hw-adder")
