"""Rules that merge independent e-values into a p-value."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gaffke import _betting, _law, _symmetric, bivariate
from gaffke._arguments import (
    NAN_POLICIES,
    Axis,
    Floats,
    Result,
    array_within,
    choice,
    common_shape,
    flag,
    generator,
    real_array,
    unwrap,
)
from gaffke._samples import Samples


def _active_pair(rows: Floats) -> tuple[Any, Floats, Floats]:
    """The rows in which exactly two values differ from 1, one in (0, 1) and one above 1, and those values."""
    index = np.flatnonzero((rows != 1).sum(axis=1) == 2)
    a, b = rows[index].min(axis=1, initial=1), rows[index].max(axis=1, initial=1)
    mixed = (a > 0) & (a < 1) & (b > 1) & (b < math.inf)
    return index[mixed], a[mixed], b[mixed]


def _admissible(rows: Floats, log: bool) -> Floats:
    result = _law.gaffke_pvalues(rows, log)
    index, a, b = _active_pair(rows)
    improved = bivariate.k2_admissible(a, b)
    if log:
        # Near 1 the logarithm needs 1 - K = (1 - 1/tau)^2, and tau - 1 solves u^2 - p u - (b - 1) = 0.
        with np.errstate(all="ignore"):
            p = (b - 1) * (1 + a) - (1 - a)
            root = np.sqrt(p * p + 4 * (b - 1))
            u = np.where(p > 0, (p + root) / 2, 2 * (b - 1) / (root - p))
            improved = np.where(improved > 0.5, np.log1p(-((u / (1 + u)) ** 2)), np.log(improved))
    result[index] = np.minimum(improved, result[index])
    return result


_RULES: dict[str, Callable[[Floats, bool], Floats]] = {
    "gaffke": _law.gaffke_pvalues,
    "admissible": _admissible,
    "sympol": _symmetric.sympol_pvalues,
    "kl-inf": _betting.klinf_pvalues,
    "product": _betting.product_pvalues,
}


def combine_evalues(
    e: ArrayLike,
    *,
    method: str = "gaffke",
    axis: Axis = 0,
    log: bool = False,
    nan_policy: str = "raise",
    keepdims: bool = False,
) -> Result:
    """Merge independent e-values into one p-value.

    Parameters
    ----------
    e : array_like
        Nonnegative values, independent and each of mean at most 1 under the null hypothesis.
        No e-values give 1; an infinite one gives 0.
    method : {"gaffke", "admissible", "sympol", "kl-inf", "product"}
        Gaffke's K_n; its improvement K-bar_n, which is K_2^ad at n = 2; the reciprocal of the largest
        symmetric mean; that of the best constant bet's wealth; or that of the product, at most 1.
    axis : int, tuple of ints or None
        The axis or axes along which the e-values of one test lie. None takes the whole array.
    log : bool
        Return the natural logarithm, which does not underflow.
    nan_policy : {"raise", "omit", "propagate"}
        What a NaN does. Masked entries are always omitted.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    float or ndarray
        The p-value of each test, or its logarithm.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Sections 2 to 4.
    .. [2] Vlassis and Thomas, arXiv:2607.08415, who prove that K_n is valid.

    Examples
    --------
    >>> round(combine_evalues([0.5, 2]), 6), round(combine_evalues([0.5, 2], method="admissible"), 6)
    (0.666667, 0.618034)
    """
    rule, log = _RULES[choice("method", method, _RULES)], flag("log", log)
    if method == "gaffke" and type(axis) is int and axis == 0 and keepdims is False:
        # The usual case, of one test with nothing missing or wrong, which the kernel checks as it goes.
        choice("nan_policy", nan_policy, NAN_POLICIES)
        values, mask = real_array("e", e)
        if mask is None:
            e = values
            if values.ndim == 1 and not math.isnan(pvalue := _law.one_pvalue(values, log)):
                return pvalue
    samples = Samples("e", e, 0, math.inf, axis, nan_policy, evalues=True, keepdims=keepdims)
    return samples.shaped(
        samples.apply(lambda rows, *_: rule(rows, log)[:, None], screens=method == "gaffke")
    )


def combine_evalues_randomized(
    e: ArrayLike,
    *,
    u: ArrayLike | None = None,
    rng: Any = None,
    faces: bool = False,
    axis: Axis = 0,
    keepdims: bool = False,
) -> Result:
    """The randomized rule K_n^Pi: u / prod(e) where every e-value is at least 1, and K_n elsewhere.

    Parameters
    ----------
    e : array_like
        Independent e-values, with none missing.
    u : array_like, optional
        Uniform draws on [0, 1], independent of `e`; they broadcast against the result.
    rng : seed or numpy.random.Generator, optional
        Draws one `u` per test where `u` is not given.
    faces : bool
        Also improve where all e-values but one or two equal 1: min(1, u / e) for one, K_2^ad for two.
    axis : int, tuple of ints or None
        The axis or axes along which the e-values of one test lie. None takes the whole array.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    float or ndarray
        The p-value of each test.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 4.

    Examples
    --------
    >>> combine_evalues_randomized([2, 4], u=0.5)
    0.0625
    """
    faces = flag("faces", faces)
    if u is not None and rng is not None:
        raise ValueError("pass u or rng, not both: rng only serves to draw u")
    samples = Samples("e", e, 0, math.inf, axis, evalues=True, keepdims=keepdims)

    def describe(rows: Floats, *_: Any) -> Floats:
        pvalues = (_admissible if faces else _law.gaffke_pvalues)(rows, False)
        return np.column_stack([pvalues, rows.min(axis=1, initial=1), (rows != 1).sum(axis=1)])

    pvalue, least, active = (column.reshape(samples.shape) for column in samples.apply(describe).T)
    draws = np.asarray(generator(rng).random(samples.shape)) if u is None else array_within("u", u, 0, 1)
    common_shape(u=draws.shape, result=samples.shape)
    result = np.where(least >= 1, draws * pvalue, pvalue)
    if faces:
        with np.errstate(all="ignore"):
            result = np.where((active == 1) & (least < 1) & (draws < least), draws / least, result)
    return unwrap(result)


def symmetric_means(e: ArrayLike, *, axis: Axis = 0, log: bool = False, keepdims: bool = False) -> Floats:
    """The elementary symmetric means A_0 .. A_n, where A_k averages all products of k of the values.

    Parameters
    ----------
    e : array_like
        Nonnegative values, with none missing. One set has at most 50,000.
    axis : int, tuple of ints or None
        The axis or axes along which one set of n values lies. None takes the whole array.
    log : bool
        Return natural logarithms. Without them, a mean beyond the range of doubles is inf or 0.
    keepdims : bool
        If a set spans several axes, keep all but the first of them with length 1.

    Returns
    -------
    ndarray
        The n + 1 means take the place of the n values, along the first of their axes.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 2.

    Examples
    --------
    >>> symmetric_means([1, 2, 6]).round(4).tolist()
    [1.0, 3.0, 6.6667, 12.0]
    """
    log, keepdims = flag("log", log), flag("keepdims", keepdims)
    samples = Samples("e", array_within("e", e, 0), 0, math.inf, axis, evalues=True)
    if not samples.axes:
        raise ValueError("axis must name an axis for the means to lie along; got ()")
    means = _symmetric.means(np.ascontiguousarray(samples.rows), log)
    means = np.moveaxis(means.reshape(*samples.shape, means.shape[1]), -1, samples.axes[0])
    return np.expand_dims(means, samples.axes[1:]) if keepdims else means
