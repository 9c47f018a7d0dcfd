"""How far a double from the library may lie from the exact value."""

import sys
from fractions import Fraction
from math import log
from typing import Any

from proofs.evidence import require

RTOL = 1e-12
"""A thousandth of the relative fault, 1e-9, that every comparison must notice."""


def log_allowance(log_p: float) -> float:
    """RTOL in the p-value, and a few roundings of the logarithm itself."""
    return RTOL + 8 * sys.float_info.epsilon * abs(log_p)


def exact_log(value: Any) -> float:
    """The logarithm of an exact positive number, which if rational may lie far outside the doubles."""
    if not isinstance(value, Fraction):
        return log(float(value))
    shift = value.numerator.bit_length() - value.denominator.bit_length()
    return log(value / Fraction(2) ** shift) + shift * log(2)


def require_close(computed: float, exact: Any, **where: Any) -> float:
    """Refute unless `computed` is `exact` up to rounding and underflow; return the relative error."""
    reference = float(exact)
    error = abs(float(computed) - reference) / max(reference, sys.float_info.min)
    require(
        error <= RTOL,
        "the library's value differs from the exact one",
        **where,
        computed=float(computed),
        exact=reference,
    )
    return error
