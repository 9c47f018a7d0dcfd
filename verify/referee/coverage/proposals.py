"""Which atoms to try next: fresh ones, or a change to those of a law that did well."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.random import Generator

from verify.referee.coverage.claim import Claim
from verify.referee.coverage.probabilities import Found, random_laws

Proposal = tuple[np.ndarray, np.ndarray]
"""Atoms in increasing order, and probabilities near which to look."""

SHORT_SUPPORT = 8
DENOMINATORS = (2, 3, 4, 5, 8, 10, 20, 100)


def tidy(atoms: np.ndarray, probabilities: np.ndarray) -> Proposal:
    """The same law with its atoms in order, and equal ones merged."""
    distinct, places = np.unique(atoms + 0.0, return_inverse=True)
    return distinct, np.bincount(places, probabilities) / probabilities.sum()


def opening(claim: Claim) -> Iterator[np.ndarray]:
    """Pairs of values that code is likely to treat specially, or the pairs of a short support."""
    first, last = claim.extremes
    if claim.support and claim.most_atoms <= SHORT_SUPPORT:
        yield from map(np.array, combinations(claim.support, 2))
        return
    inner = claim.atoms([0.5, 0.25, 0.75, 0.1, 0.9, 1 / 1024, 1023 / 1024]).tolist()
    for value in dict.fromkeys([*inner, *([] if claim.support else [0.0, 1.0])]):
        if first < value < last:
            yield from (np.array([first, value]), np.array([value, last]))


def _value(claim: Claim, rng: Generator) -> float:
    """One atom: anywhere, near a bound, or a round number on either scale."""
    choice, unit = rng.random(), rng.random()
    if choice < 0.2:
        unit = abs(rng.integers(2) - 10 ** rng.uniform(-7 if choice < 0.06 else -3, -0.7))
    elif choice < 0.35:
        denominator = rng.choice(DENOMINATORS)
        unit = rng.integers(1, denominator) / denominator
    value = float(claim.atoms(unit))
    if choice > 0.92 and claim.support is None:
        return float(np.clip(float(f"{value:.{rng.integers(1, 3)}g}"), *claim.bounds))
    return value


def fresh(claim: Claim, size: int, rng: Generator) -> Proposal:
    """Atoms that mostly include the extremes, since the worst laws of most intervals do."""
    atoms = np.array([_value(claim, rng) for _ in range(size)])
    for place, extreme in zip((0, -1), claim.extremes, strict=True):
        if rng.random() < (0.45 if size == 2 else 0.8):
            atoms[place] = extreme
    return tidy(atoms, random_laws(size, claim.n, 1, rng)[0])


def swept(claim: Claim, position: float, rng: Generator) -> Proposal:
    """The extremes and one atom between them, which takes a good part of the mass."""
    return tidy(claim.atoms([0, position % 1, 1]), rng.dirichlet((2, 4, 2)))


def _moved(claim: Claim, unit: np.ndarray, rng: Generator) -> np.ndarray:
    """One atom or all the inner ones take a step, on any scale."""
    inner = (unit > 0) & (unit < 1)
    moving = inner if inner.any() and rng.random() < 0.4 else np.zeros(len(unit), bool)
    if not moving.any():
        chances = np.where(inner, 1, 0.1)
        moving[rng.choice(len(unit), p=chances / chances.sum())] = True
    if claim.support:
        support = claim.unit(claim.support)
        steps = rng.geometric(0.5, len(unit)) * rng.choice((-1, 1), len(unit))
        return support[(np.searchsorted(support, unit) + moving * steps).clip(0, len(support) - 1)]
    room = np.where(inner & (rng.random() < 0.5), 4 * np.minimum(unit, 1 - unit), 1)
    return unit + moving * room * 10 ** rng.triangular(-3.5, -1.7, -0.3) * rng.normal(size=len(unit))


def _split(claim: Claim, atoms: np.ndarray, masses: np.ndarray, size: int, rng: Generator) -> Proposal:
    """Twins keep a tight law nearly tight, and so bring out a fault that needs several distinct values."""
    masses, reach = masses.copy(), 10 ** rng.uniform(-6, -0.5)
    for _ in range(size - len(atoms)):
        twin = rng.choice(len(atoms), p=masses**2 / (masses**2).sum())
        unit, step = claim.unit(atoms[twin]), reach * rng.uniform(0.3, 1) * rng.choice((-1, 1))
        mass = masses[twin] * rng.uniform(0.4, 0.6)
        masses[twin] -= mass
        atoms = np.append(atoms, claim.atoms(unit + step if 0 < unit + step < 1 else unit - step))
        masses = np.append(masses, mass)
    return tidy(atoms, masses)


def twinned(claim: Claim, size: int, rng: Generator) -> Proposal:
    """A fresh law on an extreme and one other value, with its atoms split."""
    share = rng.uniform(0.1, 0.9)
    pair = np.array([claim.extremes[rng.integers(2)], _value(claim, rng)])
    return _split(claim, pair, np.array([share, 1 - share]), size, rng)


def changed(claim: Claim, parent: Found, size: int, rng: Generator) -> Proposal:
    """A law near `parent` with `size` atoms: some are split, added or merged, or else they are moved."""
    atoms, masses = parent.table.atoms, parent.probabilities + 1e-12
    if len(atoms) == size:
        unit = _moved(claim, parent.table.unit, rng)
        return tidy(np.where(unit == parent.table.unit, atoms, claim.atoms(unit)), masses)
    while len(atoms) > size:
        gone = rng.integers(len(atoms))
        heir = np.argsort(abs(atoms - atoms[gone]), kind="stable")[1]
        atoms, masses = tidy(np.where(np.arange(len(atoms)) == gone, atoms[heir], atoms), masses)
    if rng.random() < 0.5:
        return _split(claim, atoms, masses, size, rng)
    added = [_value(claim, rng) for _ in range(size - len(atoms))]
    rare = np.minimum(0.5, np.exp(rng.normal(0, 1.2, len(added))) / claim.n)
    return tidy(np.append(atoms, added), np.append(masses, rare))


def crowded(claim: Claim, parent: Found | None, rng: Generator) -> Proposal:
    """A law with too many atoms to sum over: each atom of `parent` becomes a cluster, or it is smooth."""
    if parent is None:
        count, shape = rng.choice((8, 32, 128, 512)), 10 ** rng.uniform(-1.3, 1, 2)
        unit = rng.beta(shape[0], shape[1], size=int(count))
        return tidy(claim.on_a_grid(unit, 20), np.ones(count))
    count, width = rng.choice((4, 16, 256)), 2.0 ** -rng.choice((4, 8, 14, 20))
    # The mean moves by up to a cluster's width, to either side, and may so pass the ends that have moved too.
    starts = (parent.table.unit - width * rng.integers(2)).clip(0, 1 - width)
    offsets = width * np.arange(count) / count
    spread = rng.random(len(starts)) < 0.8
    unit = np.where(spread[:, None], starts[:, None] + offsets, parent.table.unit[:, None])
    return tidy(claim.atoms(unit.ravel()), np.repeat(parent.probabilities + 1e-12, count))
