"""Identities and signs in SymPy. A pass is exact algebra, and a refutation names a point.

Remove a radical by substitution first, or use `proofs.engine.decide`. See docs/reference/provers.md.
"""

from typing import Any, Literal

import sympy as sp
from sympy import Expr
from sympy.core.function import AppliedUndef

from proofs.engine.algebra import advice, vanishes
from proofs.engine.as_typed import folded_needs, needs, refuse_folded
from proofs.engine.domains import ALLOWED, Domain, Point, Region, sign_of_number
from proofs.engine.record import submitted
from proofs.engine.spelling import spell, spell_assumptions
from proofs.engine.statements import Misstated, carried_out, exact, symbols_of, term, value_at
from proofs.evidence import Evidence, Refuted, Undecided

__all__ = ["Domain", "Sign", "exact", "prove_equal", "prove_sign", "vanishes"]

Sign = Literal[">", ">=", "<", "<="]

_LATEX = {">": ">", ">=": r"\ge", "<": "<", "<=": r"\le"}


def prove_equal(left: Any, right: Any, what: str = "", domain: Domain | None = None) -> Evidence:
    """Prove left = right wherever both are defined within the domain, and that they are defined somewhere.

    A symbol without a range has every value that its assumptions allow. Powers are principal values.
    """
    typed, region = (term(left), term(right)), Region(domain or {})
    symbols = symbols_of(*typed, *region.ranges)
    left, right = map(carried_out, typed)
    prefix = f"{what}: " if what else ""

    def query() -> tuple[list[str], str]:
        defined = ["both sides are defined"] if symbols and _may_be_undefined(left, right) else []
        given = [*spell_assumptions(symbols, real=region.ranges), *region.spelt(), *defined]
        return given, " = ".join(map(spell, typed))

    def is_positive(part: Expr) -> bool:
        return bool(part.is_positive) or (bool(region.ranges) and region.has_sign(part, ">"))

    with submitted(what, "SymPy", query):
        identical, divisors = vanishes(left - right, is_positive), _divisors(left, right)
        # Exact powers with an exponent like 1234/10000 take minutes.
        exponents = sp.Tuple(*(power.exp for power in sp.Tuple(left, right).atoms(sp.Pow)))
        for point in region.points(symbols, simple=exponents.free_symbols):
            ours, theirs = value_at(left, point), value_at(right, point)
            if ours is None or theirs is None or not all(_is_nonzero(d, point) for d in divisors):
                continue
            if identical:
                return {"summary": f"{prefix}${sp.latex(right)}$, identically."}
            if _is_nonzero(ours - theirs, {}):
                reason = f"{prefix}the two sides differ{advice(left - right, is_positive)}"
                raise Refuted(reason, at=_named(point), left=ours, right=theirs)
        if identical:
            raise Misstated(
                f"{prefix}no point was found at which both sides are defined, so nothing was shown: look for "
                "a divisor that is always 0, or a range without a value that the symbol may take"
            )
        raise Undecided(
            f"{what or 'an identity'}: the difference did not reduce to 0, and no point refutes it"
            + advice(left - right, is_positive)
        )


def prove_sign(expression: Any, sign: Sign, domain: Domain, what: str = "") -> Evidence:
    """Prove that a rational function is defined and has this sign throughout the domain, which is not empty.

    Each face of the domain is mapped onto a positive orthant, where every irreducible factor must have
    coefficients of one sign.
    """
    if sign not in _LATEX:
        raise Misstated(f"the sign is {sign!r}: write one of {', '.join(map(repr, _LATEX))}")
    typed, region = term(expression), Region(domain)
    symbols = symbols_of(typed, *domain)
    if missing := [str(symbol) for symbol in symbols if symbol not in domain]:
        raise Misstated(f"the domain gives no range for {missing}: add one for each")
    if domain and not typed.free_symbols:
        raise Misstated(
            f"the expression arrived as the constant {typed}, so SymPy may have cancelled a division or a "
            "root: keep it with evaluate=False, or give a true constant the empty domain {}"
        )
    _require_algebraic(typed)
    expression = carried_out(typed)
    for need in [*folded_needs("expression"), *sorted(needs(typed) - needs(expression), key=str)]:
        if not region.has_sign(*need):
            raise refuse_folded(need)

    def query() -> tuple[list[str], str]:
        return [*spell_assumptions(symbols, real=symbols), *region.spelt()], f"{spell(typed)} {sign} 0"

    with submitted(what, "SymPy", query):
        name, evident = what or spell(typed), region.has_sign(expression, sign)
        for point in region.points(symbols):
            value = value_at(expression, point)
            real = all(
                sign_of_number(value_at(base, point)) != -1 for base, s in needs(expression) if s == ">="
            )
            if value is None or not real or sign_of_number(value) not in {None, *ALLOWED[sign]}:
                found = "undefined" if value is None or not real else value
                raise Refuted(f"{name} is not {sign} 0", at=_named(point), value=found)
            if evident:
                shown = f"{sp.latex(sp.factor(expression))} {_LATEX[sign]} 0"
                return {"summary": f"{what + ': ' if what else ''}${shown}$, factor by factor."}
        if evident:
            raise Misstated(f"{name}: no point of the domain fits the symbols' assumptions: widen the ranges")
        raise Undecided(f"{name}: a factor has no evident sign, and no point refutes the claim")


def _require_algebraic(expression: Expr) -> None:
    if expression.is_Symbol or (expression.is_number and expression.is_real):
        return
    if isinstance(expression, sp.Derivative):
        _require_algebraic(expression.expr)
        return
    is_power = expression.is_Pow and expression.exp.is_Rational
    if not (is_power or isinstance(expression, sp.Add | sp.Mul | sp.Abs | sp.Min | sp.Max)):
        raise Misstated(
            f"{expression} is not a real rational function: put a symbol with a range in its place"
        )
    for part in expression.args:
        _require_algebraic(part)


def _may_be_undefined(*sides: Expr) -> bool:
    return not all(side.is_polynomial(*side.free_symbols) for side in sides)


def _divisors(*sides: Expr) -> list[Expr]:
    """Those that could be 0 in disguise. One inside a case or a sum need not be defined at every point."""
    plain = [side for side in sides if not side.has(sp.Piecewise, sp.Sum, sp.Product, sp.Integral)]
    powers = sp.Tuple(*plain).atoms(sp.Pow)
    return [power.base for power in powers if power.exp.is_negative and not power.base.atoms(AppliedUndef)]


def _is_nonzero(expression: Expr, point: Point) -> bool:
    number = value_at(expression, point)
    if number is None or number.is_Rational:
        return bool(number)
    # SymPy can take minutes over a 0 in disguise, which shows as digits that change with the precision.
    rough, fine = (abs(number.evalf(digits, maxn=80)) for digits in (15, 30))
    if not (rough.is_Float and fine.is_Float and abs(rough - fine) < fine / 1000):
        return False
    return any(map(sign_of_number, [number] if number.is_real else number.as_real_imag()))


def _named(point: Point) -> dict[str, Expr]:
    return {str(symbol): value for symbol, value in point.items()}
