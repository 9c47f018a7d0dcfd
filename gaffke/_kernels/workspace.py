"""The limits and switch points of the kernels of the Dirichlet law, and the layout of their scratch array."""

from gaffke._engine.lanes import WIDTH

RACE_KNOTS = 192
"""The recurrence computes a tail for up to this many knots, ties counted."""

RACE_KNOTS_FOR_QUANTILES = 80
"""A quantile takes it three runs or so, against one contour integral."""

MAX_ORDER = 24
"""The most power sums that a series uses."""

TAYLOR_TERMS = 12
"""The number of Taylor coefficients of the tail that come with an integral."""

MAX_NEAR_UNIT_KNOTS = 2**17
"""Each knot with a factor of its own damps the integrand, so far fewer than this are ever needed."""

# What one pass tells about a sample, the appended bound left out.
LEAST, MOST, COUNT, COUNT_REST, SUM, SUM_REST, FRACTIONAL, CENTRE, RADIUS, ORDER = range(10)
POWERS = 15
"""POWERS + k holds the sum of ((x - CENTRE) / RADIUS)^k, for k from 1 to ORDER."""

SHIFTED = POWERS + MAX_ORDER + 1
"""Power sums about the point of evaluation."""

SERIES = SHIFTED + 2 * WIDTH
"""Taylor coefficients of the integrand's logarithm, for the knots with no factor of their own."""

EDGE = SERIES + 2 * WIDTH
"""The last, partial set of lanes with the bound appended; its counts without the bound; and with it."""

SPARE = EDGE + 3 * WIDTH
MOMENTS = SPARE + 2 * WIDTH
_RACE_SPAN = RACE_KNOTS + 3 * WIDTH
ABOVE = MOMENTS + (TAYLOR_TERMS + 1) * WIDTH
BELOW = ABOVE + _RACE_SPAN
CARRY = BELOW + _RACE_SPAN
REPEATED = CARRY + _RACE_SPAN
"""A small sample with each value written out as often as it was counted."""

NEAR = REPEATED + RACE_KNOTS
"""The knots that keep their own factors, and in the second half of what is left, their counts."""


def scratch_size(knots: int, weighted: bool) -> int:
    room = knots + RACE_KNOTS if weighted else knots if knots < MAX_NEAR_UNIT_KNOTS else MAX_NEAR_UNIT_KNOTS
    return NEAR + 2 * (room + 3 * WIDTH)
