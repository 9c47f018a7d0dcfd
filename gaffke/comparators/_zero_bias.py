"""Austern and Mackey's tail bound from the zero-bias coupling. The letters are those of their program."""

import math

import numpy as np
from scipy import special
from scipy.optimize import brentq

from gaffke._arguments import Floats
from gaffke.comparators._search import lowest_dip


def _auxiliary(y: Floats, count: int, sigma: float, reach: float) -> Floats:
    """The least of the Berry-Esseen, Hoeffding and Bernstein bounds on the coupled variable's tail."""
    root = math.sqrt(count)
    shifted = y - reach / (4 * root)
    variance = sigma**2 + (reach**2 - 6 * sigma**2) / (9 * count)
    s0 = sigma * math.sqrt(1 - 89 / (144 * count))
    wider = (1 + math.sqrt(1 - 55 * sigma**2 / 36)) / 2
    third = reach * variance + min(reach / 4, wider - reach) * (sigma**2 + reach**2 / 3) / (3 * count)
    normal = special.ndtr(-shifted / s0) + 0.56 * third / (s0**3 * root)
    ahead = np.maximum(shifted, 0)
    rate = np.maximum(2, 1 / (2 * (variance + reach * ahead / (3 * root))))
    return np.minimum(normal, np.exp(-rate * ahead**2))


def _two_sided(u: float, count: int, rho: float, sigma: float, reach: float) -> float:
    if u <= 0:
        return 1.0
    beyond, mills = special.ndtr(-u), math.sqrt(math.pi / 2) * special.erfcx(u / math.sqrt(2))

    def h(w: Floats) -> Floats:
        return w * beyond + (1 + w * w) * mills * np.exp((w - u) * (w + u) / 2) * special.ndtr(w)

    top = h(np.array(u))

    def remainder(w: Floats) -> Floats:
        below = h(w)
        return below + (top - below) * _auxiliary(w * sigma * rho, count, sigma, reach)

    least = lowest_dip(remainder, np.linspace(0, u, 257), points=129, rounds=4)[1]
    scale = sigma * math.sqrt(count)
    return float(2 * (scale * beyond + least) / (scale + u))


def tail(n: int, share: float, t: float) -> float:
    """A bound on P(sqrt(n) |mean - mu| > t) when the variance is share (1 - share)."""
    sigma, reach = math.sqrt(share * (1 - share)), 1 - share
    root, rho = math.sqrt(n), math.sqrt(n / (n + 1))
    return min(
        _two_sided((t - 1 / root) / sigma, n, 1.0, sigma, reach),
        _two_sided(rho * (t - reach / root) / sigma, n + 1, rho, sigma, reach),
    )


def improve(n: int, share: float, delta: float, bound: float) -> float:
    """The point below `bound` at which the tail falls to delta, or `bound` if it is no smaller there."""
    high = bound if bound < math.inf else math.sqrt(n)
    if not tail(n, share, high) < delta:
        return bound
    # At 0 the tail is 1, so the root is bracketed.
    return float(brentq(lambda t: tail(n, share, t) - delta, 0.0, high, xtol=1e-300, rtol=1e-14, maxiter=500))
