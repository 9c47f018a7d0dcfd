"""One sample's knots, and the passes over them that do not depend on where the law is evaluated."""

import math
from typing import NamedTuple

from gaffke._kernels.compiler import inline, kernel
from gaffke._kernels.elementary import add_exactly, exact_total
from gaffke._kernels.lanes import (
    WIDTH,
    Lanes,
    Pointer,
    any_less,
    fma,
    if_less,
    larger,
    largest,
    load,
    mad,
    magnitude,
    nearest,
    offset,
    smaller,
    spread,
    store,
    total,
)
from gaffke._kernels.workspace import (
    CENTRE,
    COUNT,
    COUNT_REST,
    EDGE,
    FRACTIONAL,
    LEAST,
    MOST,
    NEAR,
    ORDER,
    POWERS,
    RADIUS,
    SPARE,
    SUM,
    SUM_REST,
)

_BLOCK = 128 * WIDTH
"""Plain sums run over this many values, and are then added up with compensation."""


class Sample(NamedTuple):
    values: Pointer
    counts: Pointer
    size: int
    weighted: bool
    work: Pointer
    room: int
    """How many knots fit in each half of the workspace's NEAR section."""


class Knots(NamedTuple):
    """A sample and a bound (NaN for none), mirrored if `sign` is -1: kernels compute lower tails."""

    sample: Sample
    sign: float
    bound: float
    least: float
    most: float
    total: float


class Tilt(NamedTuple):
    """The map from a knot a to (scale a - t) / (scale a - least + gap), or to scale (a - t) if gap is 0."""

    scale: float
    t: float
    least: float
    gap: float


@inline
def fetch(sample: Sample, index: int, with_bound: bool) -> tuple[Lanes, Lanes]:
    """Values and counts, for `index` in range(0, size + 1, WIDTH). Spare lanes have count 0."""
    if index + WIDTH <= sample.size:
        return load(sample.values, index), load(sample.counts, index) if sample.weighted else spread(1.0)
    return load(sample.work, EDGE), load(sample.work, EDGE + (2 * WIDTH if with_bound else WIDTH))


@kernel
def lay_edge(sample: Sample) -> None:
    work, start = sample.work, sample.size - sample.size % WIDTH
    store(work, EDGE, spread(sample.values[0]))
    store(work, EDGE + WIDTH, spread(0.0))
    for k in range(sample.size - start):
        work[EDGE + k] = sample.values[start + k]
        work[EDGE + WIDTH + k] = sample.counts[start + k] if sample.weighted else 1.0


@kernel
def survey(sample: Sample, low: float, high: float) -> bool:
    """Record range, count and sum. Return whether values are finite and in [low, high], counts >= 0."""
    least, most = spread(math.inf), spread(-math.inf)
    count = count_rest = faults = fractions = head = rest = spread(0.0)
    for index in range(0, sample.size + 1, WIDTH):
        x, c = fetch(sample, index, False)
        faults = mad(x, 0.0, faults)
        if sample.weighted or index + WIDTH > sample.size:
            faults = if_less(x, low, 1.0, if_less(high, x, 1.0, if_less(c, 0.0, 1.0, faults)))
            fractions += magnitude(c - nearest(c))
            least, most = if_less(0.0, c, smaller(least, x), least), if_less(0.0, c, larger(most, x), most)
            term = c * x
            rest += fma(c, x, 0.0 - term)
            count, count_rest = add_exactly(count, count_rest, c)
        else:
            least, most, term = smaller(least, x), larger(most, x), x
            count += c
        head, rest = add_exactly(head, rest, term)
    work = sample.work
    work[LEAST], work[MOST] = -largest(least * -1.0), largest(most)
    work[COUNT], work[COUNT_REST] = exact_total(count, count_rest)
    work[SUM], work[SUM_REST] = exact_total(head, rest)
    work[FRACTIONAL], work[ORDER] = total(fractions), 0.0
    centre = work[SUM] / work[COUNT]
    if not work[LEAST] <= centre <= work[MOST]:
        centre = work[LEAST] / 2 + work[MOST] / 2
    work[CENTRE], work[RADIUS] = centre, max(work[MOST] - centre, centre - work[LEAST])
    return total(faults) == 0 and low <= work[LEAST] <= work[MOST] <= high


@kernel
def append_bound(sample: Sample, sign: float, bound: float) -> Knots:
    work, slot = sample.work, EDGE + sample.size % WIDTH
    least, most, count = work[LEAST], work[MOST], work[COUNT]
    store(work, EDGE + 2 * WIDTH, load(work, EDGE + WIDTH))
    if bound == bound:
        work[slot], work[slot + 2 * WIDTH] = bound, 1.0
        least, most, count = min(least, bound), max(most, bound), count + 1
    if sign < 0:
        least, most = -most, -least
    return Knots(sample, sign, sign * bound, least, most, count)


@inline
def _accumulate(sums: Pointer, lost: Pointer, k: int, lanes: Lanes) -> None:
    term = total(lanes) - lost[k]
    updated = sums[k] + term
    sums[k], lost[k] = updated, (updated - sums[k]) - term


@kernel
def power_sums(sample: Sample, tilt: Tilt, limit: float, done: int, out: Pointer) -> tuple[int, float]:
    """Write the power sums of orders done + 1 to done + 8 of the tilted knots to the same places in `out`.

    With a gap the bound takes part, and knots are measured in units of `limit`. Those at or beyond it are
    left out, and listed in the NEAR section if `done` is 0. Returns their number and the largest size among
    the others.
    """
    work, sums, lost = sample.work, offset(out, done + 1), offset(sample.work, SPARE + WIDTH)
    for k in range(8):
        sums[k] = lost[k] = 0.0
    near, reach, tilted, unit = 0, spread(0.0), tilt.gap > 0, 1 / limit
    for start in range(0, sample.size + 1, _BLOCK):
        s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = spread(0.0)
        for index in range(start, min(start + _BLOCK, sample.size + 1), WIDTH):
            x, c = fetch(sample, index, tilted)
            if tilted:
                x = x * tilt.scale
                b = if_less(0.0, c, (x - tilt.t) / ((x - tilt.least) + tilt.gap), 0.0)
                size = magnitude(b)
                if (
                    done == 0
                    and any_less(limit * (1 - 1e-15) - 5e-324, size)
                    and near + 2 * WIDTH <= sample.room
                ):
                    store(work, SPARE, b)
                    store(work, NEAR + sample.room + near, c)
                    first = near
                    for k in range(WIDTH):
                        work[NEAR + near] = work[SPARE + k]
                        count = work[NEAR + sample.room + first + k]
                        work[NEAR + sample.room + near] = count
                        near += (abs(work[SPARE + k]) >= limit) & (count > 0)
                b = if_less(size, limit, b * unit, 0.0)
                reach = larger(reach, magnitude(b))
            else:
                b = if_less(0.0, c, (x - tilt.t) * tilt.scale, 0.0)
            b2 = b * b
            b3, b4 = b2 * b, b2 * b2
            if done:
                b8 = b4 * b4
                c = c * (b8 if done == 8 else b8 * b8)
            c4 = c * b4
            s1, s2, s3, s4 = mad(c, b, s1), mad(c, b2, s2), mad(c, b3, s3), s4 + c4
            s5, s6, s7, s8 = mad(c4, b, s5), mad(c4, b2, s6), mad(c4, b3, s7), mad(c4, b4, s8)
        _accumulate(sums, lost, 0, s1)
        _accumulate(sums, lost, 1, s2)
        _accumulate(sums, lost, 2, s3)
        _accumulate(sums, lost, 3, s4)
        _accumulate(sums, lost, 4, s5)
        _accumulate(sums, lost, 5, s6)
        _accumulate(sums, lost, 6, s7)
        _accumulate(sums, lost, 7, s8)
    return near, largest(reach)


@inline
def extend_powers(sample: Sample, order: int) -> None:
    """Make sure that the central power sums are known up to `order`."""
    work = sample.work
    while work[ORDER] < order:
        tilt = Tilt(1 / work[RADIUS] if work[RADIUS] else 0.0, work[CENTRE], 0.0, 0.0)
        power_sums(sample, tilt, 1.0, int(work[ORDER]), offset(work, POWERS))
        work[ORDER] += 8
