"""Bounds on tails and quantiles for `gaffke.certified`. They are proved in docs/reference/certified.md."""

import math
import sys
from collections.abc import Iterator

import numpy as np

from gaffke._arguments import Floats
from gaffke._kernels.enclosure import SCALE, race

_MAX_SIZE = 50_000
_ROUNDING_PER_STEP = 2.0**-50
_UNDERFLOW_PER_STEP = 2.0**-1073
_LARGEST_KNOT = 2.0**1021
"""Up to here, no distance between knots overflows, and no sum of two distances."""


def check_size(name: str, size: float) -> None:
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


def lower_tails(knots: Floats, t: float) -> tuple[Floats, Floats]:
    """Bounds on P(W <= t) for each row of knots."""
    _check_arithmetic()
    scaled, steps = np.empty(len(knots)), np.empty(len(knots))
    race(np.ascontiguousarray(knots), t, scaled, steps)
    with np.errstate(under="ignore"):
        value, rounding, underflow = scaled / SCALE, steps * _ROUNDING_PER_STEP, steps * _UNDERFLOW_PER_STEP
        low = _down(_down(_down(value) * (1 - rounding)) - underflow)
        high = _up(_up(_up(value) + underflow) * (1 + rounding))
    return np.where(steps, np.maximum(low, 0), value), np.where(steps, np.minimum(high, 1), value)


def _eighths(values: Floats) -> Floats:
    """The values over 8, rounded down."""
    with np.errstate(under="ignore"):
        shrunk = values / 8
        return np.where(shrunk * 8 > values, _down(shrunk), shrunk)


def _one_sided(x: Floats, bound: float, t: float) -> tuple[float, float]:
    """Bounds on P(W <= t), for the observations and their lower bound as knots."""
    if not math.isfinite(bound) or t >= x.max():
        return 1.0, 1.0
    values = np.append(x, [bound, t])
    lowered = raised = values
    if np.abs(values).max() > _LARGEST_KNOT:
        lowered, raised = _eighths(values), -_eighths(-values)
    low, high = lower_tails(raised[None, :-1], lowered[-1])
    if not np.array_equal(lowered, raised):
        high = lower_tails(lowered[None, :-1], raised[-1])[1]
    return low.item(), high.item()


def pvalue(x: Floats, low: float, high: float, alternative: str, mean: float) -> tuple[float, float]:
    """Bounds on the p-value of the test. Doubling them, and taking the least of several, are exact."""
    greater = (1.0, 1.0) if alternative == "less" else _one_sided(x, low, mean)
    less = (1.0, 1.0) if alternative == "greater" else _one_sided(-x, -high, -mean)
    factor = 2 if alternative == "two-sided" else 1
    return min(factor * min(greater[0], less[0]), 1.0), min(factor * min(greater[1], less[1]), 1.0)


def written_out(rows: Floats, counts: Floats) -> Iterator[Floats]:
    """Each sample, with its values repeated as often as they were counted. A long one is refused at once."""
    if len(rows):
        check_size("x", counts.sum(axis=1).max() if len(counts) else rows.shape[1])
    if not len(counts):
        return iter(rows)
    return (np.repeat(row, counts[i % len(counts)].astype(np.intp)) for i, row in enumerate(rows))


def _is_below_quantile(knots: Floats, t: float, alpha: float) -> bool:
    """Whether P(W <= t) <= alpha is proved. The smaller tail has the sharper bounds."""
    if alpha <= 0.5:
        return bool(lower_tails(knots[None], t)[1][0] <= alpha)
    return bool(lower_tails(-knots[None], -t)[0][0] >= 1 - alpha)


def lower_end(x: Floats, bound: float, alpha: float, estimate: float) -> float:
    """A double that is proved not to exceed the lower end. A bad `estimate` costs only time."""
    if alpha == 0:
        return bound
    knots, scale = np.append(x, bound), 1.0
    if np.abs(knots).max() > _LARGEST_KNOT:
        scale = 8.0
        knots = _eighths(knots)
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
