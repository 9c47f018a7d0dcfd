"""The positive recurrence, in the form whose rounding errors docs/reference/certified.md bounds.

The bound counts the operations below one by one. They must never be compiled with fast-math.
"""

import numpy as np

from gaffke._arguments import Floats
from gaffke._engine.kernels import REAL, entry, inline, interpreted_as, reads, writes

SCALE = 2.0**128
"""Probabilities are held times this, so that those which matter are never subnormal, which is slow."""
NEGLIGIBLE = 2.0**-960


def _advance_in_numpy(ys: Floats, ds: Floats, left: Floats, up: Floats, out: Floats) -> None:
    size = len(ys)
    total = ys + ds[:size]
    values = (ys / total) * up[:size] + (ds[:size] / total) * left[:size]
    out[:size] = np.where(values >= NEGLIGIBLE, values, 0.0)


@inline
@interpreted_as(_advance_in_numpy)
def _advance(ys: Floats, ds: Floats, left: Floats, up: Floats, out: Floats) -> None:
    """One anti-diagonal of the grid, whose cells are independent, from the one before."""
    for k in range(len(ys)):
        total = ys[k] + ds[k]
        value = (ys[k] / total) * up[k] + (ds[k] / total) * left[k]
        out[k] = value if value >= NEGLIGIBLE else 0.0


def _seconds(knots: Floats, *_: object) -> float:
    return knots.size * (1e-5 + 2e-9 * knots.shape[1])


@entry(reads(2), REAL, writes(1), writes(1), interpreting=_seconds, compiling=2)
def race(knots: Floats, t: float, scaled: Floats, steps: Floats) -> None:
    """For each row, SCALE * P(W <= t) and the number of steps behind it. With no steps, it is exact."""
    size = knots.shape[1]
    above, below = np.empty(size), np.empty(size)
    old, new = np.empty(size + 1), np.empty(size + 1)
    for row in range(len(knots)):
        m = h = 0
        for i in range(size):
            if knots[row, i] > t:
                above[m] = knots[row, i] - t
                m += 1
            elif knots[row, i] < t:
                below[h] = t - knots[row, i]
                h += 1
        if m == 0 or h == 0:
            scaled[row], steps[row] = SCALE if m == 0 else 0.0, 0
            continue
        for k in range(m + 1):
            old[k] = new[k] = 0.0 if k else SCALE
        # Cell k of an anti-diagonal holds A(step + 1 - k, k).
        for step in range(1, m + h):
            first, last = max(0, step - h), min(m, step)
            ys, ds = above[first:last], below[h - step + first :]
            _advance(ys, ds, old[first:], old[first + 1 :], new[first + 1 :])
            old, new = new, old
        scaled[row], steps[row] = old[m], m + h - 1
