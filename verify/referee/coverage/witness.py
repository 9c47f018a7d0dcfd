"""A law's coverage in rationals, summed over all its samples from the ends that the code returned."""

from dataclasses import dataclass
from fractions import Fraction
from math import inf, lcm, nextafter
from typing import NamedTuple

import numpy as np
from flint import fmpz
from numpy.random import Generator

from proofs.oracle.laws import Law, mean
from verify.referee.coverage.calls import Interval
from verify.referee.coverage.symmetry import steady_ends
from verify.referee.coverage.tables import MOST_NUMBERS_AT_ONCE, Table, all_samples, spelled_out

MOST_MISSES_KEPT = 8


class Miss(NamedTuple):
    """A sample whose interval misses the mean: how often it holds each atom, its ends and its probability."""

    counts: tuple[int, ...]
    low: float
    high: float
    probability: float


@dataclass(frozen=True)
class Exact:
    """The coverage under a law. A sample without an answer covers nothing, but refutes nothing either."""

    law: Law
    coverage: Fraction
    generous: Fraction
    """The coverage with the ends moved out by the margin for rounding, and with the unanswered samples."""
    refutes: bool
    unanswered: Fraction
    samples: int
    missed: int
    likeliest_misses: tuple[Miss, ...]

    @property
    def mean(self) -> Fraction:
        return mean(self.law)


def probability(law: Law, counts: np.ndarray) -> Fraction:
    """The probability that a sample has one of these rows of counts."""
    if not len(counts):
        return Fraction(0)
    n, denominator = int(counts[0].sum()), lcm(*(mass.denominator for _, mass in law))
    weights = [fmpz(int(mass * denominator)) for _, mass in law]
    powers = [{c: w**c for c in set(column)} for w, column in zip(weights, counts.T.tolist(), strict=True)]
    total = fmpz(0)
    for row in counts.tolist():
        term, left = fmpz(1), n
        for count, power in zip(row, powers, strict=True):
            term *= fmpz.bin_uiui(left, count) * power[count]
            left -= count
        total += term
    return Fraction(int(total), denominator**n)


def _at_most(ends: np.ndarray, limit: Fraction) -> np.ndarray:
    """Doubles compared with a rational, exactly. NaN passes."""
    nearest = float(limit)
    return ~(ends > (nearest if nearest <= limit else nextafter(nearest, -inf)))


def covers(ends: np.ndarray, target: Fraction, margin: float = 0.0) -> np.ndarray:
    return _at_most(ends[:, 0], target + Fraction(margin)) & _at_most(-ends[:, 1], Fraction(margin) - target)


def summed(table: Table, law: Law) -> Exact:
    """The coverage of a law on the atoms of a table that has all their samples."""
    claim, counts = table.claim, table.plan.counts
    missed, clearly = (~covers(table.ends, mean(law), margin) for margin in (0.0, claim.margin))
    generous = 1 - probability(law, counts[clearly])
    unanswered = probability(law, counts[np.isnan(table.ends[:, 0])])
    masses = table.plan.masses(np.array([float(mass) for _, mass in law]))
    likeliest = [i for i in np.argsort(-masses * missed, kind="stable")[:MOST_MISSES_KEPT] if missed[i]]
    lows, highs = table.ends.T
    return Exact(
        law=law,
        coverage=generous - probability(law, counts[missed & ~clearly]) - unanswered,
        generous=generous,
        refutes=generous < claim.required,
        unanswered=unanswered,
        samples=len(counts),
        missed=int(missed.sum()),
        likeliest_misses=tuple(
            Miss(tuple(counts[i].tolist()), float(lows[i]), float(highs[i]), float(masses[i]))
            for i in likeliest
        ),
    )


def complete_table(interval: Interval, atoms: list[float], rng: Generator) -> Table:
    """The ends of every sample on these atoms, each asked in increasing, decreasing and random order."""
    plan, step = all_samples(interval.claim.n, atoms), MOST_NUMBERS_AT_ONCE // interval.claim.n
    ends = [
        steady_ends(interval, spelled_out(plan.atoms, plan.counts[start : start + step]), 3, rng)
        for start in range(0, len(plan.counts), step)
    ]
    return Table(interval.claim, plan, np.concatenate(ends))
