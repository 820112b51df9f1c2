"""One method on a survey. The payload carries the tables, so that the job needs nothing else."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from engine.estimators import estimate
from engine.work import Mapper

if TYPE_CHECKING:
    import pandas as pd


def packed(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table as JSON: each column's distinct values, and the position among them of each cell."""
    import pandas as pd

    columns = []
    for name, cells in table.items():
        codes, distinct = pd.factorize(cells)
        values = distinct.astype(str) if cells.dtype.kind == "M" else distinct
        columns.append({"name": name, "dtype": str(cells.dtype), "values": values.tolist(), "codes": codes})
    return columns


def unpacked(columns: list[dict[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    def cells(column: dict[str, Any]) -> pd.Series:
        return (
            pd.Series(column["values"], dtype=column["dtype"]).reindex(column["codes"]).reset_index(drop=True)
        )

    return pd.DataFrame({column["name"]: cells(column) for column in columns})


def run(payload: dict[str, Any], mapper: Mapper) -> dict[str, Any]:
    tables = {name: unpacked(table) for name, table in payload["tables"].items()}
    table = unpacked(payload["table"])
    result = estimate(
        payload["method"], table, payload["kind"], tables=tables, mapper=mapper, **payload["choices"]
    )
    result.survey_warnings[:0] = payload["warnings"]
    return result.model_dump(mode="json")
