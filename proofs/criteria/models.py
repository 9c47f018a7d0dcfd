"""Finite models: e-values confined to a grid, where every set and every valid rule can be listed.

A set of points is a bit mask, a rule is a row of levels, and every probability is a whole number of units.

A model's levels include all of its capacities. Rounding a valid rule down to those levels keeps it valid, and
a capacity exceeds a real alpha just when it exceeds the level below. So the finitely many levels decide
validity, admissibility and the criteria exactly as the real ones would.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import product
from math import lcm, prod
from operator import mul

import numpy as np
from numpy.typing import NDArray

from proofs.oracle.laws import Law, Point, point_mass, two_point

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Axis = Sequence[Fraction]


def components(axis: Axis) -> list[Law]:
    """The point masses and mean-one two-point laws that live on the axis."""
    pairs = [two_point(a, b) for a in axis for b in axis if a < 1 < b]
    return [point_mass(a) for a in axis if a <= 1] + pairs


def _lattice(axis: Axis, unit: int) -> Integers:
    """Every way to share `unit` among the atoms with a mean of at most one."""
    shares = ((*first, unit - sum(first)) for first in product(range(unit + 1), repeat=len(axis) - 1))
    return np.array([row for row in shares if row[-1] >= 0 and sum(map(mul, row, axis)) <= unit])


def subsets(size: int) -> Integers:
    """The indicator of every set, in the row that its mask names."""
    return (np.arange(1 << size)[:, None] >> np.arange(size)) & 1


def masks(indicators: Flags) -> Integers:
    return indicators @ (1 << np.arange(indicators.shape[-1]))


def rules_allowed(levels: Integers, size: int, spent: Integers) -> Integers:
    """Every rule whose regions keep to their levels. Row A of `spent` lists the set A's probabilities."""
    tables = [(level, (spent <= level).reshape(len(spent), -1).all(axis=1)) for level in levels[:-1]]
    rules = np.full((1, size), levels[-1])
    # Points not yet reached sit at level 1, so a rule that fails now fails however it is continued.
    for point in range(size):
        rules = np.repeat(rules, len(levels), axis=0)
        rules[:, point] = np.resize(levels, len(rules))
        for level, allowed in tables:
            rules = rules[allowed[masks(rules <= level)]]
    return rules


def undominated(rules: Integers) -> Flags:
    """Which of these distinct rules have no other one below them, by comparing rules and nothing else."""
    minimal = np.zeros(len(rules), dtype=bool)
    remaining = np.argsort(rules.sum(axis=1), kind="stable")
    while len(remaining):
        minimal[remaining[0]] = True
        remaining = remaining[(rules[remaining] < rules[remaining[0]]).any(axis=1)]
    return minimal


class Model:
    """The product nulls on a grid such as "0 1/2 2 x 0 3"."""

    def __init__(self, grid: str) -> None:
        self.grid = grid
        self.axes = [[Fraction(value) for value in axis.split()] for axis in grid.split("x")]
        self.points: list[Point] = list(product(*self.axes))
        self.size = len(self.points)
        self._units = [
            lcm(*(mass.denominator for law in components(axis) for _, mass in law)) for axis in self.axes
        ]
        self.one = prod(self._units)

    def masses(self, family: Callable[[Axis], list[Law]] = components) -> Integers:
        """A row of point masses for each product of laws from the family."""
        marginals = [
            np.array([[int(dict(law).get(atom, 0) * unit) for atom in axis] for law in family(axis)])
            for axis, unit in zip(self.axes, self._units, strict=True)
        ]
        return reduce(np.kron, marginals)

    @cached_property
    def nulls(self) -> Integers:
        """Every product null whose marginals are whole numbers of their units, extreme or not."""
        return reduce(np.kron, map(_lattice, self.axes, self._units))

    @cached_property
    def probabilities(self) -> Integers:
        """The probability of each set (row) under each null (column)."""
        return subsets(self.size) @ self.nulls.T

    @cached_property
    def capacity(self) -> Integers:
        """The capacity of each set, from the extreme components alone."""
        return (subsets(self.size) @ self.masses().T).max(axis=1)

    @cached_property
    def levels(self) -> Integers:
        return np.unique(self.capacity)

    @cached_property
    def valid_rules(self) -> Integers:
        """Every merger, by the definition: null by null, without capacities."""
        return rules_allowed(self.levels, self.size, self.probabilities)

    def fraction(self, units: int) -> Fraction:
        return Fraction(int(units), self.one)

    def describe(self, rule: Integers) -> dict[str, str]:
        named = zip(self.points, rule, strict=True)
        return {f"({', '.join(map(str, x))})": str(self.fraction(value)) for x, value in named}


@cache
def model(grid: str) -> Model:
    return Model(grid)
