"""Error-free sums, and the complex logarithm and exponential, on lanes."""

import math

import numpy as np

from gaffke._engine.kernels import inline, interpreted_as, kernel
from gaffke._engine.lanes import (
    Lanes,
    binary_exponent,
    deal,
    if_less,
    larger,
    last,
    mad,
    magnitude,
    nearest,
    polynomial,
    power_of_two,
    smaller,
)

LN2 = math.log(2)
SQRT2 = math.sqrt(2)
ATANH_TAIL = tuple(1 / (2 * k + 3) for k in range(11))
"""(atanh(s) - s) / s^3 as a series in s^2, for |s| <= 0.172."""

_ATAN_TAIL = tuple((-1) ** (k + 1) / (2 * k + 3) for k in range(20))
_EXP = tuple(1 / math.factorial(k) for k in range(14))
_COS = tuple((-1) ** k / math.factorial(2 * k) for k in range(11))
_SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(11))
# Short leading parts, whose products with small whole numbers are exact.
_LN2_HEAD, _LN2_REST = 0.6931471803691238, 1.9082149292705877e-10
_PI_HEAD, _PI_REST = 3.1415926534682512, 1.2154201013012384e-10


@inline
def squared(x: float) -> float:
    return x * x


@inline
def add_exactly(high: Lanes, low: Lanes, term: Lanes) -> tuple[Lanes, Lanes]:
    """Add to a sum that is kept as high + low (Knuth's two-sum)."""
    result = high + term
    taken = result - high
    return result, low + ((high - (result - taken)) + (term - taken))


def _add_up_exactly_in_numpy(high: Lanes, low: Lanes, terms: Lanes, rests: Lanes) -> tuple[Lanes, Lanes]:
    results = np.vstack((high, terms)).cumsum(axis=0)
    errors = add_exactly(results[:-1], rests, terms)[1]
    return results[-1], np.vstack((low, errors)).sum(axis=0)


@inline
@interpreted_as(_add_up_exactly_in_numpy)
def add_up_exactly(high: Lanes, low: Lanes, terms: Lanes, rests: Lanes) -> tuple[Lanes, Lanes]:
    """Within a `sweep`, add terms + rests to high + low. With no rests pass -0.0, whose addition is free."""
    result, errors = add_exactly(high, rests, terms)
    return result, low + errors


@kernel
def exact_total(high: Lanes, low: Lanes) -> tuple[float, float]:
    """The sum of high + low over the lanes, as a double and the remainder."""
    for _ in range(4):
        even, odd = deal(high)
        even_low, odd_low = deal(low)
        high, low = add_exactly(even, even_low + odd_low, odd)
    high, low = add_exactly(high, low * 0.0, low)
    return last(high), last(low)


@kernel
def complex_log(re: Lanes, im: Lanes) -> tuple[Lanes, Lanes]:
    """The principal logarithm, for moduli from 1e-307 to 1e307."""
    across, up = magnitude(re), magnitude(im)
    long, short = larger(across, up), smaller(across, up)
    exponent = binary_exponent(long)
    scale = power_of_two(0.0 - exponent)
    long, short = long * scale, short * scale
    square = mad(long, long, short * short)
    extra = binary_exponent(square * SQRT2)
    square = square * power_of_two(0.0 - extra)
    s = (square - 1.0) / (square + 1.0)
    modulus = mad(mad(extra, 0.5, exponent), LN2, mad(s * s * s, polynomial(s * s, ATANH_TAIL), s))

    knee = long * (SQRT2 - 1)
    slope = if_less(short, knee, short, short - long) / if_less(short, knee, long, short + long)
    angle = mad(slope * slope * slope, polynomial(slope * slope, _ATAN_TAIL), slope)
    angle = if_less(short, knee, angle, angle + math.pi / 4)
    angle = if_less(across, up, math.pi / 2 - angle, angle)
    angle = if_less(re, 0.0, math.pi - angle, angle)
    return modulus, if_less(im, 0.0, 0.0 - angle, angle)


@inline
def complex_exp(re: Lanes, im: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The real part, imaginary part and modulus of the exponential, for re <= 700. Below -700 it is 0."""
    doublings = nearest(re * (1 / LN2))
    rest = mad(doublings, -_LN2_REST, mad(doublings, -_LN2_HEAD, re))
    modulus = if_less(re, -700.0, 0.0, polynomial(rest, _EXP) * power_of_two(doublings))
    half_turns = nearest(im * (1 / math.pi))
    angle = mad(half_turns, -_PI_REST, mad(half_turns, -_PI_HEAD, im))
    odd = magnitude(mad(nearest(half_turns * 0.5), -2.0, half_turns))
    signed, square = modulus * mad(odd, -2.0, 1.0), angle * angle
    return signed * polynomial(square, _COS), signed * angle * polynomial(square, _SIN), modulus
