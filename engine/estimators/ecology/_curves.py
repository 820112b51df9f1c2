"""A year class's numbers and mean weight through time, in weeks. Source: Bernard (1976), Tables 6 to 8.

    N = N0 exp(-(r t + wave))        w = Winf (1 + wave) (1 - exp(-k (t - t0)))^3        w = W0 exp(g t)

The wave C sin(2 pi (t - s) / b) is held as a sine and a cosine, and time is counted from the middle of the
data. Both make the coefficients nearly normal, so that draws from their covariance are sound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.ecology._regression import Regression, inverse_information, straight_line

Form = Literal["best", "plain", "seasonal"]
Shape = Callable[[Any, Any], Any]
BERTALANFFY = "von Bertalanffy"
YEAR = 365.25 / 7
PERIODS = (20.0, 70.0)


def wave(weeks: Any, values: Any) -> Any:
    """`values` is empty, or a sine and a cosine, with a period after them if it is not a year."""
    if len(values) == 0:
        return 0.0
    angle = 2 * np.pi * weeks / (values[2] if len(values) > 2 else YEAR)
    return values[0] * np.sin(angle) + values[1] * np.cos(angle)


def exponential(weeks: Any, values: Any) -> Any:
    return np.exp(values[0] + values[1] * weeks - wave(weeks, values[2:]))


def bertalanffy(winf: float, weeks: Any, values: Any) -> Any:
    size = 1 - (1 - values[0]) * np.exp(-values[1] * weeks)
    return winf * (1 + wave(weeks, values[2:])) * np.maximum(size, 0) ** 3


@dataclass(frozen=True)
class Curve:
    name: str
    shape: Shape
    middle: float
    model: Regression

    def at(self, weeks: np.ndarray, draws: np.ndarray | None = None) -> np.ndarray:
        """The best curve by (week,), or one for each draw by (draw, week)."""
        return self.shape(
            weeks - self.middle, self.model.coefficients if draws is None else draws.T[:, :, None]
        )

    @property
    def season(self) -> tuple[float, float, float] | None:
        """The wave as Bernard prints it: C, s and b."""
        sine, cosine, period = (*self.model.coefficients[2:], YEAR, YEAR, YEAR)[:3]
        if len(self.model.coefficients) == 2:
            return None
        shift = self.middle - period * np.arctan2(cosine, sine) / (2 * np.pi)
        return float(np.hypot(sine, cosine)), float(shift % period), float(period)


def production(numbers: np.ndarray, weights: np.ndarray) -> Any:
    """The integral of N dw over a fine grid of times, the last axis."""
    return np.sum((numbers[..., 1:] + numbers[..., :-1]) / 2 * np.diff(weights), axis=-1)


def fit_numbers(weeks: np.ndarray, seen: np.ndarray, errors: np.ndarray, form: Form) -> Curve:
    middle = float(weeks.mean())
    start = straight_line(weeks - middle, np.log(np.maximum(seen, 0.1 * seen.mean()))).coefficients
    return _choose([("exponential", exponential, start, True)], weeks, middle, seen, errors, form)


def fit_weights(weeks: np.ndarray, seen: np.ndarray, errors: np.ndarray, form: Form, winf: float) -> Curve:
    middle = float(weeks.mean())
    level, rate = straight_line(weeks - middle, np.log(seen)).coefficients
    size = min(np.cbrt(np.exp(level) / winf), 0.95)
    trends: list[tuple[str, Shape, Any, bool]] = [
        ("exponential", exponential, [level, rate], False),
        (BERTALANFFY, partial(bertalanffy, winf), [size, rate * size / (3 * (1 - size))], True),
    ]
    return _choose(trends, weeks, middle, seen, errors, form)


def _choose(
    trends: list[tuple[str, Shape, Any, bool]],
    weeks: np.ndarray,
    middle: float,
    seen: np.ndarray,
    errors: np.ndarray,
    form: Form,
) -> Curve:
    """The curve with the lowest AIC, with misfit scaled by the scatter about the closest curve."""
    dates = len(np.unique(weeks))
    starts: list[tuple[str, Shape, list[float]]] = []
    for name, shape, start, takes_wave in trends:
        starts.append((name, shape, [*start]))
        if takes_wave and form != "plain" and np.ptp(weeks) > YEAR / 2:
            waves = [[0.0, 0.0], *([0.1, 0.1, period] for period in (23.0, 28.0, 42.0, 58.0))]
            starts += [(f"{name} with a wave", shape, [*start, *w]) for w in waves if dates >= len(w) + 4]
    found = (
        (name, shape, _weighted_fit(shape, start, weeks - middle, seen, errors))
        for name, shape, start in starts
    )
    curves = [Curve(name, shape, middle, model) for name, shape, model in found if model]
    if not curves:
        raise InputError("no curve that follows their numbers or weights")
    if form == "seasonal":
        curves = [curve for curve in curves if curve.season] or curves
    scatter = min(curve.model.dispersion for curve in curves)
    return min(curves, key=lambda c: c.model.deviance / scatter + 2 * len(c.model.coefficients))


def _weighted_fit(
    shape: Shape, start: list[float], weeks: np.ndarray, seen: np.ndarray, errors: np.ndarray
) -> Regression | None:
    """Least squares with inverse-variance weights. Scatter beyond the stated errors widens the covariance."""
    best = scipy.optimize.least_squares(
        lambda v: (shape(weeks, v) - seen) / errors, start, method="lm", max_nfev=400
    )
    try:
        unscaled = inverse_information(best.jac)
    except (InputError, np.linalg.LinAlgError):
        return None
    spare = len(seen) - len(start)
    dispersion = max(1.0, 2 * best.cost / max(spare, 1))
    if len(start) > 4 and not (
        PERIODS[0] <= best.x[4] <= PERIODS[1] and unscaled[4, 4] * dispersion < (best.x[4] / 8) ** 2
    ):
        return None  # The data do not fix the wave's period.
    if not best.success or (len(start) > 2 and np.hypot(*best.x[2:4]) > 1.5):
        return None
    return Regression(best.x, unscaled, shape(weeks, best.x), 2 * best.cost, dispersion, np.inf)
