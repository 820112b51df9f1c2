"""One fish's energy budget in a seasonal stream. Source: Paul (2000), chapter 4 and Table 4.1.

A fish is its structure (Paul's irreversible mass, which sets its length) and its reserve (reversible mass,
which it burns in winter). Time is in years from 1 May, mass in grams, and food in grams a cubic metre.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.ecology.arrays import Floats
from engine.ecology.inputs import constant, given
from engine.estimators.declaration import Options


class Physiology(Options):
    mean_temperature: float = given(4.0, "Mean water temperature", "°C", "published", ge=1, le=10)
    temperature_swing: float = constant(
        1.38, "Seasonal swing in temperature", "× the mean", "published", 0, 3
    )
    max_temperature: float = constant(10.0, "Highest water temperature", "°C", "published", 1, 16)
    food_swing: float = constant(1.0, "Seasonal swing in food", "× the mean", "fitted", 0, 1)
    food_low_point: float = constant(0.75, "Time of least food", "years after 1 May", "assumed", 0, 1)
    assimilation: float = constant(0.5, "Share of food assimilated", "", "fitted", 0.05, 1)
    intake: float = constant(21.5, "Most that a 1 g fish eats at 0 °C", "g a year", "published", 1, 50)
    intake_exponent: float = constant(0.69, "Exponent of weight in intake", "", "published", 0.5, 0.9)
    intake_warming: float = constant(0.1225, "Rise in intake with warmth", "a °C", "published", 0, 0.15)
    half_food: float = constant(0.01, "Food that gives half the most intake", "g/m³", "published", 1e-4, 1)
    upkeep: float = constant(1.7, "Upkeep of a resting 1 g fish at 0 °C", "g a year", "published", 0.1, 10)
    upkeep_exponent: float = constant(0.71, "Exponent of weight in upkeep", "", "published", 0.5, 1)
    upkeep_warming: float = constant(0.059, "Rise in upkeep with warmth", "a °C", "published", 0, 0.15)
    swimming_cost: float = constant(0.0232, "Rise in upkeep with speed", "s/cm", "published", 0, 0.05)
    speed: float = constant(11.7, "Speed of a 1 g fish at 0 °C", "cm/s", "published", 0, 30)
    speed_warming: float = constant(0.0405, "Rise in speed with warmth", "a °C", "published", 0, 0.06)
    speed_exponent: float = constant(0.05, "Exponent of weight in speed", "", "assumed", 0, 0.15)
    juvenile_reserve: float = constant(0.75, "Most reserve in a juvenile", "× structure", "published", 0.3, 2)
    hatch_structure: float = constant(0.08, "Structure at first feeding", "g", "assumed", 0.02, 1)


def temperature(body: Physiology, time: Any) -> Any:
    """Coldest at the end of January, and never below freezing."""
    wave = body.mean_temperature * (1 - body.temperature_swing * np.cos(2 * np.pi * (time - 0.75)))
    return np.clip(wave, 0.0, body.max_temperature)


def food_season(body: Physiology, time: Any) -> Any:
    """Food in the drift, as a multiple of its yearly mean."""
    return 1 - body.food_swing * np.cos(2 * np.pi * (time - body.food_low_point))


def full_weight(body: Physiology, structure: Any) -> Any:
    """The weight of a juvenile with this structure and a full reserve."""
    return structure * (1 + body.juvenile_reserve)


def length_mm(body: Physiology, structure: Any) -> Any:
    """Fork length, from W = 1e-5 FL^3."""
    return np.cbrt(full_weight(body, structure) * 1e5)


def appetite(body: Physiology, weight: Any, warmth: Any) -> Any:
    """Grams a year that a fish of this full weight eats when food is unlimited."""
    return body.intake * np.exp(body.intake_warming * warmth) * weight**body.intake_exponent


def upkeep(body: Physiology, weight: Any, actual_weight: Any, warmth: Any) -> Any:
    """Grams a year burnt, swimming included. Speed follows length, and so the full weight."""
    swimming = body.swimming_cost * body.speed * np.exp(body.speed_warming * warmth)
    effort = np.exp(swimming * weight**body.speed_exponent + body.upkeep_warming * warmth)
    return body.upkeep * actual_weight**body.upkeep_exponent * effort


def fed_share(body: Physiology, drift: Any, demand: Any) -> Any:
    """The share of their appetite that fish meet. `demand` is their summed appetite over the flow, in g/m³.

    The water is replaced hundreds of times a year, so food F stays where inflow balances outflow and eating:
    drift - F = demand F / (half_food + F).
    """
    total = drift + body.half_food + demand
    return 2 * drift / (total + np.sqrt(total * total - 4 * demand * drift))


def to_structure(surplus: Any, structure: Any, reserve: Any, most_reserve: Any) -> Any:
    """The part of a surplus that builds structure. A thin fish refills its reserve first (equation 4.5)."""
    return np.maximum(surplus, 0) * np.maximum(reserve, 0) / (structure * most_reserve * (1 + most_reserve))


@dataclass(frozen=True)
class Growth:
    """Lone juveniles from first feeding on 1 May. Masses are (age, food level)."""

    age: Floats
    structure: Floats
    reserve: Floats

    @property
    def reserve_share(self) -> Floats:
        return self.reserve / (self.structure + self.reserve)


def grow(body: Physiology, food: Floats, years: float, steps_a_year: int = 208) -> Growth:
    """Grow one fish at each mean food level. As in the source, a fish lives on with its reserve overdrawn."""
    flow, food_exponent = 10_000.0, 0.2  # One fish's drift, in m³ a year; a larger fish reaches more food.

    def rates(time: float, mass: Floats) -> Floats:
        structure, reserve = mass
        warmth, weight = temperature(body, time), full_weight(body, structure)
        most = appetite(body, weight, warmth)
        fed = fed_share(body, food * food_season(body, time) * weight**food_exponent, most / flow)
        burnt = upkeep(body, weight, np.maximum(structure + reserve, 0), warmth)
        surplus = body.assimilation * most * fed - burnt
        built = to_structure(surplus, structure, reserve, body.juvenile_reserve)
        return np.array([built, surplus - built])

    step, count = 1 / steps_a_year, round(years * steps_a_year)
    masses = np.empty((count + 1, 2, len(food)))
    masses[0] = body.hatch_structure * np.array([[1.0], [body.juvenile_reserve]])
    for i in range(count):
        midway = masses[i] + step / 2 * rates(i * step, masses[i])
        masses[i + 1] = masses[i] + step * rates((i + 0.5) * step, midway)
    return Growth(step * np.arange(count + 1), masses[:, 0], masses[:, 1])
