"""What each decision tool found, in words, tables and charts. A tool's module has `tell` and `draw`."""

from importlib import import_module
from typing import Any

from app.charts.decision.parts import Chart, Told, View


def tell(tool: str, result: Any, view: View) -> Told:
    return import_module(f"{__name__}.{tool.replace('-', '_')}").tell(result, view)


def draw(tool: str, result: Any, view: View) -> list[Chart]:
    return import_module(f"{__name__}.{tool.replace('-', '_')}").draw(result, view)
