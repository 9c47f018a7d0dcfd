"""Numbers p + q sqrt(r) with rational p, q and r, which compare and hash exactly."""

from dataclasses import dataclass
from fractions import Fraction
from math import isfinite, isqrt
from typing import Any

import mpmath

from proofs.oracle.rationals import Exact


def _sign(value: Fraction) -> int:
    return (value > 0) - (value < 0)


def _rational_root(square: Fraction) -> Fraction | None:
    root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    return root if root * root == square else None


def sqrt(square: Exact) -> "Fraction | Surd":
    """The square root: a Fraction whenever it is rational."""
    value = Fraction(square)
    if value < 0:
        raise ValueError(f"{value} has no real square root")
    root = _rational_root(value)
    return Surd(Fraction(0), value) if root is None else root


@dataclass(frozen=True)
class Surd:
    """The irrational number `rational + sign(square) sqrt(|square|)`. Make one with `sqrt`.

    That form is unique, so equal numbers have equal fields, and none equals a Fraction. Order is exact
    against any Surd, Fraction, int or float; arithmetic is exact within one quadratic field.
    """

    rational: Fraction
    square: Fraction

    def bracket(self, bits: int = 80) -> tuple[Fraction, Fraction]:
        """Rationals below and above, a relative 2^-bits apart at most."""
        if self.rational * self.square < 0:
            # The conjugate is free of cancellation.
            ends = [self._norm() / end for end in Surd(self.rational, -self.square).bracket(bits + 1)]
        else:
            top, bottom = abs(self.square.numerator), self.square.denominator
            root = isqrt(top * bottom << 2 * bits)
            ends = [self.rational + _sign(self.square) * Fraction(root + i, bottom << bits) for i in (0, 1)]
        return min(ends), max(ends)

    def __float__(self) -> float:
        return float(self.bracket()[0])

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        """Lets `mpmath.mpf(value)` work, at the working precision."""
        low = self.bracket(precision + 20)[0]
        return mpmath.mpf(low.numerator) / low.denominator

    def __str__(self) -> str:
        return f"{self.rational} {'+' if self.square > 0 else '-'} sqrt({abs(self.square)})"

    def _norm(self) -> Fraction:
        return self.rational**2 - abs(self.square)

    def _with(self, rational: Fraction, multiple: Fraction) -> Any:
        """`rational` plus a multiple of this number's irrational part."""
        return Surd(rational, self.square * multiple * abs(multiple)) if multiple else rational

    def _coordinates(self, other: "Exact | Surd") -> tuple[Fraction, Fraction]:
        """The inverse of `_with`."""
        if not isinstance(other, Surd):
            return Fraction(other), Fraction(0)
        ratio = other.square / self.square
        multiple = _rational_root(abs(ratio))
        if multiple is None:
            raise ArithmeticError(f"{self} and {other} lie in different quadratic fields: use bracket()")
        return other.rational, _sign(ratio) * multiple

    def __neg__(self) -> "Surd":
        return Surd(-self.rational, -self.square)

    def __abs__(self) -> "Surd":
        return self if self > 0 else -self

    def __add__(self, other: "Exact | Surd") -> Any:
        p, q = self._coordinates(other)
        return self._with(self.rational + p, 1 + q)

    def __mul__(self, other: "Exact | Surd") -> Any:
        p, q = self._coordinates(other)
        return self._with(self.rational * p + q * abs(self.square), p + q * self.rational)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: "Exact | Surd") -> Any:
        return self + -other

    def __rsub__(self, other: Exact) -> Any:
        return -self + other

    def __truediv__(self, other: "Exact | Surd") -> Any:
        return self * (1 / (other if isinstance(other, Surd) else Fraction(other)))

    def __rtruediv__(self, other: Exact) -> Any:
        return Surd(self.rational, -self.square) * (Fraction(other) / self._norm())

    def _excess(self, other: "Exact | Surd") -> float:
        """A number with the sign of self - other; NaN against NaN."""
        if isinstance(other, float) and not isfinite(other):
            return -other
        if not isinstance(other, Surd):
            rest = self.rational - Fraction(other)
            return _sign(rest * abs(rest) + self.square)
        # z |z| is increasing, and applying it to both sides leaves a single root.
        left = Surd(self.rational - other.rational, self.square)
        image = left * abs(left)
        return image._excess(other.square) if isinstance(image, Surd) else _sign(image - other.square)

    def __lt__(self, other: "Exact | Surd") -> bool:
        return self._excess(other) < 0

    def __le__(self, other: "Exact | Surd") -> bool:
        return self._excess(other) <= 0

    def __gt__(self, other: "Exact | Surd") -> bool:
        return self._excess(other) > 0

    def __ge__(self, other: "Exact | Surd") -> bool:
        return self._excess(other) >= 0


Quadratic = Fraction | Surd


def bracket(value: Quadratic, bits: int = 80) -> tuple[Fraction, Fraction]:
    """Rationals around the value, a relative 2^-bits apart at most; the value twice if it is rational."""
    return value.bracket(bits) if isinstance(value, Surd) else (value, value)


def to_mpf(value: Exact | Surd) -> Any:
    """The value as an mpmath number, at the working precision."""
    if isinstance(value, Surd):
        return mpmath.mpf(value)
    ratio = Fraction(value)
    return mpmath.mpf(ratio.numerator) / ratio.denominator
