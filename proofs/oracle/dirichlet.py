"""The law of a Dirichlet average W, by confluent divided differences.

With N + 1 knots, P(W <= t) is the divided difference of (z - t)^N restricted to z < t. That is the sum of
the residues of (z - t)^N / prod (z - a_i) at the knots below t. The residues at all knots add up to 1.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from proofs.oracle.rationals import Exact, to_fmpq, to_fraction

Field = Any
"""A number with field arithmetic: a rational, an mpmath number or an Arb ball."""


def residue(knots: Sequence[tuple[Field, int]], index: int, t: Field, power: int) -> Field:
    """The residue of (z - t)^power / prod (z - a)^count at `knots[index]`, which must differ from t.

    `knots` pairs distinct values with their counts. The cost is quadratic in that one knot's count.
    """
    pole, order = knots[index]
    factors = [(pole - t, power)] + [(pole - a, -count) for i, (a, count) in enumerate(knots) if i != index]
    leading: Any = 1
    for base, exponent in factors:
        leading = leading * base**exponent
    # The Taylor coefficients of a product of powers follow from those of its logarithmic derivative.
    slopes = [-sum(exponent / (-base) ** k for base, exponent in factors) for k in range(1, order)]
    series = [leading]
    for k in range(1, order):
        series.append(sum(slopes[j] * series[k - 1 - j] for j in range(k)) / k)
    return series[-1]


def tally(knots: Sequence[Exact], counts: Sequence[int] | None = None) -> dict[Fraction, int]:
    """Each distinct knot with its total count."""
    total: Counter[Fraction] = Counter()
    for knot, count in zip(knots, [1] * len(knots) if counts is None else counts, strict=True):
        total[Fraction(knot)] += int(count)
    return dict(+total)


def _residues_below(knots: Mapping[Fraction, int], t: Exact, power: int, total: int) -> Fraction:
    """The residues below t, taken from `total` less those above t where that is less work."""
    pairs = [(to_fmpq(a), count) for a, count in knots.items()]
    point = to_fmpq(t)
    below = [i for i, (a, _) in enumerate(pairs) if a < point]
    above = [i for i, (a, _) in enumerate(pairs) if a > point]
    side = min(below, above, key=lambda indices: sum(pairs[i][1] ** 2 for i in indices))
    value = to_fraction(sum((residue(pairs, i, point, power) for i in side), fmpq(0)))
    return value if side is below else total - value


def cdf(knots: Sequence[Exact], t: Exact, counts: Sequence[int] | None = None) -> Fraction:
    """P(W <= t), exactly."""
    table = tally(knots, counts)
    if t >= max(table):
        return Fraction(1)
    if t <= min(table):
        return Fraction(0)
    return _residues_below(table, t, sum(table.values()) - 1, total=1)


def pdf(knots: Sequence[Exact], t: Exact, counts: Sequence[int] | None = None) -> Fraction:
    """The density of W, exactly, at a point other than the two outermost knots."""
    table = tally(knots, counts)
    if t in (min(table), max(table)):
        raise ValueError(f"the density may jump at the outermost knot {t}")
    degree = sum(table.values()) - 1
    return -degree * _residues_below(table, t, degree - 1, total=0)


def quantile_bracket(
    knots: Sequence[Exact], q: Exact, counts: Sequence[int] | None = None, bits: int = 80
) -> tuple[Fraction, Fraction]:
    """Rationals around the q-quantile of W, 2^-bits of the range apart."""
    table = tally(knots, counts)
    low, high = min(table), max(table)
    for _ in range(bits):
        middle = (low + high) / 2
        low, high = (low, middle) if cdf(knots, middle, counts) >= q else (middle, high)
    return low, high
