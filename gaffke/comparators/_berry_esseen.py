"""The empirical Berry-Esseen (EBE) interval of Austern and Mackey (arXiv:2208.09922).

Part of the level buys bounds on the standard deviation. The half-width is the largest known-variance bound
between them, which need not be at an end: the bound has several peaks just below sigma = 1/2.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.optimize import minimize_scalar

from gaffke._arguments import Floats
from gaffke.comparators._deviation import deviation_bounds
from gaffke.comparators._known_variance import EXPLICIT, INGREDIENTS, LEAST_LEVEL, quantile_bound, share_of
from gaffke.comparators._search import lowest_dip


@lru_cache(maxsize=64)
def _kolmogorov_quantile(n: int, delta: float) -> float:
    """The point that the two-sided Kolmogorov-Smirnov statistic exceeds with probability delta."""
    one_sided = float(special.smirnovi(n, delta / 2))
    # The two sides cannot both pass 1/2, and at small levels their overlap is far below rounding.
    if one_sided >= 0.5 or delta < 1e-5:
        return one_sided
    from scipy.stats import kstwo

    return float(kstwo.isf(delta, n))


def _capped(q: float, n: int, delta: float) -> float:
    """q, or the Kolmogorov-Smirnov bound, which holds at every variance, where that is smaller."""
    # The exact quantile can take seconds and seldom matters. It exceeds its limit less these corrections.
    limit = float(special.kolmogi(delta))
    if q < limit - 1 / (3 * math.sqrt(n)) - limit**3 / (4 * n):
        return q
    return min(q, math.sqrt(n) * _kolmogorov_quantile(n, delta))


@lru_cache(maxsize=256)
def _supremum(n: int, delta: float, low: float, high: float) -> float:
    """The largest known-variance bound over the shares from `low` to `high`."""

    def full(share: float) -> float:
        return float(quantile_bound(n, np.array(share), delta, INGREDIENTS))

    def negated_envelope(shares: Floats) -> Floats:
        return -quantile_bound(n, shares, delta, EXPLICIT)

    # The explicit ingredients bound q from above. Where the others do not lower their peak, it is q's too.
    grid = np.linspace(low, high, 2000)
    peak, depth = lowest_dip(negated_envelope, grid, points=33, rounds=8)
    best = full(peak)
    if best >= -depth * (1 - 1e-14):
        return best

    # Otherwise a smooth ingredient is the least, and only shares whose envelope exceeds `best` can beat it.
    rivals = np.flatnonzero(-negated_envelope(grid) > best)
    if rivals.size == 0:
        return -depth
    scan = np.linspace(grid[max(rivals[0] - 1, 0)], grid[min(rivals[-1] + 1, grid.size - 1)], 9)
    values = [full(share) for share in scan]
    top = int(np.argmax(values))
    left, right = scan[max(top - 1, 0)], scan[min(top + 1, scan.size - 1)]
    if top == scan.size - 1 and full(right - 1e-6 * (right - left)) < values[top]:
        return max(best, values[top])
    found = minimize_scalar(lambda share: -full(share), bounds=(left, right), options={"xatol": 1e-10})
    return max(best, values[top], -float(found.fun))


def interval(x: Floats, alpha: float) -> tuple[float, float]:
    """The two-sided interval of level 1 - alpha."""
    if alpha < LEAST_LEVEL:
        raise ValueError(
            f"method 'berry-esseen' needs tails that add up to at least {LEAST_LEVEL:g}; got {alpha:g}"
        )
    n, z = x.size, -float(special.ndtri(alpha / 2))
    gamma = alpha * z / math.sqrt(n)
    delta = alpha - gamma
    if not delta > 0:
        fewest = math.floor(z * z) + 1
        raise ValueError(f"method 'berry-esseen' needs at least {fewest} observations at this level, not {n}")
    # Crossed bounds are an error that gamma has paid for, so any answer is valid: take what lies between.
    low, high = np.sort(share_of(np.minimum(deviation_bounds(x, gamma), 0.5))).tolist()
    half_width = _capped(_supremum(n, delta, low, high), n, delta) / math.sqrt(n)
    mean = float(x.mean())
    return max(mean - half_width, 0.0), min(mean + half_width, 1.0)
