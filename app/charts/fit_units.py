"""An estimate in the reader's units, converted whole, so that no part of a page is left in metric."""

from typing import Any

from app.charts.sentences import in_units, title_in, unit_in
from app.charts.units import Units
from engine.estimators.charts import Chart, Layer
from engine.estimators.result import Estimate, Fit, Table, Value

_MEASURED_LABELS = ("size_class", "length_class")  # Other labels, such as a site's name, are the user's.
_ALONG = {"x": ("x", "edges"), "y": ("y", "lower", "upper", "heights")}


def estimate_in(result: Estimate, units: Units) -> Estimate:
    """For display alone: the draws are dropped."""
    return result.model_copy(
        update={
            "fits": [fit_in(fit, units) for fit in result.fits],
            "survey_warnings": _cells(result.survey_warnings, 1, units),
            "set_aside": [_worded(rows, units, "reason") for rows in result.set_aside],
        }
    )


def fit_in(fit: Fit, units: Units) -> Fit:
    return _worded(fit, units, "sentence", "failure").model_copy(
        update={
            "values": [_value(value, units) for value in fit.values],
            "warnings": _cells(fit.warnings, 1, units),
            "charts": [chart_in(chart, units) for chart in fit.charts],
            "tables": [_table(table, units) for table in fit.tables],
            "group": _labels(fit.group, units),
        }
    )


def chart_in(chart: Chart, units: Units) -> Chart:
    if units == "metric":
        return chart
    (x, across), (y, up) = title_in(chart.x, units), title_in(chart.y, units)
    layers = [_layer(layer, {"x": across, "y": up}, units) for layer in chart.layers]
    return _worded(chart, units, "title", "note").model_copy(update={"x": x, "y": y, "layers": layers})


def _layer(layer: Layer, factors: dict[str, float], units: Units) -> Layer:
    scaled = {
        name: _cells(getattr(layer, name), factors[axis], units)
        for axis, names in _ALONG.items()
        for name in names
        if hasattr(layer, name)
    }
    return _worded(layer, units, "name").model_copy(update=scaled)


def _value(value: Value, units: Units) -> Value:
    display, names = unit_in(value.unit, units), ("value", "se", "lower", "upper")
    figures = _cells([getattr(value, name) for name in names], display.factor, units)
    words = {"unit": in_units(display.unit, units), "at": _labels(value.at, units), "draws": []}
    return _worded(value, units, "label").model_copy(update=dict(zip(names, figures, strict=True)) | words)


def _table(table: Table, units: Units) -> Table:
    heads = [title_in(head, units) for head in table.columns]
    rows = [
        [_cell(cell, factor, units) for cell, (_, factor) in zip(row, heads, strict=True)]
        for row in table.rows
    ]
    columns = [head for head, _ in heads]
    return _worded(table, units, "title", "note").model_copy(update={"columns": columns, "rows": rows})


def _labels(labels: dict[str, Any], units: Units) -> dict[str, Any]:
    return {name: _cell(one, 1, units) if name in _MEASURED_LABELS else one for name, one in labels.items()}


def _worded(part: Any, units: Units, *names: str) -> Any:
    return part.model_copy(update={name: in_units(getattr(part, name), units) for name in names})


def _cells(cells: list[Any], factor: float, units: Units) -> list[Any]:
    return [_cell(cell, factor, units) for cell in cells]


def _cell(cell: Any, factor: float, units: Units) -> Any:
    if isinstance(cell, str):
        return in_units(cell, units)
    return cell if cell is None or factor == 1 else cell * factor
