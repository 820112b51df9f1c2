"""The one way that Headwater writes JSON: NumPy values allowed, and null in place of NaN or infinity."""

from typing import Any

import orjson

loads = orjson.loads


def dumps(value: Any, *, indent: bool = False) -> bytes:
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS | orjson.OPT_UTC_Z
    return orjson.dumps(value, default=_plain, option=options | (orjson.OPT_INDENT_2 if indent else 0))


def _plain(value: Any) -> Any:
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json")
    if hasattr(value, "tolist"):  # Arrays that are not contiguous.
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")
