"""The rule H = min(K_n, cap) on the cone above x and K_n elsewhere, and what it spends under a law."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import NamedTuple

from proofs.oracle.laws import Law, point_mass, rejection_profile, two_point
from proofs.oracle.rationals import Exact
from proofs.oracle.rules import gaffke_k


class Witness(NamedTuple):
    """Independent laws of mean one under which P(H <= alpha) = probability > alpha."""

    laws: tuple[Law, ...]
    alpha: Fraction
    probability: Fraction


def in_cone(y: Sequence[Exact], x: Sequence[Exact]) -> bool:
    """Whether some permutation of y is at least x in every coordinate."""
    return all(v >= corner for v, corner in zip(sorted(y), sorted(x), strict=True))


def capped(y: Sequence[Exact], x: Sequence[Exact], cap: Fraction) -> Fraction:
    """H(y)."""
    return min(gaffke_k(y), cap) if in_cone(y, x) else gaffke_k(y)


def least_cap(x: Sequence[Exact], laws: Sequence[Law]) -> Fraction:
    """The least cap that these laws allow: they refute every lower one, and no other."""
    profile = rejection_profile(partial(capped, x=x, cap=Fraction(0)), laws)
    return max((spent for level, spent in profile if spent > level), default=Fraction(0))


def violation(x: Sequence[Exact], cap: Fraction, laws: Sequence[Law]) -> Witness | None:
    """The level that H overspends most under these laws, if it overspends any."""
    profile = rejection_profile(partial(capped, x=x, cap=cap), laws)
    alpha, probability = max(profile, key=lambda pair: pair[1] - pair[0])
    return Witness(tuple(laws), alpha, probability) if probability > alpha else None


def law_on(atom: Exact, other: Exact) -> Law:
    """The law of mean one on two atoms, or the point mass at 1 unless they lie on both sides of it."""
    low, high = sorted((atom, other))
    return two_point(low, high) if low < 1 < high else point_mass(1)


def pinned_laws(x: Sequence[Fraction], cap: Fraction, rng: Random) -> tuple[Law, ...]:
    """Random laws with an atom at or just above sorted x, the only ones that can tell H from K_n.

    The other atoms favour 0, the ends of x and values near 1, where the worst laws lie.
    """
    room = (gaffke_k(x) / cap - 1) / len(x)
    laws = []
    for corner in x:
        pinned = corner * (1 + room * Fraction(rng.choice((0, 0, 0, rng.randrange(16))), 16))
        step = rng.randrange(1, 64)
        if pinned < 1:
            other = 1 + (x[-1] - 1) * Fraction(rng.choice((step, step, 16, 4 * step)), 16)
        else:
            other = rng.choice((min(x[0], Fraction(1)), *(Fraction(k, 64) for k in (0, 0, 0, step, 63))))
        laws.append(law_on(pinned, other))
    return tuple(laws)
