"""Section 7.1: the truncated-power formulas, the B-spline, and the recursion for symmetric means."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import prod
from random import Random
from typing import Any

import sympy as sp
from flint import fmpq_poly
from sympy import Expr

from proofs.engine.symbolic import prove_equal
from proofs.evidence import Evidence, require
from proofs.intervals.samples import unit_samples
from proofs.oracle.dirichlet import pdf
from proofs.oracle.laws import Point
from proofs.oracle.rationals import to_fmpq, to_fraction
from proofs.oracle.volume import simplex_cdf

n, m, j = sp.symbols("n m j", positive=True, integer=True)
t, a_i, a_n, x_m, same, lower = sp.symbols("t a_i a_n x_m A_j A_{j-1}", real=True)

PRINTED_TERM = (t - a_i) ** n / (a_n - a_i)
"""The i-th term of the distribution function, without the factors that it has with one knot fewer."""
PRINTED_DENSITY_TERM = n * (t - a_i) ** (n - 1) / (a_n - a_i)
PRINTED_RECURSION = (m - j) / m * same + j / m * x_m * lower


def truncated_powers(knots: Sequence[Any], at: Any, power: int) -> Any:
    """The printed sum, in the arithmetic of its arguments. The knots must be distinct."""
    return sum((at - a) ** power / prod(b - a for b in knots if b != a) for a in knots if a < at)


def b_spline(knots: Sequence[Fraction], at: Fraction) -> Fraction:
    """The B-spline of integral 1, by the recursion of Cox and de Boor. Knots may repeat."""
    a = sorted(knots)
    row = [Fraction(a[i] <= at < a[i + 1]) / (a[i + 1] - a[i] or 1) for i in range(len(a) - 1)]
    for order in range(2, len(a)):
        row = [
            ((at - a[i]) * row[i] + (a[i + order] - at) * row[i + 1]) / (a[i + order] - a[i] or 1)
            for i in range(len(a) - order)
        ]
    return (len(a) - 1) * row[0]


def knots_and_points(seed: int, cases: int, largest_n: int) -> Iterator[tuple[Point, Fraction]]:
    """Knots of either sign, not all equal, each with a point strictly inside that is no knot."""
    rng = Random(seed)
    for x in unit_samples(seed, cases, largest_n):
        knots = tuple(4 * value - 1 for value in (*x, Fraction(x[0] < 1)))
        at = min(knots) + (max(knots) - min(knots)) * Fraction(2 * rng.randrange(2**11) + 1, 2**12)
        yield knots, at + Fraction(at in knots, 2**45)


def cdf_by_induction(printed: Expr = PRINTED_TERM) -> Evidence:
    """Slice off the last weight u, whose density is n (1 - u)^(n - 1), one term at a time."""
    u = sp.Symbol("u", real=True)
    base = t - a_i - u * (a_n - a_i)
    prove_equal((1 - u) * ((t - a_n * u) / (1 - u) - a_i), base, "the slice's factor goes into the power")
    primitive = base**n / (a_i - a_n)
    prove_equal(sp.diff(primitive, u), n * base ** (n - 1), "the primitive")
    prove_equal(-primitive.subs(u, 0), printed, "the old knot's term")
    prove_equal(primitive.subs(u, 1), -((t - a_n) ** n) / (a_n - a_i), "the new knot's share")
    for count in range(2, 5):
        knots = sp.symbols(f"a0:{count}")
        prove_equal(sum(1 / sp.prod(b - a for b in knots if b != a) for a in knots), 0, "Lagrange's identity")
    return {
        "summary": "The formula for $n$ knots gives that for $n + 1$.",
        "steps": [
            r"With one knot the formula is the step at $a_0$. Given $D_n = u$, the rest is an average of "
            r"$n$ knots, to be compared with $(t - a_n u)/(1 - u)$.",
            r"Each term integrates to $((t - a_i)_+^n - (t - a_n)_+^n)/(a_n - a_i)$, since $y_+^n$ is a "
            r"primitive of $n y_+^{n-1}$.",
            r"By Lagrange's identity $\sum_i \prod_{j \ne i} (a_j - a_i)^{-1} = 0$, the shares of the new "
            "knot add up to its printed term.",
        ],
    }


def cdf_is_a_volume(seed: int, cases: int, largest_n: int, extra_power: int = 0) -> Evidence:
    """Tied knots are moved apart to a_i + i eps, and the limit of the printed sum is taken exactly."""
    tied = 0
    for knots, at in knots_and_points(seed, cases, largest_n):
        moved = [fmpq_poly([to_fmpq(a), i]) for i, a in enumerate(knots)]
        top, bottom = fmpq_poly([0]), fmpq_poly([1])
        for a in (a for a, knot in zip(moved, knots, strict=True) if knot < at):
            gaps = prod(b - a for b in moved if b != a)
            top, bottom = (
                top * gaps + bottom * (to_fmpq(at) - a) ** (len(knots) - 1 + extra_power),
                bottom * gaps,
            )
        common = top.gcd(bottom)
        top, bottom = top // common, bottom // common
        require(bottom[0] != 0, "the formula has no limit at the tie", knots=knots, t=at)
        limit, share = to_fraction(top[0] / bottom[0]), simplex_cdf(knots, at)
        require(
            limit == share, "the formula is not the volume", knots=knots, t=at, formula=limit, volume=share
        )
        tied += len(set(knots)) < len(knots)
    return {"summary": f"The formula equals the exact volume; in {tied} cases as its limit at tied knots."}


def density_is_the_derivative(printed: Expr = PRINTED_DENSITY_TERM) -> Evidence:
    return prove_equal(sp.diff(PRINTED_TERM, t), printed, "The derivative of a term")


def density_obeys_the_recursion(printed: Expr = PRINTED_DENSITY_TERM) -> Evidence:
    """Leaving out the knot a multiplies the i-th term by a - a_i, which is 0 for that knot's own term."""
    a_0 = sp.Symbol("a_0", real=True)
    without_last, without_first = (printed.subs(n, n - 1) * (a - a_i) for a in (a_n, a_0))
    blend = ((t - a_0) * without_last + (a_n - t) * without_first) / (a_n - a_0)
    prove_equal(n / (n - 1) * blend, printed, "the recursion of Cox and de Boor", {n: (1, sp.oo)})
    prove_equal(printed.subs(n, 1), 1 / (a_n - a_i), "two knots give the uniform density")
    return {"summary": "The formula starts from the uniform density and obeys the B-splines' recursion."}


def density_is_a_b_spline(seed: int, cases: int, largest_n: int, extra_factor: int = 0) -> Evidence:
    for knots, at in knots_and_points(seed, cases, largest_n):
        degree = len(knots) - 1
        if len(set(knots)) == len(knots):
            density = (degree + extra_factor) * truncated_powers(knots, at, degree - 1)
        else:
            density = pdf(knots, at)
        spline = b_spline(knots, at)
        require(density == spline, "the density is not the B-spline", knots=knots, t=at, spline=spline)
    return {"summary": "The density equals the B-spline; at ties, by confluent divided differences."}


def recursion_from_pascal(printed: Expr = PRINTED_RECURSION) -> Evidence:
    pascal = sp.binomial(m - 1, j) * same + x_m * sp.binomial(m - 1, j - 1) * lower
    for term in (same, lower):
        ours = sp.diff(pascal, term) / sp.binomial(m, j)
        prove_equal(ours, sp.diff(printed, term), "Pascal's identity, normalized", {m: (6, 12), j: (0, 6)})
    x = sp.symbols("x1:5")

    def mean(count: int, k: int) -> Expr:
        subsets = list(combinations(x[:count], k))
        return sp.S(sum(map(sp.prod, subsets))) / max(len(subsets), 1)

    for count in range(1, len(x) + 1):
        for k in range(1, count + 1):
            known = {
                m: count,
                j: k,
                x_m: x[count - 1],
                same: mean(count - 1, k),
                lower: mean(count - 1, k - 1),
            }
            prove_equal(mean(count, k), printed.xreplace(known), "the recursion against the definition")
    return {
        "summary": r"Dividing Pascal's identity by $\binom{m}{j}$ gives the recursion.",
        "steps": [
            r"$\binom{m-1}{j}/\binom{m}{j} = (m-j)/m$ and $\binom{m-1}{j-1}/\binom{m}{j} = j/m$.",
            r"At $j = m$ the undefined $A_m^{(m-1)}$ has the coefficient 0.",
        ],
    }
