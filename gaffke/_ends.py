"""The result of every function that returns an interval."""

from typing import NamedTuple

from gaffke._arguments import Result


class ConfidenceInterval(NamedTuple):
    """The ends of an interval: floats for one sample, arrays for several.

    Attributes
    ----------
    low, high : float or ndarray
        The lower and the upper end. Both belong to the interval.

    References
    ----------
    .. [1] Ming, Ramdas, Shen, Wang and Waudby-Smith, arXiv:2607.18661, Section 5.

    Examples
    --------
    >>> low, high = ConfidenceInterval(0.25, 0.75)
    >>> high - low
    0.5
    """

    low: Result
    high: Result
