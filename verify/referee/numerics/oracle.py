"""What the oracle says of any input: enclosures of the true answers."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from proofs.evidence import Undecided
from proofs.oracle import enclosures
from verify.referee.numerics.vectors import Vector
from verify.referee.questions import OUTPUTS

DIGITS = 25
LONGEST_EXACT_BITS = 800
NEGLIGIBLE = Fraction(1, 10**400)
"""Far below every double. The digits of a smaller p-value could fill megabytes."""


def outward(low: Fraction, high: Fraction) -> list[str]:
    if low == high and low.denominator.bit_length() <= LONGEST_EXACT_BITS:
        return [str(low)]
    return [
        str(Context(DIGITS, rounding).divide(Decimal(end.numerator), Decimal(end.denominator)))
        for end, rounding in ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    ]


def pvalue(e: Sequence[float]) -> list[str]:
    ball = enclosures.gaffke_k(e)
    if ball < enclosures.ball(NEGLIGIBLE):
        return outward(Fraction(0), NEGLIGIBLE)
    centre, radius = enclosures.midpoint(ball), enclosures.midpoint(ball.rad())
    return outward(centre - radius, centre + radius)


def laws(vector: Vector, upper: bool, added: int = 1) -> list[enclosures.DirichletLaw]:
    """The law whose quantile is an end: the sample's, with a knot `added` at the bound.

    The oracle's counts are doubles. If the bound's count is not one, the laws at the doubles on either side
    are given. They enclose the true law, since weight on an outermost knot moves every quantile its way.
    """
    bound = vector.range[upper]
    tally: Counter[float] = Counter()
    for value, count in zip(vector.values, vector.counts or [1] * len(vector.values), strict=True):
        tally[value] += count
    at_bound = tally.pop(bound, 0) + added
    if any(float(count) != count for count in tally.values()):
        raise Undecided("the counts of a value do not add up to a double")
    near = float(at_bound)
    around = [near] if near == at_bound else [near, math.nextafter(near, math.inf * (at_bound - int(near)))]
    return [
        enclosures.DirichletLaw([bound, *tally], [count, *map(float, tally.values())]) for count in around
    ]


def _endpoint(vector: Vector, upper: bool) -> list[str]:
    ends = [end for law in laws(vector, upper) for end in law.quantile(vector.tail, upper=upper)]
    return outward(min(ends), max(ends))


def solved(vector: Vector) -> Vector:
    """The vector with its references computed. Raises `Undecided` if the oracle cannot enclose them."""
    if vector.kind == "pvalue":
        return replace(vector, computed=[pvalue(vector.values)])
    return replace(vector, computed=[_endpoint(vector, name == "high") for name in OUTPUTS[vector.kind]])


def end_is_within(vector: Vector, upper: bool, end: float, margin: float, added: int = 1) -> bool:
    """Whether the true end is within `margin` of `end`, which is several times quicker than finding it."""
    low, high = Fraction(end) - Fraction(margin), Fraction(end) + Fraction(margin)
    try:
        return all(
            law.has_quantile_in(vector.tail, low, high, upper=upper) for law in laws(vector, upper, added)
        )
    except Undecided:
        return False
