"""A large sample replaced, in one pass, by a few weighted knots that have the same quantiles.

The values in a window around the median give way to the Gauss rule of their own distribution, whose five
knots match nine moments. The others stay as they are. The window is narrow enough for the series of
log(1 + z (x - t)) to converge fast at every z that a quantile depends on: see docs/reference/methods.md.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaffke._arguments import Floats
from gaffke._kernels.bulk import ORDER, sift
from gaffke._threads import split_rows

CONDENSE_FROM = 250_000
"""Below this size, choosing the window and the rule costs more than it saves on a well-behaved sample."""

_CHUNK = 2**16
"""Other types become doubles this many at a time. It is fixed, so results do not depend on the cores."""

_PROBES = 1021
_MAX_REST = 2**18
_REACH = 0.05
"""The most that |z| times the window's half-width may be."""

_MAX_SHIFT = 1e-14
"""How far a rule's errors in the moments may move a quantile, in standard deviations of the values."""

_HANKEL = np.add.outer(np.arange(5), np.arange(6))
_POWERS = np.arange(ORDER + 1)


def _window(values: NDArray[Any], low: float, high: float, need: float) -> tuple[float, float]:
    """A centre, and about the widest radius whose square is the sum of squares within it over `need`.

    The radius is NaN if that would leave out too much of the sample, or if the squares are out of range.
    """
    probes = np.sort(values[:: len(values) // _PROBES | 1].astype(np.float64))
    centre = min(max(float(probes[len(probes) // 2]), low), high)
    distances = np.sort(np.abs(probes - centre))
    if not 1e-100 < distances[-1] < 1e100:
        return centre, 0.0 if distances[-1] == 0 else math.nan
    radii = np.sqrt(np.cumsum(distances * distances) * (len(values) / len(probes) / need))
    radius = float(radii[radii >= distances].max(initial=0.0))
    outside = 1 - np.searchsorted(distances, radius, "right") / len(probes)
    return centre, radius if outside < min(0.5, _MAX_REST / len(values)) else math.nan


def _sift(
    values: NDArray[Any], low: float, high: float, centre: float, scale: float
) -> tuple[Floats, Floats] | None:
    """The power sums of the values in [low, high] and a list of the others, unless those are too many."""
    chunks = -(-len(values) // _CHUNK)
    sums, found = np.zeros((chunks, ORDER + 1)), [0] * chunks

    def work(part: slice) -> list[Floats]:
        rest: list[Floats] = []
        buffer = np.empty(_CHUNK)
        for k in range(part.start, part.stop):
            chunk = np.require(values[k * _CHUNK : (k + 1) * _CHUNK], np.float64, ["C", "A"])
            found[k] = sift(chunk, low, high, centre, scale, sums[k], buffer)
            if found[k]:
                rest.append(buffer[: found[k]].copy())
                if sum(found) > _MAX_REST:
                    break
        return rest

    sift.expect(values)
    parts = split_rows(work, chunks, _CHUNK / 4)
    if sum(found) > _MAX_REST:
        return None
    rest = np.concatenate([np.empty(0), *(piece for part in parts for piece in part)])
    return np.array([math.fsum(column) for column in sums.T.tolist()]), rest


def _gauss_rule(moments: Floats, size: int) -> tuple[Floats, Floats]:
    """The knots and shares that match 2 * size moments, by Golub and Welsch's method."""
    factor = np.linalg.inv(np.linalg.cholesky(moments[_HANKEL[:size, :size]]))
    knots, vectors = np.linalg.eigh(factor @ moments[_HANKEL[:size, 1 : size + 1]] @ factor.T)
    return knots, vectors[0] ** 2


def _stand_ins(sums: Floats, low: float, high: float, z: float) -> tuple[Floats, Floats] | None:
    """Knots in about [low, high], and counts, with these power sums, as far as it matters at z.

    A sample with under five distinct values has no rule of five knots, and rounding may hide that. So each
    rule is checked against the moments.
    """
    moments, slack = sums / sums[0], (high - low) / 1000
    for size in range(5, 0, -1):
        try:
            knots, shares = _gauss_rule(moments, size)
        except np.linalg.LinAlgError:
            continue
        # Rounding can put a knot just past an end, where the moments need it to stay.
        knots = np.minimum(np.maximum(knots, low - slack), high + slack)
        errors = np.abs(shares @ knots[:, None] ** _POWERS[1:] - moments[1:])
        if errors @ z ** _POWERS[:-1] <= _MAX_SHIFT * math.sqrt(moments[2]):
            return knots, shares * sums[0]
    return None


def condense(values: NDArray[Any], low: float, high: float, level: float) -> tuple[Floats, Floats] | None:
    """Knots and counts that stand for `values` at tail levels down to `level`.

    None if no window suits the sample, or if a value is not finite and within [low, high].
    """
    # The z that matter reach this many times the reciprocal of the root of the sum of squares.
    deviations = math.sqrt(8 - 2 * math.log(level))
    with np.errstate(all="ignore"):
        centre, radius = _window(values, low, high, 2 * (deviations / _REACH) ** 2)
        for _ in range(3):
            if not (math.isfinite(centre) and (radius == 0 or radius > 1e-140)):
                return None
            start, stop = max(centre - radius, low), min(centre + radius, high)
            unit = math.ldexp(1.0, math.frexp(max(stop - centre, centre - start))[1])
            sifted = _sift(values, start, stop, centre, 1 / unit)
            if sifted is None or not sifted[0][0]:
                return None
            sums, (rest, repeats) = sifted[0], np.unique(sifted[1], return_counts=True)
            if len(rest) and not (low <= rest[0] and rest[-1] <= high and np.isfinite(rest).all()):
                return None
            if start == stop:
                return np.append(rest, centre), np.append(repeats, sums[0])
            root = math.sqrt(max(sums[2] - sums[1] * sums[1] / sums[0], 0))
            if deviations * (stop - start) / 2 <= _REACH * root * unit:
                rule = _stand_ins(sums, (start - centre) / unit, (stop - centre) / unit, deviations / root)
                if rule is None:
                    return None
                return np.concatenate([rest, centre + unit * rule[0]]), np.concatenate([repeats, rule[1]])
            radius = _REACH * root * unit / deviations / 4
    return None
