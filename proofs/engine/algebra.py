"""Exact rewriting that shows a term to be 0 wherever it is defined. Nothing here rests on `simplify`.

Powers with symbolic exponents and values of the gamma function get names, after which the term must vanish
as a rational function. The rules used hold off the zeros of the bases and the poles of the gamma functions.
Those points are limits of the others, so the identity extends to each at which the term is defined.
"""

from collections import defaultdict
from collections.abc import Callable
from math import lcm

import sympy as sp
from sympy import Expr, Symbol

_GAMMA = (sp.gamma, sp.factorial, sp.binomial)

IsPositive = Callable[[Expr], bool]


def vanishes(expression: Expr, is_positive: IsPositive = lambda term: bool(term.is_positive)) -> bool:
    """Whether exact rewriting turns the expression into 0. False proves nothing."""
    if _is_zero(_Names(expression, is_positive).rewrite(expression)):
        return True
    # The duplication and reflection formulas are SymPy's to apply, and only well away from the poles.
    if not expression.has(*_GAMMA) or expression.has(sp.Sum, sp.Product, sp.Integral, sp.Piecewise):
        return False
    arguments = [argument for node in expression.atoms(*_GAMMA) for argument in _gamma_arguments(node)]
    if not all(map(is_positive, arguments)):
        return False
    simpler = sp.gammasimp(expression.replace(lambda node: isinstance(node, _GAMMA), _in_gamma))
    return _is_zero(_Names(simpler, is_positive).rewrite(simpler))


def advice(expression: Expr, is_positive: IsPositive) -> str:
    """How to write the parts that the rewriting had to leave alone, if there are any."""
    for power in sorted(expression.atoms(sp.Pow), key=sp.default_sort_key):
        if not power.exp.is_integer and not is_positive(power.base):
            return (
                f"; the laws of exponents need a positive base in {power}: if it has one, say so in the "
                "symbols' assumptions or in the domain"
            )
    for node in sorted(expression.atoms(sp.binomial), key=sp.default_sort_key):
        if not is_positive(node.args[0] + 1):
            return (
                f"; {node} is a ratio of gamma functions only if {node.args[0]} > -1: if that holds, say so "
                "in the symbols' assumptions or in the domain"
            )
    return ""


def _is_zero(expression: Expr) -> bool:
    if expression.has(sp.nan, sp.zoo):
        return False
    numerator, denominator = sp.together(expression).as_numer_denom()
    return bool(sp.expand(numerator) == 0 and sp.expand(denominator) != 0)


def _gamma_arguments(node: Expr) -> list[Expr]:
    """The node is gamma of the first over gamma of each of the others."""
    if isinstance(node, sp.binomial):
        top, bottom = node.args
        return [top + 1, bottom + 1, top - bottom + 1]
    return [node.args[0] + (1 if isinstance(node, sp.factorial) else 0)]


def _in_gamma(node: Expr, gamma: Callable[[Expr], Expr] = sp.gamma) -> Expr:
    first, *others = map(gamma, _gamma_arguments(node))
    return first / sp.Mul(*others)


def _is_rational(term: Expr) -> bool:
    return bool(term.is_rational_function(*term.free_symbols))


def _exponents(power: Expr) -> list[tuple[Expr, Expr]]:
    return [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(sp.expand(power.exp))]


class _Names:
    """Writes z^(2n - k + 1) as P^2 z / Q and gamma(x + 2) as x (x + 1) G, with fresh symbols."""

    def __init__(self, expression: Expr, is_positive: IsPositive) -> None:
        self._is_positive = is_positive
        self._names: defaultdict[object, Symbol] = defaultdict(sp.Dummy)
        # P stands for z^(n/q) with one q throughout, as only whole powers of a power multiply its exponent.
        self._q = lcm(*(c.q for power in expression.atoms(sp.Pow) for c, _ in _exponents(power)))

    def rewrite(self, node: Expr) -> Expr:
        if node.is_Atom or node.is_number:
            return node
        if node.is_Add or node.is_Mul:
            return node.func(*map(self.rewrite, node.args))
        if node.is_Pow:
            return self._power(node)
        # With a pole on top, as in binomial(-1, k), the limit of a ratio of gammas depends on the direction.
        is_ratio = isinstance(node, _GAMMA) and all(map(_is_rational, node.args))
        if is_ratio and (not isinstance(node, sp.binomial) or self._is_positive(node.args[0] + 1)):
            return _in_gamma(node, self._gamma)
        if isinstance(node, sp.Function) and not isinstance(node, sp.Piecewise):
            node = node.func(*map(sp.expand, node.args))
            return node if isinstance(node, sp.exp | sp.log | sp.Abs) or node.is_number else self._names[node]
        return self._names[node]

    def _gamma(self, argument: Expr) -> Expr:
        constant, rest = sp.expand(argument).as_coeff_Add(rational=True)
        if sp.cancel(rest).is_number:
            return sp.gamma(sp.cancel(argument))
        shift = sp.floor(constant)
        start = rest + constant - shift
        steps = sp.Mul(*(start + i for i in range(min(shift, 0), max(shift, 0))))
        return self._names[sp.gamma, start] * steps ** sp.sign(shift)

    def _power(self, power: Expr) -> Expr:
        base, exponent = power.args
        if exponent.is_Integer:
            return self.rewrite(base) ** exponent
        if base.is_Pow and base.exp.is_real and self._is_positive(base.base):
            return self._power(sp.Pow(base.base, base.exp * exponent, evaluate=False))
        if exponent.is_Rational:
            return self.rewrite(base) ** exponent
        if not self._is_positive(base) and not (_is_rational(base) and not _is_zero(base)):
            return self._names[base, sp.expand(exponent), None]
        key = sp.cancel(base) if _is_rational(base) else base
        parts = []
        for c, rest in _exponents(power):
            if rest == 1:
                parts.append(self.rewrite(base) ** c)
            elif (c * self._q).is_Integer:
                parts.append(self._names[key, rest] ** (c * self._q))
            else:
                parts.append(self._names[key, c * rest, None])
        return sp.Mul(*parts)
