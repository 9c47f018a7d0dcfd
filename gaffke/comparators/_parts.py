"""The two halves of the empirical Berry-Esseen interval, with their arguments checked."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from gaffke._arguments import Axis, Result, array_within, choice, flag, number, reject, unwrap
from gaffke._ends import ConfidenceInterval
from gaffke._samples import Samples
from gaffke.comparators._deviation import deviation_bounds
from gaffke.comparators._known_variance import INGREDIENTS, LEAST_LEVEL, quantile_bound, share_of

_LEAST_SIGMA = 1e-50
_LARGEST_N = 10**12


def _level(name: str, value: object) -> float:
    level = number(name, value)
    if not LEAST_LEVEL <= level < 1:
        raise ValueError(f"{name} must be at least {LEAST_LEVEL:g} and below 1; got {value!r}")
    return level


def sd_bounds(x: ArrayLike, gamma: float, *, axis: Axis = 0, keepdims: bool = False) -> ConfidenceInterval:
    """Bounds on the standard deviation of independent, identically distributed data in [0, 1].

    Parameters
    ----------
    x : array_like
        The observations, in the order in which they were drawn.
    gamma : float
        The error probability, half of it for each end.
    axis : int, tuple of ints or None
        The axis or axes along which one sample lies. None takes the whole array.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    ConfidenceInterval
        The upper end is left as computed, and may exceed 1/2.

    References
    ----------
    .. [1] Austern and Mackey, arXiv:2208.09922.

    Examples
    --------
    >>> [round(end, 4) for end in sd_bounds([0, 1, 1, 0, 1, 0, 0, 0, 0, 0] * 100, 0.0031)]
    [0.3927, 0.487]
    """
    gamma = _level("gamma", gamma)
    samples = Samples("x", x, 0.0, 1.0, axis, keepdims=keepdims)
    ends = samples.apply(lambda rows, *_: np.stack(deviation_bounds(rows, gamma), axis=1))
    return ConfidenceInterval(samples.shaped(ends[:, 0]), samples.shaped(ends[:, 1]))


def known_variance_bound(
    n: int,
    sigma: ArrayLike,
    delta: float,
    *,
    ingredients: Iterable[str] = INGREDIENTS,
    as_published: bool = False,
) -> Result:
    """A q with P(sqrt(n) |mean - mu| > q) <= delta, for n draws from a law on [0, 1] with deviation sigma.

    Parameters
    ----------
    n : int
        The sample size, from 1 to 10^12.
    sigma : array_like
        Standard deviations in [0, 1/2]. The result has this shape.
    delta : float
        The error probability.
    ingredients : names from `INGREDIENTS`
        q is the least of these bounds. It is infinite where none of them applies.
    as_published : bool
        Follow the authors' program in a term of the Wasserstein bounds that seems to have lost a factor
        sqrt(n). This is for reproducing published figures: the smaller q may not be valid.

    Returns
    -------
    float or ndarray
        The bound q for each standard deviation.

    References
    ----------
    .. [1] Austern and Mackey, arXiv:2208.09922.

    Examples
    --------
    >>> round(known_variance_bound(100, 0.2, 0.04), 4)
    0.5791
    >>> round(known_variance_bound(100, 0.2, 0.04, ingredients=["hoeffding", "bernstein"]), 4)
    0.6844
    """
    if isinstance(n, bool) or not isinstance(n, (int, np.integer)):
        raise TypeError(f"n must be an integer; got {n!r}")
    if not 1 <= n <= _LARGEST_N:
        raise ValueError(f"n must be from 1 to {_LARGEST_N:g}; got {n}")
    sigmas = array_within("sigma", sigma, 0.0, 0.5)
    reject("sigma", sigmas, (sigmas > 0) & (sigmas < _LEAST_SIGMA), f"be 0 or at least {_LEAST_SIGMA:g}")
    if isinstance(ingredients, str) or not isinstance(ingredients, Iterable):
        raise TypeError(f"ingredients must be a list of names; got {ingredients!r}")
    names = {choice("each of ingredients", name, INGREDIENTS) for name in ingredients}
    if not names:
        raise ValueError("ingredients is empty: name at least one")
    share = np.asarray(share_of(sigmas))
    return unwrap(
        quantile_bound(int(n), share, _level("delta", delta), names, flag("as_published", as_published))
    )
