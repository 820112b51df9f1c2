"""A form's unsent entries, kept in the address, so that a reload, Back or a shared link loses none."""

import json
from collections.abc import Mapping
from typing import Any

from dash import Input

from app.dashboard.callbacks import clientside
from app.dashboard.page import Visit


def keep(*controls: Input) -> None:
    """Each value goes under its control's id, its form's name, or the `name` in a pattern-matching id."""
    clientside("keep", *controls, prevent_initial_call=True)


def as_kept(entries: Mapping[str, Any]) -> str:
    """The `kept` of an address that opens a form with these entries."""
    return json.dumps(entries, separators=(",", ":"))


class Kept:
    """What an address holds. An entry that is missing or of the wrong type gives the default."""

    def __init__(self, visit: Visit | None = None) -> None:
        try:
            entries = json.loads(visit.query.get("kept", "{}")) if visit else {}
        except (ValueError, RecursionError):
            entries = {}
        self._entries = entries if isinstance(entries, dict) else {}

    def __bool__(self) -> bool:
        return bool(self._entries)

    def get(self, name: str, default: Any) -> Any:
        value = self._entries.get(name)
        if isinstance(value, list) and not all(isinstance(one, str) for one in value):
            return default
        return value if type(value) is type(default) else default

    def form(self, name: str, fields: Mapping[str, Any]) -> dict[str, Any]:
        """The values of a `model_form`, as far as they are among its model's `fields`."""
        return {key: value for key, value in self.get(name, {}).items() if key in fields}
