"""The distributions of the two experiments."""

import math
import zlib
from typing import NamedTuple

import numpy as np


class Law(NamedTuple):
    """Beta(a, b), or Bernoulli(mean) when it has no shape."""

    name: str
    mean: float
    sd: float
    shape: tuple[float, float] | None = None

    def draw(self, seed: int, n: int, replications: int) -> np.ndarray:
        """One sample a row. Each cell has a stream of its own, whichever other cells are run."""
        rng = np.random.default_rng([seed, n, zlib.crc32(self.name.encode())])
        if self.shape is None:
            return (rng.random((replications, n)) < self.mean).astype(float)
        if self.shape == (1, 1):
            return rng.random((replications, n))
        return rng.beta(*self.shape, (replications, n))


def _bernoulli(p: float) -> Law:
    return Law(f"Bernoulli({p})", p, math.sqrt(p * (1 - p)))


def _beta(name: str, a: float, b: float) -> Law:
    return Law(name, a / (a + b), math.sqrt(a * b / (a + b + 1)) / (a + b), (a, b))


FAIR_COIN = _bernoulli(0.5)
SPARSE_COIN = _bernoulli(0.1)
UNIFORM = _beta("Unif(0,1)", 1, 1)
BETA_10_30 = _beta("Beta(10,30)", 10, 30)
BETA_100_100 = _beta("Beta(100,100)", 100, 100)
BETA_2_5 = _beta("Beta(2,5)", 2, 5)
ARCSINE = _beta("Beta(1/2,1/2)", 0.5, 0.5)
BETA_20_20 = _beta("Beta(20,20)", 20, 20)

WIDTH_LAWS = (SPARSE_COIN, FAIR_COIN, UNIFORM, BETA_10_30, BETA_100_100)
"""Section 7.3, in the paper's order."""

EBE_LAWS = (FAIR_COIN, SPARSE_COIN, UNIFORM, BETA_2_5, ARCSINE, BETA_20_20)
"""Section 7.4, in the paper's order."""
