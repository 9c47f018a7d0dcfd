"""The integral of `proofs.intervals.steepest_descent`, evaluated: a guard on the analysis behind it."""

from fractions import Fraction
from itertools import islice
from math import pi

import numpy as np

from proofs.evidence import Evidence, require
from proofs.intervals.samples import sample_mean, unit_samples
from proofs.oracle.dirichlet import cdf

TOLERANCE = 1e-9
STEP = 0.125


def curve(c: np.ndarray, v: np.ndarray) -> np.ndarray:
    """At each height v, the point s at which the angles of the factors 1 - s c_i cancel."""
    high = 10 * len(c) * (v + 1 / np.abs(c[c != 0]).min())
    low = -high
    for _ in range(110):
        u = (low + high) / 2
        positive = np.angle(1 - np.outer(u + 1j * v, c)).sum(axis=1) > 0
        low, high = np.where(positive, u, low), np.where(positive, high, u)
    return u + 1j * v


def average_of_angles(seed: int, cases: int, pole_weight: float = 1.0) -> Evidence:
    """P(S > mean) averages arg(s / (1 + `pole_weight` s)) / pi along the curve, and no angle is obtuse."""
    heights = np.exp(np.arange(-15, 15, STEP))
    varied = (x for x in unit_samples(seed, 100 * cases, 12) if max(x) - min(x) > Fraction(1, 4))
    for x in islice(varied, cases):
        mean = sample_mean(x)
        c = np.array([float(value / mean - 1) for value in x])
        s = curve(c, heights)
        factors = 1 - np.outer(s, c)
        slope = (-c / factors).sum(axis=1)
        fall = np.abs(slope) ** 2 / -slope.imag / np.abs(factors).prod(axis=1)
        angles = np.angle(s / (1 + pole_weight * s))
        integral, exact = STEP * np.sum(angles * fall * heights) / pi, float(1 - cdf([0, *x], mean))
        require(
            abs(integral - exact) <= TOLERANCE, "the integral is another", x=x, integral=integral, exact=exact
        )
        require(np.all(angles < pi / 2), "an angle is obtuse", x=x)
    return {"summary": f"The integral is the exact probability to {TOLERANCE:g}, and every angle is acute."}
