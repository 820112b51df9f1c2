"""Maximum likelihood for capture histories, with a check of what the data leave undetermined."""

import functools
from dataclasses import dataclass

import numpy as np
import scipy

from engine.estimators.tagging.design import Design
from engine.estimators.tagging.likelihood import Releases, log_likelihood
from engine.normal import Z95

_LIMIT = 16.0  # Logits beyond this are 0 or 1 for every purpose.
_RIDGE = 1e-7  # Picks one point where the likelihood is flat; too weak to move any other.
_MOST_PROFILED = 300  # Limits to find, times parameters to refit at each step towards one.
_EDGE = 1e-3
_FLAT = 0.04  # A curvature that leaves a logit a standard error of 5.


class Objective:
    """Minus the log-likelihood, in logits: survival, then detection, then movement."""

    def __init__(self, design: Design, releases: Releases) -> None:
        self.design, self.basis = design, design.basis
        self.cells, self.fish = releases.tally()
        self.splits = np.cumsum(design.sizes)[:2]

    def probabilities(self, logits: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """phi, p and psi[matrix, from, to], after any leading axes of `logits`."""
        phi, p, moves = np.split(logits, self.splits, axis=-1)
        moves = moves.reshape(*logits.shape[:-1], len(self.design.matrices), len(self.basis))
        psi = scipy.special.softmax(np.tensordot(moves, self.basis, 1), axis=-1)
        return scipy.special.expit(phi), scipy.special.expit(p), psi

    def flat(self, logits: np.ndarray) -> np.ndarray:
        phi, p, psi = self.probabilities(logits)
        return np.concatenate([phi, p, psi.reshape(*logits.shape[:-1], -1)], axis=-1)

    def __call__(self, logits: np.ndarray) -> tuple[float, np.ndarray]:
        layout = self.design.layout
        phi, p, psi = self.probabilities(logits)
        rates = layout.rates(phi, p, psi)
        value, slopes = log_likelihood(rates, self.cells, self.fish)
        by_phi = slopes.survival * rates.survival * layout.stretch[:, None, None]
        by_p = slopes.detection * rates.detection
        by_psi = np.zeros_like(psi)
        np.add.at(by_psi, layout.matrix, slopes.movement)
        by_logit = psi * (by_psi - (by_psi * psi).sum(-1, keepdims=True))
        gradient = [
            np.bincount(layout.survival.ravel(), by_phi.ravel()) * (1 - phi),
            np.bincount(layout.detection.ravel(), by_p.ravel()) * (1 - p),
            np.tensordot(by_logit, self.basis, ((1, 2), (1, 2))).ravel(),
        ]
        return _RIDGE * (logits @ logits) - value, 2 * _RIDGE * logits - np.concatenate(gradient)

    def minimise(self, start: np.ndarray, held: int | None = None) -> "scipy.optimize.OptimizeResult":
        bounds = [(x, x) if i == held else (-_LIMIT, _LIMIT) for i, x in enumerate(start)]
        settings = {"ftol": 1e-14, "gtol": 1e-7, "maxiter": 2000, "maxcor": 30}
        return scipy.optimize.minimize(
            self, start, jac=True, method="L-BFGS-B", bounds=bounds, options=settings
        )


@dataclass(frozen=True)
class Maximum:
    """A fitted model. `estimates` and all that follows it run over phi, p and the flattened psi."""

    objective: Objective
    logits: np.ndarray
    deviance: float
    converged: bool
    curvatures: np.ndarray
    directions: np.ndarray

    @functools.cached_property
    def estimates(self) -> np.ndarray:
        return self.objective.flat(self.logits)

    @functools.cached_property
    def _slopes(self) -> np.ndarray:
        """[direction, estimate]."""
        nudge = 1e-5 * self.directions.T
        return (self.objective.flat(self.logits + nudge) - self.objective.flat(self.logits - nudge)) / 2e-5

    @functools.cached_property
    def se(self) -> np.ndarray:
        return np.sqrt((self._slopes**2 / self.curvatures[:, None]).sum(0))

    @property
    def undetermined(self) -> np.ndarray:
        """No probability can have a standard deviation over a half."""
        return self.se > 0.5

    @property
    def at_edge(self) -> np.ndarray:
        spread = self.estimates * (1 - self.estimates)
        return (spread < _EDGE) & (self.se >= 3 * spread) & ~self.undetermined

    @property
    def parameters(self) -> int:
        """Those that the data can tell apart. One that sits at 0 or 1 still counts."""
        confounded = (self.curvatures < 1e-3) & (np.abs(self._slopes).max(1) > 0.02)
        return len(self.logits) - int(confounded.sum())

    @property
    def aicc(self) -> float:
        k, releases = self.parameters, self.objective.fish.sum()
        return self.deviance + 2 * k + 2 * k * (k + 1) / max(releases - k - 1, 1)

    def interval(self, position: int) -> tuple[float | None, float | None]:
        """Wald on the logit scale, as in MARK; for phi or p at 0 or 1, where that fails, by profile."""
        value = self.estimates[position]
        if not self.at_edge[position]:
            half = Z95 * self.se[position] / (value * (1 - value))
            return scipy.special.expit(scipy.special.logit(value) - half), scipy.special.expit(
                scipy.special.logit(value) + half
            )
        rates = self.objective.splits[1]
        affordable = self.at_edge[:rates].sum() * len(self.logits) <= _MOST_PROFILED
        other = self._profile_limit(position) if position < rates and affordable else None
        return (other, 1.0) if value > 0.5 else (0.0, other)

    def _profile_limit(self, position: int) -> float:
        def excess(logit: float) -> float:
            start = np.clip(self.logits, -4, 4)
            start[position] = logit
            return 2 * self.objective.minimise(start, held=position).fun - self.deviance - Z95**2

        near = self.logits[position]
        far = -np.sign(near) * 7
        return float(
            scipy.special.expit(
                scipy.optimize.brentq(excess, near, far, xtol=0.01) if excess(far) > 0 > excess(near) else far
            )
        )

    def draws(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Joint draws of the estimates. Directions in which the likelihood is flat are held still."""
        spread = np.where(self.curvatures > _FLAT, self.curvatures**-0.5, 0.0)
        noise = rng.standard_normal((count, len(spread))) * spread
        return self.objective.flat(self.logits + noise @ self.directions.T)


def maximise(design: Design, releases: Releases) -> Maximum:
    """Multi-state likelihoods can have several peaks, so those are climbed from three starts."""
    objective = Objective(design, releases)
    size = sum(design.sizes)
    starts = [np.zeros(size), *np.random.default_rng(0).normal(size=(2 if design.areas > 1 else 0, size))]
    best = min((objective.minimise(start) for start in starts), key=lambda found: found.fun)
    nudges = 1e-4 * np.eye(size)
    hessian = np.array([objective(best.x + n)[1] - objective(best.x - n)[1] for n in nudges]) / 2e-4
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    curvatures = np.maximum(curvatures, 1e-6)
    still_to_gain = ((directions.T @ best.jac) ** 2 / np.maximum(curvatures, _FLAT)).sum() / 2
    deviance = 2 * (best.fun - _RIDGE * (best.x @ best.x))
    return Maximum(objective, best.x, deviance, bool(still_to_gain < 0.01), curvatures, directions)
