"""Abundance as the values that every method reports: the number, and its densities."""

from typing import Any

import numpy as np

from engine.estimators.result import Value

_DENSITIES = {
    "reach_m": ("density_per_km", "Density by length", "fish per km", 1000),
    "area_m2": ("density_per_100m2", "Density by area", "fish per 100 m²", 100),
}


def abundance_values(
    number: float,
    se: float,
    limits: tuple[float, float],
    caught: float,
    water: dict[str, float],
    at: dict[str, Any] | None = None,
) -> list[Value]:
    """N and, where the water is known, its densities. No limit is below the catch."""
    lower = np.fmax(np.fmin(limits[0], number) if np.isfinite(limits[0]) else caught, caught)
    upper = np.fmax(limits[1], number) if np.isfinite(limits[1]) else np.nan
    figures = {"value": number, "se": se, "lower": lower, "upper": upper}
    values = [Value(parameter="N", label="Abundance", unit="fish", at=at or {}, **figures)]
    for column, size in water.items():
        parameter, label, unit, per = _DENSITIES[column]
        scaled = {name: figure * per / size for name, figure in figures.items()}
        values.append(Value(parameter=parameter, label=label, unit=unit, at=at or {}, **scaled))
    return values
