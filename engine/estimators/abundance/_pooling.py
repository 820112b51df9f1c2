"""Talbot's likelihood: sites whose capture probabilities come from one Beta distribution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from engine.estimators.abundance._profile import most_likely
from engine.estimators.abundance._removal import log_orderings, removed_before
from engine.estimators.abundance.carle_strub import best_whole, weighted_likelihood
from engine.estimators.solvers import Curve

LEAST_SD = 0.05
LEAST_MEAN = 0.055  # Below this no Beta distribution with one peak has the least SD.
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(11)
_BOUNDS = {"level": (-2.8, 2.8), "sd": (LEAST_SD, 0.28), "gamma": (0.05, 1.0), "slope": (-5.0, 5.0)}
_STEPS = {"level": 1.0, "sd": 0.1, "gamma": 0.3, "slope": 1.0}  # Alike in their effect on the likelihood.


@dataclass(frozen=True)
class Sites:
    """One element a site. `gone` is X = sum (J - j) C_j; `habitat` is centred and scaled."""

    caught: np.ndarray
    first: np.ndarray
    passes: np.ndarray
    gone: np.ndarray
    habitat: np.ndarray

    @classmethod
    def of(cls, catches: Sequence[np.ndarray], habitat: np.ndarray | None = None) -> "Sites":
        sums = np.array([(c.sum(), c[0], len(c), removed_before(c).sum()) for c in catches], dtype=float).T
        return cls(sums[0], sums[1], sums[2], sums[3], np.zeros(len(catches)) if habitat is None else habitat)

    @property
    def informative(self) -> np.ndarray:
        """A site with one pass or no fish says nothing about capture probability."""
        return (self.passes > 1) & (self.caught > 0)

    def only(self, chosen: np.ndarray) -> "Sites":
        return Sites(**{name: values[chosen] for name, values in vars(self).items()})


@dataclass(frozen=True)
class Capture:
    """First-pass capture has mean logistic(level + slope x habitat). Later passes get gamma of it."""

    level: float = 0.0
    sd: float = 0.08
    gamma: float = 1.0
    slope: float = 0.0

    def mean(self, habitat: np.ndarray | float = 0.0) -> np.ndarray:
        return np.clip(scipy.special.expit(self.level + self.slope * habitat), LEAST_MEAN, 1 - LEAST_MEAN)

    def shapes(self, habitat: np.ndarray | float = 0.0) -> tuple[np.ndarray, np.ndarray]:
        """Alpha and beta, both at least 1 as Talbot requires."""
        mean = self.mean(habitat)
        size = np.maximum(mean * (1 - mean) / self.sd**2 - 1, 1 / np.minimum(mean, 1 - mean))
        return mean * size, (1 - mean) * size


def likelihood_of(sites: Sites, capture: Capture) -> Curve:
    """Each site's log-likelihood against its abundance, on arrays of (site, point)."""
    alpha, beta = (shape[:, None] for shape in capture.shapes(sites.habitat))
    caught, first, passes, gone = (a[:, None] for a in (sites.caught, sites.first, sites.passes, sites.gone))
    if capture.gamma == 1:
        return lambda number: weighted_likelihood(number, caught, passes, gone, alpha, beta)

    def declining(number: np.ndarray) -> np.ndarray:
        later_misses = np.maximum((passes - 1) * number - gone - caught + first, 0)
        integral = _log_integral(caught + alpha, number - first + beta, later_misses, capture.gamma)
        constant = (caught - first) * np.log(capture.gamma) - scipy.special.betaln(alpha, beta)
        return log_orderings(number, caught) + integral + constant

    return declining


def _log_integral(a: np.ndarray, b: np.ndarray, m: np.ndarray, gamma: float) -> np.ndarray:
    """log of the integral of p^(a-1) (1-p)^(b-1) (1 - gamma p)^m, by Gauss-Hermite about its peak."""
    linear = a * (1 + gamma) + b + m * gamma
    peak = 2 * a / (linear + np.sqrt(np.maximum(linear**2 - 4 * gamma * (a + b + m) * a, 0)))
    bend = a + b + m * gamma * (1 - 2 * peak + gamma * peak**2) / (1 - gamma * peak) ** 2
    width = 1 / np.sqrt(peak * (1 - peak) * bend)
    centre = np.log(peak / (1 - peak))

    def height(logit: np.ndarray) -> np.ndarray:
        odds = np.exp(logit)
        return a * logit - (a + b + m) * np.log1p(odds) + m * np.log1p((1 - gamma) * odds)

    top = height(centre)
    total = sum(
        w * np.exp(height(centre + width * z) - top + z**2 / 2) for z, w in zip(_NODES, _WEIGHTS, strict=True)
    )
    return top + np.log(total * width)


def fit_capture(sites: Sites, free: Sequence[str], start: Capture) -> tuple[Capture, float]:
    """Maximise each N inside and the `free` fields of `Capture` outside. Gives the log-likelihood too."""
    steps = np.array([_STEPS[name] for name in free])
    # Just under 1, so that the search never crosses between the closed form and the quadrature.
    bounds = np.array([(_BOUNDS[name][0], _BOUNDS[name][1] - 1e-4) for name in free]) / steps[:, None]

    def capture_at(point: np.ndarray) -> Capture:
        return replace(start, **dict(zip(free, point * steps, strict=True)))

    def cost(point: np.ndarray) -> tuple[float, np.ndarray]:
        curve = likelihood_of(sites, capture_at(point))
        number = best_whole(curve, most_likely(curve, sites.caught, rounds=7))[:, None]

        def height(shift: np.ndarray | float) -> float:
            return float(likelihood_of(sites, capture_at(point + shift))(number).mean())

        # A small shift leaves each site's best whole number as it is, so the slope may hold N fixed.
        slopes = [(height(shift) - height(-shift)) / 2e-5 for shift in 1e-5 * np.eye(len(free))]
        return -height(0.0), -np.array(slopes)

    origin = np.clip(np.array([getattr(start, name) for name in free]) / steps, *bounds.T)
    options = {"ftol": 1e-10, "gtol": 1e-4, "maxls": 8}
    found = scipy.optimize.minimize(cost, origin, jac=True, bounds=bounds, method="L-BFGS-B", options=options)
    return capture_at(found.x), -found.fun * len(sites.caught)
