"""The result of every function that returns an interval."""

from typing import NamedTuple

from gaffke._arguments import Result


class ConfidenceInterval(NamedTuple):
    """The ends of an interval: floats for one sample, arrays for several."""

    low: Result
    high: Result
