"""Results with a proved error bound: enclosures of p-values, and Gaffke's interval rounded outward.

Every input stands for the exact value of its double. The proof is in docs/reference/certified.md.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gaffke import _interval, _law, _outward
from gaffke._arguments import (
    ALTERNATIVES,
    UNIT_BOUNDS,
    Axis,
    Floats,
    Result,
    choice,
    number,
    support,
    tail_levels,
)
from gaffke._ends import ConfidenceInterval
from gaffke._mean_test import StatisticAndPvalue, null_means, tabulate
from gaffke._samples import Samples

__all__ = ["EnclosedTestResult", "Enclosure", "combine_evalues", "mean_interval", "mean_test"]


class Enclosure(NamedTuple):
    """Two doubles with the true value between them: floats for one sample, arrays for several.

    Attributes
    ----------
    low, high : float or ndarray
        A lower and an upper bound, both proved.

    References
    ----------
    .. [1] docs/reference/certified.md, which has the proof.

    Examples
    --------
    >>> combine_evalues([0.5, 1])
    Enclosure(low=1.0, high=1.0)
    """

    low: Result
    high: Result


def combine_evalues(
    e: ArrayLike, *, axis: Axis = 0, nan_policy: str = "raise", keepdims: bool = False
) -> Enclosure:
    """Two doubles that provably enclose Gaffke's p-value K_n. `high` is a valid p-value with no proviso.

    Parameters
    ----------
    e, axis, nan_policy, keepdims
        As in `gaffke.combine_evalues`, with at most 50,000 e-values in a test.

    Returns
    -------
    Enclosure
        The named tuple (low, high). Its relative width is about 1.8e-15 n, down to p-values of 1e-307.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 2.1.

    Examples
    --------
    >>> from fractions import Fraction
    >>> low, high = combine_evalues([0.5, 2, 2])
    >>> low < Fraction(7, 18) < high < low + 1e-14
    True
    """
    samples = Samples("e", e, 0, math.inf, axis, nan_policy, evalues=True, keepdims=keepdims)

    def enclose(rows: Floats, *_: Any) -> Floats:
        ends = np.zeros((len(rows), 2))
        if len(rows):
            _outward.check_size("e", rows.shape[1])
            finite = np.isfinite(rows).all(axis=1)
            knots = np.column_stack([rows[finite], np.zeros(finite.sum())])
            ends[finite] = np.column_stack(_outward.lower_tails(knots, 1.0))
        return ends

    ends = samples.apply(enclose)
    return Enclosure(samples.shaped(ends[:, 0]), samples.shaped(ends[:, 1]))


def _levels(confidence_level: float, alternative: str, tails: object) -> tuple[float, float]:
    alpha_low, alpha_high = tail_levels(confidence_level, alternative, tails)
    if number("confidence_level", confidence_level) < 0.5:
        # Only then can 1 - confidence_level have been rounded.
        return math.nextafter(alpha_low, 0), math.nextafter(alpha_high, 0)
    return alpha_low, alpha_high


def _intervals(samples: Samples, levels: tuple[float, float]) -> ConfidenceInterval:
    low, high = samples.low, samples.high

    def ends(rows: Floats, weights: Floats, _: Any) -> Floats:
        result = np.empty((len(rows), 2))
        for i, sample in enumerate(_outward.written_out(rows, weights)):
            estimate = _interval.mean_interval(sample, bounds=(low, high), tails=levels)
            result[i] = low, high
            if math.isfinite(low):
                result[i, 0] = _outward.lower_end(sample, low, levels[0], estimate.low)
            if math.isfinite(high):
                result[i, 1] = 0.0 - _outward.lower_end(-sample, -high, levels[1], -estimate.high)
        return result

    table = samples.apply(ends)
    return ConfidenceInterval(samples.shaped(table[:, 0]), samples.shaped(table[:, 1]))


def mean_interval(
    x: ArrayLike,
    confidence_level: float = 0.95,
    *,
    bounds: tuple[float, float] = UNIT_BOUNDS,
    alternative: str = "two-sided",
    tails: tuple[float, float] | None = None,
    counts: ArrayLike | None = None,
    axis: Axis = 0,
    nan_policy: str = "raise",
    keepdims: bool = False,
) -> ConfidenceInterval:
    """Gaffke's interval, provably rounded outward: it contains the interval of exact arithmetic.

    Parameters
    ----------
    x, confidence_level, bounds, alternative, tails, counts, axis, nan_policy, keepdims
        As in `gaffke.mean_interval`, with at most 50,000 observations in a sample, `counts` included.

    Returns
    -------
    ConfidenceInterval
        The named tuple (low, high).

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 5.

    Examples
    --------
    >>> low, high = mean_interval([1, 1, 1], tails=(0.125, 0))
    >>> 0.5 - 1e-14 < low <= 0.5, high
    (True, 1.0)
    """
    levels = _levels(confidence_level, alternative, tails)
    return _intervals(Samples("x", x, *support(bounds), axis, nan_policy, counts, keepdims=keepdims), levels)


@dataclass(frozen=True, eq=False)
class EnclosedTestResult(StatisticAndPvalue):
    """The result of `gaffke.certified.mean_test`. It unpacks as `statistic, pvalue`.

    Attributes
    ----------
    statistic : float or ndarray
        The sample mean, rounded as usual.
    pvalue : Enclosure
        Bounds on the p-value. `pvalue.high` is a valid p-value with no proviso.
    alternative : str
        As it was passed to `mean_test`.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Sections 2 and 5.

    Examples
    --------
    >>> statistic, (low, high) = mean_test([1, 1, 1], 0.5)
    >>> statistic, low <= 0.25 <= high
    (1.0, True)
    """

    statistic: Result
    pvalue: Enclosure
    alternative: str
    _samples: Samples = field(repr=False)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """The means that this test does not reject at 1 - `confidence_level`, provably rounded outward.

        Parameters
        ----------
        confidence_level : float
            Strictly between 0 and 1.

        Returns
        -------
        ConfidenceInterval
            The named tuple (low, high).

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 5.

        Examples
        --------
        >>> result = mean_test([1, 1, 1], 0.5, alternative="greater")
        >>> 0.5 - 1e-14 < result.confidence_interval(0.875).low <= 0.5
        True
        """
        return _intervals(self._samples, _levels(confidence_level, self.alternative, None))


def mean_test(
    x: ArrayLike,
    popmean: ArrayLike,
    *,
    bounds: tuple[float, float] = UNIT_BOUNDS,
    alternative: str = "two-sided",
    counts: ArrayLike | None = None,
    axis: Axis = 0,
    nan_policy: str = "raise",
    keepdims: bool = False,
) -> EnclosedTestResult:
    """Gaffke's test for a bounded mean, with two doubles that provably enclose its p-value.

    Parameters
    ----------
    x, popmean, bounds, alternative, counts, axis, nan_policy, keepdims
        As in `gaffke.mean_test`, with at most 50,000 observations in a sample, `counts` included.

    Returns
    -------
    EnclosedTestResult
        It unpacks as `statistic, pvalue`, where `pvalue` is an `Enclosure`, and has `confidence_interval()`.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Sections 2 and 5.

    Examples
    --------
    >>> low, high = mean_test([1, 1, 1], 0.5, alternative="greater").pvalue
    >>> low <= 0.125 <= high < low + 1e-14
    True
    """
    choice("alternative", alternative, ALTERNATIVES)
    low, high = support(bounds)
    means = null_means(popmean, low, high)
    samples = Samples("x", x, low, high, axis, nan_policy, counts, keepdims=keepdims)
    samples.detach()

    def table(rows: Floats, weights: Floats, points: Floats) -> Floats:
        written_out = _outward.written_out(rows, weights)
        found = _law.tests(rows, weights, low, high, alternative, points)
        for i, sample in enumerate(written_out):
            for k, mean in enumerate(points[i].tolist()):
                found[i, 3 * k + 1 : 3 * k + 3] = _outward.pvalue(sample, low, high, alternative, mean)
        return found

    statistic, *ends = tabulate(samples, means, table)
    return EnclosedTestResult(statistic, Enclosure(*ends), alternative, samples)
