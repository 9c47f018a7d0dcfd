"""The STaR-Bets bound of Voracek and Orabona (arXiv:2505.22422).

The final wealth is not monotone in the candidate mean, so the candidates are scanned from below, in blocks
whose inner loop the compiler turns into vector instructions.
"""

import math
from functools import lru_cache

import numpy as np

from gaffke._arguments import Floats
from gaffke._engine.kernels import REAL, entry, kernel, reads

CELLS = 9999
"""The candidate means are j / CELLS."""

_BLOCK = 64
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_LN2 = math.log(2)


@kernel
def _log(y: float) -> float:
    """ln y to a few ulps, and about -709 at 0. A call to the C library would stop the vectorizer."""
    bits = np.float64(y).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    s2 = s * s
    s4 = s2 * s2
    even = 1 + s4 * (1 / 5 + s4 * (1 / 9 + s4 * (1 / 13 + s4 * (1 / 17))))
    odd = 1 / 3 + s4 * (1 / 7 + s4 * (1 / 11 + s4 * (1 / 15 + s4 * (1 / 19))))
    return float(np.int32(exponent)) * _LN2 + 2 * s * (even + s2 * odd)


@entry(reads(1), reads(3), REAL, REAL, REAL, interpreting=lambda x, *_: 0.05 * len(x), compiling=2)
def _first_survivor(x: Floats, table: Floats, offset: float, target: float, slack: float) -> int:
    """The first candidate whose log-wealth ends more than `slack` short of `target`, or -1."""
    n = x.size
    gap = np.empty(_BLOCK)
    squares = np.empty(_BLOCK)
    for block in range(table.shape[0]):
        rows = table[block]
        for j in range(_BLOCK):
            gap[j] = target
            squares[j] = 0.0
        for t in range(n):
            observation = x[t]
            k = t + offset
            per_round, per_padding, per_remaining = 1 / k, n / (k * k), 2 / (n - k)
            playing = 0
            for j in range(_BLOCK):
                moment = min(squares[j] * per_round + rows[1, j] * per_padding, rows[2, j])
                bet = min(math.sqrt(gap[j] * per_remaining / moment), rows[3, j])
                step = observation - rows[0, j]
                gap[j] = max(gap[j] - _log(1 + bet * step), 0.0)
                squares[j] += step * step
                playing += gap[j] > 0
            if playing == 0:
                break
        for j in range(_BLOCK):
            if gap[j] > slack:
                return block * _BLOCK + j
    return -1


@lru_cache(maxsize=8)
def _tuning(form: str, a: float) -> tuple[Floats, float]:
    """Block by block: the candidates, the padding and the cap of the second moment, and the cap on the bet.

    With them comes the offset of the round counter. Copies of the last candidate fill the last block.
    """
    m = np.minimum(np.arange(-(-(CELLS + 1) // _BLOCK) * _BLOCK), CELLS) / CELLS
    if form == "printed":
        # So small an offset does nothing but lift the first round's second moment to its cap.
        rows, offset = np.broadcast_arrays(m, 10 * (math.log(8) - math.log(a)), 1.0, 1.0), 1e-100
    else:
        eps = 1e-3 if form == "driver" else 1e-4
        rows, offset = (m, m + 1e-4, m * (1 - m) + eps, 1 / (m + eps)), 1e-4
    return np.stack([row.reshape(-1, _BLOCK) for row in rows], axis=1), offset


def lower_bound(x: Floats, tail: float, u: float = 1.0, form: str = "authors", a: float = 0.05) -> float:
    """One cell below the first candidate whose wealth ends under u / tail; 1 if there is none."""
    table, offset = _tuning(form, a)
    first = _first_survivor(np.ascontiguousarray(x), table, offset, -math.log(tail), -math.log(u))
    return 1.0 if first < 0 else max(first - 1, 0) / CELLS
