"""Gaffke's test for a bounded mean."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gaffke import _law
from gaffke._arguments import (
    ALTERNATIVES,
    Floats,
    Result,
    array_within,
    choice,
    common_shape,
    reject,
    support,
    tail_levels,
    unwrap,
)
from gaffke._ends import ConfidenceInterval
from gaffke._interval import gaffke_interval
from gaffke._samples import Samples


@dataclass(frozen=True, eq=False)
class MeanTestResult:
    """The sample mean, the p-value and its natural logarithm, which does not underflow."""

    statistic: Result
    pvalue: Result
    log_pvalue: Result
    alternative: str
    _samples: Samples = field(repr=False)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """The means that this test, with the same alternative, does not reject at 1 - `confidence_level`."""
        return gaffke_interval(self._samples, tail_levels(confidence_level, self.alternative, None))


def _sample_means(rows: Floats, counts: Floats) -> Floats:
    if not rows.size:
        return np.empty(len(rows))
    weights = counts if len(counts) else np.ones((1, 1))
    total = counts.sum(axis=1, keepdims=True) if len(counts) else rows.shape[1]
    with np.errstate(over="ignore", invalid="ignore"):
        means = ((rows * counts if len(counts) else rows).sum(axis=1, keepdims=True) / total)[:, 0]
    if not np.isfinite(means).all():
        means = np.where(np.isfinite(means), means, (rows * (weights / total)).sum(axis=1))
    # Rounding must not take the mean of a constant sample off its value.
    return np.clip(means, rows.min(axis=1), rows.max(axis=1))


def mean_test(
    x: ArrayLike,
    popmean: ArrayLike,
    *,
    bounds: tuple[float, float] = (0, 1),
    alternative: str = "two-sided",
    counts: ArrayLike | None = None,
    axis: int | None = 0,
    nan_policy: str = "raise",
) -> MeanTestResult:
    """Test whether independent, bounded observations have mean `popmean`.

    Parameters
    ----------
    x, bounds, counts, axis, nan_policy
        As in `mean_interval`.
    popmean : array_like
        The mean under the null hypothesis, within `bounds`. An array gives one mean for each sample,
        or any number of means for a single sample.
    alternative : {"two-sided", "greater", "less"}
        How the true mean differs from `popmean`. The two-sided p-value is twice the smaller one-sided
        p-value, at most 1. "greater" needs only the lower bound to be finite, "less" only the upper.

    Returns
    -------
    MeanTestResult
        With `statistic`, `pvalue`, `log_pvalue` and `confidence_interval()`.

    Examples
    --------
    >>> mean_test([1, 1, 1], 0.5, alternative="greater").pvalue
    0.125
    """
    choice("alternative", alternative, ALTERNATIVES)
    low, high = support(bounds)
    means = array_within("popmean", popmean, low, high)
    reject("popmean", means, np.isinf(means), "be finite")
    samples = Samples("x", x, low, high, axis, nan_policy, counts)
    samples.detach()
    shape = common_shape(popmean=means.shape, samples=samples.shape)
    if samples.shape and shape != samples.shape:
        raise ValueError(f"popmean must have one entry per sample, shape {samples.shape}; got {means.shape}")
    width = 1 if samples.shape else means.size
    points = np.array(np.broadcast_to(means, shape), order="C").reshape(len(samples.rows), width)
    sides = [(1.0, low)] * (alternative != "less") + [(-1.0, high)] * (alternative != "greater")

    def test(rows: Floats, weights: Floats, index: Any) -> Floats:
        p, log_p = np.ones((len(rows), width)), np.zeros((len(rows), width))
        for sign, bound in sides:
            if math.isfinite(bound):
                tail = _law.tails(rows, weights, bound, sign, points[index])
                p, log_p = np.minimum(p, tail[..., _law.TAIL]), np.minimum(log_p, tail[..., _law.LOG_TAIL])
        if alternative == "two-sided":
            p, log_p = np.minimum(2 * p, 1), np.minimum(log_p + math.log(2), 0)
        return np.column_stack([_sample_means(rows, weights), p, log_p])

    table = samples.apply(test)
    pvalue, log_pvalue = (unwrap(part.reshape(shape).copy()) for part in np.hsplit(table[:, 1:], [width]))
    return MeanTestResult(samples.shaped(table[:, 0]), pvalue, log_pvalue, alternative, samples)
