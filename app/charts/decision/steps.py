"""The effect of each small step."""

from app.charts.decision.parts import (
    ERRORS,
    SIDEWAYS,
    Chart,
    Reading,
    Table,
    Told,
    View,
    is_clear,
    lowered,
    most_lines,
    shaded,
    wrapped,
)
from app.charts.theme import figure, plain
from app.charts.units import BOOKLET_MM, quantity
from engine.decision.steps import Step, Steps
from engine.study import describe_rule
from engine.study.booklet import listed


def _words(step: Step, view: View) -> str:
    return step.words.format(length=quantity(view.options.length_mm, BOOKLET_MM, view.units, 2))


def _rule(step: Step, view: View) -> str:
    return describe_rule(step.rule, view.study.fishery, view.units)


def _relative(steps: Steps, step: Step, name: str) -> float:
    base, change = steps.start[name].value, step.changes[name]
    return (change.value or 0) / base if base and is_clear(change, base) else 0


def tell(steps: Steps, view: View) -> Told:
    readings = [Reading(one, view.units) for one in steps.objectives]
    head = ["Step, and the rule after it", *(f"{own.name} ({own.change_unit})" for own in readings)]
    rows = [
        [
            f"{_words(step, view)}: “{_rule(step, view)}”",
            *(own.change(step.changes[own.name], steps.start[own.name].value) for own in readings),
        ]
        for step in steps.steps
    ]
    start = listed([f"{lowered(own.name)} {own.amount(steps.start[own.name].value)}" for own in readings])
    notes = [
        f"Changes are from “{view.options.regulation}” on the same futures, where it gives {start}.",
        ERRORS,
    ]
    return Told(
        _sentence(steps, readings, view),
        [Table("Small steps", head, rows, proposals=range(len(rows)))],
        notes,
    )


def _sentence(steps: Steps, readings: list[Reading], view: View) -> str:
    def size(step: Step) -> float:
        return max(
            abs(_relative(steps, step, own.name)) for own in readings[: len(view.study.objectives) or 2]
        )

    step = max(steps.steps, key=size, default=None)
    effects = [
        f"{'raise' if change > 0 else 'lower'} {lowered(own.name)} "
        f"by {own.value(abs(change), 2)} {own.change_unit}"
        for own in readings
        if step and is_clear(step.changes[own.name], steps.start[own.name].value)
        if (change := step.changes[own.name].value)
    ]
    if not step or not effects:
        return f"No small step from “{view.options.regulation}” makes a clear difference."
    return (
        f"From “{view.options.regulation}”, the step that matters most is {lowered(_words(step, view))} "
        f"(“{_rule(step, view)}”). It would {listed(effects[:3])}."
    )


def draw(steps: Steps, view: View) -> list[Chart]:
    names = [one.name for one in steps.objectives[: len(view.study.objectives) or 2]]
    moving = [step for step in steps.steps if any(abs(_relative(steps, step, name)) > 5e-4 for name in names)]
    moving = sorted(moving, key=lambda step: -max(abs(_relative(steps, step, name)) for name in names))[:10]
    if not moving:
        return []
    labels = [wrapped(f"{_words(step, view)}: “{_rule(step, view)}”") for step in moving]
    lines = max(3, most_lines(labels))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(name),
            "y": labels,
            "x": [100 * _relative(steps, step, name) for step in moving],
            "marker": shaded(at),
        }
        for at, name in enumerate(names)
    ]
    drawn = figure(traces, x="Change (%)", showlegend=True, **SIDEWAYS)
    return [
        Chart(
            "The steps that matter most",
            drawn,
            "As a share of the starting value.",
            130 + 18 * lines * len(moving),
        )
    ]
