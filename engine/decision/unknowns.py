"""What is unknown in a study, and the study as it would stand with one unknown measured."""

from dataclasses import dataclass

import numpy as np

from engine.projection import Start
from engine.projection.draws import quantiles
from engine.projection.start import start_settled
from engine.study import JointDraws, Place, Study, parameters

# The kind of field work that narrows a parameter, by a word in its path.
_SURVEYS = {
    "crowding": "yearly counts and lengths of juveniles",
    "growth": "lengths, weights and ages of fish",
    "survival": "a catch curve or a tagging study",
    "maturity": "maturity at length",
    "fecundity": "egg counts",
    "compensation_ratio": "a series of spawners and recruits",
    "eggs_for_half": "a series of spawners and recruits",
    "recruitment": "an abundance estimate, repeated over years",
    "hooking_mortality": "a holding or tagging study of released fish",
    "vulnerable_l50_mm": "lengths of angled fish beside electrofished ones",
    "catchability": "a creel survey beside an abundance estimate",
    "hyperstability": "catch rates beside abundance estimates, over years",
    "noncompliance": "compliance checks",
    "effort_hours": "angler counts",
    "angling": "a creel survey",
    "anglers": "angler interviews",
    "movement": "tag detections",
}


@dataclass(frozen=True)
class Unknown:
    """One source of chance: a parameter, several that move together, or a set of joint draws."""

    label: str
    paths: tuple[str, ...]
    draws: str | None = None  # The name of the joint draws.


def survey_for(paths: tuple[str, ...]) -> str | None:
    words = {word for path in paths for word in path.split(".")}
    return next((survey for word, survey in _SURVEYS.items() if word in words), None)


def _uncertain(study: Study) -> dict[str, list[Place]]:
    """By the stream of random numbers that they are drawn from."""
    joint = {path for draws in study.fishery.draws for path in draws.paths}
    streams: dict[str, list[Place]] = {}
    for place in parameters(study):
        if place.value.distribution != "fixed" and place.path not in joint:
            streams.setdefault(
                f"shared {place.value.shared}" if place.value.shared else place.path, []
            ).append(place)
    return streams


def unknowns(study: Study) -> dict[str, Unknown]:
    found = {}
    for stream, places in _uncertain(study).items():
        titles = {place.field.title for place in places if place.field}
        together = (len(titles) == 1 and titles.pop()) or f"“{places[0].value.shared}”"
        found[stream] = Unknown(
            together if places[1:] else places[0].label, tuple(one.path for one in places)
        )
    for draws in study.fishery.draws:
        found[f"draws {draws.name}"] = Unknown(draws.name, tuple(draws.paths), draws.name)
    return found


def value_at(study: Study, stream: str, share: float) -> dict[str, float]:
    """The stream's parameters at one quantile of their distributions."""
    places = _uncertain(study).get(stream, [])
    return {one.path: float(quantiles(one.value, np.array([share]), one.limits)[0]) for one in places}


def start_knowing(stream: str, share: float, study: Study, seed: int, replicates: range) -> Start:
    """A starter in which one unknown is at a quantile, and every other is drawn just as in a run."""
    draws = [_one_row(one, share) if f"draws {one.name}" == stream else one for one in study.fishery.draws]
    values = value_at(study, stream, share)
    study = study.model_copy(update={"fishery": study.fishery.model_copy(update={"draws": draws})})
    return start_settled(study, seed, replicates, values)


def _one_row(draws: JointDraws, share: float) -> JointDraws:
    """Rows are ordered along the direction in which they vary most, so that a few span them all."""
    rows = np.array(draws.rows)
    standard = (rows - rows.mean(0)) / np.where(rows.std(0) > 0, rows.std(0), 1)
    direction = np.linalg.svd(standard, full_matrices=False)[2][0]
    along = standard @ direction * np.sign(direction[np.abs(direction).round(9).argmax()])
    return draws.model_copy(
        update={"rows": [draws.rows[np.argsort(along, kind="stable")[int(share * len(rows))]]]}
    )
