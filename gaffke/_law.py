"""The law of a Dirichlet average, for rows of knots: from arrays to the compiled kernels and back."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._kernels import law

TAIL, LOG_TAIL, DENSITY = range(3)


def _knots(rows: Floats, counts: Floats, row: int, extra: float) -> Floats:
    knots = rows[row]
    if len(counts):
        weights = counts[min(row, len(counts) - 1)]
        if (weights % 1).any() or weights.sum() > 1e5:
            raise ValueError("counts must be whole and add up to at most 100,000")
        knots = np.repeat(knots, weights.astype(int))
    return knots if math.isnan(extra) else np.append(knots, extra)


def tails(rows: Floats, counts: Floats, extra: float, sign: float, points: Floats) -> Floats:
    out = np.empty((*points.shape, 3))
    for row in range(len(rows)):
        law.tails(sign * _knots(rows, counts, row, extra), sign * points[row], out[row])
    return out


def quantiles(rows: Floats, counts: Floats, sign: float, levels: Floats) -> Floats:
    knots = sign * _knots(rows, counts, 0, math.nan)
    return np.array([sign * law.quantile(knots, q) + 0.0 for q in levels])


def gaffke_pvalues(rows: Floats, log: bool) -> Floats:
    out = np.empty(len(rows))
    law.pvalues(rows, log, out)
    return out


def intervals(
    rows: Floats, counts: Floats, low: float, high: float, alpha_low: float, alpha_high: float
) -> Floats:
    out = np.full((len(rows), 2), math.nan)
    for row in np.flatnonzero(((rows >= low) & (rows <= high) & np.isfinite(rows)).all(axis=1)):
        for side, (sign, bound, alpha) in enumerate([(1, low, alpha_low), (-1, high, alpha_high)]):
            out[row, side] = bound
            if math.isfinite(bound):
                out[row, side] = sign * law.quantile(sign * _knots(rows, counts, row, bound), alpha) + 0.0
    return out
