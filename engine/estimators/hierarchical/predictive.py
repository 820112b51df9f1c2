"""What the studied populations say of one that has no data."""

import numpy as np
import scipy

UNSTUDIED = "an unstudied population"
CURVES = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
# Chudnow's prediction for an unstudied bull trout stream: the median ratio and its 95% interval.
PUBLISHED_RATIOS = {"beverton-holt": (384.0, 23.0, 6636.0), "ricker": (121.0, 7.9, 1718.0)}


def unstudied_ratio(centre: np.ndarray, spread: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One compensation ratio for each draw of the shared normal of its log, kept above 1."""
    return np.exp(scipy.stats.truncnorm.rvs(-centre / spread, np.inf, centre, spread, random_state=rng))
