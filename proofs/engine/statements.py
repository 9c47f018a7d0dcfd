"""What every prover demands of its input, so that the statement decided is the one that was meant."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import Application
from sympy.logic.boolalg import Boolean, BooleanAtom

from proofs.engine.spelling import spell
from proofs.evidence import Undecided

CONNECTIVES = (sp.And, sp.Or, sp.Not, sp.Implies, sp.Equivalent, sp.ITE)
CASES = (sp.Piecewise, sp.Min, sp.Max, sp.Abs)
_NOT_FINITE = (sp.oo, -sp.oo, sp.zoo, sp.nan)

USE_EQ = "write Eq(a, b) and Ne(a, b), since Python's == and != only compare how two terms are spelt"
KEEP_UNEVALUATED = (
    "use symbols without assumptions and put their signs among the hypotheses, or pass evaluate=False, as in "
    "Eq(a, b, evaluate=False) and Pow(sqrt(z), 2, evaluate=False)"
)


class Misstated(Undecided, TypeError, ValueError):
    """A prover refuses the statement as written, and says how to write it. Nothing was decided."""


def exact(value: Any) -> Expr:
    """`value` as a SymPy expression, which may hold no float."""
    if isinstance(value, bool):
        raise Misstated(f"Python made this {value} before the prover saw it: {USE_EQ}")
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Basic):
        raise Misstated(f"{value!r} is no formula: build one from SymPy's symbols, integers and fractions")
    if expression.has(sp.Float):
        raise Misstated(f"a proof takes exact numbers, but {expression} holds a float: write Rational(p, q)")
    return expression


def term(value: Any) -> Expr:
    """A finite scalar term, not yet `carried_out`."""
    expression = exact(value)
    if not isinstance(expression, Expr) or expression.is_Matrix or expression.has(sp.MatrixExpr):
        raise Misstated(f"{expression} is not a term: give a number-valued expression, or use prove")
    _require_finite(expression)
    return expression


def statement(value: Any, role: str) -> Boolean:
    """A statement that nobody has decided yet."""
    formula = exact(value)
    if isinstance(formula, BooleanAtom):
        raise Misstated(f"SymPy folded {role} to {formula} before the prover saw it: {KEEP_UNEVALUATED}")
    if not isinstance(formula, (sp.Rel, *CONNECTIVES)):
        raise Misstated(f"{formula} is not a statement about real numbers: write a relation, such as x > 0")
    _require_finite(formula)
    return formula


def _require_finite(formula: sp.Basic) -> None:
    if isinstance(formula, sp.Sum | sp.Product | sp.Integral | sp.Limit):
        return  # Their limits may be infinite, and no prover looks inside them.
    if formula in _NOT_FINITE or isinstance(formula, sp.AccumBounds):
        raise Misstated(
            f"the statement holds {formula}, perhaps from a division by 0: write finite terms, and for a "
            "limit at infinity put 1/u for the variable"
        )
    for part in formula.args:
        _require_finite(part)


def symbols_of(*formulas: sp.Basic) -> list[Symbol]:
    """The free symbols by name. Each must stand for a number, and be told from the others by its name."""
    symbols = sorted(set().union(*(formula.free_symbols for formula in formulas)), key=str)
    for name, count in sorted(Counter(map(str, sp.Tuple(*formulas).atoms(Symbol))).items()):
        if count > 1:
            raise Misstated(
                f"{count} different symbols are named {name}, and SymPy keeps them apart: create the symbol "
                "once, or give each a name of its own"
            )
    for symbol in symbols:
        extended = symbol.is_infinite or (symbol.is_extended_real and not symbol.is_finite)
        if not isinstance(symbol, Symbol) or not symbol.is_commutative or extended:
            raise Misstated(f"{symbol} need not be a finite number: declare it as Symbol(name, real=True)")
    return symbols


def require_real(symbols: list[Symbol]) -> None:
    """A symbol with no assumptions is taken as real, but not one that was declared to be something else."""
    for symbol in symbols:
        if not symbol.is_real and (symbol.is_complex or symbol.is_real is False):
            raise Misstated(
                f"{symbol} is declared complex, and only real numbers are ordered: declare it real, or write "
                "its real and imaginary parts as two symbols"
            )


def admits(symbol: Symbol, value: Expr) -> bool:
    """Whether the number evidently has all that was declared of the symbol."""
    return all(getattr(value, f"is_{name}") is holds for name, holds in symbol.assumptions0.items())


def value_at(expression: Expr, point: Mapping[Symbol, Expr]) -> Expr | None:
    """None where any part is undefined. Substitution alone would make 0 of 1/(1 + 1/x) at x = 0."""
    if not expression.args:
        return point.get(expression, expression)
    if isinstance(expression, sp.Piecewise):
        for value, condition in expression.args:
            sides = [side for relation in condition.atoms(sp.Rel) for side in relation.args]
            if any((found := value_at(side, point)) is None or not found.is_real for side in sides):
                return None
            if (holds := condition.xreplace(point)) is not sp.false:
                return value_at(value, point) if holds is sp.true else None
        return None
    try:
        if expression.is_Add or expression.is_Mul or expression.is_Pow or isinstance(expression, Application):
            parts = [value_at(part, point) for part in expression.args]
            result = None if any(part is None for part in parts) else expression.func(*parts)
        else:
            result = expression.subs(point, simultaneous=True).doit()
    except (TypeError, ValueError):  # As from Max of numbers that are not real.
        return None
    return None if result is None or result.has(*_NOT_FINITE) else result


def carried_out(expression: Expr) -> Expr:
    """The term with each `Derivative`, `Subs` and `Integral` of a polynomial done."""

    def carry_out(node: Expr) -> Expr:
        if isinstance(node, sp.Derivative):
            smooth = not node.expr.has(*CASES, sp.sign, sp.Heaviside, sp.floor, sp.ceiling)
            if not smooth or any(variable.is_integer for variable in node.variables):
                raise Misstated(
                    f"{spell(node)} may not exist: take it in a real symbol, one smooth case at a time"
                )
            return sp.diff(node.expr, *node.variable_count)
        if isinstance(node, sp.Integral):
            (variable, *ends), *others = node.limits
            finite = len(ends) == 2 and not node.has(*_NOT_FINITE)
            return node.doit() if finite and not others and node.function.is_polynomial(variable) else node
        place = dict(zip(node.variables, node.point, strict=True))
        for symbol, value in place.items():
            if any(
                getattr(value, f"is_{name}") is (not holds) for name, holds in symbol.assumptions0.items()
            ):
                raise Misstated(f"{symbol} was declared so that it cannot be {value}: declare it only real")
        inner = node.expr
        result = inner.subs(place, simultaneous=True) if inner.has(sp.Piecewise) else value_at(inner, place)
        if result is None or result.has(*_NOT_FINITE):
            raise Misstated(f"{spell(node)} is undefined: cancel the pole first, if the limit is meant")
        return result

    pending = (sp.Derivative, sp.Subs, sp.Integral)
    if not expression.has(*pending):
        return expression
    return expression.replace(lambda node: isinstance(node, pending), carry_out)
