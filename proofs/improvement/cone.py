"""The rule H = min(K_n, cap) on the cone above x and K_n elsewhere, and what it spends under a law."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from proofs.oracle.laws import Law, rejection_profile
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
