"""Minimization by repeated scans, for many functions at once and with no need for smoothness."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from gaffke._arguments import Floats


def zoom(
    function: Callable[[Floats], Floats], low: ArrayLike, high: ArrayLike, points: int, rounds: int
) -> tuple[Floats, Floats]:
    """Where on each [low, high] the function is least, and its value there.

    The function gets the points of a scan along a new last axis. Each round keeps the two cells around the
    best point. `points` is odd, so that the best point is scanned again.
    """
    low, high = np.broadcast_arrays(np.asarray(low, dtype=float), np.asarray(high, dtype=float))
    steps = np.linspace(0, 1, points)
    left, right = low[..., None], high[..., None]
    for _ in range(rounds):
        grid = left * (1 - steps) + right * steps
        values = function(grid)
        best = np.argmin(values, axis=-1, keepdims=True)
        left = np.take_along_axis(grid, np.maximum(best - 1, 0), axis=-1)
        right = np.take_along_axis(grid, np.minimum(best + 1, points - 1), axis=-1)
    return np.take_along_axis(grid, best, axis=-1)[..., 0], values.min(axis=-1)


def lowest_dip(
    function: Callable[[Floats], Floats], grid: Floats, points: int, rounds: int
) -> tuple[float, float]:
    """Like `zoom` for one function with several local minima: the best few on `grid` are each refined."""
    values = function(grid)
    walled = np.concatenate(([np.inf], values, [np.inf]))
    dips = np.flatnonzero((values <= walled[:-2]) & (values <= walled[2:]))
    dips = dips[np.argsort(values[dips])[:4]]
    left, right = grid[np.maximum(dips - 1, 0)], grid[np.minimum(dips + 1, grid.size - 1)]
    where, least = zoom(function, left, right, points, rounds)
    return float(where[least.argmin()]), float(least.min())
