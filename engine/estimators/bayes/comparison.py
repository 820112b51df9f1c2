"""Comparing models by how well each would predict new data (WAIC; Watanabe 2010)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from engine.estimators.result import Table


@dataclass(frozen=True)
class Score:
    """One model's standing. `behind` is its WAIC less the best one's, and `se` that difference's error."""

    waic: float
    parameters: float
    dic: float
    behind: float
    se: float
    weight: float


def compare(
    log_likelihoods: Mapping[str, np.ndarray], rng: np.random.Generator, count: np.ndarray | None = None
) -> dict[str, Score]:
    """Scores from each model's log-likelihood [draw, observation]; an observation may stand for `count`.

    Weights are Akaike weights averaged over a Bayesian bootstrap of the observations (Yao et al. 2018), so a
    lead that rests on a few observations earns little. DIC counts half the deviance's variance as parameters.
    """
    points = np.stack(list(log_likelihoods.values()))
    count = np.ones(points.shape[-1]) if count is None else count
    penalty = points.var(axis=1, ddof=1)
    losses = -2 * (scipy.special.logsumexp(points, axis=1) - np.log(points.shape[1]) - penalty)
    behind = losses - losses[np.argmin(losses @ count)]
    centred = behind - (behind @ count / count.sum())[:, None]
    resampled = rng.dirichlet(count, 2000) * count.sum()
    weights = scipy.special.softmax(-resampled @ losses.T / 2, axis=1).mean(0)
    deviance = -2 * points @ count
    dic = deviance.mean(1) + deviance.var(1, ddof=1) / 2
    columns = losses @ count, penalty @ count, dic, behind @ count, np.sqrt(centred**2 @ count), weights
    return {name: Score(*map(float, row)) for name, *row in zip(log_likelihoods, *columns, strict=True)}


def comparison_table(scores: Mapping[str, Score], title: str = "Model comparison") -> Table:
    return Table(
        title=title,
        columns=["Model", "Weight", "WAIC", "Behind the best", "Its standard error", "Parameters", "DIC"],
        rows=[
            [name, round(s.weight, 3), *np.round([s.waic, s.behind, s.se, s.parameters, s.dic], 1)]
            for name, s in scores.items()
        ],
        note="A lower WAIC predicts better. A gap of less than twice its standard error settles nothing.",
    )
