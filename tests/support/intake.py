"""Small files for the reader's tests."""

import io
from textwrap import dedent

import pandas as pd
import xlsxwriter

from app.intake.choices import Choices
from app.intake.reader import read


def reading(content, name="survey.csv", wanted=(), **choices):
    data = content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode()
    return read(data, name, Choices(**choices), wanted)


def rows(content, *columns, **choices):
    """The values of a file that must raise no question: a list for one column, tuples for several."""
    table = (content if hasattr(content, "checked") else reading(content, **choices)).checked()
    cells = [[plain(value) for value in table[column]] for column in columns]
    return cells[0] if len(columns) == 1 else list(zip(*cells, strict=True))


def plain(value):
    if pd.isna(value):
        return None
    return value.isoformat(sep=" ").removesuffix(" 00:00:00") if isinstance(value, pd.Timestamp) else value


def question(content, **choices):
    (only,) = reading(content, **choices).questions
    return only


def said(result):
    return "\n".join([*result.warnings(), *result.remarks()])


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "dd/mm/yy"}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
    return file.getvalue()
