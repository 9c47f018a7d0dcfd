"""The paper's rules whose values at rational points are rational."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb, prod

from flint import fmpq_poly

from proofs.oracle.dirichlet import cdf
from proofs.oracle.rationals import Exact, to_fmpq, to_fraction


def gaffke_k(x: Sequence[Exact]) -> Fraction:
    """K_n(x)."""
    return cdf([0, *x], 1)


def elementary_symmetric(x: Sequence[Exact]) -> list[Fraction]:
    """e_0 .. e_n, read off as the coefficients of prod (1 + x_i z)."""
    generating = prod((fmpq_poly([1, to_fmpq(value)]) for value in x), start=fmpq_poly([1]))
    return [to_fraction(generating[k]) for k in range(len(x) + 1)]


def symmetric_means(x: Sequence[Exact]) -> list[Fraction]:
    """A_0 .. A_n."""
    return [e / comb(len(x), k) for k, e in enumerate(elementary_symmetric(x))]


def sympol(x: Sequence[Exact]) -> Fraction:
    """The SymPol p-value."""
    return 1 / max(symmetric_means(x))


def product_rule(x: Sequence[Exact]) -> Fraction:
    """Markov's p-value of the product."""
    return 1 / max(Fraction(1), prod((Fraction(value) for value in x), start=Fraction(1)))
