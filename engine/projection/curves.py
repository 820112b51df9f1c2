"""A population's curves at its best estimates, for plotting."""

from dataclasses import dataclass

import numpy as np

from engine.normal import Z80
from engine.projection.arrays import Array, logistic
from engine.projection.draws import Draws
from engine.projection.model import Model
from engine.study import Study, set_values


@dataclass(frozen=True)
class Curves:
    # By age, for a fish of average growth in the unfished stock.
    age: Array
    length_mm: Array
    length_q10_mm: Array
    length_q90_mm: Array
    weight_kg: Array
    mature: Array
    eggs_per_fish: Array
    vulnerability: Array
    survival: Array
    # By length. Maturity is None if it is given by age.
    grid_mm: Array
    vulnerability_at_length: Array
    mature_at_length: Array | None
    # Recruitment.
    eggs: Array
    recruits: Array
    unfished_eggs: float
    unfished_recruits: float
    unfished_adults: float
    compensation_ratio: float


def population_curves(study: Study) -> dict[str, Curves]:
    """Each population's curves, by name."""
    fishery = study.fishery
    model = Model(fishery, Draws(study, None, range(1)))
    unfished, life = model.unfished, model.life
    average = set_values(study, {"fishery.growth_groups": 1})
    traits = Model(average.fishery, Draws(average, None, range(1))).unfished.traits
    unfished_eggs = unfished.recruits * unfished.eggs_per_recruit
    eggs = np.linspace(0, 1, 121) ** 2 * np.maximum(1.3 * unfished_eggs, 1 / unfished.curve.b)
    recruits = unfished.curve.recruits(eggs)
    curves = {}
    for at, stock in enumerate(fishery.populations):
        ages = (at, slice(life.last[at] + 1), 0)
        length, spread = traits.length_mm[ages], Z80 * traits.spread_mm[ages]
        grid, angling, maturity = (
            np.linspace(0, 1.25 * stock.growth.linf_mm.value, 101),
            stock.angling,
            stock.maturity,
        )
        curves[stock.name] = Curves(
            age=life.age[ages[:2]].astype(float),
            length_mm=length,
            length_q10_mm=length - spread,
            length_q90_mm=length + spread,
            weight_kg=traits.weight_kg[ages],
            mature=traits.mature[ages],
            eggs_per_fish=traits.eggs[ages],
            vulnerability=traits.vulnerability[ages],
            survival=life.survival[ages],
            grid_mm=grid,
            vulnerability_at_length=logistic(
                (grid - angling.vulnerable_l50_mm.value) / angling.vulnerable_spread_mm.value
            ),
            mature_at_length=logistic((grid - maturity.l50_mm.value) / maturity.spread_mm.value)
            if maturity.l50_mm
            else None,
            eggs=eggs[at],
            recruits=recruits[at],
            unfished_eggs=float(unfished_eggs[at, 0]),
            unfished_recruits=float(unfished.recruits[at, 0]),
            unfished_adults=float(unfished.adults[at, 0]),
            compensation_ratio=float((unfished.curve.a * unfished.eggs_per_recruit)[at, 0]),
        )
    return curves
