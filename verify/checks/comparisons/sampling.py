"""Sampling error, and how much of it a check allows.

Each simulated check may raise a false alarm with probability `RISK`, which it divides equally among its
comparisons. Proportions get exact tests, and means Student's approximation.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from proofs.evidence import Undecided, require

RISK = 5e-5
RUN_RISK = 1e-3
"""The false-alarm rate of a run. The checks that spend `RISK` may take half of it.

The rest is for the checks that allow five or six standard errors, and for samples that settle nothing or let
a control survive: each effect that a check must see is five standard errors beyond its threshold.
"""

LEVEL = 0.95


class Estimate(NamedTuple):
    """The mean of a quantity, and its standard deviation, over `size` samples: infinitely many if exact."""

    mean: float
    sd: float
    size: float

    @classmethod
    def of(cls, values: np.ndarray) -> "Estimate":
        require(np.isfinite(values).all(), "an interval has an end that is not finite")
        return cls(float(values.mean()), float(values.std(ddof=1)), len(values))

    @property
    def error(self) -> float:
        return self.sd / math.sqrt(self.size)

    def margin(self, risk: float, other_size: float = math.inf) -> float:
        """What the error passes on one side with probability `risk`; or its gap to another run's mean."""
        quantile = -scipy.special.stdtrit(self.size - 1, risk)
        return float(quantile * self.sd * math.sqrt(1 / self.size + 1 / other_size))

    def spell(self, digits: int) -> str:
        spread = "(exact)" if self.size == math.inf else f"± {self.error:.{digits}f}"
        return f"{self.mean:.{digits}f} {spread}"


class Intervals(NamedTuple):
    """One method's intervals on one cell's samples."""

    low: np.ndarray
    high: np.ndarray

    @property
    def widths(self) -> np.ndarray:
        return np.maximum(self.high - self.low, 0)

    def coverage(self, mean: float) -> Estimate:
        return Estimate.of((self.low <= mean) & (mean <= self.high))


def require_positive(gain: Estimate, risk: float, statement: str, **where: object) -> None:
    """Pass only if the mean is positive beyond sampling error, and refute only if it is as clearly not."""
    margin = gain.margin(risk)
    require(gain.mean + margin > 0, f"it is false that {statement}", gain=gain.mean, margin=margin, **where)
    if not gain.mean > margin:
        raise Undecided(f"{gain.size} samples do not settle whether {statement}")


def require_coverage(coverage: Estimate, level: float, risk: float, **where: object) -> None:
    """Refute a coverage of at least `level` if it is exactly, or significantly, less."""
    if coverage.size == math.inf:
        plausible = coverage.mean >= level
    else:
        plausible = scipy.special.bdtr(round(coverage.mean * coverage.size), int(coverage.size), level) > risk
    require(plausible, f"the coverage is below {level}", coverage=coverage.mean, **where)


def agreement(coverage: Estimate, printed: float, replications: int) -> float:
    """The p-value of a printed proportion against ours: binomial if ours is exact, else Fisher's."""
    hits = round(printed * replications)
    if coverage.size == math.inf:
        return float(scipy.stats.binomtest(hits, replications, min(coverage.mean, 1.0)).pvalue)
    ours = round(coverage.mean * coverage.size)
    return float(scipy.stats.fisher_exact([[hits, replications - hits], [ours, coverage.size - ours]]).pvalue)
