"""One sample's knots, and the passes over them that do not depend on where the law is evaluated."""

import math
from typing import NamedTuple

import numpy as np

from gaffke._engine.kernels import inline, interpreted_as, kernel
from gaffke._engine.lanes import (
    WIDTH,
    Lanes,
    Pointer,
    add_up,
    any_less,
    fma,
    if_less,
    keep_least,
    keep_most,
    largest,
    load,
    magnitude,
    nearest,
    offset,
    quarters,
    spread,
    store,
    sweep,
    total,
)
from gaffke._kernels.elementary import add_exactly, add_up_exactly, exact_total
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
    count_rest = faults = fractions = head = rest = spread(0.0)
    count = spread(0.0 if sample.weighted else sample.size // WIDTH)
    for index in sweep(0, sample.size + 1):
        x, c = fetch(sample, index, False)
        if sample.weighted or index + WIDTH > sample.size:
            wrong = if_less(x, low, 1.0, if_less(high, x, 1.0, if_less(c, 0.0, 1.0, x * 0.0)))
            faults, fractions = add_up(faults, wrong), add_up(fractions, magnitude(c - nearest(c)))
            least = keep_least(least, if_less(0.0, c, x, math.inf))
            most = keep_most(most, if_less(0.0, c, x, -math.inf))
            term = c * x
            head, rest = add_up_exactly(head, rest, term, fma(c, x, 0.0 - term))
            count, count_rest = add_up_exactly(count, count_rest, c, spread(-0.0))
        else:
            faults, least, most = add_up(faults, x * 0.0), keep_least(least, x), keep_most(most, x)
            head, rest = add_up_exactly(head, rest, x, spread(-0.0))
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
def _add_powers(lower: Lanes, upper: Lanes, b2: Lanes, c1: Lanes, c2: Lanes) -> tuple[Lanes, Lanes]:
    """From c b and c b^2, add c b^k to the quarters of `lower` for k = 1 to 4, and of `upper` for 5 to 8."""
    c3, c4, b4 = c1 * b2, c2 * b2, b2 * b2
    return add_up(lower, quarters(c1, c2, c3, c4)), add_up(
        upper, quarters(c1 * b4, c2 * b4, c3 * b4, c4 * b4)
    )


def _list_near_in_numpy(sample: Sample, b: Lanes, c: Lanes, limit: float, near: int) -> int:
    chosen = (np.abs(b) >= limit) & (c > 0)
    if chosen.any():
        ratios, counts = b[chosen], np.broadcast_to(c, b.shape)[chosen]
        if near + len(ratios) + 2 * WIDTH > sample.room:
            return sample.room
        for k, (ratio, count) in enumerate(zip(ratios, counts, strict=True), NEAR + near):
            sample.work[k], sample.work[k + sample.room] = ratio, count
        near += len(ratios)
    return near


@inline
@interpreted_as(_list_near_in_numpy)
def _list_near(sample: Sample, b: Lanes, c: Lanes, limit: float, near: int) -> int:
    """Add the knots with |b| >= limit to the `near` that the NEAR section holds, while it has room."""
    work, first = sample.work, near
    if any_less(limit * (1 - 1e-15) - 5e-324, magnitude(b)) and near + 2 * WIDTH <= sample.room:
        store(work, SPARE, b)
        store(work, NEAR + sample.room + near, c)
        for k in range(WIDTH):
            work[NEAR + near] = work[SPARE + k]
            count = work[NEAR + sample.room + first + k]
            work[NEAR + sample.room + near] = count
            near += (abs(work[SPARE + k]) >= limit) & (count > 0)
    return near


@kernel
def power_sums(sample: Sample, tilt: Tilt, limit: float, done: int, out: Pointer) -> tuple[int, float]:
    """Write the power sums of orders done + 1 to done + 8 of the tilted knots to the same places in `out`.

    With a gap the bound takes part, and knots are measured in units of `limit`. Those at or beyond it are
    left out, and listed in the NEAR section if `done` is 0. Returns their number and the largest size among
    the others.
    """
    work = sample.work
    near, reach, tilted, unit = 0, spread(0.0), tilt.gap > 0, 1 / limit
    lower_sums = upper_sums = lower_rest = upper_rest = spread(0.0)
    for start in range(0, sample.size + 1, _BLOCK):
        lower = upper = spread(0.0)
        stop = min(start + _BLOCK, sample.size + 1)
        if not (tilted or sample.weighted) and stop <= sample.size:
            # Most of the time on a large sample is spent here, so the loop has nothing to decide.
            for index in sweep(start, stop):
                b = (load(sample.values, index) - tilt.t) * tilt.scale
                b2 = b * b
                if done:
                    b8 = (b2 * b2) * (b2 * b2)
                    c = b8 if done == 8 else b8 * b8
                    lower, upper = _add_powers(lower, upper, b2, c * b, c * b2)
                else:
                    lower, upper = _add_powers(lower, upper, b2, b, b2)
        else:
            for index in sweep(start, stop):
                x, c = fetch(sample, index, tilted)
                if tilted:
                    x = x * tilt.scale
                    b = if_less(0.0, c, (x - tilt.t) / ((x - tilt.least) + tilt.gap), 0.0)
                    if done == 0:
                        near = _list_near(sample, b, c, limit, near)
                    b = if_less(magnitude(b), limit, b * unit, 0.0)
                    reach = keep_most(reach, magnitude(b))
                else:
                    b = if_less(0.0, c, (x - tilt.t) * tilt.scale, 0.0)
                b2 = b * b
                if done:
                    b8 = (b2 * b2) * (b2 * b2)
                    c = c * (b8 if done == 8 else b8 * b8)
                lower, upper = _add_powers(lower, upper, b2, c * b, c * b2)
        lower_sums, lower_rest = add_exactly(lower_sums, lower_rest, lower)
        upper_sums, upper_rest = add_exactly(upper_sums, upper_rest, upper)
    store(work, SPARE, lower_sums + lower_rest)
    store(work, SPARE + WIDTH, upper_sums + upper_rest)
    for k in range(8):
        parts = offset(work, SPARE + 4 * k)
        out[done + 1 + k] = (parts[0] + parts[2]) + (parts[1] + parts[3])
    return near, largest(reach)


@inline
def extend_powers(sample: Sample, order: int) -> None:
    """Make sure that the central power sums are known up to `order`."""
    work = sample.work
    while work[ORDER] < order:
        tilt = Tilt(1 / work[RADIUS] if work[RADIUS] else 0.0, work[CENTRE], 0.0, 0.0)
        power_sums(sample, tilt, 1.0, int(work[ORDER]), offset(work, POWERS))
        work[ORDER] += 8
