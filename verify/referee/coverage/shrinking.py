"""Making a law simple: few atoms, short binary fractions for them, and a small common denominator.

Binary fractions, because an atom is a double: 3/8 is one exactly, and 0.3 is a fraction of 17 digits.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, frexp

import numpy as np
from numpy.random import Generator

from proofs.oracle.laws import Law
from verify.referee.coverage.calls import Interval
from verify.referee.coverage.claim import Claim
from verify.referee.coverage.probabilities import Found, worst_law
from verify.referee.coverage.proposals import Proposal, tidy
from verify.referee.coverage.tables import Table, all_samples, tabulate

MOST_LOSS = 2e-4
SHARE_LOST = 0.05
PLACES = (*range(13), 14, 16, 18, 20, 24, 28, 32)
ROUND_NUMBERS = [
    m * 10**power for power in range(1, 14) for m in (25, 30, 40, 50, 60, 80, 100, 125, 150, 200)
]
SAMPLES_AT_ONCE = 2_000


def affordable_loss(claim: Claim, miss: float) -> float:
    """How much coverage may rise for the sake of simpler numbers. A violation stays one."""
    excess = miss - claim.allowed
    return min(MOST_LOSS, SHARE_LOST * (excess if excess > 0 else max(-excess, 1e-3 * claim.allowed)))


def _neighbours(claim: Claim, atom: float, places: int) -> list[float]:
    """The possible values on either side of an atom that have so many binary places, the nearer first."""
    step = Fraction(2) ** (frexp(claim.span)[1] - 1 - places)
    low, high = map(Fraction, claim.bounds)
    multiples = (floor(Fraction(atom) / step) * step, ceil(Fraction(atom) / step) * step)
    inside = {float(min(max(value, low), high)) for value in multiples}
    return [atom] if atom in claim.bounds else sorted(inside, key=lambda value: (abs(value - atom), value))


def _fewer(found: Found) -> Iterator[Proposal]:
    atoms = found.table.atoms
    for gone in np.argsort(found.probabilities, kind="stable"):
        for heir in (gone - 1, gone + 1):
            if 0 <= heir < len(atoms):
                yield tidy(np.where(np.arange(len(atoms)) == gone, atoms[heir], atoms), found.probabilities)


def _rounder(claim: Claim, found: Found, place: int | None) -> Iterator[Proposal]:
    """All the atoms rounded, or the one at `place`, from the coarsest rounding to the atoms as they are."""
    atoms, seen = found.table.atoms.tolist(), set()
    for places in PLACES:
        if place is None:
            choices = [[_neighbours(claim, atom, places)[0] for atom in atoms]]
        else:
            choices = [
                [*atoms[:place], v, *atoms[place + 1 :]] for v in _neighbours(claim, atoms[place], places)
            ]
        for choice in choices:
            if choice == atoms:
                return
            if tuple(choice) not in seen:
                seen.add(tuple(choice))
                yield tidy(np.array(choice), found.probabilities)


def _first_as_bad(
    interval: Interval, choices: Iterator[Proposal], goal: float, rng: Generator
) -> Found | None:
    claim, waiting = interval.claim, list(choices)
    while waiting:
        plans, anchors, size = [], [], 0
        while waiting and size < SAMPLES_AT_ONCE:
            atoms, anchor = waiting.pop(0)
            plan = all_samples(claim.n, atoms)
            plans.append(plan if len(plan.counts) <= 400 else plan.likely(anchor, 1e-8 * claim.allowed))
            anchors.append(anchor)
            size += len(plans[-1].counts)
        for table, anchor in zip(tabulate(interval, plans, rng), anchors, strict=True):
            if (found := worst_law(table, anchor, rng, rounds=10)).miss >= goal:
                return found
    return None


def simpler_atoms(interval: Interval, found: Found, goal: float, rng: Generator) -> Iterator[Found]:
    """Ever simpler laws under which a miss has at least the probability `goal`."""
    claim = interval.claim
    while fewer := _first_as_bad(interval, _fewer(found), goal, rng):
        yield (found := fewer)
    if claim.support is None:
        for place in (None, *range(len(found.table.atoms))):
            if place is not None and place >= len(found.table.atoms):
                break
            if rounder := _first_as_bad(interval, _rounder(claim, found, place), goal, rng):
                yield (found := rounder)


def as_law(atoms: np.ndarray, weights: Sequence[int | Fraction]) -> Law:
    total = sum(weights)
    return tuple(
        (Fraction(a), Fraction(w) / total) for a, w in zip(atoms.tolist(), weights, strict=True) if w
    )


def _whole_weights(probabilities: np.ndarray, denominators: Sequence[int]) -> np.ndarray:
    """For each denominator in turn, some ways to divide it nearly in these proportions."""
    size, largest = len(probabilities), probabilities.argmax()
    scattered = np.random.default_rng(0).integers(-2, 3, (6 * size, size))
    offsets = np.vstack([np.zeros(size), np.eye(size), -np.eye(size), scattered])
    offsets[:, largest] = 0
    totals = np.array(denominators, dtype=float)[:, None]
    weights = np.round(totals * probabilities)[:, None] + np.unique(offsets, axis=0)
    weights[..., largest] += totals - weights.sum(axis=2)
    weights = weights.reshape(-1, size)
    return weights[(weights >= 0).all(axis=1)]


def simple_law(found: Found, goal: float) -> Law:
    """The law with the smallest denominator found whose probability of a miss is still `goal` or more."""
    table, claim = found.table, found.table.claim
    masses = table.plan.masses(found.probabilities)
    kept = masses >= min(1e-13 * claim.allowed, masses.max())
    plan = table.plan._replace(counts=table.plan.counts[kept], log_weights=table.plan.log_weights[kept])
    table = Table(claim, plan, table.ends[kept])
    every = (
        1000 if len(table.atoms) == 2 and len(table.ends) < 3000 else 200 if len(table.ends) < 3000 else 20
    )
    ladder = [*range(1, every + 1), *(d for d in (25, 50, 100, 200, *ROUND_NUMBERS) if d > every)]
    for start in range(0, len(ladder), 20):
        weights = _whole_weights(found.probabilities, ladder[start : start + 20])
        laws = weights / weights.sum(axis=1, keepdims=True)
        misses = table.misses(laws)
        good = np.flatnonzero(misses >= goal)
        # A mean within rounding of an end would give a coverage that another machine might not reproduce.
        good = good[table.misses(laws[good], inward=1) - misses[good] <= 1e-9 * claim.allowed]
        if len(good):
            best = min(good, key=lambda i: (weights[i].sum(), -misses[i]))
            return as_law(table.atoms, [int(weight) for weight in weights[best]])
    return as_law(table.atoms, [Fraction(p) for p in found.probabilities.tolist()])
