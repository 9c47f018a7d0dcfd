"""Closed forms for one and two inputs, derived from the definitions. Nothing here is copied from a result.

As in the paper, a is the smaller input, b the larger, and s = sqrt(1 - alpha).
"""

from functools import cache
from typing import Literal, NamedTuple

import sympy as sp
from sympy import Expr
from sympy.logic.boolalg import Boolean

a, b, s, t, x, y, alpha, d1, d2 = sp.symbols("a b s t x y alpha d1 d2", real=True)

Quadrant = Literal["lower", "mixed", "upper"]
QUADRANTS: dict[Quadrant, list[Boolean]] = {
    "lower": [a >= 0, a <= b, b <= 1],
    "mixed": [a >= 0, a < 1, b > 1],
    "upper": [a >= 1, a <= b],
}
MIXED = QUADRANTS["mixed"]
LEVELS = [s > 0, s < 1]
BELOW_ONE = sp.Interval.Ropen(0, 1)

TAU_POLYNOMIAL = t**2 - b * (1 + a) * t + a * b
"""The definition of tau: this polynomial's larger root."""


class Strip(NamedTuple):
    """The points with left <= d1 <= right and 0 <= d2 <= top."""

    left: Expr
    right: Expr
    top: Expr


def root(expression: Expr, unknown: sp.Symbol) -> Expr:
    """The only solution of an equation that is linear once its denominator is cleared."""
    slope, intercept = sp.Poly(sp.cancel(expression).as_numer_denom()[0], unknown).all_coeffs()
    return sp.factor(-intercept / slope)


def integral(polynomial: Expr, variable: sp.Symbol, low: Expr, high: Expr) -> Expr:
    antiderivative = sp.Poly(polynomial, variable).integrate().as_expr()
    return antiderivative.subs(variable, high) - antiderivative.subs(variable, low)


def strips(quadrant: Quadrant) -> list[Strip]:
    """The part of the simplex where a d1 + b d2 <= 1. `closed_forms` proves that these strips make it up."""
    edge, line = 1 - d1, root(a * d1 + b * d2 - 1, d2)
    zero, one = sp.S.Zero, sp.S.One
    if quadrant == "lower":
        return [Strip(zero, one, edge)]
    if quadrant == "upper":
        return [Strip(zero, root(line, d1), line)]
    crossing = root(line - edge, d1)
    return [Strip(zero, crossing, line), Strip(crossing, one, edge)]


@cache
def k2(quadrant: Quadrant) -> Expr:
    """K_2(a, b): the area of the strips over that of the simplex."""
    area = sum(integral(top, d1, left, right) for left, right, top in strips(quadrant))
    return sp.factor(area / integral(1 - d1, d1, sp.S.Zero, sp.S.One))


@cache
def k1() -> Expr:
    """K_1(x): the length of the interval of those d1 in [0, 1] with x d1 <= 1."""
    return sp.Piecewise((1, x <= 1), (root(x * d1 - 1, d1), True))


def k2_on_axis(height: Expr) -> Expr:
    """K_2(0, height), for a height above 1."""
    return k2("mixed").xreplace({a: 0, b: height})


@cache
def roots() -> tuple[Expr, Expr]:
    """The smaller root of the polynomial, and tau."""
    found = sp.roots(TAU_POLYNOMIAL, t, multiple=True)
    smaller, larger = sorted(found, key=lambda value: value.xreplace({a: 0, b: sp.Integer(2)}))
    return smaller, larger


@cache
def k2_admissible(quadrant: Quadrant) -> Expr:
    """K_2^ad(a, b), which is K_2(0, tau) at a mixed point and K_2 elsewhere."""
    return k2_on_axis(roots()[1]) if quadrant == "mixed" else k2(quadrant)


@cache
def b_at_tau() -> Expr:
    """The b for which tau(a, b) = t. Substituting it removes the radical."""
    return root(TAU_POLYNOMIAL, b)


@cache
def tau_at_level() -> Expr:
    """The t > 1 at which K_2(0, t) = 1 - s^2."""
    found = sp.roots(sp.cancel(k2_on_axis(t) - (1 - s**2)).as_numer_denom()[0], t, multiple=True)
    return sp.factor(max(found, key=lambda value: value.subs(s, sp.S.Half)))


@cache
def boundary() -> Expr:
    """B_alpha(a): the b at which K_2^ad(a, b) = 1 - s^2."""
    return sp.factor(b_at_tau().subs(t, tau_at_level()))


def at(form: Expr, low: Expr, high: Expr) -> Expr:
    return form.xreplace({a: low, b: high})


def indicator(condition: Boolean) -> Expr:
    return sp.Piecewise((1, condition), (0, True))


def everywhere(mixed: Expr, u: Expr, v: Expr) -> Expr:
    """The symmetric rule that has this mixed branch and K_2's other two, at (u, v) in either order."""
    return sp.Piecewise(
        (k2("lower"), (u <= 1) & (v <= 1)),
        (at(k2("upper"), u, v), (u >= 1) & (v >= 1)),
        (at(mixed, u, v), u < 1),
        (at(mixed, v, u), True),
    )


def rejects(u: Expr, v: Expr) -> Boolean:
    """K_2^ad(u, v) <= 1 - s^2, free of radicals. `level_sets` proves the equivalence."""
    return sp.Or(
        (u >= 1) & (v >= 1) & (u * v * (1 - s**2) >= 1),
        (u < 1) & (v >= boundary().xreplace({a: u})),
        (v < 1) & (u >= boundary().xreplace({a: v})),
    )


@cache
def high_mass() -> Expr:
    """The probability of b under the law on {a, b} that has mean one."""
    return root((1 - t) * a + t * b - 1, t)
