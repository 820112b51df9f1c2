"""The multi-state model for NumPyro (Chudnow, chapter 3). Only workers import this module."""

from typing import Any

import jax
import jax.numpy as jnp
import numpyro
from numpyro import distributions

from engine.estimators.tagging.design import gravity_basis
from engine.estimators.tagging.likelihood import entering, step


def gravity(data: dict[str, Any]) -> None:
    spread = data["gravity_sd"]
    areas = data["layout"].survival.shape[-1]
    pulls = numpyro.sample("g_and_v", distributions.Normal(0.0, spread))
    logits = jnp.tensordot(pulls, gravity_basis(areas), 1)
    _observe(data, numpyro.deterministic("psi", jax.nn.softmax(logits, axis=-1)))


def free(data: dict[str, Any]) -> None:
    _observe(data, numpyro.sample("psi", distributions.Dirichlet(data["concentration"])))


def _observe(data: dict[str, Any], psi: Any) -> None:
    phi = numpyro.sample("phi", distributions.Beta(*data["phi_shapes"]))
    p = numpyro.sample("p", distributions.Beta(*data["p_shapes"]))
    rates = data["layout"].rates(phi, p, psi)
    intervals, stocks, areas = rates.survival.shape
    nobody = jnp.zeros((stocks, intervals * areas, areas)), jnp.zeros((stocks, intervals * areas))
    _, (unseen, seen) = jax.lax.scan(step, nobody, (entering(intervals, areas), rates))
    chances = jnp.concatenate([unseen[..., None], seen], axis=-1).ravel()[data["cells"]]
    numpyro.factor("histories", data["fish"] @ jnp.log(chances))
