"""The ends of the interval on the samples from a few atoms, from which any law on them gets its coverage.

A sample is known by how often it holds each atom. Under the probabilities p, the counts c have the
probability n! / prod(c!) * prod(p^c).
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import gammaln

from verify.referee.coverage.calls import Interval
from verify.referee.coverage.claim import Claim
from verify.referee.coverage.symmetry import require_same

MOST_NUMBERS_AT_ONCE = 2_000_000
CELLS_AT_ONCE = 40_000
"""Laws times samples in one step of a sum: few enough to stay in the cache, and on one thread."""
MOST_NOISY_JUMPS = 500
AUDITED = 100
"""For so many samples, one more is asked in two orders."""


def table_size(n: int, atoms: int) -> int:
    return comb(n + atoms - 1, n)


@lru_cache(maxsize=16)
def compositions(n: int, atoms: int) -> tuple[np.ndarray, np.ndarray]:
    """The counts of every sample of size n, and the logarithm of the number of its orders."""
    counts = np.array([[n]])
    for _ in range(atoms - 1):
        ways = counts[:, -1] + 1
        counts = np.repeat(counts, ways, axis=0)
        moved = np.arange(len(counts)) - np.repeat(ways.cumsum() - ways, ways)
        counts = np.column_stack([counts[:, :-1], counts[:, -1] - moved, moved])
    return counts, gammaln(n + 1) - gammaln(counts + 1).sum(axis=1)


def _log(probabilities: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(probabilities, 1e-300))


class Plan(NamedTuple):
    """The samples to ask about. One that is asked r times has its weight divided by r."""

    atoms: np.ndarray
    counts: np.ndarray
    log_weights: np.ndarray

    def masses(self, probabilities: np.ndarray) -> np.ndarray:
        return np.exp(np.einsum("sa,a->s", self.counts, _log(probabilities)) + self.log_weights)

    def likely(self, probabilities: np.ndarray, least: float) -> "Plan":
        """Only the samples that matter near a law. The others count as covered, which accuses no one."""
        masses = self.masses(probabilities)
        kept = masses >= min(least, masses.max())
        return Plan(self.atoms, self.counts[kept], self.log_weights[kept])

    def repeated(self, times: np.ndarray) -> "Plan":
        weights = np.repeat(self.log_weights - np.log(times), times)
        return Plan(self.atoms, np.repeat(self.counts, times, axis=0), weights)


def all_samples(n: int, atoms: Sequence[float] | np.ndarray) -> Plan:
    return Plan(np.array(atoms, dtype=float), *compositions(n, len(atoms)))


class Table:
    """A plan with its answers. Means are on the unit scale, and the ends are widened by the margin."""

    def __init__(self, claim: Claim, plan: Plan, ends: np.ndarray, noisy: bool = False) -> None:
        self.claim, self.plan, self.atoms, self.ends, self.noisy = claim, plan, plan.atoms, ends, noisy
        self.unit = claim.unit(plan.atoms)
        self.margin = claim.margin / claim.span
        low, high = claim.unit(ends).T
        self.low, self.high = low - self.margin, high + self.margin
        self._terms = np.vstack([plan.counts.T, plan.log_weights])

    @cached_property
    def jumps(self) -> np.ndarray:
        """The means just beyond an end, where coverage has just dropped, and those of the point masses."""
        means = np.concatenate([self.low - self.margin / 2, self.high + self.margin / 2])
        first, last = self.unit[0], self.unit[-1]
        means = np.sort(means[(means > first) & (means < last)])
        if self.noisy:
            # Every random answer may be a jump of its own. Quantiles keep those that many answers share.
            means = means[:: 1 + len(means) // MOST_NOISY_JUMPS]
        return np.unique(np.concatenate([[first, last], means]))

    @cached_property
    def _sides(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each end: the samples in the order in which it starts to miss, and how many do at each jump."""
        sides = []
        for ends, means in ((self.high, self.jumps), (-self.low, -self.jumps)):
            order = np.argsort(ends)
            if (missing := np.searchsorted(ends[order], means)).any():
                sides.append((order[: missing.max()], missing))
        return sides

    def _masses(self, laws: np.ndarray) -> np.ndarray:
        logs = np.column_stack([_log(laws), np.ones(len(laws))])
        # Exponentials that underflow are many times slower than the others.
        return np.exp(np.maximum(logs @ self._terms, -300))

    def _parts(self, laws: np.ndarray) -> Iterator[slice]:
        step = max(1, CELLS_AT_ONCE // len(self.ends))
        return (slice(start, start + step) for start in range(0, len(laws), step))

    def deepest_jumps(self, laws: np.ndarray, reach: np.ndarray) -> np.ndarray:
        """For each law, the jump within `reach` standard errors of its mean where a miss looks likeliest.

        Moving the mean by s standard errors multiplies the probability of a sample of standard score z by
        about 1 + s z + s^2 (z^2 - 1) / 2, so three running sums give an estimate at every jump at once.
        """
        n, chosen = self.claim.n, np.empty(len(laws))
        means = (laws @ self.unit)[:, None]
        errors = np.sqrt((laws * (self.unit - means) ** 2).sum(axis=1, keepdims=True) / n) + 1e-30
        averages = self.unit @ self._terms[:-1] / n
        for part in self._parts(laws):
            masses, shifts = self._masses(laws[part]), (self.jumps - means[part]) / errors[part]
            estimates = -1e3 * np.maximum(abs(shifts) - reach[part, None], 0)
            shifts = shifts.clip(-1, 1)
            for order, missing in self._sides:
                scores = (averages[order] - means[part]) / errors[part]
                terms = np.zeros((3, len(scores), len(order) + 1))
                terms[0, :, 1:] = masses[:, order]
                terms[1, :, 1:] = terms[0, :, 1:] * scores
                terms[2, :, 1:] = terms[1, :, 1:] * scores
                zeroth, first, second = terms.cumsum(axis=2).take(missing, axis=2)
                estimates += zeroth + shifts * (first + shifts * (second - zeroth) / 2)
            chosen[part] = self.jumps[estimates.argmax(axis=1)]
        return chosen

    def misses(self, laws: np.ndarray, inward: float = 0.0, caution: float = 0.0) -> np.ndarray:
        """The probability of a miss under each row of probabilities.

        `inward` moves the ends in by so many margins. `caution` takes off so many standard errors, at their
        largest, for a table of random answers.
        """
        result = np.empty(len(laws))
        means = (laws @ self.unit)[:, None]
        low, high = self.low + inward * self.margin, self.high - inward * self.margin
        for part in self._parts(laws):
            masses = self._masses(laws[part])
            masses *= (means[part] < low) | (means[part] > high)
            result[part] = masses.sum(axis=1)
            if caution:
                result[part] -= caution * np.sqrt((masses * masses).sum(axis=1))
        return result


def spelled_out(atoms: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The samples with these counts, each in increasing order."""
    return np.repeat(np.tile(atoms, len(counts)), counts.ravel()).reshape(len(counts), -1)


def _blocks(plans: Sequence[Plan], n: int) -> Iterator[np.ndarray]:
    most, waiting, size = MOST_NUMBERS_AT_ONCE // n, list[np.ndarray](), 0
    for plan in plans:
        for start in range(0, len(plan.counts), most):
            waiting.append(spelled_out(plan.atoms, plan.counts[start : start + most]))
            if (size := size + len(waiting[-1])) >= most:
                yield np.concatenate(waiting)
                waiting, size = [], 0
    if waiting:
        yield np.concatenate(waiting)


def tabulate(interval: Interval, plans: Sequence[Plan], rng: Generator, noisy: bool = False) -> list[Table]:
    """Ask for the samples of all the plans together, each in a random order."""
    claim, answers = interval.claim, [np.empty((0, 2))]
    for block in _blocks(plans, claim.n):
        picks = rng.integers(len(block), size=0 if noisy else 1 + len(block) // AUDITED)
        # Code such as floor(sum(x)) is symmetric, though tenths may add up differently in another order.
        audited = claim.on_a_grid(claim.unit(block[picks]), 24)
        shuffled = rng.permuted(np.concatenate([block, audited]), axis=1)
        asked = interval(np.concatenate([shuffled, audited]))
        ends, others, in_order = np.split(asked, [len(block), len(shuffled)])
        require_same(interval, audited, in_order, shuffled[len(block) :], others)
        answers.append(ends)
    parts = np.split(np.concatenate(answers), np.cumsum([len(plan.counts) for plan in plans], dtype=int))
    return [Table(claim, plan, part.copy(), noisy) for plan, part in zip(plans, parts, strict=False)]
