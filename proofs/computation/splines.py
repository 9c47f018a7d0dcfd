"""Section 7.1: the truncated-power formulas, the B-spline, and the recursion for symmetric means."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import prod
from random import Random
from typing import Any

import sympy as sp
from flint import fmpq_poly
from sympy import Derivative, Expr, Subs

from proofs.engine.derivation import Derivation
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
    proof = Derivation()
    proof.argue(
        r"With one knot the formula is the step at $a_0$. Given $D_n = u$, the rest is an average of $n$ "
        r"knots, to be compared with $(t - a_n u)/(1 - u)$"
    )
    proof.equal(
        "The slice's factor $1 - u$ turns each base into $y = t - a_i - u(a_n - a_i)$",
        (1 - u) * ((t - a_n * u) / (1 - u) - a_i),
        base,
    )
    primitive = base**n / (a_i - a_n)
    proof.equal(
        "$y^n/(a_i - a_n)$ is a primitive of $n y^{n-1}$", Derivative(primitive, u), n * base ** (n - 1)
    )
    proof.equal("At $u = 0$ it is minus the old knot's printed term", Subs(primitive, u, 0), -printed)
    proof.equal(
        "At $u = 1$ it is $-(t - a_n)^n/(a_n - a_i)$", Subs(primitive, u, 1), -((t - a_n) ** n) / (a_n - a_i)
    )
    proof.argue("The same holds with $y_+$ for $y$, which is how the formula has its powers")
    for count in range(2, 5):
        knots = sp.symbols(f"a0:{count}")
        proof.equal(
            r"For two to four knots, $\sum_i \prod_{j \ne i} (a_j - a_i)^{-1} = 0$",
            sum(1 / sp.prod(b - a for b in knots if b != a) for a in knots),
            0,
        )
    proof.argue(
        "That is Lagrange's identity, true for any number. By it the new knot's shares add up to its term"
    )
    return proof.done("The formula for $n$ knots gives that for $n + 1$.")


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
    proof = Derivation()
    proof.equal(
        f"Above its knot, a term has the derivative ${sp.latex(printed)}$",
        Derivative(PRINTED_TERM, t),
        printed,
    )
    proof.argue("Below its knot a term is 0, and the other factors of its denominator are free of $t$")
    return proof.done("The printed density is the derivative of the distribution function, term by term.")


def density_obeys_the_recursion(printed: Expr = PRINTED_DENSITY_TERM) -> Evidence:
    """Leaving out the knot a multiplies the i-th term by a - a_i, which is 0 for that knot's own term."""
    a_0 = sp.Symbol("a_0", real=True)
    without_last, without_first = (printed.subs(n, n - 1) * (a - a_i) for a in (a_n, a_0))
    blend = ((t - a_0) * without_last + (a_n - t) * without_first) / (a_n - a_0)
    proof = Derivation()
    proof.argue("Leaving out the knot $a$ multiplies the $i$-th term by $a - a_i$, and lowers $n$ by 1")
    proof.equal(
        "Each term obeys the recursion of Cox and de Boor", n / (n - 1) * blend, printed, {n: (1, sp.oo)}
    )
    proof.equal("With two knots the term is the uniform density", Subs(printed, n, 1), 1 / (a_n - a_i))
    return proof.done("The formula starts from the uniform density and obeys the B-splines' recursion.")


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
    proof = Derivation()
    proof.argue(
        r"Pascal's identity says $\binom{m}{j} A_j^{(m)} = \binom{m-1}{j} A_j^{(m-1)} + "
        r"\binom{m-1}{j-1} x_m A_{j-1}^{(m-1)}$"
    )
    proof.equal(
        r"For $1 \le j \le m$, dividing it by $\binom{m}{j}$ gives the printed recursion",
        pascal / sp.binomial(m, j),
        printed,
        {m: sp.Interval(1, sp.oo), j: sp.Interval(1, m)},
    )
    proof.equal(
        "At $j = m$ the undefined $A_m^{(m-1)}$ has the coefficient 0", Subs(printed.diff(same), j, m), 0
    )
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
            proof.equal(
                r"For $m \le 4$ the recursion also agrees with the definition",
                mean(count, k),
                printed.xreplace(known),
            )
    return proof.done(r"Dividing Pascal's identity by $\binom{m}{j}$ gives the recursion.")
