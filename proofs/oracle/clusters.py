"""Sums over millions of knots in ball arithmetic, by a tree of clusters that is built as far as it is needed.

A cluster with centre b stands for its knots b + d in the sum of count * -log(1 - q d), which is a power
series in q with the cluster's moments as coefficients. The moments are taken in doubles, and `series` bounds
what that and the truncation lose.
"""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

ORDER = 18
"""The number of moments kept."""
REACH = 0.125
"""The largest |q| * radius at which a cluster may stand for its knots."""
FEWEST = 9
"""Fewer knots than this always stand for themselves."""
UNIT = 2.0**-53
UNDERFLOW = 2.0**-1000
HUGE = 2.0**900
BITS = 512


def error(radius: arb | float) -> arb:
    """The ball about 0 of at least this radius."""
    return arb(0, arb(radius).abs_upper())


def complex_error(radius: arb) -> acb:
    return acb(error(radius), error(radius))


def total(values: Doubles) -> arb:
    """The sum, to twice the precision of a double."""
    huge = np.abs(values) > HUGE
    if huge.any():
        return total(values[huge] / HUGE) * HUGE + total(values[~huge])
    terms = values.tolist()
    head = math.fsum(terms)
    terms.append(-head)
    rest = math.fsum(terms)
    return arb(head) + arb(rest) + error(arb(rest) * (4 * UNIT))


def folded_sum(values: Doubles) -> float:
    """The sum, with each term passing through at most `len(values).bit_length()` additions."""
    while len(values) > 1:
        half = len(values) // 2
        folded = values[:half] + values[half : 2 * half]
        values = np.append(folded, values[-1]) if len(values) % 2 else folded
    return float(values[0])


class Cluster:
    """Distinct knots in increasing order, with their positive counts."""

    def __init__(self, knots: Doubles, counts: Doubles) -> None:
        self.knots, self.counts = knots, counts
        low, high = float(knots[0]), float(knots[-1])
        # About the mean, the second moment is no larger than what it contributes, so its rounding is
        # harmless.
        self.centre = min(max(float(np.sum(knots * (counts / counts.sum()))), low), high)
        self.radius = (arb(high) - self.centre).max(arb(self.centre) - low).upper()
        self.single = len(knots) == 1

    @cached_property
    def parts(self) -> list["Cluster"]:
        """Two halves, or the single knots of a small cluster."""
        size = len(self.knots)
        if size < FEWEST:
            cuts = list(range(size + 1))
        else:
            middle = int(np.searchsorted(self.knots, self.knots[0] / 2 + self.knots[-1] / 2))
            cuts = [0, min(max(middle, 1), size - 1), size]
        return [Cluster(self.knots[i:j], self.counts[i:j]) for i, j in pairwise(cuts)]

    def serves(self, q: acb) -> bool:
        """Whether `series` may be called at q."""
        return self.single or (len(self.knots) >= FEWEST and abs(q) * self.radius < REACH)

    @cached_property
    def count(self) -> arb:
        """Not left to doubles: below a total of 1, a density's integral magnifies any error in it."""
        repeated = self.counts[self.counts != 1]
        with ctx.workprec(BITS):
            return sum(map(arb, repeated.tolist()), arb(len(self.counts) - len(repeated)))

    @cached_property
    def first_moment(self) -> arb:
        """The sum of count * d. It all but cancels, so it is not left to doubles."""
        if self.single:
            return arb(0)
        once = self.counts == 1
        pairs = zip(self.knots[~once].tolist(), self.counts[~once].tolist(), strict=True)
        with ctx.workprec(BITS):
            moment = total(self.knots[once]) + sum(arb(knot) * count for knot, count in pairs)
            return moment - self.count * self.centre

    @cached_property
    def _moments(self) -> list[arb]:
        """The sums of count * d^k for k = 2 .. ORDER."""
        mantissa, power = self.radius.man_exp()
        exponent, size = int(power) + mantissa.bit_length(), len(self.knots)
        moments = []
        with np.errstate(under="ignore"), ctx.workprec(BITS):
            d = np.ldexp(self.knots, -exponent) - math.ldexp(self.centre, -exponent)
            lost = (self.count + size) * UNDERFLOW
            terms = self.counts * d * d
            second = total(terms)
            # A term of order k has k roundings from d and k from products; as |d| <= 1, `second` bounds their
            # sum.
            moments.append(second + error(second * (5 * UNIT) + lost))
            for k in range(3, ORDER + 1):
                terms *= d
                roundings = 2 * k + size.bit_length() + 1
                moments.append(folded_sum(terms) + error(second * (roundings * UNIT) + lost))
            return [moment * arb(2) ** (exponent * k) for k, moment in enumerate(moments, 2)]

    @cached_property
    def second_moment(self) -> arb:
        return arb(0) if self.single else self._moments[0]

    @cached_property
    def polynomial(self) -> acb_poly:
        with ctx.workprec(BITS):
            return acb_poly([0, self.first_moment, *(m / k for k, m in enumerate(self._moments, 2))])

    def series(self, q: acb) -> acb:
        """The sum of count * -log(1 - q d)."""
        size = abs(q)
        # The terms left out are at most second_moment q^2 ratio^(k - 2) / k, and 1 / (1 - REACH) < ORDER + 1.
        rest = self.second_moment * size * size * (size * self.radius) ** (ORDER - 1)
        return self.polynomial(q) + complex_error(rest)
