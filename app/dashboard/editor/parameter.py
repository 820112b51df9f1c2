"""A parameter: its value, who says so, and, when opened, its uncertainty."""

from typing import Any

from dash import html

from app.charts.numbers import number
from app.charts.units import Shown, shown
from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.sheet import Sheet, key
from app.dashboard.ui.basics import Tone
from app.dashboard.ui.fields import Field, labelled, worded
from engine.study import Parameter
from engine.study.paths import Steps

TONES: dict[str, Tone] = {"published": "good", "fitted": "info", "assumed": "warning"}


def parameter(sheet: Sheet, about: Field, steps: Steps, default: Any = None) -> html.Div:
    given = as_table(sheet.at(steps), default)
    display, opened = shown(about.unit, sheet.units), key((*steps, "source")) in sheet.opened
    box = controls.number(
        (*steps, "value"), "number" + "?" * about.optional, about.label, given.get("value"), display
    )
    source = controls.action(
        provenance(given, display),
        "toggle",
        (*steps, "source"),
        id={"type": "study-words", "path": key(steps)},
        className="hw-source",
        title="Change its uncertainty and source",
        **ui.aria(expanded=str(opened).lower()),
    )
    caution = html.P(sheet.cautions[steps], className="hw-caution") if steps in sheet.cautions else None
    details = _details(given, steps, display) if opened and "value" in given else None
    return labelled(about, box, source, caution, details, wide=bool(details))


def as_table(stored: Any, default: Any = None) -> dict[str, Any]:
    stored = default if stored is None and isinstance(default, int | float) else stored
    return stored if isinstance(stored, dict) else {} if stored is None else {"value": stored}


def provenance(given: dict[str, Any], display: Shown) -> list[Any]:
    """One line: "published  ± 1.9  Chudnow, Table 4.1"."""
    if "value" not in given:
        return []
    status, kind, sd = given.get("status", "assumed"), given.get("distribution", "fixed"), given.get("sd")
    spread = "" if kind == "fixed" else kind
    if kind != "lognormal" and isinstance(sd, int | float):
        spread = f"± {number(sd * display.factor, 2)}"
    words = " · ".join(filter(None, [spread, given.get("source")])) or "Add a source"
    return [ui.badge(status, TONES[status]), html.Span(words)]


def _details(given: dict[str, Any], steps: Steps, display: Shown) -> html.Div:
    kind = given.get("distribution", "fixed")
    spread = {"fixed": (), "uniform": ("lower", "upper", "shared")}.get(
        kind, ("sd", "lower", "upper", "shared")
    )

    def detail(name: str) -> Any:
        info, place = Parameter.model_fields[name], (*steps, name)
        about, value = Field.of(name, info), given.get(name, info.default)
        if about.kind == "choice":
            return labelled(
                about, controls.choice(place, about.label, worded(about.choices), value, redraw="")
            )
        if about.kind == "text":
            return labelled(about, controls.text(place, "text?", about.label, value), wide=name == "source")
        unit = Shown("") if (name, kind) == ("sd", "lognormal") else display
        return labelled(about, controls.number(place, "number?", about.label, value, unit))

    return html.Div(
        [detail(name) for name in ("distribution", *spread, "status", "source")],
        className="hw-fields hw-details",
    )
