"""Sampling as tasks. Chains advance a block at a time, so a job shows progress and can be cancelled."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from engine.estimators.bayes.verdict import verdict
from engine.estimators.declaration import Options
from engine.estimators.result import DRAWS, Convergence
from engine.work import Mapper

BLOCK = 100


def sampler_field(default: float, title: str, description: str, **limits: Any) -> Any:
    return Field(
        default,
        title=title,
        description=description,
        json_schema_extra={"section": "Sampler", "expert": True},
        **limits,
    )


class SamplerOptions(Options):
    chains: int = sampler_field(4, "Chains", "Independent runs, which must agree.", ge=2, le=8)
    warmup: int = sampler_field(
        400, "Warm-up (iterations)", "Spent on tuning, in each chain.", ge=BLOCK, le=10_000, multiple_of=BLOCK
    )
    draws: int = sampler_field(
        500, "Draws (iterations)", "Kept from each chain.", ge=BLOCK, le=10_000, multiple_of=BLOCK
    )
    target_accept: float = sampler_field(
        0.85, "Target acceptance", "Raise it towards 0.99 if there are divergences.", ge=0.5, le=0.999
    )


@dataclass(frozen=True)
class Block:
    """`model` is "module:function", a NumPyro model of `data`: named, so that only the worker imports it."""

    model: str
    data: Any
    seed: tuple[int, ...]
    warmup: int
    target_accept: float
    dense_mass: bool
    state: list[np.ndarray] | None = None


@dataclass(frozen=True)
class Progress:
    state: list[np.ndarray]
    draws: dict[str, np.ndarray]
    divergences: int


@dataclass(frozen=True)
class Posterior:
    """At most `DRAWS` joint draws, taken evenly from all chains; the verdict rests on every draw."""

    draws: dict[str, np.ndarray]
    convergence: Convergence

    def __getitem__(self, name: str) -> np.ndarray:
        return self.draws[name]


def sample_posteriors(
    model: str,
    data_sets: Sequence[Any],
    options: SamplerOptions,
    rng: np.random.Generator,
    mapper: Mapper,
    *,
    share: float = 1.0,
    dense_mass: bool = False,
    keep: Sequence[str] = (),
) -> list[Posterior]:
    """One posterior for each data set. The draws do not depend on who runs the tasks.

    With `keep`, only those variables are kept and judged.
    """
    seed = int(rng.integers(2**32))
    blocks = [
        Block(model, data, (seed, fit, chain), options.warmup, options.target_accept, dense_mass)
        for fit, data in enumerate(data_sets)
        for chain in range(options.chains)
    ]
    rounds = (options.warmup + options.draws) // BLOCK
    kept: list[list[Progress]] = [[] for _ in blocks]
    for number in range(rounds):
        for chain, done in enumerate(list(mapper(_run_block, blocks, share=0.98 * share / rounds))):
            blocks[chain] = dataclasses.replace(blocks[chain], state=done.state)
            if number * BLOCK >= options.warmup:
                draws = {name: done.draws[name] for name in keep or done.draws}
                kept[chain].append(Progress([], draws, done.divergences))
    fits = [kept[start : start + options.chains] for start in range(0, len(kept), options.chains)]
    return list(mapper(_conclude, fits, share=0.02 * share))


def _run_block(block: Block) -> Progress:
    from engine.estimators.bayes._nuts import run_block

    return run_block(block)


def _conclude(chains: list[list[Progress]]) -> Posterior:
    from engine.estimators.bayes._nuts import diagnose

    draws = {
        name: np.stack([np.concatenate([block.draws[name] for block in chain]) for chain in chains])
        for name in chains[0][0].draws
    }
    total = len(chains) * len(chains[0]) * BLOCK
    divergences = sum(block.divergences for chain in chains for block in chain)
    evenly = np.linspace(0, total - 1, min(total, DRAWS)).astype(int)
    thinned = {name: values.reshape(total, *values.shape[2:])[evenly] for name, values in draws.items()}
    return Posterior(thinned, verdict(*diagnose(draws), divergences, total))
