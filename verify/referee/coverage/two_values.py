"""Deciding coverage for every law on two values.

Such a law is the probability p of the greater value, and a sample is the number k of times that it occurs.
The ends of the n + 1 intervals cut [0, 1] into cells. Within a cell the same k cover, so coverage is one
polynomial in p, and at a cell's edge it can only be greater, because the ends count as covered.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import comb, isnan

import numpy as np
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from verify.referee.coverage.tables import Table

DEEPEST = 400


class Unresolved(Exception):
    """Coverage touches the required level so closely, inside a cell, that halving did not settle it."""


def _rational(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _ranges(table: Table) -> list[tuple[Fraction, Fraction]]:
    """For each k, the least and greatest p that its interval covers, with the margin for rounding."""
    first, last = map(Fraction, table.atoms.tolist())
    margin = Fraction(table.claim.margin)

    def position(end: float, side: int) -> Fraction:
        if isnan(end) or abs(end) == np.inf:
            return Fraction(2 * side if isnan(end) else 2 if end > 0 else -2)
        return (Fraction(end) + side * margin - first) / (last - first)

    return [(position(low, -1), position(high, 1)) for low, high in table.ends.tolist()]


def _cells(table: Table) -> Iterator[tuple[Fraction, Fraction, np.ndarray]]:
    """Each cell's edges, and which k cover in it."""
    ranges = _ranges(table)
    edges = sorted({Fraction(0), Fraction(1), *(edge for pair in ranges for edge in pair)})
    rank = {edge: place for place, edge in enumerate(edges)}
    starts, stops = np.array([[rank[start], rank[stop]] for start, stop in ranges]).T
    for place, (left, right) in enumerate(pairwise(edges)):
        if left >= 0 and right <= 1:
            yield left, right, (starts <= place) & (place < stops)


def _reversed(polynomial: fmpq_poly, degree: int) -> fmpq_poly:
    return fmpq_poly([polynomial[degree - power] for power in range(degree + 1)])


class _Cell:
    """The polynomial P(k is one of `covering`) - `required`."""

    def __init__(self, covering: np.ndarray, binomials: list[int], required: Fraction) -> None:
        self.n, self.covering, self.binomials = len(binomials) - 1, covering, binomials
        self.required = _rational(required)
        changes = np.flatnonzero(np.diff(np.concatenate([[0], covering, [0]]))).tolist()
        self.runs = list(zip(changes[::2], changes[1::2], strict=True))
        self._polynomial: fmpq_poly | None = None

    @property
    def polynomial(self) -> fmpq_poly:
        if self._polynomial is None:
            # The sum of c_k p^k (1 - p)^(n - k) is p^n times the sum of c_k (1/p - 1)^(n - k).
            terms = fmpq_poly(
                [c * int(on) for c, on in zip(self.binomials, self.covering, strict=True)][::-1]
            )
            self._polynomial = _reversed(terms(fmpq_poly([-1, 1])), self.n) - self.required
        return self._polynomial

    def _run(self, start: int, stop: int, p: Fraction) -> arb:
        """P(start <= k < stop), as a ball. Its terms are positive, so nothing cancels."""
        if p in (0, 1):
            return arb(int(start <= p * self.n < stop))
        odds = arb(_rational(p / (1 - p)))
        return arb_poly(self.binomials[start:stop])(odds) * odds**start * arb(_rational(1 - p)) ** self.n

    def is_negative(self, p: Fraction) -> bool:
        coverage = sum((self._run(*run, p) for run in self.runs), arb(0))
        return not coverage >= arb(self.required) and self.polynomial(_rational(p)) < 0

    def is_safe(self, left: Fraction, right: Fraction) -> bool:
        """True only if the polynomial is nowhere negative between `left` and `right`."""
        # The probability of a run of k rises and then falls with p, so it is least at an edge.
        least = (min(self._run(*run, p).lower() for p in (left, right)) for run in self.runs)
        if sum(least, arb(0)) >= arb(self.required):
            return True
        if self.is_negative(left) or self.is_negative(right):
            return False
        # A polynomial is at least its least Bernstein coefficient, and these have the same signs.
        stretched = self.polynomial(fmpq_poly([_rational(left), _rational(right - left)]))
        return all(c >= 0 for c in _reversed(stretched, self.n)(fmpq_poly([1, 1])).coeffs())


def violation(table: Table, tick: Callable[[], None] = lambda: None) -> Fraction | None:
    """A p at which coverage falls short beyond rounding, or None if there is none. `tick` may raise."""
    binomials = [comb(table.claim.n, k) for k in range(table.claim.n + 1)]
    with ctx.workprec(192):
        for left, right, covering in _cells(table):
            cell, pending = _Cell(covering, binomials, table.claim.required), [(left, right, 0)]
            while pending:
                tick()
                left, right, depth = pending.pop()
                if cell.is_safe(left, right):
                    continue
                if cell.is_negative(middle := (left + right) / 2):
                    return middle
                if depth == DEEPEST:
                    raise Unresolved
                pending += [(left, middle, depth + 1), (middle, right, depth + 1)]
    return None
