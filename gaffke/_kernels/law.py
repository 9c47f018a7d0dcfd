"""Tails and quantiles of a Dirichlet average by the positive recurrence."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._kernels.compiler import FLAG, REAL, entry, kernel, reads, writes


@kernel
def _race(knots: Floats, t: float) -> tuple[float, float, float]:
    """P(W <= t), its logarithm, and the density over the probability."""
    above, waiting = np.empty(len(knots)), np.zeros(len(knots))
    m = below = 0
    for a in knots:
        below += a < t
        if a > t:
            above[m] = a - t
            m += 1
    if m == 0:
        return 1.0, 0.0, 0.0
    if below == 0:
        return 0.0, -math.inf, 0.0
    waiting[0] = 1.0
    won = density = 0.0
    for a in knots:
        if a < t:
            d, flow = t - a, 0.0
            for k in range(m):
                mass, total = flow + waiting[k], above[k] + d
                flow, waiting[k], density = mass * (d / total), mass * (above[k] / total), mass / total
            won += flow
    if won > 0.5:
        lost = 0.0
        for k in range(m):
            lost += waiting[k]
        return 1 - lost, math.log1p(-lost), (len(knots) - 1) * density / won
    if won > 1e-302:
        return won, math.log(won), (len(knots) - 1) * density / won
    for k in range(m):
        waiting[k] = -math.inf if k else 0.0
    won = -math.inf
    for a in knots:
        if a < t:
            d, flow = t - a, -math.inf
            for k in range(m):
                mass, total = np.logaddexp(flow, waiting[k]), math.log(above[k] + d)
                density = mass - total
                flow, waiting[k] = mass + (math.log(d) - total), mass + (math.log(above[k]) - total)
            won = np.logaddexp(won, flow)
    return math.exp(won), won, (len(knots) - 1) * math.exp(density - won)


@entry(reads(1), reads(1), writes(2))
def tails(knots: Floats, points: Floats, out: Floats) -> None:
    for k in range(len(points)):
        p, log_p, hazard = _race(knots, points[k])
        out[k, 0], out[k, 1], out[k, 2] = p, log_p, hazard * p


@entry(reads(2), FLAG, writes(1))
def pvalues(rows: Floats, log: bool, out: Floats) -> None:
    knots = np.zeros(rows.shape[1] + 1)
    for row in range(len(rows)):
        valid, infinite = True, False
        for i in range(rows.shape[1]):
            knots[i] = rows[row, i]
            valid &= knots[i] >= 0
            infinite |= knots[i] == math.inf
        p, log_p, _ = (0.0, -math.inf, 0.0) if infinite else _race(knots, 1.0)
        out[row] = (log_p if log else p) if valid else math.nan


@entry(reads(1), REAL)
def quantile(knots: Floats, q: float) -> float:
    least, high, t = math.inf, -math.inf, 0.0
    for a in knots:
        least, high, t = min(least, a), max(high, a), t + a / len(knots)
    if q == 0 or least == high:
        return least
    if q == 1:
        return high
    low = least
    for _ in range(300):
        _p, log_p, hazard = _race(knots, t)
        excess = log_p - math.log(q)
        low, high = (t, high) if excess < 0 else (low, t)
        step = -excess / (hazard * (t - least))
        following = (
            t + (t - least) * math.expm1(step) if step > -0.5 else least + (t - least) * math.exp(step)
        )
        if following == t or abs(excess) < -1e-9 * math.log(q):
            return following
        t = following if low < following < high else low / 2 + high / 2
        if not low < t < high:
            break
    return t
