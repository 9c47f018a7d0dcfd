"""Coverage by simulation, for an interval or a law whose samples cannot be summed over.

Laws are chosen on some draws and judged on fresh ones, by an exact binomial bound. The bounds of a run share
one error probability, so however many laws it tries, it accuses a valid interval with at most that chance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt

import numpy as np
from numpy.random import Generator
from scipy.special import betainccinv

from proofs.oracle.laws import Law, mean
from verify.referee.coverage import proposals
from verify.referee.coverage.calls import Interval
from verify.referee.coverage.probabilities import Found
from verify.referee.coverage.shrinking import as_law
from verify.referee.coverage.tables import MOST_NUMBERS_AT_ONCE
from verify.referee.coverage.witness import covers

FALSE_ALARM = 1e-6
LOOKS = 6
"""A trial looks at its draws at most so many times, doubling them in between."""


@dataclass(frozen=True)
class Simulated:
    """The draws on which a law was judged. One that missed by no more than rounding counts as covered."""

    law: Law
    draws: int
    covered: int
    without_answer: int
    at_most: float
    """The upper confidence bound on the coverage, in which the draws without an answer count as covered."""
    refutes: bool

    @property
    def mean(self) -> Fraction:
        return mean(self.law)

    @property
    def coverage(self) -> Fraction:
        return Fraction(self.covered, self.draws)

    @property
    def unanswered(self) -> Fraction:
        return Fraction(self.without_answer, self.draws)

    @property
    def standard_error(self) -> float:
        return sqrt(self.coverage * (1 - self.coverage) / self.draws)


def crowded_laws(interval: Interval, parents: Sequence[Found], count: int, rng: Generator) -> list[Law]:
    """Laws with many atoms. The first is uniform on so many that a sample has few ties."""
    atoms = np.unique(interval.claim.on_a_grid(np.linspace(0, 1, 2049), 11))
    laws = [as_law(atoms, [1] * len(atoms))]
    for _ in range(count - 1):
        near = bool(parents) and rng.random() < 0.6
        parent = parents[int(len(parents) * rng.random() ** 3)] if near else None
        atoms, probabilities = proposals.crowded(interval.claim, parent, rng)
        total = 10**7 if parent else 512
        laws.append(
            as_law(atoms, np.diff(np.round(total * probabilities.cumsum()).astype(int), prepend=0).tolist())
        )
    return laws


class Trials:
    """`worst` is the refuting law with the least bound, or else the law whose coverage is most surely low."""

    def __init__(self, interval: Interval, rng: Generator) -> None:
        self.interval, self.rng = interval, rng
        self.worst: Simulated | None = None
        self.laws = self._trials = 0

    def _count(self, laws: Sequence[Law], draws: int) -> np.ndarray:
        """For each law, how many of so many fresh samples are covered, and how many get no answer."""
        claim, counts = self.interval.claim, np.zeros((len(laws), 2), int)
        floats = [np.array(law, dtype=float).T for law in laws]
        means = [mean(law) for law in laws]
        step = max(1, MOST_NUMBERS_AT_ONCE // claim.n // len(laws))
        for done in range(0, draws, step):
            shape = min(step, draws - done), claim.n
            samples = np.concatenate([self.rng.choice(atoms, shape, p=masses) for atoms, masses in floats])
            for i, ends in enumerate(np.split(self.interval(samples), len(laws))):
                counts[i] += covers(ends, means[i], claim.margin).sum(), np.isnan(ends[:, 0]).sum()
        return counts

    def race(self, laws: Sequence[Law], draws: int) -> Law:
        """The law that covers least, as far as so many draws in all can tell. Each heat halves the field."""
        field = list(dict.fromkeys(laws))
        self.laws += len(field)
        covered, heats = np.zeros(len(field), int), max(1, (len(field) - 1).bit_length())
        while len(field) > 1:
            covered += self._count(field, max(4, draws // heats // len(field)))[:, 0]
            kept = np.argsort(covered, kind="stable")[: (len(field) + 1) // 2]
            field, covered = [field[i] for i in kept], covered[kept]
        return field[0]

    def judge(self, law: Law, draws: int) -> None:
        """Draw afresh, and go on drawing while a refutation is within reach."""
        self._trials += 1
        # The shares 1 / (t (t + 1)) of the trials add up to 1.
        error = FALSE_ALARM / (self._trials * (self._trials + 1)) / LOOKS
        required, total, counts = float(self.interval.claim.required), 0, np.zeros(2, int)
        for look in range(LOOKS):
            counts += self._count([law], total or draws)[0]
            total += total or draws
            covered, silent = counts.tolist()
            at_most = 1.0 if covered == total else float(betainccinv(covered + 1, total - covered, error))
            self._keep(Simulated(law, total, covered - silent, silent, at_most, at_most < required))
            deviations = (required - covered / total) / sqrt(abs(required) * (1 - required) / total)
            if at_most < required or deviations < max(1, 5 / sqrt(2 ** (LOOKS - 1 - look))):
                return

    def _keep(self, result: Simulated) -> None:
        if self.worst is None or result.at_most <= self.worst.at_most:
            self.worst = result
