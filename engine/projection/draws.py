"""Each replicate's value of each parameter."""

from collections.abc import Iterable, Mapping
from copy import copy
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from engine.errors import InputError
from engine.projection.abreast import copied
from engine.projection.arrays import Array, stack
from engine.projection.randomness import uniforms
from engine.study import Parameter, Study, parameters


def quantiles(parameter: Parameter, shares: Array, limits: tuple[float, float]) -> Array:
    """The inverse of the parameter's distribution, cut off at its own limits and at those of its field."""
    low = limits[0] if parameter.lower is None else parameter.lower
    high = limits[1] if parameter.upper is None else parameter.upper
    mean, sd, ends = parameter.value, parameter.sd or 1.0, np.array([low, high])

    special = scipy.special  # SciPy loads it on first use, which keeps it out of the server's start.

    def between(below: Array) -> Array:
        return below[0] + shares * (below[1] - below[0])

    match parameter.distribution:
        case "normal":
            values = mean + sd * special.ndtri(between(special.ndtr((ends - mean) / sd)))
        case "lognormal":
            logs = np.log(np.maximum(ends / mean, 1e-300))
            values = mean * np.exp(sd * special.ndtri(between(special.ndtr(logs / sd))))
        case "gamma":
            shape, scale = (mean / sd) ** 2, sd**2 / mean
            values = scale * special.gammaincinv(
                shape, between(special.gammainc(shape, ends.clip(0) / scale))
            )
        case "beta":
            size = mean * (1 - mean) / sd**2 - 1
            a, b = mean * size, (1 - mean) * size
            values = special.betaincinv(a, b, between(special.betainc(a, b, ends.clip(0, 1))))
        case "uniform":
            values = between(ends)
        case "fixed":
            values = np.full(shares.shape, mean)
    return np.clip(values, low, high)


@lru_cache(maxsize=256)  # A block's hypotheses share most of their parameters.
def _drawn(
    parameter: Parameter, limits: tuple[float, float], seed: int, stream: str, replicates: range
) -> Array:
    values = quantiles(parameter, uniforms(seed, stream, replicates)[0], limits)
    values.flags.writeable = False
    return values


class Draws:
    """Call it with one of the study's parameters for its values: one a replicate, or just one if it is fixed.

    With no seed every parameter takes its best estimate. `given` holds values that the caller chose, by path.
    """

    def __init__(
        self, study: Study, seed: int | None, replicates: range, given: Mapping[str, ArrayLike] | None = None
    ) -> None:
        self.seed, self.replicates, self.copies = seed, replicates, 1
        self.by_path: dict[str, Array] = {}
        for joint in study.fishery.draws if seed is not None else ():
            picks = (uniforms(seed or 0, f"draws {joint.name}", replicates)[0] * len(joint.rows)).astype(int)
            self.by_path.update(zip(joint.paths, np.array(joint.rows)[picks].T.copy(), strict=True))
        places = {place.path: place for place in parameters(study)}
        for path, chosen in (given or {}).items():
            if path not in places:
                raise InputError("This is no parameter of the fishery.", "Give the path of one.", path)
            values, (low, high) = np.array(chosen, dtype=float, ndmin=1), places[path].limits
            if (
                values.shape not in ((1,), (len(replicates),))
                or not ((low <= values) & (values <= high)).all()
            ):
                raise InputError(
                    "These values cannot be used.", f"Give one a replicate, {low:g} to {high:g}.", path
                )
            self.by_path[path] = values
        for path, place in places.items():
            if path not in self.by_path and place.value.distribution != "fixed" and seed is not None:
                stream = f"shared {place.value.shared}" if place.value.shared else path
                self.by_path[path] = _drawn(place.value, place.limits, seed, stream, replicates)
        # Equal parameters in two places are still two parameters, so they are told apart by identity.
        self._varying = {id(places[path].value): self.by_path[path] for path in places.keys() & self.by_path}

    def abreast(self, regulations: int) -> "Draws":
        """The same values, over again for each regulation."""
        draws = copy(self)
        draws.copies = regulations
        draws.by_path = {path: copied(values, regulations) for path, values in self.by_path.items()}
        draws._varying = {key: copied(values, regulations) for key, values in self._varying.items()}
        return draws

    def __call__(self, parameter: Parameter | float) -> Array:
        if not isinstance(parameter, Parameter):
            return np.array([parameter], dtype=float)
        varying = self._varying.get(id(parameter))
        return np.array([parameter.value]) if varying is None else varying

    def each(self, several: Iterable[Parameter | float]) -> Array:
        """[parameter, replicate]."""
        return stack([self(parameter) for parameter in several])
