"""Small regressions, fitted many times over in selection and resampling."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from engine.errors import InputError
from engine.estimators.regression import chi_square_p, joint_draws, line_value, t95
from engine.estimators.result import Value


@dataclass(frozen=True)
class Regression:
    """`unscaled` times `dispersion` is the covariance, on `spare` degrees of freedom."""

    coefficients: np.ndarray
    unscaled: np.ndarray
    fitted: np.ndarray
    deviance: float
    dispersion: float
    spare: float

    @property
    def covariance(self) -> np.ndarray:
        return self.unscaled * self.dispersion

    @property
    def errors(self) -> np.ndarray:
        return np.sqrt(np.diag(self.covariance))

    def value(self, index: int, parameter: str, **fields: Any) -> Value:
        return estimated(parameter, self.coefficients[index], self.errors[index], self.spare, **fields)

    def draws(self, rng: np.random.Generator) -> np.ndarray:
        """Joint draws by (draw, coefficient), with the tails of Student's t."""
        return joint_draws(self.coefficients, self.covariance, rng, self.spare).T


def estimated(parameter: str, value: float, se: float, spare: float, **fields: Any) -> Value:
    return line_value(parameter, value, se, t95(min(spare, 1e9)), **fields)


def indicators(labels: Any) -> np.ndarray:
    """One column of 0 and 1 for each label, in sorted order."""
    codes, names = pd.factorize(np.asarray(labels), sort=True)
    return np.eye(len(names))[codes]


def inverse_information(weighted: np.ndarray) -> np.ndarray:
    """(X'X)^-1, with columns scaled first so that their units do not decide the rank."""
    scale = np.linalg.norm(weighted, axis=0)
    if not scale.all() or np.linalg.matrix_rank(weighted / scale, tol=1e-8) < weighted.shape[1]:
        raise InputError(
            "These rows vary too little to tell the effects apart.", "Add years or sites that differ."
        )
    return np.linalg.inv((weighted / scale).T @ (weighted / scale)) / np.outer(scale, scale)


def linear(design: np.ndarray, response: np.ndarray, weights: Any = 1.0) -> Regression:
    root = np.sqrt(np.broadcast_to(weights, len(response)))
    unscaled = inverse_information(design * root[:, None])
    coefficients = unscaled @ design.T @ (response * root**2)
    fitted = design @ coefficients
    squares, spare = float(np.sum((root * (response - fitted)) ** 2)), len(response) - design.shape[1]
    return Regression(coefficients, unscaled, fitted, squares, squares / spare if spare else np.nan, spare)


def straight_line(x: Any, y: Any, weights: Any = 1.0) -> Regression:
    return linear(np.column_stack([np.ones(len(x)), x]), np.asarray(y, dtype=float), weights)


def quasi_poisson(design: np.ndarray, counts: np.ndarray, offset: Any = 0.0) -> Regression:
    """Log-linear counts, with variance a multiple of the mean."""
    fitted = (counts + counts.mean()) / 2
    for _ in range(100):
        step = linear(design, np.log(fitted) - offset + (counts - fitted) / fitted, fitted)
        before, fitted = fitted, np.exp(np.clip(step.fitted + offset, -25, 25))
        if np.allclose(before, fitted, rtol=1e-9, atol=1e-9):
            break
    deviance = 2 * float(np.sum(scipy.special.xlogy(counts, counts / fitted) - counts + fitted))
    pearson = float(np.sum((counts - fitted) ** 2 / fitted))
    dispersion = pearson / step.spare if step.spare else np.nan
    return Regression(step.coefficients, step.unscaled, fitted, deviance, dispersion, step.spare)


def logistic(design: np.ndarray, present: np.ndarray) -> Regression:
    """Under separation the coefficients mean nothing, but the deviance still reaches its limit."""
    scale = np.abs(design).max(axis=0)
    scaled = design / np.where(scale > 0, scale, 1)

    def deviance(coefficients: np.ndarray) -> float:
        return 2 * float(np.logaddexp(0, (1 - 2 * present) * (scaled @ coefficients)).sum())

    coefficients, best = np.zeros(design.shape[1]), np.inf
    for _ in range(100):
        fitted = scipy.special.expit(scaled @ coefficients)
        unscaled = np.linalg.pinv(scaled.T @ (scaled * (fitted * (1 - fitted))[:, None]), hermitian=True)
        step, now = unscaled @ scaled.T @ (present - fitted), deviance(coefficients)
        if best - now < 1e-10:
            break
        best = now
        for _ in range(30):
            if deviance(coefficients + step) <= now:
                break
            step /= 2
        coefficients = coefficients + step
    scale = np.where(scale > 0, scale, 1)
    return Regression(coefficients / scale, unscaled / np.outer(scale, scale), fitted, now, 1.0, np.inf)


def separates(design: np.ndarray, present: np.ndarray) -> bool:
    """Whether some line has every presence on one side and every absence on the other, ties allowed."""
    signed = (2 * present - 1)[:, None] * design / np.abs(design).max(axis=0)
    best = scipy.optimize.linprog(-signed.sum(axis=0), -signed, np.zeros(len(present)), bounds=(-1, 1))
    return bool(best.success and -best.fun > 1e-6)


def likelihood_ratio(simple: Regression, full: Regression, added: int) -> float:
    """The chance of so large a gain from `added` coefficients if they did nothing."""
    gain = max(simple.deviance - full.deviance, 0.0)
    if np.isinf(full.spare):
        return chi_square_p(gain, added)
    return float(scipy.special.fdtrc(added, full.spare, gain / added / max(full.dispersion, 1e-300)))


def chance(p: float) -> str:
    return "P < 0.001" if p < 0.001 else f"P = {p:.2g}"
