"""The value of information: how much better the choice would be if one unknown were measured exactly.

    value = E[best payoff once the unknown is known] - best expected payoff now

A parameter is set in turn to equally likely values, and everything else meets the same draws each time. So
an unknown that changes no result is worth exactly nothing, with no noise to pass for a gain.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.decision.options import Options, replicates_setting
from engine.decision.scoring import Cells, Scale, misses, objectives_of, ranked
from engine.decision.trials import Mean, Trial, check_work, jackknife_error, known, leave_one_out
from engine.decision.unknowns import start_knowing, survey_for, unknowns, value_at
from engine.errors import InputError
from engine.projection.arrays import Array, Indices
from engine.study import Objective, Study, find
from engine.study.fields import Name, setting
from engine.work import Mapper, in_process


class InformationOptions(Options):
    regulations: list[Name] = setting(
        "Regulations to choose among", "Empty means all.", [], names="regulations"
    )
    levels: int = setting(
        "Values of each parameter", "Equally likely values that stand for its distribution.", 12,
        ge=2, le=200, expert=True,
    )  # fmt: skip
    replicates: int = replicates_setting(100)

    def check(self, study: Study) -> None:
        super().check(study)
        count = len(set(self.regulations) or study.regulations)
        if count < 2:
            raise InputError(
                "With one regulation there is no choice to inform.", "Compare at least two.", "regulations"
            )
        cases = 1 + self.levels * len(unknowns(study))
        check_work(study, self.replicates, cases * count, cases)


@dataclass(frozen=True)
class Answer:
    """One thing that the measurement could show, and what to choose then."""

    found: str | float | None  # A hypothesis, or the value of the unknown's first parameter.
    chance: float
    choice: str


@dataclass(frozen=True)
class Worth:
    label: str
    paths: list[str]
    unit: str
    survey: str | None
    value: Mean  # In score: 1 is the whole swing from the worst regulation to the best.
    changes_choice: float  # The chance that another regulation would be chosen.
    gains: dict[str, float | None]  # What choosing after the measurement adds to each objective.
    answers: list[Answer]


@dataclass(frozen=True)
class Information:
    objectives: list[Objective]
    choice: str  # With what is known now.
    unknowns: list[Worth]  # The most valuable first.
    warnings: list[str]


def value_of_information(
    study: Study, options: InformationOptions, mapper: Mapper = in_process
) -> Information:
    options.check(study)
    objectives, names = (
        objectives_of(study),
        list(dict.fromkeys(options.regulations or study.regulation_names)),
    )
    trial = replace(Trial.of(study, objectives, options.replicates), choices=names)
    streams = {stream: one for settled in trial.studies for stream, one in unknowns(settled).items()}
    shares = ((np.arange(options.levels) + 0.5) / options.levels).tolist()
    tasks = [replace(trial, studies=[one], weights=[1.0]) for one in trial.studies]
    tasks += [
        replace(trial, starter=partial(start_knowing, one, share)) for one in streams for share in shares
    ]
    answers = mapper(_means_by_batch, tasks)

    by_hypothesis = np.stack([next(answers) for _ in trial.studies], 1)
    weights = np.array(trial.weights)
    now = trial.cells.read(np.tensordot(weights, by_hypothesis[0], 1))
    judge = _Judge(objectives, trial.cells, Scale.of(objectives, now))
    choice = int(judge.choose(now))

    def worth(
        label: str,
        paths: Sequence[str],
        unit: str,
        means: Array,
        chances: Array,
        found: Sequence[str | float | None],
    ) -> Worth:
        values = trial.cells.read(means[0])
        chosen = judge.choose(values, choice)
        gains = chances @ (values[np.arange(len(chosen)), chosen] - values[:, choice])
        return Worth(
            label,
            list(paths),
            unit,
            survey_for(tuple(paths)),
            judge.value(means, chances),
            float(chances @ (chosen != choice)),
            {one.name: known(gain) for one, gain in zip(objectives, gains, strict=True)},
            [Answer(*one) for one in zip(found, chances.tolist(), [names[at] for at in chosen], strict=True)],
        )

    worths = []
    if len(trial.studies) > 1:
        paths = [path for one in study.hypotheses for path in one.values]
        paths += [path for one in study.hypotheses for draws in one.draws for path in draws.paths]
        hypotheses = [one.hypotheses[0].name for one in trial.studies]
        paths = list(dict.fromkeys(paths))
        worths.append(worth(_question(study, paths), paths, "", by_hypothesis, weights, hypotheses))
    for stream, unknown in streams.items():
        settled = next(one for one in trial.studies if stream in unknowns(one))
        found = [value_at(settled, stream, share).get(unknown.paths[0]) for share in shares]
        means, unit = np.stack([next(answers) for _ in shares], 1), find(settled, unknown.paths[0])[0].unit
        worths.append(
            worth(unknown.label, unknown.paths, unit, means, np.full(len(shares), 1 / len(shares)), found)
        )
    worths.sort(key=lambda one: (-round(one.value.value or 0, 9), -one.changes_choice))
    return Information(objectives, names[choice], worths, [])


def _question(study: Study, paths: list[str]) -> str:
    titles = {
        place.field.title
        for path in paths
        for place in find(study, path.removesuffix(".value"))
        if place.field
    }
    return f"{titles.pop()} (the hypotheses)" if len(titles) == 1 else "Which hypothesis is true"


def _means_by_batch(trial: Trial) -> Array:
    """[1 + batch, regulation, cell]: the mean of all replicates, then the mean without each batch."""
    return leave_one_out(trial.samples())


@dataclass(frozen=True)
class _Judge:
    """Chooses as the ranking does, on today's scale. Values are [..., regulation, objective]."""

    objectives: list[Objective]
    cells: Cells
    scale: Scale

    def choose(self, values: Array, standing: int | None = None) -> Indices:
        """A tie is no reason to leave the standing choice."""
        scores = self.scale.score(values) + 1e-9 * (np.arange(values.shape[-2]) == standing)
        return ranked(scores, misses(self.objectives, values).sum(-1))[..., 0]

    def payoffs(self, values: Array) -> Array:
        """The score. To break a threshold is a whole swing worse than the poorest score there is."""
        scores = self.scale.score(values)
        return np.where(misses(self.objectives, values).any(-1), scores.min(-1, keepdims=True) - 1, scores)

    def value(self, means: Array, chances: Array) -> Mean:
        """From [1 + batch, answer, regulation, cell], with the jackknife's error."""
        payoffs = self.payoffs(self.cells.read(means))
        regrets = payoffs.max(-1, keepdims=True) - payoffs
        whole, *without = np.einsum("a,bar->br", chances, regrets).min(-1)
        error = float(jackknife_error(np.array(without))) if without else np.nan
        return Mean(float(whole), known(error))
