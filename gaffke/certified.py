"""Results with a proved error bound: an enclosure of K_n, and Gaffke's interval rounded outward.

Every input stands for the exact value of its double. The proof is in docs/reference/certified.md.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gaffke import _interval
from gaffke._arguments import Floats, Result, number, support, tail_levels
from gaffke._ends import ConfidenceInterval
from gaffke._kernels.enclosure import SCALE, race
from gaffke._samples import Samples

__all__ = ["Enclosure", "combine_evalues", "mean_interval"]

_MAX_SIZE = 50_000
_ROUNDING_PER_STEP = 2.0**-50
_UNDERFLOW_PER_STEP = 2.0**-1073
_LARGEST_KNOT = 2.0**1021
"""Up to here, no distance between knots overflows, and no sum of two distances."""


class Enclosure(NamedTuple):
    """Two doubles with the true value between them: floats for one sample, arrays for several."""

    low: Result
    high: Result


def _check_size(name: str, size: float) -> None:
    if size > _MAX_SIZE:
        raise ValueError(
            f"certified results take quadratic time and are limited to {_MAX_SIZE:,} values; {name} has "
            f"{size:,.0f}. The functions of the same name in gaffke have no limit"
        )


def _check_arithmetic() -> None:
    """A library built with fast-math can switch a whole thread to flushing subnormal numbers to zero."""
    tiny, small = sys.float_info.min, sys.float_info.epsilon / 4
    if not (tiny / 4 * 4 == tiny and 1 + small == 1 == 1 - small):
        raise FloatingPointError(
            "certified results need rounding to nearest and gradual underflow, "
            "and something in this process has changed the processor's floating-point mode"
        )


def _down(values: Floats) -> Floats:
    return np.nextafter(values, -math.inf)


def _up(values: Floats) -> Floats:
    return np.nextafter(values, math.inf)


def _lower_tails(knots: Floats, t: float) -> tuple[Floats, Floats]:
    """Bounds on P(W <= t) for each row of knots."""
    _check_arithmetic()
    scaled, steps = np.empty(len(knots)), np.empty(len(knots))
    race(np.ascontiguousarray(knots), t, scaled, steps)
    with np.errstate(under="ignore"):
        value, rounding, underflow = scaled / SCALE, steps * _ROUNDING_PER_STEP, steps * _UNDERFLOW_PER_STEP
        low = _down(_down(_down(value) * (1 - rounding)) - underflow)
        high = _up(_up(_up(value) + underflow) * (1 + rounding))
    return np.where(steps, np.maximum(low, 0), value), np.where(steps, np.minimum(high, 1), value)


def combine_evalues(e: ArrayLike, *, axis: int | None = 0, nan_policy: str = "raise") -> Enclosure:
    """Two doubles that provably enclose Gaffke's p-value K_n. `high` is a valid p-value with no proviso.

    Parameters
    ----------
    e, axis, nan_policy
        As in `gaffke.combine_evalues`, with at most 50,000 e-values in a test.

    Returns
    -------
    Enclosure
        The named tuple (low, high). Its relative width is about 1.8e-15 n, down to p-values of 1e-307.

    Examples
    --------
    >>> from fractions import Fraction
    >>> low, high = combine_evalues([0.5, 2, 2])
    >>> low < Fraction(7, 18) < high < low + 1e-14
    True
    """
    samples = Samples("e", e, 0, math.inf, axis, nan_policy, evalues=True)

    def enclose(rows: Floats, *_: Any) -> Floats:
        ends = np.zeros((len(rows), 2))
        if len(rows):
            _check_size("e", rows.shape[1])
            finite = np.isfinite(rows).all(axis=1)
            knots = np.column_stack([rows[finite], np.zeros(finite.sum())])
            ends[finite] = np.column_stack(_lower_tails(knots, 1.0))
        return ends

    ends = samples.apply(enclose)
    return Enclosure(samples.shaped(ends[:, 0]), samples.shaped(ends[:, 1]))


def _is_below_quantile(knots: Floats, t: float, alpha: float) -> bool:
    """Whether P(W <= t) <= alpha is proved. The smaller tail has the sharper bounds."""
    if alpha <= 0.5:
        return bool(_lower_tails(knots[None], t)[1][0] <= alpha)
    return bool(_lower_tails(-knots[None], -t)[0][0] >= 1 - alpha)


def _lower_end(x: Floats, bound: float, alpha: float, estimate: float) -> float:
    """A double that is proved not to exceed the lower end. A bad `estimate` costs only time."""
    if alpha == 0:
        return bound
    knots, scale = np.append(x, bound), 1.0
    if np.abs(knots).max() > _LARGEST_KNOT:
        scale = 8.0
        with np.errstate(under="ignore"):
            shrunk = knots / scale
            knots = np.where(shrunk * scale > knots, _down(shrunk), shrunk)
    least = proved = float(knots[-1])
    unproved = float(knots.max())

    def resolution(t: float) -> float:
        # The tail's relative error grows as n, and the distance that makes up for it shrinks as 1 / sqrt(n).
        return max((t - least) * (_ROUNDING_PER_STEP * math.sqrt(len(x)) / 4), math.ulp(t))

    t = estimate / scale if least <= estimate / scale <= unproved else least
    stride = resolution(t)
    t = t - stride if t - stride > least else t + stride
    while unproved - proved > 2 * resolution(proved):
        if not proved < t < unproved:
            t = proved + (unproved - proved) / 2
        if _is_below_quantile(knots, t, alpha):
            proved, t = t, t + stride
        else:
            unproved, t = t, t - stride
        stride *= 2
    return max(proved * scale, bound)


def mean_interval(
    x: ArrayLike,
    confidence_level: float = 0.95,
    *,
    bounds: tuple[float, float] = (0, 1),
    alternative: str = "two-sided",
    tails: tuple[float, float] | None = None,
    counts: ArrayLike | None = None,
    axis: int | None = 0,
    nan_policy: str = "raise",
) -> ConfidenceInterval:
    """Gaffke's interval, provably rounded outward: it contains the interval of exact arithmetic.

    Parameters
    ----------
    x, confidence_level, bounds, alternative, tails, counts, axis, nan_policy
        As in `gaffke.mean_interval`, with at most 50,000 observations in a sample, `counts` included.

    Returns
    -------
    ConfidenceInterval
        The named tuple (low, high).

    Examples
    --------
    >>> low, high = mean_interval([1, 1, 1], tails=(0.125, 0))
    >>> 0.5 - 1e-14 < low <= 0.5, high
    (True, 1.0)
    """
    alpha_low, alpha_high = tail_levels(confidence_level, alternative, tails)
    if number("confidence_level", confidence_level) < 0.5:
        # Only then can 1 - confidence_level have been rounded.
        alpha_low, alpha_high = math.nextafter(alpha_low, 0), math.nextafter(alpha_high, 0)
    low, high = support(bounds)
    samples = Samples("x", x, low, high, axis, nan_policy, counts)

    def ends(rows: Floats, weights: Floats, _: Any) -> Floats:
        result = np.empty((len(rows), 2))
        if len(rows):
            _check_size("x", weights.sum(axis=1).max() if len(weights) else rows.shape[1])
        for i, row in enumerate(rows):
            sample = np.repeat(row, weights[i % len(weights)].astype(np.intp)) if len(weights) else row
            estimate = _interval.mean_interval(sample, bounds=(low, high), tails=(alpha_low, alpha_high))
            result[i] = low, high
            if math.isfinite(low):
                result[i, 0] = _lower_end(sample, low, alpha_low, estimate.low)
            if math.isfinite(high):
                result[i, 1] = 0.0 - _lower_end(-sample, -high, alpha_high, -estimate.high)
        return result

    table = samples.apply(ends)
    return ConfidenceInterval(samples.shaped(table[:, 0]), samples.shaped(table[:, 1]))
