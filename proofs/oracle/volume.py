"""Probabilities as exact volumes of polytopes, by Lasserre's recursion. No spline formula enters."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import factorial

HalfSpace = tuple[Sequence[Fraction | int], Fraction | int]
"""(a, b) stands for a . x <= b."""


def volume(half_spaces: Iterable[HalfSpace], dimension: int) -> Fraction:
    """The volume of a bounded polytope: the sum of the signed cones from the origin over its facets."""
    facets: dict[tuple[Fraction, ...], Fraction] = {}
    for normal, offset in half_spaces:
        scale = abs(Fraction(next(filter(None, normal), 0)))
        if scale:
            key = tuple(a / scale for a in normal)
            facets[key] = min(offset / scale, facets.get(key, offset / scale))
        elif offset < 0:
            return Fraction(0)
    if dimension == 0:
        return Fraction(1)
    total = Fraction(0)
    for key, height in facets.items():
        if height:
            j = next(j for j, a in enumerate(key) if a)
            shadow = (
                (
                    [a - row[j] * key[j] * key[i] for i, a in enumerate(row) if i != j],
                    b - row[j] * key[j] * height,
                )
                for row, b in facets.items()
            )
            total += height * volume(shadow, dimension - 1)
    return total / dimension


def simplex_cdf(knots: Sequence[Fraction], t: Fraction) -> Fraction:
    """P(sum a_i D_i <= t), as the share of the simplex that a half-space cuts off."""
    n = len(knots) - 1
    positive = [([-(i == j) for i in range(n)], 0) for j in range(n)]
    cut = ([a - knots[0] for a in knots[1:]], t - knots[0])
    return factorial(n) * volume([*positive, ([1] * n, 1), cut], n)


def induced_mean_cdf(x: Sequence[Fraction], t: Fraction, top: Fraction = Fraction(1)) -> Fraction:
    """P(m(z, V) <= t) for uniform order statistics V, where z sorts the sample and ends in `top`."""
    n, z = len(x), [*sorted(x), top]
    ordered = [([(i == j - 1) - (i == j) for i in range(n)], int(j == n)) for j in range(n + 1)]
    cut = ([z[i] - z[i + 1] for i in range(n)], t - top)
    return factorial(n) * volume([*ordered, cut], n)
