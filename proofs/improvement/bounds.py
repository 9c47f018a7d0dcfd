"""How far the capped rule may overspend on a box of two-point laws: in floats to steer, exactly to decide.

A box gives closed ranges to the low atoms a_1 .. a_n, then to r_1 .. r_n, the reciprocals of the high ones.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, product
from math import prod

import numpy as np
from numpy.typing import NDArray

from proofs.improvement.cone import capped
from proofs.oracle.race import race_in_doubles
from proofs.oracle.rules import gaffke_k

Floats = NDArray[np.float64]
State = tuple[bool, ...]
"""Which inputs take their high atom."""

MARGIN = 1e-10
"""Floats lean this far to the safe side, so that exact arithmetic agrees with each box that they close."""

_TINY = 1e-300


def _k(a: Floats, r: Floats, state: State) -> Floats:
    """K_n at a state, where r = 0 serves as an infinite atom."""
    gains = [(1 - r[i], r[i]) for i, high in enumerate(state) if high]
    return race_in_doubles(gains, [1 - a[i] for i, high in enumerate(state) if not high], a.shape[1])


def excess(x: Floats, cap: float, pinned: State, low: Floats, high: Floats) -> Floats:
    """For boxes in columns, a bound on log(P(H <= alpha) / alpha) at the levels that matter; 0 if closed."""
    n = len(x)
    ceiling = _k(low[:n], high[n:], pinned) * (1 + MARGIN)
    p = (1 - low[:n]) * high[n:] / np.maximum(1 - low[:n] * high[n:], _TINY)
    tops = 1 / np.maximum(low[n:], _TINY)
    levels, masses = np.empty((2, 2**n, low.shape[1]))
    for row, state in enumerate(product((False, True), repeat=n)):
        up = np.array(state)[:, None]
        in_cone = (np.sort(np.where(up, tops, high[:n]), axis=0) >= x[:, None] * (1 - MARGIN)).all(axis=0)
        levels[row] = np.where(in_cone, cap, np.maximum(cap, _k(high[:n], low[n:], state)))
        masses[row] = np.where(up, p, 1 - p).prod(axis=0)
    order = levels.argsort(axis=0, kind="stable")
    levels = np.take_along_axis(levels, order, axis=0)
    spent = np.take_along_axis(masses, order, axis=0).cumsum(axis=0) * (1 + MARGIN)
    return np.log(np.where(levels < ceiling, spent / levels, 0).max(axis=0, initial=1))


def is_closed(
    x: Sequence[Fraction], cap: Fraction, pinned: State, low: Sequence[Fraction], high: Sequence[Fraction]
) -> bool:
    """Whether no law in the box overspends a level from the cap up to K_n at its pinned state."""
    n = len(x)
    ceiling = gaffke_k([1 / high[n + i] if up else low[i] for i, up in enumerate(pinned)])
    if ceiling <= cap:
        return True
    p = [(1 - a) * r / (1 - a * r) for a, r in zip(low[:n], high[n:], strict=True)]
    spending = []
    for state in product((False, True), repeat=n):
        if any(up and not r for up, r in zip(state, low[n:], strict=True)):
            level = cap
        else:
            level = max(
                cap, capped([1 / low[n + i] if up else high[i] for i, up in enumerate(state)], x, cap)
            )
        spending.append((level, prod(q if up else 1 - q for q, up in zip(p, state, strict=True))))
    levels, masses = zip(*sorted(spending), strict=True)
    return all(
        spent <= level for level, spent in zip(levels, accumulate(masses), strict=True) if level < ceiling
    )
