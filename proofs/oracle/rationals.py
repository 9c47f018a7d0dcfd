"""Exact conversions. A double stands for its exact binary value, never for the decimal that it prints as."""

from fractions import Fraction

from flint import fmpq

Exact = Fraction | int | float


def to_fmpq(value: Exact) -> fmpq:
    ratio = Fraction(value)
    return fmpq(int(ratio.numerator), int(ratio.denominator))


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))
