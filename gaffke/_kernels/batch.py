"""The positive recurrence for sixteen short rows of e-values at once, one in each lane."""

import math

from gaffke._arguments import Floats
from gaffke._engine.kernels import entry, reads, writes
from gaffke._engine.lanes import WIDTH, address, load, mad, offset, spread, store
from gaffke._kernels.race import SMALLEST

_ENDLESS = 2.0**200
"""A clock that outlasts any of mean at most 1, and whose reciprocal is exact."""


def batch_scratch_size(size: int) -> int:
    return 3 * (size + 2) * WIDTH


def _seconds(rows: Floats, *_: Floats) -> float:
    return rows.size * (3e-6 + 2e-7 * rows.shape[1])


@entry(reads(2, strided=True), writes(1), writes(1), interpreting=_seconds, compiling=2)
def pvalues_abreast(rows: Floats, out: Floats, scratch: Floats) -> None:
    """K_n for each row, or NaN where a value is invalid or the result is too small to be trusted.

    The lanes need grids of one size. Each is padded at its start, with rows of endless clocks and columns of
    instant ones. Both leave the cells exactly as they are, so a result does not depend on its neighbours.
    """
    count, size = rows.shape
    span = (size + 2) * WIDTH
    above = address(scratch)
    below, cells = offset(above, span), offset(above, 2 * span)
    for first in range(0, count, WIDTH):
        for index in range(0, span, WIDTH):
            store(above, index, spread(_ENDLESS))
            store(below, index, spread(0.0))
            store(cells, index, spread(1.0))
        height = width = 0
        for lane in range(min(WIDTH, count - first)):
            below[lane], m, h, valid = 1.0, lane, lane + WIDTH, True
            for index in range(size):
                value = rows[first + lane, index]
                distance = value - 1
                above[m], below[h] = distance, -distance
                m += WIDTH * (distance > 0)
                h += WIDTH * (distance < 0)
                valid &= (value >= 0) & (value < 1e300)
            above[m], below[h] = _ENDLESS, 0.0
            for index in range(lane, m, WIDTH):
                cells[index] = 0.0
            height, width = max(height, m - lane), max(width, h - lane)
            out[first + lane] = 1.0 if valid else math.nan
        for column in range(width - WIDTH, -1, -WIDTH):
            d, cell = load(below, column), spread(1.0)
            for index in range(height - WIDTH, -1, -WIDTH):
                y = load(above, index)
                rate = 1.0 / (y + d)
                cell = mad(d * rate, cell, (y * rate) * load(cells, index))
                store(cells, index, cell)
        for lane in range(min(WIDTH, count - first)):
            out[first + lane] *= min(cells[lane], 1.0) if cells[lane] > SMALLEST else math.nan
