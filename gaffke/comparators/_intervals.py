"""Two-sided intervals from the comparators' bounds."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gaffke._arguments import Axis, Floats, array_within, choice, number, tail_levels
from gaffke._ends import ConfidenceInterval
from gaffke._samples import Samples
from gaffke.comparators import _berry_esseen, _hedged, _star

LowerBound = Callable[[Floats, float], float]


def _both_ends(
    x: Floats, tails: tuple[float, float], below: LowerBound, above: LowerBound
) -> tuple[float, float]:
    """The upper end is the reflected lower end of the reflected sample."""
    return below(x, tails[0]) if tails[0] else 0.0, 1 - above(1 - x, tails[1]) if tails[1] else 1.0


def _hedged_ends(x: Floats, tails: tuple[float, float], **tuning: Any) -> tuple[float, float]:
    bound = partial(_hedged.lower_bound, **tuning)
    return _both_ends(x, tails, bound, bound)


def _star_ends(
    x: Floats, tails: tuple[float, float], draws: Sequence[float], **tuning: Any
) -> tuple[float, float]:
    return _both_ends(x, tails, *(partial(_star.lower_bound, u=u, **tuning) for u in draws))


def _each(samples: Samples, ends: Callable[[Floats], tuple[float, float]]) -> ConfidenceInterval:
    pairs = samples.apply(lambda rows, *_: np.reshape([ends(row) for row in rows], (-1, 2)))
    return ConfidenceInterval(samples.shaped(pairs[:, 0]), samples.shaped(pairs[:, 1]))


def unit_interval(
    method: str, x: Floats, alpha_low: float, alpha_high: float, rng: np.random.Generator | None
) -> tuple[float, float]:
    """One interval for `gaffke.mean_interval`, which has checked the arguments and rescaled x to [0, 1].

    Parameters
    ----------
    method : {"hedged", "star", "berry-esseen"}
        The comparator, with its default tuning.
    x : ndarray
        One sample of doubles in [0, 1], in the order in which they were drawn. They are not checked.
    alpha_low, alpha_high : float
        The error probabilities of the two ends. At 0 there is no bound on that side.
    rng : numpy.random.Generator or None
        STaR takes two draws from it. Without it, STaR is deterministic.

    Returns
    -------
    (float, float)
        The lower and the upper end.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 7.3.

    Examples
    --------
    >>> x = np.array([0.0, 0, 0, 1, 1, 1, 0, 1, 1, 1])
    >>> [round(end, 3) for end in unit_interval("hedged", x, 0.025, 0.025, None)]
    [0.196, 0.923]
    """
    tails = alpha_low, alpha_high
    if choice("method", method, ("hedged", "star", "berry-esseen")) == "hedged":
        return _hedged_ends(x, tails)
    if method == "star":
        return _star_ends(x, tails, (1.0, 1.0) if rng is None else (1 - rng.random(2)).tolist())
    if alpha_low != alpha_high:
        raise ValueError(
            "method 'berry-esseen' gives only two-sided intervals with equal tails; "
            f"got the tails ({alpha_low:g}, {alpha_high:g})"
        )
    return _berry_esseen.interval(x, 2 * alpha_low) if alpha_low else (0.0, 1.0)


def hedged_interval(
    x: ArrayLike,
    confidence_level: float = 0.95,
    *,
    truncation: float = _hedged.TRUNCATION,
    max_bet: float = math.inf,
    axis: Axis = 0,
    keepdims: bool = False,
) -> ConfidenceInterval:
    """The hedged capital interval of Waudby-Smith and Ramdas, with a choice of limits on the bets.

    Parameters
    ----------
    x : array_like
        Observations in [0, 1], in the order in which they were drawn.
    confidence_level : float
        Strictly between 0 and 1. Each end gets half of the error probability.
    truncation : float
        The largest part of the capital that one round may lose, in (0, 1]. 1/2 and 3/4 are usual.
    max_bet : float
        A further cap on each bet. The default of the authors' library is `truncation=1, max_bet=1`.
    axis : int, tuple of ints or None
        The axis or axes along which one sample lies. None takes the whole array.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    ConfidenceInterval
        The named tuple (low, high). With low > high the interval is empty.

    References
    ----------
    .. [1] Waudby-Smith and Ramdas, arXiv:2010.09686, Remark 3.

    Examples
    --------
    >>> [round(end, 4) for end in hedged_interval([0, 0, 0, 1, 1, 1, 0, 1, 1, 1], truncation=0.75)]
    [0.2002, 0.9233]
    """
    tails = tail_levels(confidence_level, "two-sided", None)
    truncation, max_bet = number("truncation", truncation), number("max_bet", max_bet)
    if not 0 < truncation <= 1:
        raise ValueError(f"truncation must lie in (0, 1]; got {truncation!r}")
    if not max_bet > 0:
        raise ValueError(f"max_bet must be positive; got {max_bet!r}")
    samples = Samples("x", x, 0.0, 1.0, axis, keepdims=keepdims)
    return _each(samples, lambda row: _hedged_ends(row, tails, truncation=truncation, max_bet=max_bet))


def star_interval(
    x: ArrayLike,
    confidence_level: float = 0.95,
    *,
    form: str = "authors",
    u: tuple[float, float] = (1, 1),
    a: float | None = None,
    axis: Axis = 0,
    keepdims: bool = False,
) -> ConfidenceInterval:
    """The STaR-Bets interval of Voracek and Orabona, in any of its forms. Its ends are multiples of 1/9999.

    Parameters
    ----------
    x : array_like
        Observations in [0, 1], in the order in which they were drawn.
    confidence_level : float
        Strictly between 0 and 1. Each end gets half of the error probability.
    form : {"authors", "driver", "printed"}
        The routine that the authors publish; its copy in their experiment driver, which differs in one
        constant; or Algorithm 4 as their article prints it, which is far wider.
    u : (float, float)
        The draws in (0, 1] that lower the thresholds of the two ends. The default is the deterministic
        interval. Any other must be uniform and independent of the data.
    a : float, optional
        For "printed" only: the second parameter of Algorithm 4, in (0, 1). The default is 0.05.
    axis : int, tuple of ints or None
        The axis or axes along which one sample lies. None takes the whole array.
    keepdims : bool
        Keep those axes in the result, with length 1, so that it broadcasts against the input.

    Returns
    -------
    ConfidenceInterval
        The named tuple (low, high). With low > high the interval is empty.

    References
    ----------
    .. [1] Voracek and Orabona, arXiv:2505.22422.

    Examples
    --------
    >>> [round(end, 4) for end in star_interval([0, 0, 0, 1, 1, 1, 0, 1, 1, 1], u=(0.5, 0.5))]
    [0.273, 0.8684]
    """
    tails = tail_levels(confidence_level, "two-sided", None)
    tuning: dict[str, Any] = {"form": choice("form", form, ("authors", "driver", "printed"))}
    draws = array_within("u", u, 0.0, 1.0)
    if draws.shape != (2,) or not draws.all():
        raise ValueError(f"u must be a pair of numbers in (0, 1], one for each end; got {u!r}")
    if a is not None:
        if form != "printed":
            raise ValueError(f"a is for form 'printed' only: form {form!r} has no such parameter")
        tuning["a"] = number("a", a)
        if not 0 < tuning["a"] < 1:
            raise ValueError(f"a must be strictly between 0 and 1; got {a!r}")
    return _each(
        Samples("x", x, 0.0, 1.0, axis, keepdims=keepdims),
        lambda row: _star_ends(row, tails, draws.tolist(), **tuning),
    )
