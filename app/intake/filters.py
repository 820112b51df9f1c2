"""Keeping only some rows: "sex=male", "age<50", "site!=A1,A2", "date>=2020-01-01"."""

import math
import operator
import re

import numpy as np
import pandas as pd

from app.intake import numbers, species, units
from app.intake.dates import parse_dates
from app.intake.findings import Findings, listing
from app.intake.kinds import FILE_ROW, TIDY_UNITS
from app.intake.reading import Reading
from app.intake.vocabulary import meaning
from engine.errors import InputError

_FILTER = re.compile(r"(.+?)\s*(!=|<=|>=|==|=|<|>)\s*(.*)", re.DOTALL)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def apply_filters(reading: Reading, findings: Findings) -> pd.DataFrame:
    table = reading.table
    for text in findings.choices.filters:
        keep = _matches(text, table, reading)
        if len(table) and not keep.any():
            column = table[reading.column(_parts(text)[0])]
            raise InputError(
                f'No row passes the filter "{text}".',
                f"The column holds {listing(column.dropna().unique(), 8)}.",
            )
        findings.leave_out(table[FILE_ROW][~keep], f'Left out by the filter "{text}"', routine=True)
        table = table[keep]
    return table.reset_index(drop=True)


def _parts(text: str) -> tuple[str, str, str]:
    if (match := _FILTER.fullmatch(text.strip()[:2000])) is None:
        raise InputError(f'"{text}" is not a filter.', 'Write it like "sex=male", "age<50" or "site!=A1,A2".')
    return match[1], match[2], match[3]


def _matches(text: str, table: pd.DataFrame, reading: Reading) -> np.ndarray:
    name, sign, wanted = _parts(text)
    column = table[tidy := reading.column(name)]
    if not wanted and sign not in _ORDERINGS:
        return column.isna().to_numpy() ^ (sign == "!=")
    listed = [wanted] if sign in _ORDERINGS else [part.strip() for part in wanted.split(",")]
    if pd.api.types.is_numeric_dtype(column):
        bounds = np.array(
            [
                float(meaning("flag", part) or numbers.bare_value(part))
                if part.isalpha()
                else numbers.bare_value(part)
                for part in listed
            ]
        )
        if name.casefold() == reading.mapping.get(tidy, "").casefold() != tidy and tidy in reading.units:
            # Named by the file's header, the column is meant in the file's unit.
            bounds = units.convert(bounds, reading.units[tidy], TIDY_UNITS[tidy])
        values, expected = pd.Series(column.to_numpy(float, na_value=math.nan)), pd.Series(bounds)
    elif pd.api.types.is_datetime64_dtype(column):
        values, expected = column, parse_dates(listed)
    elif sign in _ORDERINGS:
        raise InputError(f'"{name}" holds text, which has no order.', "Filter it with = or !=.")
    else:
        values, expected = column.str.casefold(), pd.Series(_spellings(tidy, [wanted, *listed], column))
    if expected.isna().any():
        raise InputError(
            f'In the filter "{text}", "{wanted}" is not the sort of value that the column holds.',
            "Give a number, or a date as 2024-01-31.",
        )
    if sign in _ORDERINGS:
        return _ORDERINGS[sign](values, expected[0]).to_numpy()
    return values.isin(expected).to_numpy() ^ (sign == "!=")


def _spellings(tidy: str, texts: list[str], column: pd.Series) -> list[str]:
    """The texts, and what the reader would have made of them."""
    if tidy == "species":
        texts = texts + [
            name for text in texts for name in species.possible_names(text) if (column == name).any()
        ]
    elif tidy in ("sex", "direction"):
        texts = texts + [meaning(tidy, text) or text for text in texts]
    return [text.casefold() for text in texts]
