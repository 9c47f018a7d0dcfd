"""K_n as a race between two queues of exponential clocks: a recurrence that subtracts nothing.

The gains are the distances of the knots above 1, and the losses those of the knots below it. The last terms
of the two sums meet; the smaller one drops out, and by memorylessness the other starts afresh.
"""

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def race(gains: Sequence[Any], losses: Iterable[tuple[Any, Any]]) -> tuple[Any, Any]:
    """P(sum of gain * E <= sum of loss * E'), as a numerator and a denominator in any commutative ring.

    A loss is a pair, top over bottom.
    """
    numerators = [1] + [0] * len(gains)
    columns = [1] * len(gains)
    for top, bottom in losses:
        row = 1
        for k, value in enumerate(gains):
            numerators[k + 1] = value * bottom * row * numerators[k + 1] + top * columns[k] * numerators[k]
            meeting = value * bottom + top
            row, columns[k] = row * meeting, columns[k] * meeting
    return numerators[-1], prod(columns)


def race_in_doubles(gains: Sequence[tuple[Any, Any]], losses: Iterable[Floats], size: int) -> Floats:
    """K_n at `size` points at once. The loss 1 of the knot 0 is added here, and a loss of 0 drops out.

    A gain is a pair, top over bottom, so that a bottom of 0 serves as an infinite knot.
    """
    wins = np.zeros((len(gains) + 1, size))
    wins[0] = 1
    for loss in [np.ones(size), *losses]:
        for k, (top, bottom) in enumerate(gains, 1):
            scaled = loss * bottom
            np.divide(top * wins[k] + scaled * wins[k - 1], top + scaled, out=wins[k], where=scaled > 0)
    return wins[-1]
