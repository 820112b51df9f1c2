"""A reading as bytes, for the database and for the way back from a worker. Nothing is pickled."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from app.intake.kinds import FILE_ROW
from app.intake.overview import overview
from app.intake.reading import Reading, as_text

PREVIEW_ROWS = 100
_VALUES_LISTED = 40


def records(table: pd.DataFrame) -> list[list[Any]]:
    """The rows, with None for what is missing and dates in ISO spelling."""
    cells = as_text(table).astype(object)
    return cells.where(cells.notna(), None).to_numpy().tolist()


def preview(reading: Reading) -> dict[str, Any]:
    """What a person needs to judge a reading, at a size that does not grow with the file."""
    table = reading.table
    is_tidy = reading.kind is not None and not any(q.key.startswith("map.") for q in reading.questions)
    doubted = [row for doubt in reading.doubts for row in doubt.rows[:20]]
    words = table.select_dtypes(exclude=["number", "datetime"])
    return reading.description() | {
        "rows": len(table),
        "columns": list(table.columns),
        "first_rows": records(table.head(PREVIEW_ROWS)),
        "doubtful_rows": records(table[table[FILE_ROW].isin(doubted)].head(PREVIEW_ROWS)),
        "values": {name: words[name].value_counts().index[:_VALUES_LISTED].tolist() for name in words},
        "plots": [asdict(plot) for plot in overview(reading.kind or "", table)] if is_tidy else [],
    }


def _json(value: Any) -> np.ndarray:
    return np.frombuffer(json.dumps(value, allow_nan=False).encode(), np.uint8)


def pack(reading: Reading) -> bytes:
    arrays: dict[str, Any] = {"preview": _json(preview(reading))}
    columns = []
    for place, (name, column) in enumerate(reading.table.items()):
        texts = None
        if pd.api.types.is_datetime64_dtype(column):
            arrays[str(place)] = column.to_numpy()
        elif pd.api.types.is_numeric_dtype(column):
            arrays[str(place)] = column.to_numpy(float, na_value=np.nan)
        else:
            codes, distinct = pd.factorize(column)
            arrays[str(place)], texts = codes.astype(np.int32), distinct.tolist()
        columns.append({"name": name, "dtype": str(column.dtype), "texts": texts})
    arrays |= {"columns": _json(columns), "description": _json(reading.description())}
    file = io.BytesIO()
    # As np.savez_compressed writes it, at the quickest level.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return file.getvalue()


def unpack_preview(packed: bytes) -> dict[str, Any]:
    with np.load(io.BytesIO(packed)) as arrays:
        return json.loads(arrays["preview"].tobytes())


def unpack(packed: bytes) -> Reading:
    with np.load(io.BytesIO(packed)) as arrays:
        columns = {}
        for place, column in enumerate(json.loads(arrays["columns"].tobytes())):
            values = arrays[str(place)]
            if column["texts"] is not None:
                values = np.array([*column["texts"], None], object)[values]
            columns[column["name"]] = pd.Series(values).astype(column["dtype"])
        return Reading.from_description(json.loads(arrays["description"].tobytes()), pd.DataFrame(columns))
