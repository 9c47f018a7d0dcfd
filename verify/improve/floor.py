"""The floor at x: the least cap on the cone above x that no product of two-point laws refutes.

Differential evolution proposes laws, with nothing to go on but production's K_n. The best are made rational
and judged by the oracle, so an estimate may lie below the true floor and never above it.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import gaffke
from proofs.improvement.cone import law_on, least_cap
from proofs.oracle.laws import Law
from proofs.oracle.rules import gaffke_k

Floats = NDArray[np.float64]

_OVERSHOOT = 0.3
"""Genes range this far past [0, 1], since the worst laws have atoms exactly at 0, 1 or a coordinate of x."""

_MARGIN = 1e-11
"""A level counts as overspent only by more than rounding could explain."""


class Floor(NamedTuple):
    """`laws` refute every cap below `cap`."""

    cap: Fraction
    laws: tuple[Law, ...]


def search_floors(x: Sequence[Fraction], seed: int = 0, islands: int = 6) -> list[Floor]:
    """The best laws found with x as an atom or with an atom above x, those with the fewest digits first."""
    x = sorted(x)
    n, rng = len(x), np.random.default_rng(seed)
    # This law settles every point that lies on one side of 1.
    floors = [_judge(x, x, [Fraction(0) if v >= 1 else Fraction(1) for v in x])]
    if floors[0].cap == gaffke_k(x):
        return floors
    corner = np.array(x, float)
    free = [np.full(n, np.nan)] * islands
    finalists = []
    for lifted, anchors in ((False, free + 2 * _anchors(corner)), (True, free)):
        corners = np.tile(corner, (len(anchors), 1))
        pinned, others, scores = _search(corners, np.array(anchors), rng, lifted, 10 * n, 100 + 30 * n)
        finalists += [(pinned[i], others[i]) for i in np.argsort(-scores)[:2]]
    for places, finalist in product(range(17), finalists):
        floors.append(_judge(x, *([_round_up(v, places, x) for v in atoms] for atoms in finalist)))
    return floors


def best_floor(floors: Sequence[Floor]) -> Floor:
    """The first of the floors that is the highest to nine digits."""
    enough = max(floor.cap for floor in floors) * (1 - Fraction(1, 10**9))
    return next(floor for floor in floors if floor.cap >= enough)


def rough_floors(points: Floats, seed: int, size: int, generations: int) -> Floats:
    """For each row, short searches in floats among anchored laws that have the row as an atom."""
    corners = np.sort(points, axis=1)
    # Two low coordinates leave two atoms free, and one population then misses the peak too often.
    starts = [_anchors(x) + _anchors(x)[:1] * 2 * (int((x < 1).sum()) - 1) for x in corners]
    rows, anchors = zip(*((i, anchor) for i, found in enumerate(starts) for anchor in found), strict=True)
    rng, floors = np.random.default_rng(seed), np.zeros(len(points))
    *_, scores = _search(corners[list(rows)], np.array(anchors), rng, False, size, generations)
    np.maximum.at(floors, list(rows), scores)
    return floors


def _anchors(x: Floats) -> list[Floats]:
    """Low atoms for the inputs that are pinned high: 0, but for the last few a low coordinate of x.

    Sharing an atom puts permutations of x in the cone too. Such laws are often the worst, and lie on ridges
    too narrow for a free population to find. NaN leaves an atom free.
    """
    position = np.arange(len(x))
    zeros = np.where(x < 1, np.nan, 0)
    shared = product(np.unique(x[(x > 0) & (x < 1)]), position[x >= 1])
    return [zeros, *(np.where(position >= first, low, zeros) for low, first in shared)]


def _round_up(atom: float, places: int, x: Sequence[Fraction]) -> Fraction:
    """Upward, so that a state that was only just rejected still is. A coordinate of x stays as it is."""
    rounded = Fraction(ceil(Fraction(atom) * 10**places), 10**places)
    return next((v for v in x if float(v) == atom), rounded)


def _judge(x: Sequence[Fraction], pinned: Sequence[Fraction], others: Sequence[Fraction]) -> Floor:
    laws = tuple(map(law_on, pinned, others))
    return Floor(least_cap(x, laws), laws)


def _search(
    corners: Floats, anchors: Floats, rng: np.random.Generator, lifted: bool, size: int, generations: int
) -> tuple[Floats, Floats, Floats]:
    """Evolve one population for each row of `corners`: its best pinned atoms, other atoms and least cap."""
    islands, n = corners.shape
    x = corners[:, None, :]
    value = gaffke.combine_evalues(x, axis=-1)[..., None]
    # High atoms span every scale from just above 1 to where one of them rejects alone.
    nearest = np.where(x > 1, np.minimum(x - 1, 1), 1).min(axis=-1, keepdims=True) / 50
    span = np.log1p(4 * n / value / nearest)

    def atoms(genes: Floats) -> tuple[Floats, Floats]:
        """A gene below 0 puts its atom at an end of its range, and one above 1 on a coordinate of x."""
        u = genes.clip(0, 1)
        pinned = x + np.maximum(x, 1) * ((2 * u[..., n:] - 1).clip(0) ** 3 if lifted else 0 * u)
        others = np.where(pinned < 1, 1 + nearest * np.expm1(span * u[..., :n]), u[..., :n])
        which = ((genes[..., :n] - 1) * (n + 1) / _OVERSHOOT).astype(int).clip(0, n - 1)
        shared = np.take_along_axis(x, which, axis=-1)
        others = np.where((genes[..., :n] > 1) & ((shared < 1) != (pinned < 1)), shared, others)
        return pinned, np.where(np.isnan(anchors[:, None, :]), others, anchors[:, None, :])

    genes = rng.uniform(-_OVERSHOOT, 1 + _OVERSHOOT, (islands, size, 2 * n if lifted else n))
    scores = _least_caps(x, *atoms(genes))
    rows = np.arange(islands)[:, None]
    for generation in range(generations):
        first, second, third = genes[rows, rng.integers(size, size=(3, islands, size))]
        leader = genes[rows, scores.argmax(axis=1)[:, None]]
        base = np.where(rng.random((islands, size, 1)) < 0.3, leader, first)
        mutant = base + rng.uniform(0.3, 0.9, (islands, size, 1)) * (second - third)
        trial = np.where(rng.random(genes.shape) < 0.9, mutant, genes).clip(-_OVERSHOOT, 1 + _OVERSHOOT)
        if generation < generations // 3:
            # The score is a sawtooth, and a population that breeds too soon settles on the wrong tooth.
            trial = rng.uniform(-_OVERSHOOT, 1 + _OVERSHOOT, genes.shape)
        trial_scores = _least_caps(x, *atoms(trial))
        better = trial_scores >= scores
        genes[better], scores[better] = trial[better], trial_scores[better]
    winner = (rows[:, 0], scores.argmax(axis=1))
    pinned, others = atoms(genes)
    return pinned[winner], others[winner], scores[winner]


def _least_caps(x: Floats, pinned: Floats, others: Floats) -> Floats:
    """`least_cap` in floats, for laws whose atoms lie along the last axis."""
    n = x.shape[-1]
    at_pinned = np.array(list(product((True, False), repeat=n)))
    states = np.where(at_pinned, pinned[..., None, :], others[..., None, :])
    gap = pinned - others
    of_pinned = np.divide(1 - others, gap, out=np.ones_like(gap), where=gap != 0)[..., None, :]
    of_other = np.divide(pinned - 1, gap, out=np.zeros_like(gap), where=gap != 0)[..., None, :]
    masses = np.where(at_pinned, of_pinned, of_other).prod(axis=-1)
    in_cone = (np.sort(states, axis=-1) >= x[..., None, :]).all(axis=-1)
    levels = np.where(in_cone, 0, gaffke.combine_evalues(states, axis=-1))
    order = levels.argsort(axis=-1)
    spent = np.take_along_axis(masses, order, axis=-1).cumsum(axis=-1)
    overspent = spent > np.take_along_axis(levels, order, axis=-1) * (1 + _MARGIN)
    return np.where(overspent, spent, 0).max(axis=-1)
