"""Confidence intervals for a bounded mean."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gaffke import _betting, _law, _symmetric
from gaffke._arguments import (
    NAN_POLICIES,
    UNIT_BOUNDS,
    Axis,
    Floats,
    choice,
    generator,
    real_array,
    support,
    tail_levels,
)
from gaffke._ends import ConfidenceInterval
from gaffke._samples import Samples, plain_counts


def _admissible_bound(rows: Floats, counts: Floats, bound: float, alpha: float) -> Floats:
    """The mean at which K_2^ad of the rescaled pair equals alpha."""
    sizes = counts.sum(axis=1) if len(counts) else np.array([rows.shape[1]])
    if (sizes != 2).any():
        size = sizes[sizes != 2][0]
        raise ValueError(f"method 'admissible' needs exactly 2 observations; x has {size:.0f}")
    pairs = _symmetric.expand(rows, counts) - bound
    a, b = pairs.min(axis=1), pairs.max(axis=1)
    ratio = np.divide(a, b, out=np.zeros_like(a), where=b > 0)
    s = math.sqrt(1 - alpha)
    c = alpha / (1 + s)
    mixed = (c + math.sqrt(c) * np.sqrt(c + 4 * s * ratio)) / 2
    return bound + b * np.where(ratio >= alpha, math.sqrt(alpha) * np.sqrt(ratio), mixed)


_LOWER_BOUNDS: dict[str, Callable[[Floats, Floats, float, float], Floats]] = {
    "admissible": _admissible_bound,
    "sympol": _symmetric.sympol_bound,
    "kl-inf": _betting.klinf_bound,
}
_COMPARATORS = ("hedged", "star", "berry-esseen")
_METHODS = ("gaffke", *_LOWER_BOUNDS, *_COMPARATORS)


def _by_reflection(samples: Samples, method: str, levels: tuple[float, float]) -> Floats:
    """An upper bound is the lower bound of the negated sample, and negation is exact."""

    def ends(rows: Floats, counts: Floats, _: Any) -> Floats:
        result = np.empty((len(rows), 2))
        for side, (sign, bound) in enumerate([(1, samples.low), (-1, samples.high)]):
            result[:, side] = bound
            if len(rows) and levels[side] > 0 and math.isfinite(bound):
                # Differences of values near the largest double would overflow.
                scale = sign / 4 if max(abs(bound), rows.max(), -rows.min()) > 4e307 else sign
                end = _LOWER_BOUNDS[method](rows * scale, counts, bound * scale, levels[side])
                result[:, side] = end / scale + 0.0
        return result

    return samples.apply(ends)


def _by_comparator(samples: Samples, method: str, levels: tuple[float, float], rng: Any) -> Floats:
    low, high = samples.low, samples.high
    if len(samples.counts):
        raise ValueError(f"method {method!r} does not take counts: pass the observations one by one")
    if not math.isfinite(high - low):
        raise ValueError(f"method {method!r} needs bounds a finite distance apart; got ({low!r}, {high!r})")
    # Imported here because the comparators load much of SciPy, which the other methods do without.
    from gaffke.comparators import unit_interval

    source = None if rng is None else generator(rng)

    def ends(rows: Floats, *_: Any) -> Floats:
        pairs = [unit_interval(method, (row - low) / (high - low), *levels, source) for row in rows]
        unit = np.array(pairs, dtype=float).reshape(-1, 2)
        return np.where(unit == 1, high, np.minimum(low + (high - low) * unit, high))

    return samples.apply(ends)


def gaffke_interval(samples: Samples, levels: tuple[float, float]) -> ConfidenceInterval:
    low, high = samples.low, samples.high
    ends = samples.apply(
        lambda rows, counts, _: _law.intervals(rows, counts, low, high, levels), screens=True
    )
    return ConfidenceInterval(samples.shaped(ends[:, 0]), samples.shaped(ends[:, 1]))


def _plain_interval(
    values: NDArray[Any], counts: Any, low: float, high: float, levels: tuple[float, float]
) -> ConfidenceInterval | None:
    """The usual case, of one sample with nothing missing or wrong, which the kernel checks as it goes.

    For a small sample the general route would take several times as long as the kernel.
    """
    weights = plain_counts(counts, values.shape)
    if weights is None:
        return None
    ends = _law.one_interval(values, weights, low, high, levels)
    return tuple.__new__(ConfidenceInterval, ends) if ends[0] == ends[0] else None


def mean_interval(
    x: ArrayLike,
    confidence_level: float = 0.95,
    *,
    bounds: tuple[float, float] = UNIT_BOUNDS,
    alternative: str = "two-sided",
    tails: tuple[float, float] | None = None,
    method: str = "gaffke",
    counts: ArrayLike | None = None,
    axis: Axis = 0,
    nan_policy: str = "raise",
    rng: Any = None,
    keepdims: bool = False,
) -> ConfidenceInterval:
    """A confidence interval for the common mean of independent, bounded observations.

    Its coverage is at least `confidence_level` at every sample size and for every distribution, provided
    that the bounds and the sample size were fixed before the data were seen.

    Parameters
    ----------
    x : array_like
        The observations.
    confidence_level : float
        Strictly between 0 and 1.
    bounds : (float, float)
        The least and greatest possible observation. One may be infinite; so is that end of the interval.
    alternative : {"two-sided", "greater", "less"}
        "greater" gives a lower confidence bound and "less" an upper one.
    tails : (float, float), optional
        The error probabilities of the lower and upper end, in place of `confidence_level` and `alternative`.
    method : {"gaffke", "admissible", "sympol", "kl-inf", "hedged", "star", "berry-esseen"}
        "admissible" needs exactly two observations. The last three need finite bounds and take no `counts`;
        they depend on the order of the data, and low > high from them means an empty interval.
        "berry-esseen" is two-sided only.
    counts : array_like, optional
        How often each value was observed: whole numbers, in the shape of `x` or one per position on `axis`.
    axis : int, tuple of ints or None
        The axis or axes along which one sample lies. None takes the whole array.
    nan_policy : {"raise", "omit", "propagate"}
        What a NaN does. Masked entries are always omitted.
    rng : seed or numpy.random.Generator, optional
        For "star" only.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    ConfidenceInterval
        The named tuple (low, high).

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 5.
    .. [2] Vlassis and Thomas, arXiv:2607.08415, who prove that the underlying p-value is valid.

    Examples
    --------
    >>> low, high = mean_interval([0, 1], counts=[90, 10])
    >>> round(low, 4), round(high, 4)
    (0.049, 0.1762)
    """
    choice("method", method, _METHODS)
    if rng is not None and method != "star":
        raise ValueError(f"rng is for method 'star' only: method {method!r} draws nothing at random")
    levels = tail_levels(confidence_level, alternative, tails)
    low, high = support(bounds)
    if method == "gaffke" and type(axis) is int and axis == 0 and keepdims is False:
        choice("nan_policy", nan_policy, NAN_POLICIES)
        values, mask = real_array("x", x)
        if mask is None:
            x = values
            if values.ndim == 1 and (interval := _plain_interval(values, counts, low, high, levels)):
                return interval
    samples = Samples("x", x, low, high, axis, nan_policy, counts, keepdims=keepdims)
    if method == "gaffke":
        return gaffke_interval(samples, levels)
    if method in _COMPARATORS:
        ends = _by_comparator(samples, method, levels, rng)
    else:
        ends = _by_reflection(samples, method, levels)
    return ConfidenceInterval(samples.shaped(ends[:, 0]), samples.shaped(ends[:, 1]))
