"""Random numbers that depend on the seed, a name, the year and the replicate, and on nothing else.

So a replicate meets the same luck in any chunk, on any worker and under any regulation or hypothesis.
"""

from functools import lru_cache
from hashlib import sha256

import numpy as np
import scipy

from engine.projection.arrays import Array

_YEAR_STRIDE = 2**32  # Each year's stretch of the stream; far more than any run's replicates.
_YEAR_ZERO = 2**16


def uniforms(seed: int, name: str, replicates: range, years: range = range(1)) -> Array:
    """Strictly between 0 and 1: [year, replicate]."""
    key = int.from_bytes(sha256(name.encode()).digest()[:16])
    stream = np.random.PCG64DXSM([seed, key])
    generator = np.random.Generator(stream)
    stream.advance((_YEAR_ZERO + years.start) * _YEAR_STRIDE + replicates.start)
    values = np.empty((len(years), len(replicates)))
    for row in values:
        generator.random(out=row)
        stream.advance(_YEAR_STRIDE - len(replicates))
    return np.maximum(values, 2.0**-54, out=values)


@lru_cache(maxsize=32)  # A block's hypotheses all ask for the same ones.
def normals(seed: int, name: str, replicates: range, years: range) -> Array:
    values: Array = scipy.special.ndtri(uniforms(seed, name, replicates, years))
    values.flags.writeable = False
    return values
