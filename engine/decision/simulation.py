"""A run: every regulation under every hypothesis, in chunks of replicates."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from engine import __version__
from engine.decision.cautions import bag_cautions, cautions
from engine.decision.reduction import SAMPLE, Spread, Sums, with_expected
from engine.decision.results import Results
from engine.errors import InputError
from engine.projection import Scopes, length_edges
from engine.projection.arrays import Array
from engine.projection.run import project_into
from engine.projection.start import blocks, start_each
from engine.study import CURRENT, Regulation, Study, check_size, under_hypothesis
from engine.work import Mapper, in_process

_QUANTILES_COST = 112  # About as much as projecting this many replicates.


@dataclass(frozen=True)
class Chunk:
    """Whole blocks of replicates, with all that a worker needs."""

    studies: list[Study]  # One for each hypothesis.
    weights: list[float]
    seed: int
    blocks: list[range]
    full_cross: bool = False


@dataclass(frozen=True)
class Outcome:
    """One regulation in one chunk."""

    sums: list[Sums]  # One a block, so that they add up in the same order whatever the chunks.
    spread: Spread | None


class Branches:
    """A chunk at the end of year 0, from which any regulation can be projected."""

    def __init__(self, chunk: Chunk) -> None:
        self._weights, self._edges = np.array(chunk.weights), length_edges(chunk.studies[0].fishery)
        self._blocks = chunk.blocks
        self._starts = [
            start_each(chunk.studies, chunk.seed, block, chunk.full_cross) for block in chunk.blocks
        ]
        self.failing = np.sum(
            [[start.cannot_persist.sum(1) for start in block] for block in self._starts], axis=0
        )
        regulations = [study.regulation(CURRENT) for study in chunk.studies]
        self.current, self._baselines = self._project(regulations, None)

    def outcome(self, by_hypothesis: Sequence[Regulation]) -> Outcome:
        """Its changes are measured from `current`."""
        return self._project(by_hypothesis, self._baselines)[0]

    def _project(
        self, by_hypothesis: Sequence[Regulation], baselines: list[Array] | None
    ) -> tuple[Outcome, list[Array]]:
        """Also returns each block's summary by replicate. With no `baselines`, those serve as their own."""
        sampled = min(self._blocks[-1].stop, SAMPLE) if self._blocks[0].start == 0 else 0
        yearly = np.empty((len(by_hypothesis), *self._starts[0][0].series_shape[:-1], sampled))
        sums, summaries, in_sample = [], [], []
        for at, (block, starts) in enumerate(zip(self._blocks, self._starts, strict=True)):
            trajectories = [
                project_into(out[..., block.start : block.stop], start, regulation, self._edges)
                for out, start, regulation in zip(yearly, starts, by_hypothesis, strict=True)
            ]
            summaries.append(with_expected([one.summary for one in trajectories], self._weights))
            sums.append(Sums.of(trajectories, summaries[at], (baselines or summaries)[at]))
            if block.start < sampled:
                in_sample.append(trajectories)
        return Outcome(sums, Spread.of(in_sample, yearly, self._weights) if sampled else None), summaries


def run_chunk(chunk: Chunk) -> tuple[list[Outcome], Array]:
    """Each regulation's outcome, and the count of replicates that cannot persist."""
    branches = Branches(chunk)
    outcomes = [
        branches.current
        if name == CURRENT
        else branches.outcome([study.regulation(name) for study in chunk.studies])
        for name in chunk.studies[0].regulation_names
    ]
    return outcomes, branches.failing


def plan_chunks(
    study: Study, replicates: int, seed: int, chunk_size: int = 1, full_cross: bool = False
) -> list[Chunk]:
    """Chunks of at least `chunk_size` replicates. The first holds all that quantiles are taken from."""
    check_size(study, replicates, full_cross)
    if not 0 <= seed < 2**53:
        raise InputError(f"{seed} cannot be a seed.", "Use a whole number from 0 to 2^53 - 1.", "seed")
    studies = [under_hypothesis(study, hypothesis) for hypothesis in study.hypotheses]
    groups: list[list[range]] = [[]]
    for block in _with_room_for_quantiles(blocks(study.fishery, replicates)):
        if block.start >= SAMPLE and block.start - groups[-1][0].start >= chunk_size:
            groups.append([])
        groups[-1].append(block)
    return [Chunk(studies, study.hypothesis_weights, seed, group, full_cross) for group in groups]


def _with_room_for_quantiles(planned: list[range]) -> list[range]:
    """The first block also gives the quantiles. It hands replicates to the second, so both end together."""
    if len(planned) < 2 or (end := planned[0].stop - _QUANTILES_COST // 2) < SAMPLE:
        return planned
    return [range(end), range(end, planned[1].stop), *planned[2:]]


def gather(study: Study, first: Chunk, answers: Iterable[tuple[list[Outcome], Array]]) -> Results:
    """Adds up the chunks' answers as they arrive, in order."""
    answers = iter(answers)
    opening = next(answers)
    spreads = [outcome.spread for outcome in opening[0] if outcome.spread]
    totals: dict[int, Sums] = {}
    failing = np.zeros(1)
    for outcomes, failed in chain([opening], answers):
        failing = failing + failed
        for at, outcome in enumerate(outcomes):
            for block in outcome.sums:
                totals[at] = totals[at] + block if at in totals else block

    sums, weights = list(totals.values()), np.array(first.weights)
    replicates = sums[0].replicates

    def with_mean(by_regulation: Iterable[Array]) -> Array:
        return np.stack([with_expected(values, weights) for values in by_regulation])

    density = np.max([one.density for one in sums], axis=0) / replicates
    return Results(
        regulations=study.regulation_names,
        hypotheses=[hypothesis.name for hypothesis in study.hypotheses],
        weights=first.weights,
        scopes=Scopes.of(study.fishery, first.full_cross),
        replicates=replicates,
        seed=first.seed,
        version=__version__,
        warnings=[
            *cautions(study, first.studies, failing / replicates, density),
            *bag_cautions(study, [one.missed_harvest for one in spreads]),
        ],
        summary=with_mean(one.summary.mean[:-1] for one in sums),
        summary_se=np.stack([one.summary.standard_error for one in sums]),
        change_se=np.stack([one.change.standard_error for one in sums]),
        summary_quantiles=np.stack([one.summary for one in spreads]),
        samples=np.stack([one.samples for one in spreads]).astype(np.float32),
        series_mean=with_mean(one.series_mean() for one in sums),
        series_quantiles=np.stack([one.series for one in spreads]),
        deaths_by_cause=with_mean(one.deaths / replicates for one in sums),
        lengths=with_mean(one.lengths for one in spreads),
        length_edges_mm=length_edges(first.studies[0].fishery),
    )


def simulate(
    study: Study,
    replicates: int | None = None,
    seed: int | None = None,
    mapper: Mapper = in_process,
    *,
    chunk_size: int = 1,
    full_cross: bool = False,
) -> Results:
    """Runs a study.

    Replicates and seed default to the study's own; the chunk size and the mapper change nothing.

    `full_cross` adds the results of each population in each area.
    """
    replicates = study.projection.replicates if replicates is None else replicates
    chunks = plan_chunks(
        study, replicates, study.projection.seed if seed is None else seed, chunk_size, full_cross
    )
    return gather(study, chunks[0], mapper(run_chunk, chunks))
