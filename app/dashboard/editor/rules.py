"""A regulation's rules, each read back as the booklet would print it."""

from typing import Any

from dash import html

from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.parts import fields
from app.dashboard.editor.sheet import Sheet, key
from app.dashboard.ui.fields import Field, labelled
from engine.errors import InputError
from engine.study import describe_rule, parse_part
from engine.study.booklet import NO_RULES
from engine.study.paths import Steps
from engine.study.rules import RULE_TITLES, TimedRule
from engine.study.starters import RULE_KINDS

TITLES = {kind: RULE_TITLES[model] for kind, model in RULE_KINDS.items()}
# What a rule says comes first, and then these.
LATER = ("share", "displaced", "displaced_to", "species", "areas", "seasons", *TimedRule.model_fields)


def rule_list(sheet: Sheet, steps: Steps) -> list[Any]:
    rules = sheet.at(steps) or []
    cards = [_card(sheet, (*steps, place)) for place in range(len(rules))]
    listed = html.Div(cards, className="hw-cards") if cards else ui.muted(f"{NO_RULES}.")
    return [listed, controls.adder("Rule", steps, TITLES)]


def sentence(sheet: Sheet, steps: Steps) -> str:
    rule = sheet.at(steps)
    try:
        checked: Any = parse_part(RULE_KINDS[rule["kind"]], rule)
    except InputError:
        return f"{TITLES[rule['kind']]}: unfinished"
    return describe_rule(checked, sheet.study.fishery, sheet.units)


def _card(sheet: Sheet, steps: Steps) -> Any:
    kind = sheet.at(steps)["kind"]
    model = RULE_KINDS[kind]
    order = sorted(model.model_fields, key=lambda name: LATER.index(name) if name in LATER else -1)
    words = html.Span(sentence(sheet, steps), id={"type": "study-words", "path": key(steps)})
    kinds = labelled(
        Field("Kind of rule", "choice"), controls.choice(steps, "Kind of rule", TITLES, kind, verb="kind")
    )
    return sheet.fold(
        steps,
        [html.Span(int(steps[-1]) + 1, className="hw-ordinal"), words],
        kinds,
        *fields(sheet, model, steps, only=order, omit=("kind",)),
        controls.remover("Remove rule", steps),
        card=True,
    )
