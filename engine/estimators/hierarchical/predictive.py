"""What the studied populations say of one that has no data."""

import numpy as np
import scipy

UNSTUDIED = "an unstudied population"
CURVES = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker"}


def unstudied_ratio(centre: np.ndarray, spread: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One compensation ratio for each draw of the shared normal of its log, kept above 1."""
    return np.exp(scipy.stats.truncnorm.rvs(-centre / spread, np.inf, centre, spread, random_state=rng))
