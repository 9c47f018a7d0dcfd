"""The positive recurrence, in the form whose rounding errors docs/reference/certified.md bounds.

The bound counts the operations below one by one. They must never be compiled with fast-math.
"""

import numpy as np

from gaffke._arguments import Floats
from gaffke._kernels.compiler import REAL, entry, reads, writes

SCALE = 2.0**128
"""Probabilities are held times this, so that those which matter are never subnormal, which is slow."""
NEGLIGIBLE = 2.0**-960


@entry(reads(2), REAL, writes(1), writes(1))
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
        # One anti-diagonal at a time, since its cells are independent. Cell k holds A(step + 1 - k, k).
        for step in range(1, m + h):
            first, last = max(0, step - h), min(m, step)
            ys, ds = above[first:last], below[h - step + first :]
            left, up, out = old[first:], old[first + 1 :], new[first + 1 :]
            for k in range(len(ys)):
                total = ys[k] + ds[k]
                value = (ys[k] / total) * up[k] + (ds[k] / total) * left[k]
                out[k] = value if value >= NEGLIGIBLE else 0.0
            old, new = new, old
        scaled[row], steps[row] = old[m], m + h - 1
