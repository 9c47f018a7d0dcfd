"""Randomized rules on a finite model, where U is a fair coin: a rule has two values at each point."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from proofs.criteria.exhaustive import atom_capacity, require_of_all
from proofs.criteria.models import Flags, Integers, Model, masks, model, rules_allowed, subsets
from proofs.evidence import Evidence, require


def _half_up(units: Integers) -> Integers:
    """Half, rounded up, which is at most a whole level just when the exact half is."""
    return (units + 1) // 2


@cache
def _mergers(m: Model) -> Integers:
    """[rule, coin, point]: every randomized merger, from the joint law of the coin and the inputs."""
    twice_probability = subsets(2 * m.size) @ np.hstack([m.nulls, m.nulls]).T
    return rules_allowed(m.levels, 2 * m.size, _half_up(twice_probability)).reshape(-1, 2, m.size)


def fractional_validity(grids: Sequence[str], either_side: bool = False) -> Evidence:
    """The randomized mergers are the rules whose phi_alpha has mean at most alpha under every component.

    With `either_side`, phi counts a point in full when some side of the coin rejects it.
    """
    count = 0
    for m in map(model, grids):
        regions = subsets(2 * m.size).reshape(-1, 2, m.size)
        twice_phi = 2 * regions.max(axis=1) if either_side else regions.sum(axis=1)
        half_capacity = _half_up((twice_phi @ m.masses().T).max(axis=1))
        by_phi = rules_allowed(m.levels, 2 * m.size, half_capacity)
        require(
            np.array_equal(by_phi.reshape(-1, 2, m.size), _mergers(m)),
            "the two descriptions give different rules",
            grid=m.grid,
            by_phi=len(by_phi),
            by_definition=len(_mergers(m)),
        )
        count += len(by_phi)
    return {"summary": f"Both descriptions single out the same {count:,} randomized rules.", "rules": count}


def _maximal(m: Model, level: int, fractional: bool) -> Flags:
    """For each set: whether its indicator is a test of this level that cannot be raised at any point."""
    inside = subsets(m.size).astype(bool)
    if fractional:
        # A point can be raised a little unless it is charged by a null that has no room left.
        blocked = (m.probabilities == level) @ (m.nulls > 0)
    else:
        blocked = m.capacity[np.arange(1 << m.size)[:, None] | 1 << np.arange(m.size)] > level
    return (m.capacity <= level) & (inside | blocked).all(axis=1)


def maximal_tests_are_kept(grids: Sequence[str], fractional: bool = True) -> Evidence:
    """At a level where F's indicator is maximal, a randomized merger below F rejects just where F does."""
    instances = 0
    for m in map(model, grids):
        mergers = _mergers(m)
        for level in m.levels[:-1]:
            sometimes, always = masks(mergers.min(axis=1) <= level), masks(mergers.max(axis=1) <= level)
            maximal = np.flatnonzero(_maximal(m, level, fractional))
            for region in np.intersect1d(maximal, masks(m.valid_rules <= level)):
                covering = always & region == region
                require(
                    (sometimes[covering] == region).all(),
                    "randomization adds to a maximal region",
                    alpha=m.fraction(level),
                    region=[x for i, x in enumerate(m.points) if region >> i & 1],
                )
                instances += int(covering.sum())
    require(instances, "no region is maximal, so nothing was shown")
    return {
        "summary": f"In all {instances:,} cases where a randomized merger covers a maximal region, it adds "
        "nothing.",
        "instances": instances,
    }


def randomized_atom_bound(grids: Sequence[str], factor: Fraction = Fraction(1)) -> Evidence:
    """m_n(x) phi_alpha(x) <= factor * alpha, for every randomized merger, point and level."""
    count = 0
    for m in map(model, grids):
        mergers = _mergers(m)
        for level in m.levels:
            for x, sides in zip(m.points, (mergers <= level).sum(axis=1).max(axis=0), strict=True):
                alpha, phi = m.fraction(level), Fraction(int(sides), 2)
                require(
                    atom_capacity(x) * phi <= factor * alpha, "the bound fails", x=x, alpha=alpha, phi=phi
                )
        count += len(mergers)
    return {"summary": f"None of the {count:,} randomized mergers exceeds the bound.", "rules": count}


def neutral_point_is_free(grids: Sequence[str], coordinate: int = 1) -> Evidence:
    """Every merger's level-alpha indicator can be raised from 0 to alpha at the point (c, ..., c)."""
    count = 0
    for m in map(model, grids):
        rules, point = m.valid_rules, m.points.index((Fraction(coordinate),) * len(m.axes))
        require_of_all(m, rules, rules[:, point] == m.one, "the point is already rejected")
        for level in m.levels[1:-1]:
            fits = (m.probabilities * m.one + level * m.nulls[:, point] <= level * m.one).all(axis=1)
            require_of_all(m, rules, fits[masks(rules <= level)], "the raised test exceeds its level")
        count += len(rules)
    return {
        "summary": f"Each of the {count:,} mergers has room there at every level between 0 and 1.",
        "rules": count,
    }
