"""One pass over part of a large sample: the power sums of the values in a window, and a list of the rest."""

import numpy as np

from gaffke._arguments import Floats
from gaffke._engine.kernels import REAL, entry, inline, interpreted_as, reads, writes
from gaffke._engine.lanes import (
    WIDTH,
    Lanes,
    add_up,
    address,
    all_within,
    if_less,
    load,
    magnitude,
    quarters,
    spread,
    tabulated,
    total,
)
from gaffke._kernels.elementary import add_exactly, exact_total

ORDER = 9

_QUARTERS = tuple(float(k // 4) for k in range(WIDTH))
_BLOCK = 32 * WIDTH
"""The first power, which decides the mean, is added plainly only over this many values."""


@inline
def _add_powers(lower: Lanes, upper: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    """Add b^k to the quarters of `lower` for k = 2 to 5, and of `upper` for k = 6 to 9."""
    b2 = b * b
    b3, b4 = b2 * b, b2 * b2
    b5 = b4 * b
    return add_up(lower, quarters(b2, b3, b4, b5)), add_up(
        upper, quarters(b2 * b4, b3 * b4, b4 * b4, b5 * b4)
    )


@inline
def _finish(lower: Lanes, upper: Lanes, sums: Floats) -> None:
    for k in range(4):
        quarter = tabulated(_QUARTERS) - float(k)
        sums[2 + k] = total(if_less(0.5, magnitude(quarter), 0.0, lower))
        sums[6 + k] = total(if_less(0.5, magnitude(quarter), 0.0, upper))


def _sift_in_numpy(
    values: Floats, low: float, high: float, centre: float, scale: float, sums: Floats, rest: Floats
) -> int:
    """NumPy adds up the first axis of a table row by row, which is the order of the lanes."""
    end = len(values) - len(values) % WIDTH
    x = values[:end].reshape(-1, WIDTH)
    inside = (low <= x) & (x <= high)
    b = np.where(inside, (x - centre) * scale, 0.0)
    head = tail = spread(0.0)
    for start in range(0, len(b), _BLOCK // WIDTH):
        head, tail = add_exactly(head, tail, b[start : start + _BLOCK // WIDTH].sum(axis=0))
    sums[0], sums[1] = np.count_nonzero(inside), exact_total(head, tail)[0]
    lower, upper = _add_powers(spread(0.0), spread(0.0), b)
    _finish(lower, upper, sums)
    others = np.append(x[~inside], values[end:])
    rest[: len(others)] = others
    return len(others)


@entry(
    reads(1),
    REAL,
    REAL,
    REAL,
    REAL,
    writes(1),
    writes(1),
    interpreting=lambda values, *_: 3e-8 * len(values),
    compiling=2,
)
@interpreted_as(_sift_in_numpy)
def sift(
    values: Floats, low: float, high: float, centre: float, scale: float, sums: Floats, rest: Floats
) -> int:
    """sums[k] becomes the sum of ((x - centre) * scale)^k over the x in [low, high], for k up to ORDER.

    The other values, NaN included, go to `rest`, as do the last few that fill no set of lanes. Returns their
    number.
    """
    source, end, found = address(values), len(values) - len(values) % WIDTH, 0
    head = tail = lower = upper = spread(0.0)
    for start in range(0, end, _BLOCK):
        s1 = spread(0.0)
        for index in range(start, min(start + _BLOCK, end), WIDTH):
            x = load(source, index)
            b = (x - centre) * scale
            if not all_within(low, x, high):
                b = if_less(x, low, 0.0, if_less(high, x, 0.0, if_less(b, 2.0, b, 0.0)))
                for k in range(index, index + WIDTH):
                    rest[found] = source[k]
                    found += not low <= source[k] <= high
            s1 = s1 + b
            lower, upper = _add_powers(lower, upper, b)
        head, tail = add_exactly(head, tail, s1)
    sums[0], sums[1] = end - found, exact_total(head, tail)[0]
    _finish(lower, upper, sums)
    for k in range(end, len(values)):
        rest[found] = source[k]
        found += 1
    return found
