"""Sixteen doubles as one value, and pointers to load them from.

These definitions serve interpreted kernels, and `intrinsics.py` gives the same bits in compiled ones.
Spelling the vectors out needs no fast-math: the order of every sum is the one written. Arithmetic operators
work lane by lane, and a plain number stands for itself in every lane. Lanes are never changed in place, so
`+=` on them does not compile.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from gaffke._engine import fused

WIDTH = 16

Lanes: TypeAlias = Any
Pointer: TypeAlias = Any

_LONGEST_RUN = 512 * WIDTH
_SHIFTER = 2.0**52 + 1023
"""Adding this to a whole number leaves it in the low bits of the sum, biased like an exponent."""


class _Pointer:
    """A position in a flat array. As in C, a negative index counts back from that position."""

    __slots__ = ("array", "start")

    def __init__(self, array: Any, start: int) -> None:
        self.array, self.start = array, start

    def __getitem__(self, index: int) -> Any:
        return self.array[self.start + index]

    def __setitem__(self, index: int, value: float) -> None:
        self.array[self.start + index] = value


class _Run(int):
    """An index that stands for so many `sets` of lanes in a row. They are loaded as the rows of one table."""

    sets: int


def sweep(start: int, stop: int) -> Iterator[int]:
    """range(start, stop, WIDTH), for a loop whose turns meet only in the functions that follow.

    The interpreter takes many turns at once. The last, whose lanes may not be full, comes alone.
    """
    final = range(start, stop, WIDTH)[-1]
    for first in range(start, final, _LONGEST_RUN):
        run = _Run(first)
        run.sets = min(final - first, _LONGEST_RUN) // WIDTH
        yield run
    yield final


def add_up(sums: Lanes, terms: Lanes) -> Lanes:
    # NumPy adds the rows of a table one after the other, as the turns of the loop would.
    return sums + terms if terms.ndim == 1 else np.concatenate((sums[None], terms)).sum(axis=0)


def multiply_up(products: Lanes, factors: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The new products; and for this turn, the products before and after it."""
    if factors.ndim == 1:
        return products * factors, products, products * factors
    steps = np.concatenate((products[None], factors)).cumprod(axis=0)
    return steps[-1], steps[:-1], steps[1:]


def quarters(a: Lanes, b: Lanes, c: Lanes, d: Lanes) -> Lanes:
    """Four lanes with the same total as each of the arguments, side by side.

    Eight running sums then take as many registers as two, and all of them stay in the processor.
    """
    halves = [x[..., :8] + x[..., 8:] for x in (a, b, c, d)]
    return np.concatenate([x[..., :4] + x[..., 4:] for x in halves], axis=-1)


def keep_least(least: Lanes, x: Lanes) -> Lanes:
    return smaller(least, x if x.ndim == 1 else np.fmin.reduce(x))


def keep_most(most: Lanes, x: Lanes) -> Lanes:
    return larger(most, x if x.ndim == 1 else np.fmax.reduce(x))


def address(array: Any) -> Pointer:
    """Where a contiguous array of doubles starts. The array must outlive the pointer."""
    return _Pointer(array.reshape(-1), 0)


def offset(pointer: Pointer, index: int) -> Pointer:
    return _Pointer(pointer.array, pointer.start + index)


def load(pointer: Pointer, index: int) -> Lanes:
    start = pointer.start + index
    if type(index) is _Run:
        return pointer.array[start : start + index.sets * WIDTH].reshape(-1, WIDTH)
    return pointer.array[start : start + WIDTH].copy()


def store(pointer: Pointer, index: int, lanes: Lanes) -> None:
    start = pointer.start + index
    pointer.array[start : start + WIDTH] = lanes


def spread(number: float) -> Lanes:
    lanes = np.empty(WIDTH)
    lanes.fill(number)
    return lanes


def tabulated(numbers: tuple[float, ...]) -> Lanes:
    """A tuple of sixteen numbers as lanes."""
    return np.array(numbers)


def fma(a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    """a * b + c with one rounding."""
    return fused.multiply_add(a if type(a) is np.ndarray else spread(a), b, c)


def mad(a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    """a * b + c, with one rounding if the processor has that instruction, and otherwise with two."""
    return fused.multiply_add(a, b, c) if fused.IN_HARDWARE else a * b + c


def polynomial(x: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    """A polynomial, given from the constant term up. Estrin's scheme keeps dependency chains short."""
    terms: list[Any] = list(coefficients)
    while len(terms) > 1:
        pairs = [mad(high, x, low) for low, high in zip(terms[::2], terms[1::2], strict=False)]
        terms, x = pairs + terms[2 * len(pairs) :], x * x
    return terms[0]


def magnitude(x: Lanes) -> Lanes:
    return np.abs(x)


def square_root(x: Lanes) -> Lanes:
    return np.sqrt(x)


def nearest(x: Lanes) -> Lanes:
    """The nearest whole number."""
    return np.rint(x)


def if_less(a: Lanes, b: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(a < b, then, otherwise)


def larger(a: Lanes, b: Lanes) -> Lanes:
    return np.where(a < b, b, a)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    return np.where(b < a, b, a)


def any_less(a: Lanes, b: Lanes) -> bool:
    return True in (a < b).tolist()


def all_within(low: float, x: Lanes, high: float) -> bool:
    return bool(((low <= x) & (x <= high)).all())


def total(x: Lanes) -> float:
    for half in (8, 4, 2):
        x = x[:half] + x[half:]
    return x[0] + x[1]


def largest(x: Lanes) -> float:
    for half in (8, 4, 2):
        x = larger(x[:half], x[half:])
    return max(x[0], x[1])


def last(x: Lanes) -> float:
    return x[WIDTH - 1]


def push(number: float, x: Lanes) -> Lanes:
    """Every lane moved up by one, with `number` in the first."""
    lanes = np.empty(WIDTH)
    lanes[0], lanes[1:] = number, x[:-1]
    return lanes


def deal(x: Lanes) -> tuple[Lanes, Lanes]:
    """The even lanes twice over, and the odd lanes twice over."""
    twice = np.concatenate((x, x))
    return twice[::2], twice[1::2]


def binary_exponent(x: Lanes) -> Lanes:
    """floor(log2 x) of a positive number; -1023 if it is subnormal."""
    return (x.view(np.uint64) >> 52) - 1023.0


def power_of_two(k: Lanes) -> Lanes:
    """2^k for whole k in [-1022, 1023]."""
    return ((k + _SHIFTER).view(np.uint64) << 52).view(np.float64)
