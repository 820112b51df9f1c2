"""Intervals for pooled removal.

Maximising over every site's N makes capture look better than it is, so intervals around Talbot's estimates
miss high. These come instead from the posterior of the same model, with each N summed out under a 1 / N prior
and flat priors on a grid of the Beta distribution's mean and SD.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from engine.estimators.abundance._pooling import LEAST_SD, Capture, Sites

_CHANCES = (np.arange(100) + 0.5) / 100
_MEANS = np.linspace(0.06, 0.94, 45)
_SDS = (LEAST_SD, 0.075, 0.1, 0.14, 0.2)
_GAMMAS = np.linspace(0.3, 1, 15)
_DRAWS = 2000


@dataclass(frozen=True)
class Posterior:
    """Draws as (site, draw) of abundance and first-pass capture probability, and of the shared parameters."""

    number: np.ndarray
    chance: np.ndarray
    mean: np.ndarray
    gamma: np.ndarray


def _ever_caught(chance: np.ndarray, gamma: np.ndarray, passes: np.ndarray) -> np.ndarray:
    return 1 - (1 - chance) * (1 - gamma * chance) ** (passes - 1)


def _likelihoods(sites: Sites, gammas: np.ndarray) -> np.ndarray:
    """log P(the catch's shares among passes | its total), as (site, gamma, chance)."""
    caught, first, passes, gone = (
        a[:, None, None] for a in (sites.caught, sites.first, sites.passes, sites.gone)
    )
    gamma, later = gammas[:, None], caught - first
    later_misses = (passes - 1) * caught - gone - later
    return (
        caught * np.log(_CHANCES / _ever_caught(_CHANCES, gamma, passes))
        + later * np.log(gamma * (1 - _CHANCES))
        + later_misses * np.log1p(-gamma * _CHANCES)
    )


def _prior(capture: Capture, sites: Sites) -> np.ndarray:
    """The Beta distribution on the grid, as (site, chance)."""
    alpha, beta = capture.shapes(sites.habitat if capture.slope else np.zeros(1))
    heights = (alpha[:, None] - 1) * np.log(_CHANCES) + (beta[:, None] - 1) * np.log1p(-_CHANCES)
    return np.maximum(scipy.special.softmax(heights, axis=1), 1e-100)


def posterior(sites: Sites, fitted: Capture, declining: bool, rng: np.random.Generator) -> Posterior:
    gammas = _GAMMAS if declining else np.ones(1)
    heights = _likelihoods(sites, gammas)
    likelihood = np.maximum(np.exp(heights - heights.max(axis=(1, 2), keepdims=True)), 1e-150)
    captures = [replace(fitted, level=level, sd=sd) for level in scipy.special.logit(_MEANS) for sd in _SDS]

    evidence = np.array([(likelihood @ _prior(c, sites)[:, :, None])[:, :, 0] for c in captures])
    weights = scipy.special.softmax(np.log(evidence).sum(axis=1))  # (capture, gamma)
    belief = np.zeros_like(likelihood)
    for index in np.flatnonzero(weights.sum(axis=1) > 1e-5):
        belief += (weights[index] / evidence[index])[:, :, None] * _prior(captures[index], sites)[:, None, :]

    ladders = np.cumsum((belief * likelihood).reshape(len(belief), -1), axis=1)
    quantiles = (np.arange(_DRAWS) + 0.5) / _DRAWS
    cells = np.array([np.searchsorted(ladder, quantiles * ladder[-1]) for ladder in ladders])
    chance, gamma = _CHANCES[cells % len(_CHANCES)], gammas[cells // len(_CHANCES)]
    found = _ever_caught(chance, gamma, sites.passes[:, None])
    missed = rng.negative_binomial(np.maximum(sites.caught, 1)[:, None], found)

    shared = np.searchsorted(np.cumsum(weights), quantiles * weights.sum())
    within_cell = rng.uniform(-0.5, 0.5, _DRAWS)
    means = np.array([capture.mean() for capture in captures])
    return Posterior(
        number=sites.caught[:, None] + missed,
        chance=chance,
        mean=means[shared // len(gammas)] + within_cell * (_MEANS[1] - _MEANS[0]),
        gamma=np.minimum(gammas[shared % len(gammas)] + within_cell * (_GAMMAS[1] - _GAMMAS[0]), 1),
    )
