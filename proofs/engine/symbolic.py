"""Identities and signs in SymPy. A pass is exact algebra, and a refutation names a point.

Neither rests on `simplify`. Remove a radical by substitution first, or use `proofs.engine.decide`.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, Literal

import sympy as sp
from sympy import Expr, Rational, Symbol

from proofs.engine.record import submitted
from proofs.engine.spelling import spell, spell_assumptions
from proofs.evidence import Evidence, Refuted, Undecided

Domain = Mapping[Symbol, Any]
"""The range of each symbol: an open interval `(low, high)`, or a `sympy.Interval`, whose ends may be closed.

`low` is finite and below `high`. An end may mention the symbols listed before it.
"""

Sign = Literal[">", ">=", "<", "<="]

_TRIALS = 60
_ALLOWED = {">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}


def prove_equal(left: Any, right: Any, what: str = "", domain: Domain | None = None) -> Evidence:
    """Prove left = right wherever both are defined. `domain` only says where to seek a counterexample."""
    left, right = exact(left), exact(right)

    def query() -> tuple[list[str], str]:
        given = [*spell_assumptions(left.free_symbols | right.free_symbols), "both sides are defined"]
        return given, f"{spell(left)} = {spell(right)}"

    with submitted(what, "SymPy", query):
        return _equal(left, right, what, domain)


def _equal(left: Expr, right: Expr, what: str, domain: Domain | None) -> Evidence:
    if vanishes(left - right):
        return {"summary": f"{what + ': ' if what else ''}${sp.latex(right)}$, identically."}
    for point in _points(left.free_symbols | right.free_symbols, domain or {}):
        ours, theirs = left.subs(point).doit(), right.subs(point).doit()
        if _sign_of_number(ours - theirs):
            reason = f"{what + ': ' if what else ''}the two sides differ"
            raise Refuted(reason, at=_named(point), left=ours, right=theirs)
    raise Undecided(f"{what or 'an identity'}: the difference did not reduce to 0, and no point refutes it")


def prove_sign(expression: Any, sign: Sign, domain: Domain, what: str = "") -> Evidence:
    """Prove that a rational function is defined and has this sign throughout the domain.

    Each face of the domain is mapped onto a positive orthant, where every irreducible factor must have
    coefficients of one sign.
    """
    expression = exact(expression)
    if missing := expression.free_symbols - set(domain):
        raise ValueError(f"the domain gives no range for {sorted(map(str, missing))}")

    def query() -> tuple[list[str], str]:
        given = spell_assumptions(domain, real=domain)
        for symbol, interval in domain.items():
            low, high, closed = _ends(interval)
            upper = "" if high == sp.oo else f" {'<=' if high in closed else '<'} {spell(high)}"
            given.append(f"{spell(low)} {'<=' if low in closed else '<'} {symbol}{upper}")
        return given, f"{spell(expression)} {sign} 0"

    with submitted(what, "SymPy", query):
        return _sign(expression, sign, domain, what)


def _sign(expression: Expr, sign: Sign, domain: Domain, what: str) -> Evidence:
    if all(_sign_on_orthant(expression, face) in _ALLOWED[sign] for face in _faces(domain)):
        relation = {">=": r"\ge", "<=": r"\le"}.get(sign, sign)
        shown = sp.latex(sp.factor(expression))
        return {"summary": f"{what + ': ' if what else ''}${shown} {relation} 0$, factor by factor."}
    for face in _faces(domain):
        free = set().union(*(value.free_symbols for value in face.values()))
        for sample in _points(free, {}):
            point = {symbol: value.subs(sample) for symbol, value in face.items()}
            value = expression.xreplace(point)
            if not value.is_finite or _sign_of_number(value) not in {None, *_ALLOWED[sign]}:
                raise Refuted(f"{what or expression} is not {sign} 0", at=_named(point), value=value)
    raise Undecided(f"{what or expression}: a factor has no evident sign, and no point refutes the claim")


def exact(value: Any) -> Expr:
    """`value` as a SymPy expression, which may hold no float."""
    expression = sp.sympify(value, strict=True)
    if expression.has(sp.Float):
        raise TypeError(f"a proof takes exact numbers, but {expression} holds a float")
    return expression


def vanishes(expression: Expr) -> bool:
    """Whether exact rewriting turns the expression into 0. False proves nothing."""
    if expression.has(sp.nan, sp.zoo):
        return False
    if expression.has(sp.binomial, sp.factorial, sp.gamma):
        expression = sp.gammasimp(expression.rewrite(sp.gamma))
    numerator, denominator = sp.together(_name_powers(expression)).as_numer_denom()
    return bool(sp.expand(numerator) == 0 and sp.expand(denominator) != 0)


def _name_powers(expression: Expr) -> Expr:
    """Write z^(2n - k + 1) as P^2 z / Q, with symbols for z^n and z^k. That is exact wherever z is not 0."""
    names: defaultdict[tuple[Expr, Expr], Symbol] = defaultdict(sp.Dummy)

    def split(power: Expr) -> Expr:
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(power.exp)))
        return sp.Mul(*((power.base if rest == 1 else names[power.base, rest]) ** c for c, rest in terms))

    return expression.replace(lambda node: node.is_Pow and bool(node.exp.free_symbols), split)


def _ends(interval: Any) -> tuple[Expr, Expr, list[Expr]]:
    """The two ends, and those of them that belong to the interval."""
    if isinstance(interval, sp.Interval):
        ends = [(interval.start, interval.left_open), (interval.end, interval.right_open)]
        return exact(interval.start), exact(interval.end), [end for end, is_open in ends if not is_open]
    return exact(interval[0]), exact(interval[1]), []


def _inside(low: Expr, high: Expr, u: Expr) -> Expr:
    """A bijection from u > 0 onto (low, high)."""
    if low == -sp.oo:
        raise ValueError("a range needs a finite lower end: split it, or turn the variable's sign")
    return low + u if high == sp.oo else (low + high * u) / (1 + u)


def _faces(domain: Domain) -> Iterator[dict[Symbol, Expr]]:
    """The domain's interior and closed faces, each in terms of fresh positive symbols."""
    pieces = []
    for symbol, interval in domain.items():
        low, high, closed = _ends(interval)
        pieces.append([_inside(low, high, Symbol(f"_{symbol.name}", positive=True)), *closed])
    for choice in product(*pieces):
        face: dict[Symbol, Expr] = {}
        for symbol, value in zip(domain, choice, strict=True):
            face[symbol] = value.xreplace(face)
        yield face


def _sign_on_orthant(expression: Expr, face: Mapping[Symbol, Expr]) -> int | None:
    # A pole that cancels out of the factored form is still a pole of the expression as written.
    poles = [power.base for power in expression.atoms(sp.Pow) if power.exp.is_negative]
    if not all(_sign_by_factors(pole, face) for pole in poles):
        return None
    return _sign_by_factors(expression, face)


def _sign_by_factors(expression: Expr, face: Mapping[Symbol, Expr]) -> int | None:
    sign = 1
    for part in expression.xreplace(face).as_numer_denom():
        if not part.is_polynomial():
            return None
        for factor in sp.Mul.make_args(sp.factor(part)):
            base, exponent = factor.as_base_exp() if factor.free_symbols else (factor, 1)
            numbers = sp.Poly(base, *base.free_symbols).coeffs() if base.free_symbols else [base]
            signs = {_sign_of_number(number) for number in numbers}
            if len(signs) != 1 or (found := signs.pop()) is None:
                return None
            sign *= found ** int(exponent)
    return sign


def _sign_of_number(number: Expr) -> int | None:
    if number.free_symbols or not number.is_finite:
        return None
    return 1 if number.is_positive else -1 if number.is_negative else 0 if number.is_zero else None


def _points(symbols: set[Symbol], domain: Domain) -> Iterator[dict[Symbol, Expr]]:
    """A fixed sequence of rational points, simple ones first, that respect the symbols' assumptions."""
    generator = random.Random(0)
    for trial in range(_TRIALS if symbols else 1):
        point: dict[Symbol, Expr] = {}
        for symbol in [*domain, *sorted(symbols - set(domain), key=str)]:
            u = Rational(generator.randint(1, 3 + trial), generator.randint(1, 3 + trial))
            if trial > _TRIALS // 2:
                u *= Rational(10) ** generator.randint(-4, 4)
            if symbol in domain:
                low, high, _ = _ends(domain[symbol])
                u = _inside(low, high, u).xreplace(point)
            elif symbol.is_nonpositive:
                u = -u
            point[symbol] = sp.Integer(generator.randint(1, 6)) if symbol.is_integer else u
        if all(sp.check_assumptions(value, against=symbol) for symbol, value in _constrained(point)):
            yield point


def _constrained(point: Mapping[Symbol, Expr]) -> list[tuple[Symbol, Expr]]:
    return [(symbol, value) for symbol, value in point.items() if symbol.is_real]


def _named(point: Mapping[Symbol, Expr]) -> dict[str, Expr]:
    return {str(symbol): value for symbol, value in point.items()}
