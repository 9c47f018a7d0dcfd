"""Gaffke's test for a bounded mean."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gaffke import _law
from gaffke._arguments import (
    ALTERNATIVES,
    NAN_POLICIES,
    UNIT_BOUNDS,
    Axis,
    Floats,
    Result,
    array_within,
    choice,
    common_shape,
    real_array,
    reject,
    support,
    tail_levels,
    unwrap,
)
from gaffke._ends import ConfidenceInterval
from gaffke._interval import gaffke_interval
from gaffke._samples import Samples, plain_counts

Table = Callable[[Floats, Floats, Floats], Floats]
"""Takes rows, their counts and their means to test. Returns as many results for each of the means."""


class StatisticAndPvalue:
    """Makes a result behave as the pair (statistic, pvalue), as those of `scipy.stats` do."""

    statistic: Result
    pvalue: Result

    def __iter__(self) -> Iterator[Any]:
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, index: int | slice) -> Any:
        return (self.statistic, self.pvalue)[index]

    def __len__(self) -> int:
        return 2


@dataclass(frozen=True, eq=False)
class MeanTestResult(StatisticAndPvalue):
    """The result of `mean_test`. It unpacks as `statistic, pvalue`.

    Attributes
    ----------
    statistic : float or ndarray
        The sample mean.
    pvalue : float or ndarray
        The p-value.
    log_pvalue : float or ndarray
        Its natural logarithm, which does not underflow.
    alternative : str
        As it was passed to `mean_test`.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Sections 2 and 5.

    Examples
    --------
    >>> statistic, pvalue = mean_test([1, 1, 1], 0.5, alternative="greater")
    >>> statistic, pvalue
    (1.0, 0.125)
    """

    statistic: Result
    pvalue: Result
    log_pvalue: Result
    alternative: str
    _samples: Samples | tuple[Any, ...] = field(repr=False)
    """A copy of the data, or the arguments that make it into `Samples`."""

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """The means that this test, with the same alternative, does not reject at 1 - `confidence_level`.

        Parameters
        ----------
        confidence_level : float
            Strictly between 0 and 1.

        Returns
        -------
        ConfidenceInterval
            The named tuple (low, high), as from `mean_interval`.

        References
        ----------
        .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 5.

        Examples
        --------
        >>> low, high = mean_test([1, 1, 1], 0.5, alternative="greater").confidence_interval(0.875)
        >>> round(low, 12), high
        (0.5, 1.0)
        """
        samples = self._samples if isinstance(self._samples, Samples) else Samples(*self._samples)
        return gaffke_interval(samples, tail_levels(confidence_level, self.alternative, None))


def null_means(popmean: ArrayLike, low: float, high: float) -> Floats:
    means = array_within("popmean", popmean, low, high)
    reject("popmean", means, np.isinf(means), "be finite")
    return means


def tabulate(samples: Samples, means: Floats, table: Table, *, screens: bool = False) -> list[Result]:
    """The three results that `table` gives for each mean. The first is the same for all means of a sample."""
    shape = common_shape(popmean=means.shape, samples=samples.shape)
    if len(samples.rows) != 1 and shape != samples.shape:
        raise ValueError(f"popmean must have one entry per sample, shape {samples.shape}; got {means.shape}")
    width = means.size if len(samples.rows) == 1 else 1
    points = np.array(np.broadcast_to(means, shape), order="C").reshape(len(samples.rows), width)
    if not width:
        # The statistic is wanted even where there is no mean to test.
        points = np.full((1, 1), min(max(0.0, samples.low), samples.high))
    found = samples.apply(lambda rows, counts, index: table(rows, counts, points[index]), screens=screens)
    others = (unwrap(found[:, k : 3 * width : 3].reshape(shape).copy()) for k in (1, 2))
    return [samples.shaped(found[:, 0]), *others]


def _plain_test(
    x: Any, popmean: float, counts: Any, low: float, high: float, alternative: str
) -> MeanTestResult | None:
    """The usual case, of one sample with nothing missing or wrong, which the kernel checks as it goes."""
    weights = plain_counts(counts, x.shape)
    if weights is None:
        return None
    values = x.astype(np.float64)
    statistic, pvalue, log_pvalue = _law.one_test(values[None], weights, low, high, alternative, popmean)
    if statistic != statistic:
        return None
    # A frozen dataclass takes half as long to initialize as the kernel takes to run.
    result = object.__new__(MeanTestResult)
    result.__dict__.update(
        statistic=statistic,
        pvalue=pvalue,
        log_pvalue=log_pvalue,
        alternative=alternative,
        _samples=("x", values, low, high, 0, "raise", None if counts is None else weights[0]),
    )
    return result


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
) -> MeanTestResult:
    """Test whether independent, bounded observations have mean `popmean`.

    The test has its level at every sample size and for every distribution, provided that the bounds and the
    sample size were fixed before the data were seen.

    Parameters
    ----------
    x : array_like
        The observations.
    popmean : array_like
        The mean under the null hypothesis, within `bounds`. An array gives one mean for each sample, and
        broadcasts to the shape of the result; or it gives any number of means for a single sample.
    bounds : (float, float)
        The least and greatest possible observation. One may be infinite.
    alternative : {"two-sided", "greater", "less"}
        How the true mean differs from `popmean`. The two-sided p-value is twice the smaller one-sided
        p-value, at most 1. "greater" needs only the lower bound to be finite, "less" only the upper.
    counts : array_like, optional
        How often each value was observed: whole numbers, in the shape of `x` or one per position on `axis`.
    axis : int, tuple of ints or None
        The axis or axes along which one sample lies. None takes the whole array.
    nan_policy : {"raise", "omit", "propagate"}
        What a NaN does. Masked entries are always omitted.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    MeanTestResult
        It unpacks as `statistic, pvalue`, and also has `log_pvalue` and `confidence_interval()`.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Sections 2 and 5.
    .. [2] Vlassis and Thomas, arXiv:2607.08415, who prove that the p-value is valid.

    Examples
    --------
    >>> mean_test([1, 1, 1], 0.5, alternative="greater").pvalue
    0.125
    """
    choice("alternative", alternative, ALTERNATIVES)
    low, high = support(bounds)
    mean: Any = popmean
    plain = type(axis) is int and axis == 0 and keepdims is False and isinstance(mean, (float, int))
    if plain and low <= mean <= high and abs(mean) < 1e308:
        choice("nan_policy", nan_policy, NAN_POLICIES)
        values, mask = real_array("x", x)
        if mask is None:
            x = values
            if (
                values.ndim == 1
                and (test := _plain_test(x, mean, counts, low, high, alternative)) is not None
            ):
                return test
    means = null_means(popmean, low, high)
    samples = Samples("x", x, low, high, axis, nan_policy, counts, keepdims=keepdims)
    samples.detach()
    statistic, pvalue, log_pvalue = tabulate(
        samples,
        means,
        lambda rows, weights, at: _law.tests(rows, weights, low, high, alternative, at),
        screens=True,
    )
    return MeanTestResult(statistic, pvalue, log_pvalue, alternative, samples)
