"""a * b + c with one rounding, on arrays. NumPy has no such function, and compiled kernels rest on it."""

import math
from typing import Any

import numpy as np


def _by_complex_product(a: Any, b: Any, c: Any) -> Any:
    """The real part of (a + ci)(b - i). NumPy fuses that product on the processors that can."""
    shape = np.broadcast(a, b, c).shape
    # The spare row keeps the three arrays apart, lest NumPy suspect an overlap and take its plain loop.
    table = np.empty((3, shape[0] + 1, *shape[1:]), complex)
    first, second, product = table[0, 1:], table[1, 1:], table[2, 1:]
    first.real, first.imag, second.real, second.imag = a, c, b, -1.0
    return np.multiply(first, second, out=product).real.copy()


def _in_integers(a: float, b: float, c: float) -> float:
    if not (math.isfinite(a) and math.isfinite(b) and a and b):
        return a * b + c
    if not math.isfinite(c):
        return c
    (p, q), (r, s), (t, u) = a.as_integer_ratio(), b.as_integer_ratio(), c.as_integer_ratio()
    numerator = p * r * u + t * q * s
    try:
        return numerator / (q * s * u)
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def _one_by_one(a: Any, b: Any, c: Any) -> Any:
    return np.frompyfunc(_in_integers, 3, 1)(a, b, c).astype(np.float64)


def _is_fused(shape: tuple[int, ...]) -> bool:
    return bool((_by_complex_product(np.full(shape, 1 + 2.0**-30), 1 - 2.0**-30, -1.0) == -(2.0**-60)).all())


IN_HARDWARE = _is_fused((16,)) and _is_fused((3, 16))
multiply_add = _by_complex_product if IN_HARDWARE else _one_by_one
