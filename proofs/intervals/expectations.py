"""Two devices that keep the sample size a symbol: sums by linearity, and exponential moments."""

from collections.abc import Mapping

import sympy as sp
from sympy import Expr, Symbol

TAIL_OF_A_WEIGHT = (
    r"A weight exceeds $d$ when its exponential exceeds $d/(1 - d)$ times the sum of the other $n$. Given "
    r"those it has an exponential tail, whose mean is the $n$-th power of one integral, $1 - d$"
)
"""The step that `weight_exceeds` takes, for a proof to show as prose."""


def summed(term: Expr, variables: tuple[Symbol, ...], totals: Mapping[Expr | int, Expr]) -> Expr:
    """The sum over i of a polynomial in the i-th `variables`, given the sum of each of its monomials."""
    known = {sp.sympify(monomial): total for monomial, total in totals.items()}
    return sum(
        coefficient * known[sp.prod(v**power for v, power in zip(variables, powers, strict=True))]
        for powers, coefficient in sp.Poly(term, *variables).terms()
    )


def laplace_transform(rate: Expr) -> Expr:
    """E exp(-rate E) for a unit exponential E, where 1 + rate has a positive real part."""
    e, decay = sp.symbols("e decay", positive=True)
    return sp.integrate(sp.exp(-decay * e), (e, 0, sp.oo)).subs(decay, 1 + rate)


def weight_exceeds(d: Expr, n: Expr) -> Expr:
    """P(D_0 > d) among n + 1 uniform Dirichlet weights, for 0 < d < 1.

    The event is E_0 > d/(1 - d) (E_1 + ... + E_n), and given the others E_0 has an exponential tail.
    """
    return sp.cancel(laplace_transform(d / (1 - d))) ** n
