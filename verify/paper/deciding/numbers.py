"""Real numbers: exact rationals for as long as possible, and Arb balls after a root or a logarithm."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from proofs.oracle.rationals import to_fmpq, to_fraction
from proofs.oracle.surds import Surd
from verify.paper.formulas.parser import Unreadable

Real = Any
"""An `fmpq`, an `arb`, or `INFINITY`, which the paper takes 1/0 to be."""

INFINITY = math.inf
ZERO, ONE = fmpq(0), fmpq(1)
DIGITS = 15
"""Two balls that overlap are taken to be equal if they are known to this many digits."""
_BITS = 200
_MAX_BITS = 5000
MAX_COUNT = 500
"""Of the terms of a sum, the entries of a vector, and the argument of a factorial."""


class Undefined(Exception):
    """The formula has no value at this point, though another form of it might."""


class Inaccurate(Unreadable):
    pass


class IllFormed(Exception):
    """The formula speaks of something that does not exist, such as the fourth of three observations."""


@contextmanager
def precision() -> Iterator[None]:
    saved, ctx.prec = ctx.prec, _BITS
    try:
        yield
    finally:
        ctx.prec = saved


def real(value: Any) -> Real:
    """A value of the oracle's."""
    if isinstance(value, Surd):
        return ball(*value.bracket(_BITS))
    return to_fmpq(value) if isinstance(value, int | float | Fraction) else value


def ball(low: Any, high: Any) -> Real:
    return real(low) if low == high else arb(real(low)).union(arb(real(high)))


def finite(value: Any) -> Real:
    if value is INFINITY or (isinstance(value, arb) and not value.is_finite()):
        raise Undefined("a value is infinite or not real")
    if not isinstance(value, fmpq | arb):
        raise Unreadable("it does arithmetic with something that is not a number")
    return value


def bounded(value: Real) -> Real:
    return arb(value) if isinstance(value, fmpq) and value.height_bits() > _MAX_BITS else value


def integer(value: Any) -> int:
    if not isinstance(finite(value), fmpq) or value.q != 1:
        raise IllFormed("an index is not a whole number")
    return int(value.p)


def count(value: Any) -> int:
    if abs(integer(value)) > MAX_COUNT:
        raise Unreadable(f"it counts beyond {MAX_COUNT}")
    return integer(value)


def ends(value: Real) -> tuple[Fraction, Fraction]:
    if isinstance(finite(value), fmpq):
        return to_fraction(value), to_fraction(value)
    pairs = [end.man_exp() for end in (value.lower(), value.upper())]
    if any(abs(exponent) > _MAX_BITS for _, exponent in pairs):
        raise Unreadable("a value is too large or too small")
    low, high = (int(mantissa) * Fraction(2) ** int(exponent) for mantissa, exponent in pairs)
    return low, high


def monotone(function: Callable[[list[Fraction]], Any], arguments: Sequence[Real]) -> Real:
    """Apply a function of rationals that moves in one direction with all its arguments."""
    low, high = ([ends(argument)[side] for argument in arguments] for side in (0, 1))
    try:
        return real(function(low)) if low == high else ball(real(function(low)), real(function(high)))
    except (ValueError, ZeroDivisionError) as error:
        raise Undefined(str(error)) from None


def divide(top: Real, bottom: Real) -> Real:
    if isinstance(bottom, fmpq) and bottom == 0:
        if finite(top) > 0:
            return INFINITY
        raise Undefined("it divides by zero")
    return bounded(finite(finite(top) / finite(bottom)))


def power(base: Real, exponent: Real) -> Real:
    base, exponent = finite(base), finite(exponent)
    if isinstance(exponent, fmpq) and isinstance(base, fmpq):
        if base == 0:
            return ZERO if exponent > 0 else ONE if exponent == 0 else INFINITY
        if exponent.q <= 12 and abs(exponent.p) * base.height_bits() <= _MAX_BITS:
            order = int(exponent.q)
            root = base if order == 1 else fmpq(abs(base.p).root(order), base.q.root(order))
            if root**order == base:
                return root ** int(exponent.p)
    if not abs(exponent) < 10**9:
        raise Unreadable("an exponent is too large")
    if isinstance(exponent, fmpq) and exponent.q == 1 and 0 <= exponent <= 20:
        # Arb's power of a ball around zero is not finite.
        return math.prod([arb(base)] * int(exponent.p), start=ONE)
    return finite(arb(base) ** arb(exponent))


def binomial(top: Real, bottom: Real) -> Real:
    n, k = count(top), count(bottom)
    if n < 0:
        raise Undefined("a binomial coefficient has a negative top")
    return fmpq(math.comb(n, k) if k >= 0 else 0)


def factorial(value: Real) -> Real:
    if count(value) < 0:
        raise Undefined("it takes the factorial of a negative number")
    return fmpq(math.factorial(count(value)))


def compare(left: Real, right: Real) -> int:
    """The sign of the difference."""
    if left is INFINITY or right is INFINITY:
        return (left is INFINITY) - (right is INFINITY)
    difference = finite(left) - finite(right)
    sign = (difference > 0) - (difference < 0)
    if sign == 0 and isinstance(difference, arb) and not difference.rad() * 10**DIGITS < 1 + abs(left):
        raise Inaccurate("its values could not be computed accurately enough")
    return sign


def extreme(values: Sequence[Real], direction: int) -> Real:
    """The greatest value, or with a direction of -1 the least."""
    if not values:
        raise Undefined("it takes the extreme of nothing")
    best = values[0]
    for value in values[1:]:
        best = value if compare(value, best) == direction else best
    return best


def approximate(value: Real) -> float:
    if isinstance(value, float):
        return value
    return float(arb(finite(value)).mid())


def spell(value: Real) -> str:
    """Exactly, unless that would be long."""
    if isinstance(value, fmpq) and value.height_bits() < 100:
        return str(value)
    return f"{approximate(value):.{DIGITS}g}"
