"""Harvest quotas: the share of a season that passes before its quota is reached."""

import numpy as np

from engine.projection.arrays import TINY, Array


def share_of_season(numbers: Array, keep_rate: Array, log_survival: Array, quota: Array | float) -> Array:
    """Solves sum N k (1 - exp(-F x)) / F = quota for x up to 1. The arrays are [cell, class, replicate].

    The harvest is concave in x, so Newton's steps from 0 rise to the answer and never pass it.
    """
    takeable = numbers * keep_rate
    share = np.zeros(numbers.shape[-1])
    for _ in range(200):
        change = np.expm1(log_survival * share)
        harvest = (takeable * change / log_survival).sum((0, 1))
        pace = (takeable * (1 + change)).sum((0, 1))
        before, share = share, np.clip(share + (quota - harvest) / np.maximum(pace, TINY), 0, 1)
        if (np.abs(share - before) <= 1e-13 * share).all():
            break
    return np.where(quota > 0, share, 0)
