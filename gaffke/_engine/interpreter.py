"""Running a kernel as plain Python, with the arithmetic of compiled code.

Python's floats raise an error on a division by 0 or the logarithm of 0, where the kernels count on inf and
NaN. So every float becomes a NumPy double, and `math` gives way to functions that never raise. They still
call the C library, as compiled code does: NumPy's own logarithm and exponential round differently.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from gaffke._engine.linking import link


def _total(name: str) -> Callable[..., Any]:
    usual, exceptional = getattr(math, name), getattr(np, name)

    def function(x: float, *exponent: int) -> Any:
        try:
            return np.float64(usual(x, *map(int, exponent)))
        except (ValueError, OverflowError):
            return exceptional(x, *exponent)

    return function


def _frexp(x: float) -> tuple[Any, int]:
    mantissa, exponent = math.frexp(x)
    return np.float64(mantissa), exponent


_MATH = SimpleNamespace(
    frexp=_frexp,
    **{name: _total(name) for name in ("exp", "expm1", "ldexp", "log", "log1p", "sqrt")},
    **{name: np.float64(getattr(math, name)) for name in ("inf", "nan", "pi")},
)


def _translated(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_translated, value))
    return np.float64(value) if type(value) is float else _MATH if value is math else value


def _copied(original: Any, copy: Any) -> Any:
    copy.__code__ = copy.__code__.replace(co_consts=_translated(copy.__code__.co_consts))
    copy.__globals__["float"] = np.float64
    return getattr(original, "in_numpy", copy)


def interpret(entry: Any) -> Callable[..., Any]:
    function = link(entry, _copied, _translated)

    def run(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*_translated(arguments))

    return run
