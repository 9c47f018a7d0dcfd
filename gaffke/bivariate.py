"""The two-input rules in closed form. Every function broadcasts its arguments.

The formulas are rearranged so that nothing cancels or overflows, from 0 up to the largest double.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from gaffke._arguments import Floats, Result, array_within, common_shape, reject, unwrap

__all__ = ["boundary", "k2", "k2_admissible", "tau"]


def _ordered(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    first, second = array_within("x", x, 0), array_within("y", y, 0)
    common_shape(x=first.shape, y=second.shape)
    return np.minimum(first, second), np.maximum(first, second)


def _k2(a: Floats, b: Floats) -> Floats:
    with np.errstate(all="ignore"):
        mixed = np.minimum(((1 - a) + (b - 1) / b) / (b - a), 1)
        return np.where(b <= 1, 1.0, np.where(b == math.inf, 0.0, np.where(a < 1, mixed, 1 / a / b)))


def _stretch(a: Floats, b: Floats) -> Floats:
    """tau / b, which lies in [1, 2]."""
    with np.errstate(all="ignore"):
        excess = np.where(b == math.inf, 1.0, (b - 1) / b)
        return np.maximum((1 + a + np.sqrt((1 - a) ** 2 + 4 * a * excess)) / 2, 1)


def k2(x: ArrayLike, y: ArrayLike) -> Result:
    """Gaffke's p-value K_2 of the e-values `x` and `y`.

    Parameters
    ----------
    x, y : array_like
        Independent e-values, from 0 to infinity.

    Returns
    -------
    float or ndarray
        The p-value of each pair.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 3.2.

    Examples
    --------
    >>> round(k2(0.5, 2), 6)
    0.666667
    """
    return unwrap(_k2(*_ordered(x, y)))


def k2_admissible(x: ArrayLike, y: ArrayLike) -> Result:
    """The admissible rule K_2^ad, which is below K_2 where one e-value is in (0, 1) and the other above 1.

    Parameters
    ----------
    x, y : array_like
        Independent e-values, from 0 to infinity.

    Returns
    -------
    float or ndarray
        The p-value of each pair.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 3.2.

    Examples
    --------
    >>> round(k2_admissible(0.5, 2), 6)
    0.618034
    """
    a, b = _ordered(x, y)
    plain = _k2(a, b)
    with np.errstate(all="ignore"):
        inverse = 1 / b / _stretch(a, b)
        # The minimum keeps rounding from putting the improved rule above the plain one.
        improved = np.minimum(inverse * (2 - inverse), plain)
    return unwrap(np.where((a > 0) & (a < 1) & (b > 1), improved, plain))


def tau(a: ArrayLike, b: ArrayLike) -> Result:
    """The larger root of t^2 - b (1 + a) t + a b, for 0 <= a <= 1 <= b.

    Parameters
    ----------
    a : array_like
        The smaller e-value, from 0 to 1.
    b : array_like
        The larger, at least 1.

    Returns
    -------
    float or ndarray
        The root for each pair. K_2^ad is 1 - (1 - 1 / tau)^2.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 3.2.

    Examples
    --------
    >>> round(tau(0.5, 2), 6)
    2.618034
    """
    small, large = array_within("a", a, 0, 1), array_within("b", b, 1)
    common_shape(a=small.shape, b=large.shape)
    with np.errstate(over="ignore"):
        return unwrap(large * _stretch(small, large))


def boundary(a: ArrayLike, alpha: ArrayLike) -> Result:
    """B_alpha(a), the least b at which K_2^ad(a, b) <= alpha, for 0 <= a <= 1 and 0 < alpha < 1.

    At alpha = 1 it returns the limit, 1.

    Parameters
    ----------
    a : array_like
        The smaller e-value, from 0 to 1.
    alpha : array_like
        The level, above 0 and at most 1.

    Returns
    -------
    float or ndarray
        The least value of the larger e-value at which the test rejects.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 3.2.

    Examples
    --------
    >>> round(boundary(1, 0.05), 6)
    20.0
    """
    small, level = array_within("a", a, 0, 1), array_within("alpha", alpha, 0, 1)
    reject("alpha", level, level == 0, "be positive")
    common_shape(a=small.shape, alpha=level.shape)
    s = np.sqrt(1 - level)
    with np.errstate(over="ignore"):
        return unwrap((1 + s) / (1 + small * s) / level)
