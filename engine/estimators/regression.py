"""The straight line that several methods fit, and the intervals that they share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.result import DRAWS, Value
from engine.normal import Z95

PROFILE_DROP = 1.92  # Half the 95% point of chi-square with one degree of freedom.


def t95(degrees: float) -> float:
    return float(scipy.special.stdtrit(degrees, 0.975))


def chi_square_p(statistic: float, degrees: float) -> float:
    return float(scipy.special.chdtrc(degrees, max(statistic, 0)))


def wilson(share: np.ndarray | float, size: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """Wilson's 95% interval for a proportion, which stays between 0 and 1."""
    pull = Z95**2 / size
    centre = (share + pull / 2) / (1 + pull)
    half = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)


def joint_draws(
    centre: np.ndarray, covariance: np.ndarray, rng: np.random.Generator, degrees: float = np.inf
) -> np.ndarray:
    """Multivariate Student draws, as (parameter, draw)."""
    variances, axes = np.linalg.eigh(covariance)
    noise = (axes * np.sqrt(np.maximum(variances, 0))) @ rng.standard_normal((len(centre), DRAWS))
    if np.isfinite(degrees):
        noise /= np.sqrt(rng.chisquare(degrees, DRAWS) / degrees)
    return centre[:, None] + noise


@dataclass(frozen=True)
class StraightLine:
    """`y = intercept + slope x`, with the covariance of (intercept, slope)."""

    intercept: float
    slope: float
    covariance: np.ndarray
    degrees: float = np.inf
    residual_sd: float = np.nan

    @property
    def multiplier(self) -> float:
        return t95(self.degrees) if np.isfinite(self.degrees) else Z95

    @property
    def slope_se(self) -> float:
        return float(np.sqrt(self.covariance[1, 1]))

    @property
    def slope_interval(self) -> tuple[float, float]:
        return self.slope - self.multiplier * self.slope_se, self.slope + self.multiplier * self.slope_se

    def at(self, x: np.ndarray | float) -> np.ndarray:
        return self.intercept + self.slope * np.asarray(x)

    def se_at(self, x: np.ndarray | float) -> np.ndarray:
        (aa, ab), (_, bb) = self.covariance
        return np.sqrt(np.maximum(aa + 2 * ab * x + bb * np.square(x), 0))

    def band(self, x: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        half = self.multiplier * self.se_at(x)
        return self.at(x) - half, self.at(x) + half

    def draws(self, rng: np.random.Generator) -> np.ndarray:
        return joint_draws(np.array([self.intercept, self.slope]), self.covariance, rng, self.degrees)

    def solve(self, y: float = 0.0) -> tuple[float, float, float, float]:
        """Where the line reaches `y`: x, its standard error, and Fieller's limits (NaN if open)."""
        height, spread = self.intercept - y, self.multiplier**2 * self.covariance
        x = -height / self.slope
        a, half_b = self.slope**2 - spread[1, 1], height * self.slope - spread[0, 1]
        root = np.sqrt(max(half_b**2 - a * (height**2 - spread[0, 0]), 0))
        lower, upper = ((-half_b - root) / a, (-half_b + root) / a) if a > 0 else (np.nan, np.nan)
        return x, float(self.se_at(x)) / abs(self.slope), min(lower, x), max(upper, x)


def fit_line(
    x: np.ndarray, y: np.ndarray, counts: np.ndarray | None = None, *, things: str = "points"
) -> StraightLine:
    """Least squares. `counts` says how many observations each point stands for."""
    counts = np.ones(len(x)) if counts is None else counts
    size = counts.sum()
    if size < 3 or np.ptp(x) == 0:
        cause = f"A line with an interval needs at least 3 {things} that are not all alike."
        raise InputError(cause, "Add data, or group less finely.")
    mean_x, mean_y = counts @ x / size, counts @ y / size
    squares = counts @ (x - mean_x) ** 2
    slope = counts @ ((x - mean_x) * (y - mean_y)) / squares
    variance = counts @ (y - mean_y - slope * (x - mean_x)) ** 2 / (size - 2)
    covariance = variance / squares * np.array([[squares / size + mean_x**2, -mean_x], [-mean_x, 1]])
    return StraightLine(mean_y - slope * mean_x, slope, covariance, size - 2, np.sqrt(variance))


def line_value(parameter: str, value: float, se: float, multiplier: float, **fields: Any) -> Value:
    """A value whose interval is `multiplier` standard errors each way."""
    limits = {"lower": value - multiplier * se, "upper": value + multiplier * se}
    return Value(parameter=parameter, value=value, se=se, **{**limits, **fields})


def positive_value(parameter: str, value: float, se: float, multiplier: float, **fields: Any) -> Value:
    """A value that cannot be negative, with an interval that is symmetric on the log scale."""
    factor = np.exp(multiplier * se / value) if value > 0 else np.nan
    return Value(
        parameter=parameter, value=value, se=se, lower=value / factor, upper=value * factor, **fields
    )


def log_value(parameter: str, log: float, se: float, multiplier: float, **fields: Any) -> Value:
    """A value estimated as its logarithm, with standard error `se` on that scale."""
    value, lower, upper = np.exp([log, log - multiplier * se, log + multiplier * se])
    return Value(parameter=parameter, value=value, se=value * se, lower=lower, upper=upper, **fields)


def refitted(parameter: str, value: float, refits: np.ndarray, **fields: Any) -> Value:
    """A value with its bootstrap refits. The standard error is from their middle, not their tails."""
    lower, low, high, upper = np.quantile(refits, [0.025, 0.1587, 0.8413, 0.975])
    limits = {"lower": min(lower, value), "upper": max(upper, value)}
    return Value(parameter=parameter, value=value, se=(high - low) / 2, draws=refits, **limits, **fields)


def curvature(cost: Callable[[np.ndarray], float], point: np.ndarray, step: float = 1e-4) -> np.ndarray:
    """The matrix of second derivatives, by central differences."""
    shifts = step * np.eye(len(point))
    matrix = np.zeros_like(shifts)
    for i, j in zip(*np.triu_indices(len(point)), strict=True):
        both, apart = shifts[i] + shifts[j], shifts[i] - shifts[j]
        bend = cost(point + both) + cost(point - both) - cost(point + apart) - cost(point - apart)
        matrix[i, j] = matrix[j, i] = bend / (4 * step**2)
    return matrix
