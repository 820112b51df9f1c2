"""Runs NumPyro's NUTS for a block of iterations. Only workers import this module."""

import functools
import importlib
from collections.abc import Callable
from typing import Any

import jax
import numpy as np
from jax.flatten_util import ravel_pytree
from numpyro import diagnostics, handlers
from numpyro.distributions import biject_to
from numpyro.infer import init_to_mean
from numpyro.infer.hmc import hmc
from numpyro.infer.util import constrain_fn, potential_energy
from scipy import special, stats

from engine.estimators.bayes.chains import BLOCK, Block, Progress

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)
_QUICK_TO_COMPILE = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_backend_optimization_level": 1,
    "xla_llvm_disable_expensive_passes": True,
}
_DEPTHS = (8, 10)  # Shorter paths in the warm-up, where steps are not yet scaled to the posterior.
_START_SPREAD = 0.7  # Chains start this far, at most, from the priors' means, on the sampler's own scale.


def run_block(block: Block) -> Progress:
    shapes = tuple(np.shape(leaf) for leaf in jax.tree.leaves(block.data))
    start, advance = _compiled(block.model, block.warmup, block.target_accept, block.dense_mass, shapes)
    key = np.random.SeedSequence(block.seed).generate_state(2)
    # Plain arrays cross between processes, so that the process that collects them need not import JAX.
    state = start(key, block.data) if block.state is None else block.state
    state, draws, diverged = jax.device_get(advance(jax.device_get(state), block.data))
    return Progress(state, draws, int(diverged.sum()))


@functools.lru_cache(maxsize=6)
def _compiled(
    name: str, warmup: int, target_accept: float, dense_mass: bool, shapes: tuple
) -> tuple[Callable, Callable]:
    """Compiled once for each model and shape of data, then shared by chains, blocks and refits.

    `shapes` is in the key so that a long-lived worker lets old models go. Compiling takes longer than
    sampling, and far less of it is needed when all variables are one vector.
    """
    module, function = name.split(":")
    model = getattr(importlib.import_module(module), function)

    def kernel(key: Any, data: Any) -> tuple[Any, Callable, Callable]:
        sites = handlers.trace(handlers.substitute(model, substitute_fn=init_to_mean)).get_trace(data)
        latent = {n: s for n, s in sites.items() if s["type"] == "sample" and not s["is_observed"]}
        means, unravel = ravel_pytree(
            {n: biject_to(s["fn"].support).inv(s["value"]) for n, s in latent.items()}
        )
        begin, iterate = hmc(lambda z: potential_energy(model, (data,), {}, unravel(z)), algo="NUTS")
        for_start, for_chain = jax.random.split(key)
        z = means + _START_SPREAD * jax.random.uniform(for_start, means.shape, minval=-1)
        first = begin(
            z,
            warmup,
            target_accept_prob=target_accept,
            dense_mass=dense_mass,
            max_tree_depth=_DEPTHS,
            rng_key=for_chain,
        )
        return (
            first,
            iterate,
            lambda z: constrain_fn(model, (data,), {}, unravel(z), return_deterministic=True),
        )

    def start(key: Any, data: Any) -> list:
        return jax.tree.leaves(kernel(key, data)[0])

    def advance(leaves: list, data: Any) -> tuple[list, Any, Any]:
        first, iterate, constrain = kernel(np.zeros(2, np.uint32), data)

        def once(state: Any, _: None) -> Any:
            state = iterate(state)
            return state, (state.z, state.diverging)

        last, (z, diverged) = jax.lax.scan(
            once, jax.tree.unflatten(jax.tree.structure(first), leaves), length=BLOCK
        )
        return jax.tree.leaves(last), jax.vmap(constrain)(z), diverged

    options = _compiler_options()
    return jax.jit(start, compiler_options=options), jax.jit(advance, compiler_options=options)


def _compiler_options() -> dict[str, Any]:
    """They halve the compiling at no cost to these small models, but not every release of JAX knows them."""
    try:
        jax.jit(lambda x: x + 1, compiler_options=_QUICK_TO_COMPILE)(0.0)
    except jax.errors.JaxRuntimeError:
        return {}
    return _QUICK_TO_COMPILE


def diagnose(draws: dict[str, np.ndarray]) -> tuple[float, float]:
    """The worst split R-hat and effective sample size, on ranks and on folded ranks (Vehtari et al. 2021)."""
    chains = np.concatenate([a.reshape(*a.shape[:2], -1) for a in draws.values()], axis=-1)
    if not np.isfinite(chains).all():
        return np.inf, 0.0
    chains = chains[..., np.ptp(chains, axis=(0, 1)) > 0]
    if not chains.size or (np.ptp(chains, axis=1) == 0).any():  # A chain that never moved.
        return np.inf, 0.0
    bulk, tails = _normal_scores(chains), _normal_scores(np.abs(chains - np.median(chains, axis=(0, 1))))
    r_hat = max(diagnostics.split_gelman_rubin(bulk).max(), diagnostics.split_gelman_rubin(tails).max())
    effective = diagnostics.effective_sample_size(bulk)
    # Draws that alternate about the mean can make the estimate negative; they are better than independent.
    return float(r_hat), float(np.where(effective > 0, effective, bulk[..., 0].size).min())


def _normal_scores(chains: np.ndarray) -> np.ndarray:
    pooled = chains.reshape(-1, chains.shape[-1])
    return special.ndtri((stats.rankdata(pooled, axis=0) - 0.375) / (len(pooled) + 0.25)).reshape(
        chains.shape
    )
