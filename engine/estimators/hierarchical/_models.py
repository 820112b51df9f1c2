"""Growth and recruitment across populations for NumPyro (Chudnow, chapter 2). Only workers import this."""

from typing import Any

import jax.numpy as jnp
import numpyro
from numpyro.distributions import Beta, HalfNormal, LogNormal, Normal, TruncatedNormal

from engine.estimators.hierarchical.eggs import egg_schedule, log_recruits


def growth(data: dict[str, Any]) -> None:
    """Each population's ln Linf, ln K and ln(youngest age - t0) come from shared normals.

    Fish of one population and age enter by their number, mean and scatter, so more fish cost no more.
    """
    centre = numpyro.sample("centre", Normal(*data["centre_prior"]))
    spread = numpyro.sample("spread", LogNormal(*data["spread_prior"]))
    own = numpyro.sample("own", Normal(centre, spread).expand((len(data["populations"]), 3)))
    cv = numpyro.sample("cv", Beta(1.5, 1.5))
    linf, k, lead = jnp.exp(own[data["population"]]).T
    expected = -linf * jnp.expm1(-k * (data["age_past_youngest"] + lead))
    squares = data["scatter"] + data["fish"] * (data["mean_mm"] - expected) ** 2
    numpyro.factor(
        "lengths", -(data["fish"] * jnp.log(cv * expected) + squares / (2 * (cv * expected) ** 2)).sum()
    )


def recruitment(data: dict[str, Any]) -> None:
    """`ricker` and `used` are data, so both curves and every refit share one compiled model."""
    populations = len(data["ln_r0_prior"][0])
    centre = numpyro.sample("centre", Normal(*data["centre_prior"]))
    spread = numpyro.sample("spread", LogNormal(*data["spread_prior"]))
    ln_cr = numpyro.sample("ln_cr", TruncatedNormal(centre, spread, low=0.0).expand((populations,)))
    ln_r0 = numpyro.sample("ln_r0", Normal(*data["ln_r0_prior"]))
    eggs_per_recruit, eggs_per_unit = _life_history(data, populations)
    unfished_stock = eggs_per_recruit / eggs_per_unit
    numpyro.deterministic("stock_per_recruit", unfished_stock)
    years = numpyro.sample("years", Normal(jnp.zeros(len(data["years"])), 1.0))
    sigma = numpyro.sample("sigma", HalfNormal(data["sigma_prior"]))
    at = data["population"]
    curve = log_recruits(jnp, data["stock"], ln_cr[at], ln_r0[at], unfished_stock[at], data["ricker"])
    expected = curve + data["shared_sd"] * years[data["year"]]
    fit = Normal(expected, sigma).log_prob(jnp.log(data["recruits"]))
    numpyro.factor("recruits", jnp.where(data["used"], fit, 0.0).sum())


def _life_history(data: dict[str, Any], populations: int) -> tuple[Any, Any]:
    """Unfished eggs for each recruit, and eggs for each unit in which the stock was counted."""
    life = data["life"]
    if life is None:
        return jnp.ones(populations), jnp.ones(populations)
    mortality = numpyro.sample("mortality", LogNormal(*life["mortality_prior"]))
    l50_share = numpyro.sample("l50_share", Beta(*life["l50_prior"]))
    slope_mm = numpyro.sample("slope_mm", LogNormal(*life["slope_prior"]))
    noise = numpyro.sample("growth", Normal(jnp.zeros((populations, 3)), 1.0))
    ln_linf, ln_k, t0 = (life["growth_mean"] + (life["growth_root"] * noise[:, None]).sum(-1)).T
    per_recruit, per_unit = egg_schedule(
        jnp, life["schedule"], jnp.exp(ln_linf), jnp.exp(ln_k), t0, mortality, l50_share, slope_mm
    )
    numpyro.deterministic("eggs_per_unit", per_unit)
    return per_recruit, per_unit
