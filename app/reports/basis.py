"""The parts of a report that say what it rests on: the assumptions, and how to repeat the runs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from app.charts.numbers import percent
from app.charts.units import Units
from app.reports import run_files
from app.reports.document import Attachment, Block, Grid, Heading, Paragraph
from app.reports.spreadsheets import Table
from engine.study import Hypothesis, Parameter, Study, describe_parameter, find, parameters, set_by_hypotheses
from engine.study.booklet import listed

MOST_CHANGES = 6
COEFFICIENTS = "The multipliers of weight and eggs are for millimetres and grams."


@dataclass(frozen=True)
class Frozen:
    """A run's study, which holds its seed and replicates."""

    name: str
    study: Study
    version: str


def assumptions(study: Study, sampled: int, units: Units) -> list[Block]:
    places, replaced = parameters(study), set_by_hypotheses(study)
    drawn = {path for draws in study.fishery.draws for path in draws.paths}
    sources = list(dict.fromkeys(place.value.source for place in places if place.value.source))
    alike: dict[tuple[str, ...], list[tuple[str | int, str]]] = {}
    for place in places:
        parameter, title = place.value, (place.field and place.field.title) or place.label
        value = describe_parameter(parameter, place.unit, units) + ", with joint draws" * (
            place.path in drawn
        )
        if len(replaced.get(place.path, ())) == len(study.hypotheses):
            value = "Set by each hypothesis"
        elif place.path in replaced:
            value += ", unless a hypothesis sets it"
        source = str(sources.index(parameter.source) + 1) if parameter.source else ""
        owner = place.label.removeprefix(title).strip()[1:-1]
        alike.setdefault((title, value, parameter.status, source), []).append((place.steps[1], owner))
    titles = list(dict.fromkeys(key[0] for key in alike))
    rows = [
        [title, _whose(study, owners), *rest]
        for (title, *rest), owners in sorted(alike.items(), key=lambda item: titles.index(item[0][0]))
    ]
    statuses = Counter(place.value.status for place in places)
    counted = listed([f"{statuses[status]} {status}" for status in ("published", "fitted", "assumed")])
    blocks: list[Block] = [
        Heading("Assumptions"),
        Paragraph(f"The fishery has {len(places)} parameters: {counted}. {_settings(study)}"),
        Paragraph(f"Means and risks use every replicate. Odds and ranges use the first {sampled:,}.", "note"),
        _hypotheses(study),
        Grid("Parameters", Table(["Parameter", "Of", "Value", "Status", "Source"], rows), COEFFICIENTS),
    ]
    cited = [[str(place), source] for place, source in enumerate(sources, start=1)]
    return [*blocks, Grid("Sources", Table(["Source", "Who says so"], cited))] if cited else blocks


def reproduction(runs: Sequence[Frozen]) -> list[Block]:
    rows = [
        [run.name, run.version, str(run.study.projection.seed), f"{run.study.projection.replicates:,}"]
        for run in runs
    ]
    files = [run_files.frozen_study(run.name, run.study, run.version) for run in runs]
    how = (
        "A run's study file holds every input, the seed among them. The HTML form of this report carries it, "
        "and so does the run's page. With the same version of Headwater, this gives the same numbers:"
    )
    return [
        Heading("Reproducing this"),
        Grid("Runs", Table(["Run", "Headwater version", "Seed", "Replicates"], rows)),
        Paragraph(how),
        *(Paragraph(f"headwater simulate {file.filename}", "code") for file in files),
        *(Attachment(f"Save {file.filename}", file) for file in files),
    ]


def _whose(study: Study, owners: list[tuple[str | int, str]]) -> str:
    """Each owner comes with its part of the fishery, such as "areas"."""
    part, names = owners[0][0], [name for _, name in owners if name]
    everyone = {"areas": study.fishery.area_names, "populations": study.fishery.population_names}
    if len(names) > 1 and names == everyone.get(str(part)):
        return f"all {part}"
    return "; ".join(f"area {name}" if part == "areas" and len(name) <= 2 else name for name in names)


def _settings(study: Study) -> str:
    projection = study.projection
    return (
        f"Each future runs for {projection.years} years, after {projection.burn_in_years} under the current "
        "rules, and every regulation of a run meets the same good and bad years. Spawning potential under "
        f"{percent(projection.spr_threshold)} counts as overfishing, and adults under "
        f"{percent(projection.collapse_threshold)} of the unfished number as a collapse."
    )


def _hypotheses(study: Study) -> Grid:
    rows = [
        [one.name, percent(weight), "\n".join(filter(None, [one.description, *_changes(study, one)]))]
        for one, weight in zip(study.hypotheses, study.hypothesis_weights, strict=True)
    ]
    return Grid("Hypotheses", Table(["Hypothesis", "Weight", "What it supposes"], rows))


def _changes(study: Study, hypothesis: Hypothesis) -> list[str]:
    def label(path: str) -> str:
        first, *others = find(study, path.removesuffix(".value"))
        return first.field.title if others and first.field and first.field.title else first.label

    lines = [f"{label(path)}: {_value(value)}" for path, value in hypothesis.values.items()]
    lines += [f"Joint draws: {draws.source or draws.name}" for draws in hypothesis.draws]
    more = [f"and {len(lines) - MOST_CHANGES} more, in the study file"] if len(lines) > MOST_CHANGES else []
    return [*lines[:MOST_CHANGES], *more]


def _value(value: Any) -> str:
    if isinstance(value, dict) and "value" in value:
        parameter = Parameter.model_validate(value)
        return ", ".join(filter(None, [describe_parameter(parameter), parameter.status, parameter.source]))
    return "as in the study file" if isinstance(value, dict | list) else str(value)
