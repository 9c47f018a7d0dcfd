"""Finite laws with rational atoms, their products, and the levels that a rule spends under them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, product
from math import prod
from typing import Any

from proofs.oracle.rationals import Exact

Law = tuple[tuple[Fraction, Fraction], ...]
"""Pairs of an atom and its probability."""

Point = tuple[Fraction, ...]


def point_mass(a: Exact) -> Law:
    return ((Fraction(a), Fraction(1)),)


def two_point(a: Exact, b: Exact) -> Law:
    """Q_{a,b}: the law of mean one on a < 1 < b."""
    low, high = Fraction(a), Fraction(b)
    if not 0 <= low < 1 < high:
        raise ValueError(f"a two-point law needs 0 <= a < 1 < b, not a = {low}, b = {high}")
    p = (1 - low) / (high - low)
    return ((low, 1 - p), (high, p))


def mean(law: Law) -> Fraction:
    return sum((atom * mass for atom, mass in law), Fraction(0))


def states(laws: Sequence[Law]) -> Iterator[tuple[Point, Fraction]]:
    """Every point of the product law, with its probability."""
    for choice in product(*laws):
        yield tuple(atom for atom, _ in choice), prod((mass for _, mass in choice), start=Fraction(1))


def rejection_profile(rule: Callable[[Point], Any], laws: Sequence[Law]) -> list[tuple[Any, Fraction]]:
    """Each value alpha that the rule attains, in increasing order, with P(rule <= alpha).

    The rule's values must compare and hash exactly.
    """
    mass: defaultdict[Any, Fraction] = defaultdict(Fraction)
    for point, probability in states(laws):
        mass[rule(point)] += probability
    levels = sorted(mass)
    return list(zip(levels, accumulate(mass[level] for level in levels), strict=True))
