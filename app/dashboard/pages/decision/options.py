"""The forms for the tools' options."""

from collections.abc import Collection, Mapping
from typing import Any

from dash import Input, Output, html
from pydantic import BaseModel, create_model

from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, remember, units
from app.dashboard.kept import as_kept, keep
from app.dashboard.page import STUDY
from app.services import studies
from app.services.context import Context
from engine.decision.maps import MapOptions, map_inputs
from engine.decision.tools import Tool
from engine.study import CURRENT, METRICS, Study
from engine.study.fields import setting

OPTIONS, MAP_AXES, MAP_ENDS, MAP_OPTIONS = FORMS = ("decision-options", "map-axes", "map-ends", "map-options")
_AXES = ("x", "y")
_ENDS = tuple(f"{axis}_{end}" for axis in _AXES for end in ("from", "to"))


def options_form(tool: Tool, study: Study, given: Mapping[str, Any], units: Units) -> list[Any]:
    """One or more forms, whose values together are the options. `given` are those of the result on show."""
    known = tool.options.choices(study)
    # A name that the study has since lost would be refused, and could not be seen to be cleared.
    given = {
        name: value
        for name, value in given.items()
        if name not in known or set(value if isinstance(value, list) else [value]) <= {None, *known[name]}
    }
    if tool.name in ("map", "per-recruit") and not given:
        given = {"regulation": _with_a_size_limit(study)}
    labels = {name: metric.label for name, metric in METRICS.items()}
    choices = known | {
        "metric": labels,
        "risk": {name: labels[name] for name in labels if name.startswith("p_")},
    }
    lone = [
        name
        for name, own in known.items()
        if len(own) == 1 and tool.options.model_fields[name].default in (None, [])
    ]

    def form(name: str, wanted: Collection[str]) -> Any:
        fields = tool.options.model_fields
        model = _model({key: (fields[key].annotation, fields[key]) for key in wanted if key not in lone})
        values = {key: value for key, value in given.items() if key in model.model_fields}
        return ui.model_form(name, model, values, units=units, choices=choices, booklet=True)

    if tool.options is not MapOptions:
        return [form(OPTIONS, tool.options.model_fields)]
    axes = {axis: given.get(axis, MapOptions.model_fields[axis].default) for axis in _AXES}
    return [
        form(MAP_AXES, _AXES),
        html.Div(_ranges(study, axes, given, units), id="decision-ranges"),
        form(MAP_OPTIONS, [name for name in MapOptions.model_fields if name not in _AXES + _ENDS]),
    ]


def _with_a_size_limit(study: Study) -> str:
    """A regulation that tries a size limit makes a more telling first map than catch-and-release does."""
    now = study.regulation(CURRENT).rules
    trying = (
        one for one in study.regulations for rule in one.rules if rule.kind == "length" and rule not in now
    )
    return next((one.name for one in trying), CURRENT)


def _model(fields: dict[str, Any]) -> type[BaseModel]:
    return create_model("Shown", **fields)


def _ranges(study: Study, axes: Mapping[str, str], given: Mapping[str, Any], units: Units) -> Any:
    """The ends of each axis, in the unit of the input that it holds."""
    inputs, fields = map_inputs(study), {}
    for axis in _AXES:
        about = inputs.get(axes[axis]) or inputs[MapOptions.model_fields[axis].default]
        for end, usual in zip(("from", "to"), about.usual, strict=True):
            value = given.get(f"{axis}_{end}")
            unit = "times" if about.unit.startswith("times") else about.unit
            info = setting(f"{about.label} {end}", default=usual if value is None else value, unit=unit)
            fields[f"{axis}_{end}"] = (float | None, info)
    return html.Div(ui.model_form(MAP_ENDS, _model(fields), units=units, booklet=True), key=str(axes))


keep(ui.form_values(OPTIONS, Input))
keep(*(ui.form_values(name, Input) for name in (MAP_AXES, MAP_ENDS, MAP_OPTIONS)))


@callback(
    Output("decision-ranges", "children"),
    ui.form_values(MAP_AXES, Input),
    ui.form_values(MAP_OPTIONS),
    STUDY,
    prevent_initial_call=True,
)
def show_ranges(ctx: Context, axes: dict[str, str], options: dict[str, Any], study_id: str) -> Any:
    # The ends so far were those of other inputs.
    remember(kept=as_kept({MAP_AXES: axes, MAP_ENDS: dict.fromkeys(_ENDS), MAP_OPTIONS: options}))
    return _ranges(studies.get(ctx, study_id).study, axes, {}, units())
