"""From life history to eggs, and from eggs to recruits (Chudnow, Tables 2.4 and 2.5).

`xp` is NumPy or JAX's NumPy: the sampler and the charts use the same lines.
"""

from typing import Any, NamedTuple


class Schedule(NamedTuple):
    """`ages` run from the recruits' age to a plus group. `counted` marks the ages that make up the stock."""

    ages: Any
    can_spawn: Any
    counted: Any
    egg_scale: Any
    egg_power: Any
    female_share: Any
    females_per_unit: Any  # 0 where the stock is already in eggs.


def egg_schedule(
    xp: Any, schedule: Schedule, linf_mm: Any, k: Any, t0: Any, mortality: Any, l50_share: Any, slope_mm: Any
) -> tuple[Any, Any]:
    """By population: the eggs that an unfished recruit goes on to lay, and the eggs in one unit of stock."""
    ages, linf_mm = schedule.ages, linf_mm[:, None]
    length_mm = xp.maximum(-linf_mm * xp.expm1(-k[:, None] * (ages - t0[:, None])), 1.0)
    alive = xp.exp(-mortality * (ages - ages[0])) / xp.where(ages == ages[-1], -xp.expm1(-mortality), 1.0)
    mature = (1 + xp.tanh((length_mm - l50_share * linf_mm) / slope_mm / 2)) / 2
    spawners = alive * mature * schedule.can_spawn
    eggs = spawners * schedule.egg_scale * xp.exp(schedule.egg_power * xp.log(length_mm))
    per_female = (eggs * schedule.counted).sum(-1) / (spawners * schedule.counted).sum(-1)
    per_unit = xp.where(schedule.females_per_unit > 0, schedule.females_per_unit * per_female, 1.0)
    return schedule.female_share * eggs.sum(-1), per_unit


def log_recruits(xp: Any, stock: Any, ln_cr: Any, ln_r0: Any, stock_per_recruit: Any, ricker: Any) -> Any:
    """With x the stock over its unfished size: ln of R0 CR x / (1 + (CR - 1) x), or of R0 x CR^(1 - x)."""
    x = stock / stock_per_recruit / xp.exp(ln_r0)
    crowding = xp.where(ricker, ln_cr * x, xp.log1p(xp.expm1(ln_cr) * x))
    return ln_cr + xp.log(stock / stock_per_recruit) - crowding
