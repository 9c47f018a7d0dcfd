"""The law of a Dirichlet average, for rows of knots: from arrays to the compiled kernel and back.

In each function `counts` has no rows, one for all rows, or one for each. `sign` is 1 for lower tails and
-1 for upper ones.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaffke._arguments import Floats
from gaffke._condense import CONDENSE_FROM, condense
from gaffke._kernels import law
from gaffke._kernels.batch import batch_scratch_size, pvalues_abreast
from gaffke._kernels.workspace import scratch_size
from gaffke._samples import NO_COUNTS
from gaffke._threads import split_rows

TAIL, LOG_TAIL = range(2)

BATCH_ROWS, BATCH_SIZE = 256, 192
"""At least so many rows, of at most so many e-values, are worth the kernel that takes sixteen at a time."""

_TESTS = {"greater": law.GREATER, "less": law.LESS, "two-sided": law.TWO_SIDED}
_COLUMNS = {law.TAILS: 2} | dict.fromkeys(_TESTS.values(), 3)
_ONE = np.ones((1, 1))


@lru_cache(maxsize=64)
def _as_row(levels: tuple[float, float]) -> Floats:
    return np.array([levels])


def _solve(task: int, rows: Floats, counts: Floats, low: float, high: float, points: Floats) -> Floats:
    (count, size), width = rows.shape, points.shape[1]
    columns = _COLUMNS.get(task, 1)
    out = np.empty((count, width * columns))
    space = scratch_size(size, len(counts) > 0)
    nanoseconds = width * min(4 * size + size * size // 20, 2000 + size)

    def some_rows(part: slice) -> None:
        weights, at = (array[part] if len(array) > 1 else array for array in (counts, points))
        law.solve(task, np.ascontiguousarray(rows[part]), weights, low, high, at, out[part], np.empty(space))

    def some_points(part: slice) -> None:
        results = out[:, part.start * columns : part.stop * columns]
        law.solve(task, rows, counts, low, high, points[:, part], results, np.empty(space))

    law.solve.expect(task, rows, counts, low, high, points)
    if count == 1 and width > 2:
        split_rows(some_points, width, nanoseconds / width)
    else:
        split_rows(some_rows, count, nanoseconds)
    return out


def tails(rows: Floats, counts: Floats, sign: float, points: Floats) -> Floats:
    """For each row and each of its points, the tail probability and its logarithm."""
    return _solve(law.TAILS, rows, counts, math.nan, sign, points).reshape(len(rows), points.shape[1], 2)


def densities(rows: Floats, counts: Floats, points: Floats) -> Floats:
    """The density, but 0 at the outermost knots."""
    return _solve(law.DENSITIES, rows, counts, math.nan, 1.0, points)


def quantiles(rows: Floats, counts: Floats, sign: float, levels: Floats) -> Floats:
    return _solve(law.QUANTILES, rows, counts, math.nan, sign, levels)


def gaffke_pvalues(rows: Floats, log: bool) -> Floats:
    """K_n or its logarithm; NaN for a row with a value that is negative or NaN."""
    count, size = rows.shape
    task = law.LOG_PVALUE if log else law.PVALUE
    if log or count < BATCH_ROWS or size > BATCH_SIZE:
        return _solve(task, rows, NO_COUNTS, 0.0, math.inf, _ONE)[:, 0]
    out = np.empty(count)
    pvalues_abreast.expect(rows)
    split_rows(
        lambda part: pvalues_abreast(rows[part], out[part], np.empty(batch_scratch_size(size))),
        count,
        2 * size + size * size / 20,
    )
    hard = np.flatnonzero(np.isnan(out))
    if len(hard):
        out[hard] = _solve(task, rows[hard], NO_COUNTS, 0.0, math.inf, _ONE)[:, 0]
    return out


def tests(rows: Floats, counts: Floats, low: float, high: float, alternative: str, means: Floats) -> Floats:
    """For each of a row's means in turn: the sample mean, the p-value and its logarithm.

    The first is NaN where a value is not finite and within the bounds.
    """
    return _solve(_TESTS[alternative], rows, counts, low, high, means)


def one_pvalue(values: NDArray[Any], log: bool) -> float:
    """`gaffke_pvalues` for one row of any real type, with as little around the kernel as can be."""
    rows, out = np.ascontiguousarray(values, np.float64)[None], np.empty((1, 1))
    scratch = np.empty(scratch_size(len(values), False))
    law.solve.run(law.LOG_PVALUE if log else law.PVALUE, rows, NO_COUNTS, 0.0, math.inf, _ONE, out, scratch)
    return out.item()


def one_test(
    row: Floats, counts: Floats, low: float, high: float, alternative: str, mean: float
) -> list[float]:
    """`tests` for one contiguous row and one mean, with as little around the kernel as can be."""
    point, out = np.empty((1, 1)), np.empty((1, 3))
    point[0, 0], scratch = mean, np.empty(scratch_size(row.shape[1], len(counts) > 0))
    law.solve.run(_TESTS[alternative], row, counts, low, high, point, out, scratch)
    return out.tolist()[0]


def one_interval(
    values: NDArray[Any], counts: Floats, low: float, high: float, levels: tuple[float, float]
) -> list[float]:
    """`intervals` for one sample of any real type, with as little around the kernel as can be."""
    size, weighted = len(values), len(counts) > 0
    if size >= CONDENSE_FROM and not weighted:
        deepest = min([min(level, 1 - level) for level in levels if level], default=0.5)
        if condensed := condense(values, low, high, deepest):
            knots, weights = condensed[0][None], condensed[1][None]
            return [
                float(_solve(law.QUANTILES, knots, weights, bound, sign, np.array([[level]]))[0, 0])
                for bound, sign, level in [(low, 1.0, levels[0]), (high, -1.0, levels[1])]
            ]
    rows, out = np.ascontiguousarray(values, np.float64)[None], np.empty((1, 2))
    scratch = np.empty(scratch_size(size, weighted))
    law.solve.run(law.INTERVAL, rows, counts, low, high, _as_row(levels), out, scratch)
    return out.tolist()[0]


def intervals(rows: Floats, counts: Floats, low: float, high: float, levels: tuple[float, float]) -> Floats:
    """Both ends for each row; the first is NaN where a value is not finite and within the bounds."""
    if rows.shape[1] >= CONDENSE_FROM and not len(counts):
        return np.array([one_interval(row, counts, low, high, levels) for row in rows]).reshape(-1, 2)
    return _solve(law.INTERVAL, rows, counts, low, high, _as_row(levels))
