"""Field types that take NumPy and pandas values and hold plain ones, so that every result is valid JSON."""

import datetime
import math
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator


def plain(cell: Any) -> Any:
    """A JSON scalar: None for anything missing or infinite, ISO text for a date."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[s]").item()
    elif isinstance(cell, np.generic):
        cell = cell.item()
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):  # pandas, without importing it.
        return None
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, datetime.date):
        return cell.isoformat().removesuffix("T00:00:00")
    return cell if isinstance(cell, int | str) else str(cell)


def _cells(cells: Any) -> list[Any]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f" and np.isfinite(cells).all():
        return cells.tolist()
    return [plain(cell) for cell in cells]


def _labels(labels: Any) -> dict[str, Any]:
    cells = {str(name): plain(cell) for name, cell in labels.items()}
    # A column of years with one blank arrives as floats.
    return {name: int(c) if isinstance(c, float) and c.is_integer() else c for name, c in cells.items()}


if TYPE_CHECKING:  # Callers pass arrays and series; readers get lists.
    Number: TypeAlias = Any
    Cells: TypeAlias = Any
    Grid: TypeAlias = Any
    Labels: TypeAlias = dict[str, Any]
else:
    Number = Annotated[float | None, BeforeValidator(plain)]
    Cells = Annotated[list[Any], BeforeValidator(_cells)]
    Grid = Annotated[list[list[Any]], BeforeValidator(lambda rows: [_cells(row) for row in rows])]
    Labels = Annotated[dict[str, Any], BeforeValidator(_labels)]
