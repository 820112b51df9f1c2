"""The further tables that some methods take beside a survey."""

import pandas as pd

from app.intake.choices import Choices
from app.intake.reader import read, read_plain
from engine.errors import InputError
from engine.estimators import FurtherTable


def read_further(table: FurtherTable, data: bytes, filename: str) -> pd.DataFrame:
    try:
        if table.kind is None:
            return read_plain(data, filename)
        return read(data, filename, Choices(kind=table.kind)).checked()
    except InputError as error:
        mend = "Tidy it with `headwater read`, or save it as a survey, first." if table.kind else error.mend
        raise InputError(error.cause, mend, table.name) from None
