"""The law of a Dirichlet average at any size, as Arb balls that contain the true values.

It takes millions of knots, counts that are huge or not whole, and tails of any depth. Knots and counts are
doubles; a point t or a level q may be any rational. With at most eight distinct knots a ball is good to about
1e-18. With more, moments taken in doubles limit it to about 1e-14 or, if more, 2e-15 times the tail's
logarithm. `float(ball)` is its midpoint.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.typing import ArrayLike

from proofs.evidence import Undecided
from proofs.oracle.clusters import Cluster
from proofs.oracle.dirichlet import residue
from proofs.oracle.inversion import invert
from proofs.oracle.rationals import Exact, to_fmpq, to_fraction

PRECISION = 192
MOST_STEPS = 200
MOST_TERMS = 10_000
MOST_BITS = 6000


def ball(value: Exact) -> arb:
    with ctx.workprec(PRECISION):
        return arb(to_fmpq(value))


def midpoint(value: arb) -> Fraction:
    """The centre of a ball, exactly. Its size grows with the exponent: take the log of a deep tail first."""
    return to_fraction(value.mid().fmpq())


class DirichletLaw:
    """W = sum of knot * D, where D is Dirichlet(counts). Later calls reuse the work of earlier ones."""

    def __init__(self, knots: ArrayLike, counts: ArrayLike | None = None, *, residues: bool = True) -> None:
        """Small problems with whole counts are summed by `residues`; all others take the contour integral."""
        values = np.asarray(knots, dtype=np.float64)
        weights = np.ones(values.shape) if counts is None else np.asarray(counts, dtype=np.float64)
        if values.ndim != 1 or values.shape != weights.shape:
            raise ValueError("knots and counts must be two lists of one length")
        if not (np.isfinite(values).all() and np.isfinite(weights).all() and (weights >= 0).all()):
            raise ValueError("knots must be finite, and counts finite and not negative")
        if not weights.any():
            raise ValueError("there must be a knot with a positive count")
        if counts is None:
            distinct, tally = np.unique(values, return_counts=True)
        else:
            values, weights = values[weights > 0], weights[weights > 0]
            distinct, where, ties = np.unique(values, return_inverse=True, return_counts=True)
            tally = np.bincount(where, weights)
            tied = (ties > 1)[where]
            if (weights[tied] % 1).any() or (tally[ties > 1] >= 2**53).any():
                for i in np.flatnonzero(ties > 1):
                    if sum(map(Fraction, weights[where == i])) != Fraction(float(tally[i])):
                        raise ValueError(f"the counts of the knot {distinct[i]} do not add up to a double")
        self.root = Cluster(distinct, tally.astype(np.float64))
        self.low, self.high = Fraction(distinct[0]), Fraction(distinct[-1])
        self._residues = residues and len(distinct) < MOST_TERMS and not (tally % 1).any()

    def _by_residues(self, t: Fraction, sign: int, density: bool) -> arb | None:
        """As `invert`, by the formula of `proofs.oracle.dirichlet`, where that is cheap."""
        knots, counts = self.root.knots, self.root.counts
        inner = np.array([sign * (knot - t) < 0 for knot in map(Fraction, knots.tolist())])
        outer = ~inner & (knots != float(t) if float(t) == t else True)
        work = counts * (len(knots) + counts / 4)
        poles = inner if work[inner].sum() <= work[outer].sum() else outer
        if work[poles].sum() > MOST_TERMS:
            return None
        degree = sum(map(int, counts)) - 1
        bits = PRECISION + 2 * int(counts[poles].sum())
        while bits <= MOST_BITS:
            with ctx.workprec(bits):
                pairs = [(arb(knot), int(count)) for knot, count in zip(knots.tolist(), counts, strict=True)]
                point = arb(to_fmpq(t))
                value: Any = sum(
                    residue(pairs, int(i), point, degree - density) for i in np.flatnonzero(poles)
                )
                value = value if poles is inner else int(not density) - value
                if value.rel_accuracy_bits() > 64:
                    return -sign * degree * value if density else value
            bits *= 3
        return None

    def _evaluate(self, t: Exact, sign: int, density: bool = False) -> arb:
        value = self._by_residues(Fraction(t), sign, density) if self._residues else None
        return invert(self.root, Fraction(t), sign, density=density) if value is None else value

    def mean(self) -> arb:
        with ctx.workprec(PRECISION):
            return self.root.centre + self.root.first_moment / self.root.count

    def var(self) -> arb:
        root = self.root
        with ctx.workprec(PRECISION):
            shift = root.first_moment / root.count
            return (root.second_moment / root.count - shift * shift) / (root.count + 1)

    def cdf(self, t: Exact) -> arb:
        """P(W <= t)."""
        if not self.low < t < self.high:
            return arb(int(t >= self.high))
        return self._evaluate(t, 1)

    def sf(self, t: Exact) -> arb:
        """P(W > t)."""
        if not self.low < t < self.high:
            return arb(int(t < self.high))
        return self._evaluate(t, -1)

    def logcdf(self, t: Exact) -> arb:
        return self._log_tail(t, upper=False)

    def logsf(self, t: Exact) -> arb:
        return self._log_tail(t, upper=True)

    def _log_tail(self, t: Exact, upper: bool) -> arb:
        tail, other = (self.sf, self.cdf) if upper else (self.cdf, self.sf)
        value = tail(t)
        with ctx.workprec(PRECISION):
            if value.is_zero():
                return arb.neg_inf()
            return (-other(t)).log1p() if value > 0.5 else value.log()

    def pdf(self, t: Exact) -> arb:
        """The density, at a point other than the two outermost knots."""
        if t in (self.low, self.high):
            raise ValueError(f"the density may jump at the outermost knot {t}")
        if not self.low < t < self.high:
            return arb(0)
        if Fraction(float(t)) == t and float(t) in self.root.knots:
            others = self.root.counts[self.root.knots != float(t)]
            if math.fsum([*others.tolist(), -1]) <= 0:
                return arb.pos_inf()
        return self._evaluate(t, 1 if t <= self.root.centre else -1, density=True)

    def has_quantile_in(self, q: Exact, low: Exact, high: Exact, *, upper: bool = False) -> bool:
        """Whether the point with lower (or upper) tail q lies in [low, high], for 0 < q < 1."""
        level = Fraction(q)
        if level > Fraction(1, 2):
            level, upper = 1 - level, not upper
        small, large = (self.sf(high), self.sf(low)) if upper else (self.cdf(low), self.cdf(high))
        if self.low == self.high:
            return low <= self.low <= high
        if small > ball(level) or large < ball(level):
            return False
        if small <= ball(level) <= large:
            return True
        raise Undecided(
            f"the quantile at {float(q)} is too near an end of [{float(low)}, {float(high)}] to tell"
        )

    def quantile(self, q: Exact, *, upper: bool = False) -> tuple[Fraction, Fraction]:
        """Rationals around the point with lower (or upper) tail q, for 0 < q < 1.

        They are about 1e-17 of the distance to the nearer outermost knot apart, where the balls allow it.
        """
        level = Fraction(q)
        if not 0 < level < 1:
            raise ValueError(f"the level must be strictly between 0 and 1, not {q}")
        if self.low == self.high:
            return self.low, self.high
        if level > Fraction(1, 2):
            level, upper = 1 - level, not upper
        edge, sign, tail = (self.high, -1, self.sf) if upper else (self.low, 1, self.cdf)
        with ctx.workprec(PRECISION):
            # Newton's method on the tail's logarithm and the log odds v of the way from the edge, in a
            # bracket.
            target, width = ball(level).log(), self.high - self.low
            mean = abs(self.mean() - ball(edge))
            guess = (mean - (-2 * target * self.var()).sqrt()).max(mean / 2)
            v = (guess / (ball(width) - guess)).log().mid()
            below, above = arb.neg_inf(), arb.pos_inf()
            for _ in range(MOST_STEPS):
                odds = midpoint(v.exp())
                t, rate = edge + sign * width * odds / (1 + odds), width * odds / (1 + odds) ** 2
                value = tail(t)
                miss = value.log() - target
                step = miss * value / (self.pdf(t) * ball(rate))
                if abs(step.mid()) < 2.0**-58 or miss.contains(0):
                    margin = rate * midpoint(4 * abs(step).upper() + 2.0**-58)
                    if self.has_quantile_in(level, t - margin, t + margin, upper=upper):
                        return max(t - margin, self.low), min(t + margin, self.high)
                below, above = (below, v) if miss.mid() > 0 else (v, above)
                longest = 2 + abs(v)
                v = (v - step.mid().min(longest).max(-longest)).mid()
                if not below < v < above:
                    v = ((below + above) / 2).mid()
        raise Undecided(f"the search for the quantile at {float(q)} did not settle")


def gaffke_k(x: ArrayLike, *, log: bool = False) -> arb:
    """K_n(x), or its logarithm, for finite e-values."""
    law = DirichletLaw(np.append(np.asarray(x, dtype=np.float64), 0.0))
    return law.logcdf(1) if log else law.cdf(1)
