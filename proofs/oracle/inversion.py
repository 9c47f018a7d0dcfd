"""Tails and densities of a Dirichlet average by a contour integral, with every error bounded.

With l = knot - t and M(s) = prod (1 - s l)^(-count), and any path from a point c < 0 of M's strip to infinity
through the upper half-plane,

    pi P(W <= t) = Im integral of M(s) / -s,        pi density(t) = Im integral of M(s) sum count / (1 - s l).

The path is a polygon that goes downhill from the saddle point. Approximate values steer it, and any path
would do. Each side takes a Gauss-Legendre rule whose error is bounded through the size of M on a disc, and
the rest of the way to infinity is bounded in closed form.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import acb, arb, ctx

from proofs.evidence import Undecided
from proofs.oracle.clusters import Cluster, complex_error
from proofs.oracle.rationals import to_fmpq

GOAL = 60
"""The quadrature and the cut-off cost at most 2^-GOAL of the result."""
MOST_BITS = 5000
MOST_SIDES = 20_000
DISC = 3
"""The radius of a side's disc, in half-lengths. It holds the Bernstein ellipse of parameter 3 + sqrt 8."""
ELLIPSE = 5.75
LEAST_RISE = 0.4
"""The sine of the path's least angle with the real axis, on which the singularities lie."""


class Shape(NamedTuple):
    """Bounds at a point s, over all knots: `decay` from below, the others from above."""

    reach: arb
    """max |l / (1 - s l)|: the reciprocal of the distance to the nearest singularity."""
    curvature: arb
    """sum count |l / (1 - s l)|^2"""
    weight: arb
    """sum count / |1 - s l|"""
    decay: arb
    """(Im s)^2 sum count |l / (1 - s l)|^2"""


class Transform:
    """M for l = sign * (knot - t). If `singly`, every knot stands for itself, and no double is rounded."""

    def __init__(self, root: Cluster, t: Fraction, sign: int, *, singly: bool = False) -> None:
        self.root, self.t, self.sign, self.singly = root, t, sign, singly
        self.clusters = [(root, self.offset(root.centre))]

    def offset(self, knot: float) -> arb:
        return arb(to_fmpq(self.sign * (Fraction(knot) - self.t)))

    def terms(self, s: acb) -> Iterator[tuple[Cluster, arb, acb, acb]]:
        """Clusters that serve at s, with l, 1 - s l and q, where 1 - s (l + sign d) = (1 - s l)(1 - q d)."""
        waiting, self.clusters = self.clusters, []
        signed = self.sign * s
        while waiting:
            cluster, offset = waiting.pop()
            base = 1 - s * offset
            q = signed / base
            if cluster.single if self.singly else cluster.serves(q):
                self.clusters.append((cluster, offset))
                yield cluster, offset, base, q
            else:
                waiting += [(part, self.offset(part.centre)) for part in cluster.parts]

    def log(self, s: acb) -> acb:
        value = acb(0)
        for cluster, _, base, q in self.terms(s):
            value -= base.log() * cluster.count
            if not cluster.single:
                value += cluster.series(q)
        return value

    def slope(self, s: acb) -> acb:
        """About the derivative of log(M(s) / s), for steering."""
        value = -1 / s
        for cluster, offset, base, q in self.terms(s):
            value += cluster.count * offset / base
            if not cluster.single:
                value += self.sign * cluster.polynomial.derivative()(q) / (base * base)
        return value.mid()

    def shape(self, s: acb) -> Shape:
        reach = curvature = weight = decay = arb(0)
        for cluster, offset, base, _ in self.terms(s):
            size, spread = abs(base), abs(s) * cluster.radius
            near, far = size - spread, size + spread
            squares = (cluster.count * offset + 2 * self.sign * cluster.first_moment) * offset
            squares += cluster.second_moment
            reach = reach.max((abs(offset) + cluster.radius) / near)
            curvature += squares / (near * near)
            weight += cluster.count / near
            decay += squares / (far * far)
        return Shape(reach.upper(), curvature.upper(), weight.upper(), (decay * s.imag * s.imag).lower())

    def saddle(self) -> acb:
        """About the minimum of M(s) / -s between 0 and the nearest singularity on the left."""
        pole = 1 / self.offset(float(self.root.knots[0 if self.sign > 0 else -1]))

        def point(odds: arb) -> acb:
            return acb(pole * odds / (1 + odds)).mid()

        low = high = 1 / (2 * self.root.count)
        while self.slope(point(high)).real > 0:
            low, high = high, 3 * high
        for _ in range(ctx.prec):
            middle = ((low + high) / 2).mid()
            slope = self.slope(point(middle)).real
            if abs(slope * (point(high) - point(low))) < 0.05:
                break
            low, high = (middle, high) if slope > 0 else (low, middle)
        return point(middle)


@cache
def gauss_legendre(nodes: int, precision: int) -> list[tuple[arb, arb]]:
    with ctx.workprec(precision):
        return [arb.legendre_p_root(nodes, k, weight=True) for k in range(nodes)]


class Integral:
    """One pass along the path. `error` is the part of the result's radius that more `bits` would shrink."""

    def __init__(self, transform: Transform, density: bool, bits: int) -> None:
        self.transform, self.density, self.bits = transform, density, bits
        root = transform.root
        self.at_t = arb(0)
        nearest = int(root.knots.searchsorted(float(transform.t)))
        gaps = []
        for i in range(max(nearest - 1, 0), min(nearest + 2, len(root.knots))):
            if Fraction(root.knots[i]) == transform.t:
                self.at_t = arb(root.counts[i])
            else:
                gaps.append(abs(transform.offset(root.knots[i])).lower())
        self.farthest_pole = 1 / min(gaps)
        self.error = arb(0)

    def integrand(self, s: acb) -> acb:
        """Integration by parts leaves (count - 1) M of the density's integrand, and s M at the path's end."""
        value = self.transform.log(s).exp()
        return value * (self.transform.root.count - 1) if self.density else -value / s

    def next_side(self, start: acb, first: bool) -> acb:
        """Half of the next side: downhill, and short enough for M to be tame on its disc."""
        slope, shape = self.transform.slope(start), self.transform.shape(start)
        direction = 1j if first else complex(-slope.conjugate() / abs(slope))
        if not direction.imag >= LEAST_RISE:
            direction = complex(math.copysign(math.sqrt(1 - LEAST_RISE**2), direction.real), LEAST_RISE)
        reach = shape.reach.max(1 / abs(start))
        inverse = ((DISC + 1.5) * reach).max(shape.curvature.sqrt() / 1.2).max(abs(slope) / 5)
        return (acb(direction) / inverse).mid()

    def side(self, start: acb, half: acb, tolerance: arb) -> acb:
        """The integral from start to start + 2 half."""
        middle, length = start + half, abs(half)
        radius, shape = DISC * length, self.transform.shape(middle)
        if not radius * shape.reach.max(1 / abs(middle)) < 1:
            raise Undecided("a side of the path came too near a singularity")

        def bend(r: arb) -> arb:
            """How far log M is from its tangent at the middle, within r of it."""
            return shape.curvature * r * r / (2 * (1 - r * shape.reach))

        centre = self.transform.log(middle)
        rise = abs(self.transform.log(start) - centre) + bend(length)
        largest = (centre.real + DISC * rise + bend(radius)).upper().exp()
        largest *= abs(self.transform.root.count - 1) if self.density else 1 / (abs(middle) - radius)
        # Trefethen's bound for a rule of n nodes is 64/15 largest rho^(2 - 2n) / (rho^2 - 1), and 64/15 < 5.
        bound = 5 * length * largest * ELLIPSE**2 / (ELLIPSE**2 - 1)
        excess = float((bound / tolerance).max(arb(1)).log())
        if not excess < 4 * MOST_BITS:
            raise Undecided("the integrand is not known well enough to be integrated")
        nodes = 2 + int(excess / (2 * math.log(ELLIPSE)))
        bound /= arb(ELLIPSE) ** (2 * nodes)
        self.error += bound
        rule = gauss_legendre(nodes, ctx.prec)
        return half * sum(weight * self.integrand(middle + half * x) for x, weight in rule) + complex_error(
            bound
        )

    def way_up(self, end: acb, shape: Shape, wanted: arb) -> arb:
        """A bound on the integral straight up from `end`, over |M(end)|.

        On that ray every |1 - s l| grows, and by the weighted AM-GM inequality |M| falls as (Im s)^-decay or
        faster.
        """
        if not self.density:
            return 1 / shape.decay if shape.decay > 0 else arb.pos_inf()
        climb, decay = arb(0), shape.decay
        if not decay > 2 and (leap := (wanted / (4 * shape.weight)).mid()) > end.imag:
            climb, decay = leap, self.transform.shape(end + acb(0, leap)).decay
        return shape.weight * (climb + (end.imag + climb) / (decay - 1)) if decay > 1 else arb.pos_inf()

    def rest(self, end: acb, tolerance: arb) -> acb | None:
        """The integral from `end` to infinity, if it is known to within the tolerance."""
        value, shape = self.transform.log(end).exp(), self.transform.shape(end)
        by_parts = end * value if self.density else acb(0)
        bound = abs(value) * self.way_up(end, shape, tolerance / abs(value))
        if bound < tolerance:
            self.error += bound
            return by_parts + complex_error(bound)
        # Far beyond every singularity, M falls as s^-power along the ray from 0.
        power = self.transform.root.count - self.at_t
        nearness = self.farthest_pole / abs(end)
        if not nearness * (1 + power) < 2.0**-GOAL:
            return None
        drift = 1 + complex_error((3 * nearness * power).expm1())
        if self.density:
            root = self.transform.root
            pairs = zip(root.knots.tolist(), root.counts.tolist(), strict=True)
            poles = [c / self.transform.offset(a) for a, c in pairs if Fraction(a) != self.transform.t]
            factor = -(sum(poles) + complex_error(2 * nearness * sum(map(abs, poles)))) / power
            if self.at_t > 0:
                factor += self.at_t * end / (power - 1)
        else:
            factor = acb(-1 / power)
        bound = abs(value) * (factor * drift).rad()
        if not bound < tolerance:
            return None
        self.error += bound
        return by_parts + value * factor * drift

    def evaluate(self) -> arb:
        point = self.transform.saddle()
        half = self.next_side(point, first=True)
        scale = self.transform.log(point).real.mid().exp() * abs(half)
        scale *= self.transform.root.count if self.density else 1 / abs(point)
        tolerance = (scale * arb(2) ** -self.bits).mid()
        value = acb(0)
        for _ in range(MOST_SIDES):
            value += self.side(point, half, tolerance)
            point += 2 * half
            rest = self.rest(point, tolerance)
            if rest is not None:
                return (value + rest).imag / arb.pi()
            half = self.next_side(point, first=False)
        raise Undecided("the path did not reach its end")


def invert(root: Cluster, t: Fraction, sign: int, *, density: bool = False) -> arb:
    """P(sign W <= sign t), or the density if it is finite, for t strictly between the outermost knots."""
    spread = abs(math.log2(root.counts.sum())) + abs(math.log2(root.counts.min()))
    # Below a total count of 1 the density's two parts grow along the path, and cancel.
    cancels = density and bool(root.counts.sum() < 1)
    bits = GOAL + 8
    while bits <= MOST_BITS:
        with ctx.workprec(64 * math.ceil((bits + 48 + spread + cancels * bits) / 64)):
            integral = Integral(Transform(root, t, sign, singly=cancels), density, bits)
            value = integral.evaluate()
            if integral.error < abs(value.mid()) * 2.0**-GOAL and value > 0:
                return value
        bits *= 2
    raise Undecided("the integral cancels too far to be enclosed")
