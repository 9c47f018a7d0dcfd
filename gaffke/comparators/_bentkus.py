"""Bentkus's quantile bound: inf over h of h + sqrt(E (N - h)+^2 / tail), for a binomial count N."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._engine.kernels import INTEGER, REAL, entry, kernel, reads, writes

_MODE = 1e150
"""The weight of the most likely count, which keeps the weights of the deepest tails in range."""


@kernel
def _excess(n: int, p: float, tail: float) -> float:
    """The infimum less the mean n p, for 0 < p <= 1/2."""
    odds = p / (1 - p)
    mode = int((n + 1) * p)
    total = weight = _MODE
    k = mode
    while k > 0 and weight > 1e-20 * _MODE:
        weight *= k / ((n - k + 1) * odds)
        total += weight
        k -= 1
    weight, k = _MODE, mode
    while k < n:
        following = weight * ((n - k) * odds / (k + 1))
        if following < _MODE * tail * 1e-34:
            break
        weight = following
        total += weight
        k += 1

    # Walk down with the moments of (N - k)+, which only ever gain positive terms, until the convex
    # function's slope at h = k - 1 is negative. On [k - 1, k] its minimum has a closed form.
    budget = tail * total
    mass = first = second = 0.0
    while k > 0:
        mass += weight
        next_first, next_second = first + mass, second + 2 * first + mass
        if next_first / next_second * next_first > budget:
            mean = first / mass
            spread = max(second - mean * first, 0.0) / budget * max(1 - budget / mass, 0.0)
            return k - n * p + mean + math.sqrt(spread)
        first, second = next_first, next_second
        weight *= k / ((n - k + 1) * odds)
        k -= 1
    return math.sqrt(n * p * (1 - p) * (1 - tail) / tail)


def _seconds(n: int, p: Floats, *_: object) -> float:
    return p.size * 1e-5 * math.sqrt(n)


@entry(INTEGER, reads(1), REAL, writes(1), interpreting=_seconds, compiling=1)
def _excesses(n: int, p: Floats, tail: float, out: Floats) -> None:
    for i in range(p.size):
        out[i] = _excess(n, p[i], tail)


def bentkus(n: int, p: Floats, delta: float) -> Floats:
    """The two-sided bound on sqrt(n) |mean - mu| when the variance is p (1 - p)."""
    excess = np.empty(p.size)
    _excesses(n, p, delta / 2, excess)
    return excess / math.sqrt(n)
