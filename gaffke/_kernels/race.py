"""The positive recurrence, for a small number of knots.

W <= t when exponential clocks with means a - t, for the knots above t, all run out before those with means
t - a, for the knots below. Each side runs one clock at a time, so the state is a cell of a grid, and
probability flows across it. Nothing is subtracted, so both tails keep their relative accuracy.
"""

import math

from gaffke._engine.kernels import kernel
from gaffke._engine.lanes import (
    WIDTH,
    Pointer,
    if_less,
    last,
    load,
    offset,
    push,
    spread,
    store,
    tabulated,
    total,
)
from gaffke._kernels.workspace import ABOVE, BELOW, CARRY

SMALLEST = 1e-290
"""Below this, underflow may have cost the recurrence digits."""

_LANE_NUMBERS = tuple(float(k) for k in range(WIDTH))


@kernel
def race(
    values: Pointer, size: int, sign: float, bound: float, t: float, work: Pointer
) -> tuple[float, float, float]:
    """P(W <= t), P(W > t), and the density divided by one less than the number of knots.

    The knots are sign * values, and `bound` unless that is NaN. Distances near the ends of the range of
    doubles give NaN.
    """
    ours, theirs, carry = (
        offset(work, ABOVE + WIDTH),
        offset(work, BELOW + WIDTH),
        offset(work, CARRY + WIDTH),
    )
    ours[0], theirs[0] = bound - t, t - bound
    m, h = int(bound > t), int(bound < t)
    for i in range(size):
        distance = sign * values[i] - t
        ours[m], theirs[h] = distance, -distance
        m += distance > 0
        h += distance < 0
    if m == 0 or h == 0:
        return (0.0, 1.0, 0.0) if m else (1.0, 0.0, 0.0)
    swapped = h < m
    if swapped:
        ours, theirs, m, h = theirs, ours, h, m

    # Sixteen rows of the grid advance together, each a step behind the one before. A clock of mean 0 pads the
    # columns, since it moves nothing. Idle rows pad the first strip, since nothing flows back into them.
    idle = -m % WIDTH
    store(ours, -WIDTH, spread(1.0))
    store(theirs, -WIDTH, spread(0.0))
    store(theirs, h, spread(0.0))
    lanes = tabulated(_LANE_NUMBERS)
    waiting = if_less(lanes, idle - 0.5, 0.0, if_less(lanes, idle + 0.5, 1.0, 0.0))
    won = lost = corner = spread(0.0)
    slowest = spread(math.inf)
    for row in range(-idle, m, WIDTH):
        y, flow, won = load(ours, row), spread(0.0), spread(0.0)
        for step in range(max(-row, 0), h + WIDTH - 1):
            d = load(theirs, h - 1 - step)
            rate = 1.0 / (y + d)
            mass = push(carry[step] if row > 0 and step < h else 0.0, flow) + waiting
            flow, waiting, corner = mass * (d * rate), mass * (y * rate), mass * rate
            slowest = if_less(rate, slowest, rate, slowest)
            won = won + flow
            carry[step - (WIDTH - 1)] = last(flow)
        lost = lost + waiting
        waiting = spread(0.0)
    first, second = last(won), total(lost)
    if total(if_less(slowest, 1e-307, 1.0, 0.0)) or not first + second < 2:
        return math.nan, math.nan, math.nan
    return (second, first, last(corner)) if swapped else (first, second, last(corner))
