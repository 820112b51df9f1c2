"""Reaches, with the presence of each species as a column of 1 and 0."""

import math
import re

import numpy as np

from app.intake import cells, numbers, species
from app.intake.draft import Draft
from app.intake.spreads import Spread
from app.intake.table import Column
from app.intake.vocabulary import squash, tokens, words

_MOST_SPECIES = 200


def finish_reaches(draft: Draft, by_species: Spread | None) -> None:
    if not draft.has("site") and draft.has("stream"):
        draft.frame["site"] = draft.frame["stream"]
    for role in ("present", "stocked"):
        if role in draft.sources:
            _from_lists(draft, role, draft.sources[role])
    if by_species:
        typed = {header: by_species.keys[header]["species"] for header in by_species.holding()}
        names = species.common_names(typed.values(), draft.findings)
        for header, text in typed.items():
            name = _column_name("present", names[text])
            draft.sources[name] = draft.table.columns[header]
            draft.frame[name] = np.fmax(
                draft.numbers(name), draft.table.columns[header].map(_presence, float)
            )


def _column_name(role: str, name: str) -> str:
    return "_".join((role, *tokens(name)))


def _presence(text: str) -> float:
    if not math.isnan(count := numbers.bare_value(text)):
        return float(count > 0)
    return math.nan if (flag := cells.flag(text)) is None else flag


def _from_lists(draft: Draft, role: str, column: Column) -> None:
    """From cells such as "lake trout, burbot". A blank means not surveyed, but never stocked."""
    lists = {
        text: [
            item
            for part in re.split(r"[,;/|]| and ", text)
            if (item := part.strip()) and squash(item) not in words("no_fish")
        ]
        for text in column.distinct(column.filled)
    }
    names = species.common_names(
        dict.fromkeys(item for items in lists.values() for item in items), draft.findings
    )
    unwritten = math.nan if role == "present" else 0.0
    for name in list(dict.fromkeys(names.values()))[:_MOST_SPECIES]:
        listed = {text: float(any(names[item] == name for item in items)) for text, items in lists.items()}
        draft.frame[_column_name(role, name)] = np.array(
            [listed.get(text, unwritten) for text in column.texts]
        )[column.codes]
    draft.shown_too.add(column.header)
