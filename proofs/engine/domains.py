"""Ranges of symbols, mapped face by face onto positive orthants, where a sign can be read off."""

import random
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy import Expr, Rational, Symbol

from proofs.engine.as_typed import Need, needs
from proofs.engine.spelling import SIGNS, spell
from proofs.engine.statements import Misstated, admits, exact, require_real, symbols_of, term, value_at

Domain = Mapping[Symbol, Any]
"""The range of each symbol: an open interval `(low, high)`, or a `sympy.Interval`, whose ends may be closed.

`low` is finite and below `high`. An end may mention the symbols listed before it.
"""

Point = dict[Symbol, Expr]

ALLOWED = {">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}, "!=": {-1, 1}}
_TRIALS = 60


class _Range(NamedTuple):
    low: Expr
    high: Expr
    has_low: bool
    has_high: bool


class Region:
    """A domain that has been checked. Each face gives the symbols in terms of fresh positive ones."""

    def __init__(self, domain: Domain) -> None:
        if not isinstance(domain, Mapping) or not all(isinstance(key, Symbol) for key in domain):
            raise Misstated("a domain maps each symbol to its range: write {x: (0, 1)}")
        self.ranges = {symbol: _range(symbol, interval) for symbol, interval in domain.items()}
        require_real(symbols_of(*domain))
        self.faces: list[Point] = [{}]
        for symbol, span in self.ranges.items():
            if later := symbols_of(*(sp.Tuple(span.low, span.high).free_symbols - set(self.faces[0]))):
                raise Misstated(
                    f"the range of {symbol} mentions {later[0]}: give that a range earlier in the domain"
                )
            self.faces = [
                {**face, symbol: piece} for face in self.faces for piece in _pieces(symbol, span, face)
            ]
            if not self.faces:
                raise Misstated(f"the range of {symbol} is empty: write (low, high) with low below high")
            for assumption, sign in SIGNS.items():
                if getattr(symbol, f"is_{assumption}") and not self.has_sign(symbol, sign):
                    raise Misstated(
                        f"{symbol} is declared {assumption}, and SymPy has relied on that, but its "
                        "range reaches further: narrow the range, or declare the symbol only real"
                    )

    def has_sign(self, expression: Expr, sign: str) -> bool:
        """Whether the expression is evidently real and of this sign on every face."""
        return all(_sign_on(expression, face) in ALLOWED[sign] for face in self.faces)

    def spelt(self) -> list[str]:
        return [
            f"{spell(low)} {'<=' if has_low else '<'} {symbol}"
            + ("" if high == sp.oo else f" {'<=' if has_high else '<'} {spell(high)}")
            for symbol, (low, high, has_low, has_high) in self.ranges.items()
        ]

    def points(self, symbols: Sequence[Symbol], simple: Container[Symbol] = ()) -> Iterator[Point]:
        """A fixed sequence of points, simple ones first, that fit the domain and the assumptions.

        The symbols in `simple` keep to small fractions throughout.
        """
        generator = random.Random(0)
        others = [symbol for symbol in symbols if symbol not in self.ranges]
        for trial in range(_TRIALS if self.ranges or others else 1):
            for face in self.faces:
                point: Point = {}
                for symbol in (*self.ranges, *others):
                    size = _positive(generator, min(trial, 1) if symbol in simple else trial)
                    if symbol in self.ranges:
                        point[symbol] = _in_range(symbol, self.ranges[symbol], face[symbol], point, size)
                    else:
                        point[symbol] = _anywhere(symbol, generator, trial, size)
                if all(admits(symbol, value) for symbol, value in point.items()) and self._contains(point):
                    yield point

    def _contains(self, point: Point) -> bool:
        for symbol, (low, high, has_low, has_high) in self.ranges.items():
            for gap, closed in ((symbol - low, has_low), (high - symbol, has_high)):
                if (
                    not gap.has(sp.oo)
                    and sign_of_number(value_at(gap, point)) not in ALLOWED[">=" if closed else ">"]
                ):
                    return False
        return True


def _range(symbol: Symbol, interval: Any) -> _Range:
    if isinstance(interval, sp.Interval):
        ends, closed = (interval.start, interval.end), (not interval.left_open, not interval.right_open)
    elif isinstance(interval, tuple | list | sp.Tuple) and len(interval) == 2:
        ends, closed = (interval[0], interval[1]), (False, False)
    else:
        raise Misstated(
            f"the range of {symbol} is {interval}: write (low, high) or Interval(low, high) with low below "
            "high"
        )
    low, high = map(exact, ends)
    if low.is_infinite:
        raise Misstated("a range needs a finite lower end: split it, or turn the variable's sign")
    return _Range(term(low), high if high == sp.oo else term(high), *closed)


def _inside(low: Expr, high: Expr, u: Expr) -> Expr:
    """A bijection from u > 0 onto (low, high)."""
    return low + u if high == sp.oo else (low + high * u) / (1 + u)


def _pieces(symbol: Symbol, span: _Range, face: Point) -> list[Expr]:
    """The range's inside and its closed ends, over one face of the earlier symbols."""
    ends = [span.low] if span.high == sp.oo else [span.low, span.high]
    real = all(_holds(need, face) for need in needs(ends)) and all(end.xreplace(face).is_real for end in ends)
    length = None if not real else 1 if span.high == sp.oo else _sign_on(span.high - span.low, face)
    if length not in (0, 1):
        raise Misstated(
            f"the range of {symbol} is not evidently an interval throughout the domain: write (low, high) "
            "with real ends and low below high, and split the domain where they cross"
        )
    low, high = span.low.xreplace(face), span.high.xreplace(face)
    if length == 0:
        return [low] if span.has_low and span.has_high else []
    return [_inside(low, high, sp.Dummy(positive=True)), *[low] * span.has_low, *[high] * span.has_high]


def _holds(need: Need, face: Point) -> bool:
    return _sign_by_factors(need[0], face) in ALLOWED[need[1]]


def _sign_on(expression: Expr, face: Point) -> int | None:
    # A pole that cancels out of the factored form is still a pole of the expression as written.
    return (
        _sign_by_factors(expression, face) if all(_holds(need, face) for need in needs(expression)) else None
    )


def _sign_by_factors(expression: Expr, face: Point) -> int | None:
    sign = 1
    if (value := value_at(expression, face)) is None:
        return None
    for part in value.as_numer_denom():
        if not part.is_polynomial() or not all(symbol.is_positive for symbol in part.free_symbols):
            return None
        for factor in sp.Mul.make_args(part):
            if (found := _sign_of_polynomial(factor)) is None:
                return None
            sign *= found
    return sign


def _sign_of_polynomial(expression: Expr) -> int | None:
    if not expression.free_symbols:
        return sign_of_number(expression)
    polynomial = sp.poly(expression, *sorted(expression.free_symbols, key=sp.default_sort_key))
    if (sign := _sign_of_coefficients(polynomial)) is not None:
        return sign
    constant, factors = polynomial.factor_list()
    sign = sign_of_number(constant)
    for factor, exponent in factors:
        found = _sign_of_coefficients(factor)
        sign = None if sign is None or found is None else sign * found**exponent
    return sign


def _sign_of_coefficients(polynomial: sp.Poly) -> int | None:
    signs = set(map(sign_of_number, polynomial.coeffs()))
    return signs.pop() if len(signs) == 1 else None


def sign_of_number(number: Expr | None) -> int | None:
    if number is None or number.free_symbols or not number.is_finite:
        return None
    return 1 if number.is_positive else -1 if number.is_negative else 0 if number.is_zero else None


def _positive(generator: random.Random, trial: int) -> Expr:
    u = Rational(generator.randint(1, 3 + trial), generator.randint(1, 3 + trial))
    return u * Rational(10) ** generator.randint(-4, 4) if trial > _TRIALS // 2 else u


def _in_range(symbol: Symbol, span: _Range, piece: Expr, point: Point, u: Expr) -> Expr:
    """A value on the piece of the range that a face has, or for an integer the next one up."""
    low, high = span.low.xreplace(point), span.high.xreplace(point)
    value = sp.S(piece if not piece.free_symbols else _inside(low, high, u))
    return sp.ceiling(value) if symbol.is_integer else value


def _anywhere(symbol: Symbol, generator: random.Random, trial: int, u: Expr) -> Expr:
    """Positive at first, and then negative and zero too."""
    size = sp.Integer(generator.randint(1, 6)) if symbol.is_integer else u
    candidates = [size, -size, sp.S.Zero, size + 1, -size - 1, size * sp.sqrt(2), size * sp.I]
    if trial > 3:
        candidates.insert(0, generator.choice([size, size, -size, -size, sp.S.Zero]))
    return next((value for value in candidates if admits(symbol, value)), size)
