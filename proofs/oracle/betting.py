"""The KL-inf p-value, 1 / max over 0 <= lambda <= 1 of prod (1 - lambda + lambda x_i), enclosed rigorously.

The logarithm of the wealth is concave in the bet, so it lies below each of its tangents.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from flint import arb, ctx, fmpq

from proofs.oracle.dirichlet import tally
from proofs.oracle.rationals import Exact, to_fmpq, to_fraction


def wealth(x: Sequence[Exact], bet: Exact) -> Fraction:
    """prod (1 - bet + bet x_i), exactly."""
    return prod((1 + Fraction(bet) * (Fraction(value) - 1) for value in x), start=Fraction(1))


def kl_inf_bracket(
    x: Sequence[Exact], counts: Sequence[int] | None = None, bits: int = 80
) -> tuple[Fraction, Fraction]:
    """Rationals around the p-value, a relative 2^-bits apart at most; equal if the best bet is 0 or 1."""
    gains = [(to_fmpq(value) - 1, count) for value, count in tally(x, counts).items()]
    if any(gain < -1 for gain, _ in gains):
        raise ValueError(f"an e-value is nonnegative, not {min(x)}")
    if sum(gain * count for gain, count in gains) <= 0:
        return Fraction(1), Fraction(1)
    if all(gain > -1 for gain, _ in gains) and sum(count * gain / (1 + gain) for gain, count in gains) >= 0:
        value = 1 / to_fraction(prod((1 + gain) ** count for gain, count in gains))
        return value, value
    saved = ctx.prec
    ctx.prec = bits + 40 + 2 * sum(count for _, count in gains).bit_length()
    try:
        best = _greatest_wealth(gains, bits)
        return 1 / _exactly(best.upper()), min(Fraction(1), 1 / _exactly(best.lower()))
    finally:
        ctx.prec = saved


def _greatest_wealth(gains: Sequence[tuple[fmpq, int]], bits: int) -> arb:
    """Bisect on the slope until the tangent at the midpoint barely rises within the bracket."""
    low, high = fmpq(0), fmpq(1)
    while True:
        bet = (low + high) / 2
        slope = sum(count * arb(gain) / arb(1 + bet * gain) for gain, count in gains)
        rise = arb(abs(slope) * (high - low)).upper()
        if rise < fmpq(1, 4 << bits) or not (slope > 0 or slope < 0):
            reached = arb(prod(arb(1 + bet * gain) ** count for gain, count in gains))
            return reached.union(reached * rise.exp())
        low, high = (bet, high) if slope > 0 else (low, bet)


def _exactly(point: arb) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
