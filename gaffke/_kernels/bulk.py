"""One pass over part of a large sample: the power sums of the values in a window, and a list of the rest."""

from gaffke._arguments import Floats
from gaffke._kernels.compiler import REAL, entry, reads, writes
from gaffke._kernels.elementary import add_exactly, exact_total
from gaffke._kernels.lanes import WIDTH, address, any_less, if_less, load, mad, spread, total

ORDER = 9

_BLOCK = 32 * WIDTH
"""The first power, which decides the mean, is added plainly only over this many values."""


@entry(reads(1), REAL, REAL, REAL, REAL, writes(1), writes(1))
def sift(
    values: Floats, low: float, high: float, centre: float, scale: float, sums: Floats, rest: Floats
) -> int:
    """sums[k] becomes the sum of ((x - centre) * scale)^k over the x in [low, high], for k up to ORDER.

    The other values, NaN included, go to `rest`, as do the last few that fill no set of lanes. Returns their
    number.
    """
    source, end, found = address(values), len(values) - len(values) % WIDTH, 0
    head = tail = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = spread(0.0)
    for start in range(0, end, _BLOCK):
        s1 = spread(0.0)
        for index in range(start, min(start + _BLOCK, end), WIDTH):
            x = load(source, index)
            b = (x - centre) * scale
            outside = if_less(x, low, 1.0, if_less(high, x, 1.0, if_less(b, 2.0, 0.0, 1.0)))
            if any_less(0.0, outside):
                b = if_less(0.0, outside, 0.0, b)
                for k in range(index, index + WIDTH):
                    rest[found] = source[k]
                    found += not low <= source[k] <= high
            b2 = b * b
            b3 = b2 * b
            b6 = b3 * b3
            s1, s2, s3, s4, s5 = s1 + b, s2 + b2, s3 + b3, mad(b2, b2, s4), mad(b2, b3, s5)
            s6, s7, s8, s9 = s6 + b6, mad(b6, b, s7), mad(b6, b2, s8), mad(b6, b3, s9)
        head, tail = add_exactly(head, tail, s1)
    sums[0], sums[1] = end - found, exact_total(head, tail)[0]
    sums[2], sums[3], sums[4], sums[5] = total(s2), total(s3), total(s4), total(s5)
    sums[6], sums[7], sums[8], sums[9] = total(s6), total(s7), total(s8), total(s9)
    for k in range(end, len(values)):
        rest[found] = source[k]
        found += 1
    return found
