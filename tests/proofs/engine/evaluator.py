"""Exact evaluation of a statement's text, with no SymPy, no Z3 and nothing of the engine.

The text is run as Python over Gaussian rationals. None is "undefined", in terms and in statements alike.
"""

import operator
from fractions import Fraction
from math import factorial, isqrt, prod


class Inexact(Exception):
    """The value is irrational or huge, so this point says nothing."""


class Number:
    """`re` is None where the term is undefined. If `real`, the root of a negative number is undefined."""

    def __init__(self, re, im=0, *, real):
        self.re, self.im, self.real = None if re is None else Fraction(re), Fraction(im), real

    def new(self, re, im=0):
        return Number(re, im, real=self.real)

    def __add__(self, other):
        return self.new(None) if undefined(self, other) else self.new(self.re + other.re, self.im + other.im)

    def __sub__(self, other):
        return self + other * self.new(-1)

    def __mul__(self, other):
        if undefined(self, other):
            return self.new(None)
        return self.new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other):
        if undefined(other) or not (norm := other.re**2 + other.im**2):
            return self.new(None)
        return self * self.new(other.re / norm, -other.im / norm)

    def __pow__(self, exponent):
        if undefined(self, exponent):
            return self.new(None)
        if exponent.im or exponent.re.denominator > 2 or abs(exponent.re) > 40:
            raise Inexact
        base = self.sqrt() if exponent.re.denominator == 2 else self
        power = prod([base] * abs(exponent.re.numerator), start=self.new(1))
        return power if exponent.re >= 0 else self.new(1) / power

    def sqrt(self):
        if undefined(self) or (self.real and self.re < 0):
            return self.new(None)
        root = Fraction(isqrt(abs(self.re.numerator)), isqrt(self.re.denominator))
        if self.im or root**2 != abs(self.re):
            raise Inexact
        return self.new(root) if self.re >= 0 else self.new(0, root)


def undefined(*numbers):
    return any(number.re is None for number in numbers)


def _of_reals(function):
    def apply(*numbers):
        if undefined(*numbers):
            return numbers[0].new(None)
        if any(number.im for number in numbers):
            raise Inexact
        return numbers[0].new(function(*(number.re for number in numbers)))

    return apply


def _gamma(x):
    if x.denominator != 1 or x > 60:
        raise Inexact
    return factorial(int(x) - 1) if x > 0 else None


def _binomial(top, bottom):
    if bottom.denominator != 1 or bottom > 60:
        raise Inexact
    return Fraction(prod(top - i for i in range(int(bottom))), factorial(int(bottom))) if bottom >= 0 else 0


def _relation(compare):
    return lambda left, right: None if undefined(left, right) else compare(left.re, right.re)


def _not(a):
    return None if a is None else not a


def _and(a, b):
    return False if a is False or b is False else a and b


def _or(a, b):
    return _not(_and(_not(a), _not(b)))


def _piecewise(first, second):
    (value, condition), (otherwise, _) = first, second
    return value.new(None) if condition is None else value if condition else otherwise


VOCABULARY = {
    "sqrt": Number.sqrt,
    "Abs": _of_reals(abs),
    "Min": _of_reals(min),
    "Max": _of_reals(max),
    "gamma": _of_reals(_gamma),
    "binomial": _of_reals(_binomial),
    "Piecewise": _piecewise,
    "Not": _not,
    "And": _and,
    "Or": _or,
    "Implies": lambda a, b: _or(_not(a), b),
    "Equivalent": lambda a, b: None if None in (a, b) else a == b,
    **{name: _relation(getattr(operator, name.lower())) for name in ("Eq", "Ne", "Lt", "Le", "Gt", "Ge")},
}


def evaluate(text, point, *, real=True):
    names = {name: Number(value, real=real) for name, value in point.items()}
    return eval(text, {**VOCABULARY, **names, "S": lambda whole: Number(whole, real=real)})
