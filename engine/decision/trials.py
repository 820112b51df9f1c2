"""What every tool is made of: regulations projected on the same futures, and read by objectives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.decision.moments import Moments
from engine.decision.scoring import Cells
from engine.errors import InputError
from engine.projection import Scopes, Start
from engine.projection.arrays import Array
from engine.projection.run import summaries
from engine.projection.start import blocks, start_settled
from engine.study import METRICS, Objective, Regulation, Study, under_hypothesis
from engine.study.size import MOST_CELL_UPDATES, cells_per_replicate
from engine.work import Mapper

Choice = str | Regulation  # One of the study's own, by name, or a new one.
Starter = Callable[[Study, int, range], Start]

_CELLS_A_YEAR = 30_000  # A year of one block costs about this many cell updates, however small the block.
_WORK_A_TASK = 3e8  # A second or two: short enough for progress and cancel, long beside a burn-in.
_BATCHES = 20
MOST_WORK = 2 * MOST_CELL_UPDATES


@dataclass(frozen=True)
class Mean:
    """A mean over replicates with its Monte Carlo error."""

    value: float | None
    se: float | None


@dataclass(frozen=True)
class Trial:
    """All that a worker needs. `starter` may burn in with other parameter values than the study's."""

    studies: list[Study]  # One for each hypothesis that has weight.
    weights: list[float]
    seed: int
    replicates: range
    cells: Cells
    choices: Sequence[Choice] = ()
    starter: Starter = start_settled

    @classmethod
    def of(
        cls, study: Study, objectives: Sequence[Objective], replicates: int, hypothesis: str | None = None
    ) -> "Trial":
        """On the first replicates of the study's run, under one hypothesis or the weighted mean of all."""
        pairs = zip(study.hypotheses, study.hypothesis_weights, strict=True)
        if hypothesis is None:
            believed = [(one, weight) for one, weight in pairs if weight]
        else:
            believed = [(one, 1.0) for one in study.hypotheses if one.name == hypothesis]
        bare = study.model_copy(update={"search": None})
        return cls(
            [under_hypothesis(bare, one) for one, _ in believed],
            [weight for _, weight in believed],
            study.projection.seed,
            range(replicates),
            Cells(objectives, Scopes.of(study.fishery)),
        )

    @property
    def choices_a_task(self) -> int:
        study = self.studies[0]
        a_choice = len(self.studies) * _work_a_year(study, len(self.replicates)) * study.projection.years
        return max(round(_WORK_A_TASK / a_choice), 8)

    def samples(self) -> Array:
        """[choice, cell, replicate], each the weighted mean over the hypotheses."""
        values = np.zeros((len(self.choices), len(self.cells.owner), len(self.replicates)))
        first, metrics = self.replicates.start, {list(METRICS)[at] for at in self.cells.metrics}
        for block in blocks(self.studies[0].fishery, len(self.replicates), first):
            for study, weight in zip(self.studies, self.weights, strict=True):
                start = self.starter(study, self.seed, block)
                chosen = [study.regulation(one) if isinstance(one, str) else one for one in self.choices]
                for at, summary in summaries(start, chosen, metrics):
                    read = summary[self.cells.metrics, self.cells.scopes]
                    values[at, :, block.start - first : block.stop - first] += weight * read
        return values

    def sample(self, choices: Sequence[Choice], mapper: Mapper, share: float = 1.0) -> Array:
        """The samples of these choices, worked out a few to a task."""
        size = self.choices_a_task
        tasks = [replace(self, choices=choices[at : at + size]) for at in range(0, len(choices), size)]
        return np.concatenate(list(mapper(Trial.samples, tasks, share=share)))

    def by_objective(self, samples: Array) -> Array:
        """From [..., cell, replicate] to [..., objective, replicate], by the population worst on average."""
        return np.take_along_axis(samples, self.cells.deciding(Moments.of(samples).mean)[..., None], -2)


def known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def mean_of(samples: Array) -> Mean:
    moments = Moments.of(samples)
    return Mean(known(float(moments.mean)), known(float(moments.standard_error)))


def means_of(objectives: Sequence[Objective], samples: Array) -> dict[str, Mean]:
    """From [objective, replicate]."""
    return {one.name: mean_of(own) for one, own in zip(objectives, samples, strict=True)}


def leave_one_out(samples: Array) -> Array:
    """On a new first axis: the mean over the last axis, then that mean without each batch of it in turn."""
    batches = min(_BATCHES, samples.shape[-1]) if samples.shape[-1] > 1 else 0
    batch = np.arange(samples.shape[-1]) % max(batches, 1)
    return np.stack([Moments.of(samples[..., batch != out]).mean for out in range(-1, batches)])


def jackknife_error(without_each_batch: Array) -> Array:
    """The Monte Carlo error of anything that is worked out from means."""
    return without_each_batch.std(0) * np.sqrt(len(without_each_batch) - 1)


def _work_a_year(study: Study, replicates: int) -> int:
    fishery = study.fishery
    return len(blocks(fishery, replicates)) * _CELLS_A_YEAR + replicates * cells_per_replicate(fishery)


def work_of(study: Study, replicates: int, projections: int, burn_ins: int = 0) -> int:
    """In cell updates, over all hypotheses."""
    years = projections * study.projection.years + burn_ins * study.projection.burn_in_years
    return sum(map(bool, study.hypothesis_weights)) * years * _work_a_year(study, replicates)


def check_work(study: Study, replicates: int, projections: int, burn_ins: int = 0) -> None:
    if (work := work_of(study, replicates, projections, burn_ins)) > MOST_WORK:
        raise InputError(
            f"This needs {projections:,} projections of {replicates:,} replicates, "
            f"which is {work / MOST_WORK:.1f} times the work that one job may do.",
            "Use fewer replicates, years or hypotheses.",
            "replicates",
        )


def rule_hypotheses(study: Study, regulation: str) -> list[str]:
    """The warning that is due when new regulations are made from one that a hypothesis changes."""
    starts = (f"regulations.{regulation}.", "regulations.*.")
    if not any(path.startswith(starts) for one in study.hypotheses for path in one.values):
        return []
    return [
        f"Hypotheses change the rules of {regulation}. Regulations made from it here keep them as written."
    ]
