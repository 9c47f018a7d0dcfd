"""Randomized rules, with the uniform variable U integrated out exactly."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from proofs.oracle.admissible import k_bar
from proofs.oracle.rationals import Exact
from proofs.oracle.rules import gaffke_k


@dataclass(frozen=True)
class Uniform:
    """The random p-value min(1, U * scale). A rule returns one of these, or a plain exact number."""

    scale: Fraction


def realized(value: Any, u: Exact) -> Any:
    """The p-value when U = u."""
    return min(Fraction(1), Fraction(u) * value.scale) if isinstance(value, Uniform) else value


def rejection_chance(value: Any, alpha: Fraction) -> Fraction:
    """phi_alpha: the probability over U that the p-value is at most alpha."""
    if isinstance(value, Uniform) and alpha < 1:
        return min(Fraction(1), alpha / value.scale)
    return Fraction(realized(value, 1) <= alpha)


def product_orthant(x: Sequence[Exact], elsewhere: Callable[[Sequence[Exact]], Any] = gaffke_k) -> Any:
    """K_n^Pi."""
    if all(value >= 1 for value in x):
        return Uniform(1 / prod((Fraction(value) for value in x), start=Fraction(1)))
    return elsewhere(x)


def face_randomized(x: Sequence[Exact]) -> Any:
    """K_n^Pi with both refinements of Remark 4.15. A lone input below 1 is randomized too."""
    active = [Fraction(value) for value in x if value != 1]
    if len(active) == 1 and active[0] > 0:
        return Uniform(1 / active[0])
    return product_orthant(x, elsewhere=k_bar)


class Spending(NamedTuple):
    """P(p-value <= alpha) = mass + slope * alpha, at this alpha and up to the next one."""

    alpha: Any
    mass: Fraction
    slope: Fraction

    def within(self, factor: Fraction) -> bool:
        """Whether the probability is at most factor * alpha. An irrational alpha is only compared."""
        if self.slope >= factor:
            return self.mass == 0 and (self.slope == factor or self.alpha == 0)
        return bool(self.alpha >= self.mass / (factor - self.slope))


def spending(values: Iterable[tuple[Any, Fraction]]) -> Iterator[Spending]:
    """The law of a p-value given as (value, probability) pairs, at each of its breakpoints below 1.

    Its distribution function is linear between them and jumps only upward, so a rule that keeps to its level
    at these keeps to it everywhere.
    """
    gained: defaultdict[Any, Fraction] = defaultdict(Fraction)
    saturated: defaultdict[Any, Fraction] = defaultdict(Fraction)
    for value, probability in values:
        if isinstance(value, Uniform):
            saturated[value.scale] += probability / value.scale
            value = value.scale
        gained[value] += probability
    mass, slope = Fraction(0), sum(saturated.values(), Fraction(0))
    for alpha in sorted(gained):
        if alpha >= 1:
            return
        mass += gained[alpha]
        if alpha in saturated:
            slope -= saturated[alpha]
        yield Spending(alpha, mass, slope)
