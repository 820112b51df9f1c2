"""Movement between areas, with survival and detection: the multi-state Cormack-Jolly-Seber model."""

import dataclasses

import numpy as np

from engine.errors import InputError
from engine.estimators.charts import Chart, Flows, HeatMap
from engine.estimators.declaration import Method
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.tagging.cjs import SURVIVAL_ASSUMPTIONS
from engine.estimators.tagging.goodness import check_fit, rate_charts
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.likelihood import Releases
from engine.estimators.tagging.movement_fits import Candidate, by_likelihood, by_sampling
from engine.estimators.tagging.movement_options import MovementOptions
from engine.estimators.tagging.movement_use import SET_MOVEMENT
from engine.estimators.tagging.options import FAMILY, FISH_TABLES, PLACE_TABLES
from engine.estimators.tagging.reading import prepare, read_histories
from engine.estimators.tagging.uses import SET_SURVIVAL
from engine.estimators.tagging.values import PARAMETERS, survival_results
from engine.estimators.wording import first_few, percent
from engine.work import in_process

_FEW_FISH = 5


def _read(task: tuple[Sample, MovementOptions]) -> tuple[Histories, list[Table], list[str]]:
    sample, options = task
    histories, tables = read_histories(sample, options, least_occasions=2)
    if len(histories.areas) < 2:
        raise InputError(
            f"Every fish was seen in one area ({histories.areas[0]}), so there is no movement to estimate.",
            "Use cjs for survival, or divide the receivers among more areas.",
        )
    return histories, tables, [*sample.warnings, *map(str, sample.set_aside)]


def fit(sample: Sample, options: MovementOptions) -> Fit:
    rows_only = dataclasses.replace(sample, mapper=in_process, warnings=[], set_aside=[])
    [(histories, tables, warnings)] = sample.mapper(_read, [(rows_only, options)], share=0.05)
    chosen = (by_sampling if options.fit == "bayesian" else by_likelihood)(histories, options, sample)
    found, model = chosen.fit, chosen.candidate
    yearly, details, survival = survival_results(found.values, model.design, model.histories)
    sightings, misfit = check_fit(model.histories, chosen.rates, chosen.parameters)
    moves = [value for value in found.values if value.parameter == "psi"]
    shares = np.array([value.value for value in moves], dtype=float).reshape(-1, *[len(histories.areas)] * 2)
    leaving, followed = _departures(model)
    found.sentence = f"{_sentence(shares, leaving, moves, model, options)} {survival}"
    found.warnings = [*warnings, *_thin_data(model, followed), *found.warnings, *misfit]
    found.charts = [
        *_matrix_charts(model, shares, leaving),
        *rate_charts(found.values),
        sightings,
        *found.charts,
    ]
    found.values += yearly
    found.tables += tables
    step = (
        options.occasions if options.occasions != "automatic" else "seasons" if options.seasons else "months"
    )
    found.details |= details | {
        "model": model.name,
        "areas": histories.areas,
        "matrices": model.design.matrices,
        "seasons": [dataclasses.asdict(season) for season in histories.seasons],
        "span_years": details["interval_years"] and details["interval_years"] * histories.sampled.sum(),
        "occasions": step if sample.kind == "detections" else None,
    }
    return found


def _departures(model: Candidate) -> tuple[np.ndarray, np.ndarray]:
    """[matrix, area]: releases, and those of them that were seen again."""
    releases, design = Releases.of(model.histories), model.design
    interval, area = np.divmod(releases.origin, design.areas)
    counts = np.zeros((2, len(design.matrices), design.areas))
    for tally, fish in zip(counts, (releases.count, releases.count * (releases.outcome > 0)), strict=True):
        np.add.at(tally, (design.layout.matrix[interval, releases.stock], area), fish)
    return counts[0], counts[1]


def _when(matrix: dict) -> str:
    words = {"season": "into {}", "stock": "stock {}"}
    return ", ".join(words[name].format(label) for name, label in matrix.items())


def _thin_data(model: Candidate, followed: np.ndarray) -> list[str]:
    histories, warnings = model.histories, []
    thin = [
        f"{histories.areas[area]} ({_when(model.design.matrices[matrix])})".removesuffix(" ()")
        for matrix, area in np.argwhere(followed < _FEW_FISH)
    ]
    if thin:
        warnings.append(
            f"Fewer than {_FEW_FISH} fish were seen again after being in area {first_few(thin, 8)}, so "
            "movement from there rests on the model more than on the data."
        )
    if histories.sampled[1:].sum() < 2:
        warnings.append("With two occasions, a death cannot be told from a miss. Choose shorter occasions.")
    estimated = {matrix.get("season") for matrix in model.design.matrices}
    if len(histories.seasons) > 1 and (
        absent := [s.name for s in histories.seasons if s.name not in estimated]
    ):
        warnings.append(
            f"No occasion after the first falls in {first_few(absent)}, so it has no movement estimate."
        )
    return warnings


def _sentence(
    shares: np.ndarray, leaving: np.ndarray, moves: list[Value], model: Candidate, options: MovementOptions
) -> str:
    moved = np.nan_to_num(shares * leaving[..., None])
    if not moved.any():
        return "The data do not settle how fish move."
    away = moved * (1 - np.eye(model.design.areas))
    main = moves[int(away.argmax())]
    when = _when({name: main.at[name] for name in model.design.matrices[0]})
    sentence = f"About {percent(away.sum() / moved.sum())} of fish change area from one occasion to the next"
    if away.any():
        sentence += (
            f"; the main move is from {main.at['from']} to {main.at['to']}{f' ({when})' if when else ''}"
        )
    if options.stocks == "compare":
        sentence += (
            ". Stocks move differently"
            if model.separate
            else ". The data do not show stocks moving differently"
        )
    return f"{sentence}."


def _matrix_charts(model: Candidate, shares: np.ndarray, leaving: np.ndarray) -> list[Chart]:
    areas, charts = model.histories.areas, []
    for matrix, share, fish in zip(model.design.matrices, shares, leaving, strict=True):
        when = f": {_when(matrix)}" if matrix else ""
        heat = HeatMap(name="Share that moves", x=areas, y=areas, z=share.round(3))
        note = "Each row shows where the survivors from one area are on the next occasion."
        charts.append(Chart(title=f"Movement{when}", x="To area", y="From area", layers=[heat], note=note))
        amounts = np.nan_to_num(100 * share * (fish / max(fish.sum(), 1))[:, None])
        source, target = np.nonzero(amounts >= 0.25)
        if len(source):
            flows = Flows(
                name="Fish in 100",
                source=[areas[i] for i in source],
                target=[areas[i] for i in target],
                amount=amounts[source, target].round(1),
            )
            note = "Of every 100 tagged fish that survive, starting from where they were seen."
            charts.append(Chart(title=f"Flows between areas{when}", layers=[flows], note=note))
    return charts


METHOD = Method(
    name="movement",
    title="Movement between areas",
    family=FAMILY,
    question="Where do tagged fish go from one season to the next, and how many survive?",
    inputs={"detections": ("tag", "time", "location"), "histories": ("tag", "occasion")},
    parameters=PARAMETERS,
    fit=fit,
    options=MovementOptions,
    by=("species",),
    prepare=prepare,
    tables=(*PLACE_TABLES, *FISH_TABLES),
    uses=(SET_MOVEMENT, SET_SURVIVAL),
    own_tasks=True,
    assumptions=(
        "A fish is in one area on each occasion. One seen in two is placed where it was seen on the most "
        "days, unless you choose another rule.",
        "Where a fish goes next depends on where it is, and not on where it was before.",
        "Fish survive an interval first, and then move.",
        *SURVIVAL_ASSUMPTIONS,
    ),
    source="Chudnow, dissertation on upper Fraser bull trout, chapter 3",
    order=20,
)
