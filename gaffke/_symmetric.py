"""Symmetric means, and the SymPol p-value and confidence bound that rest on them."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._kernels.symmetric import symmetric_means
from gaffke._threads import split_rows

MAX_SIZE = 50_000
"""The work is quadratic: about a second at this size."""


def _check_size(size: float) -> None:
    if size > MAX_SIZE:
        raise ValueError(
            f"symmetric means and SymPol take quadratic time and are limited to {MAX_SIZE:,} values; "
            f"got {size:,.0f}. The method 'gaffke' has no limit and is never less powerful"
        )


def expand(rows: Floats, counts: Floats) -> Floats:
    """Each value as often as it was observed, for samples of one size."""
    if not len(counts):
        return rows
    repeats = np.broadcast_to(counts, rows.shape).astype(np.intp)
    return np.repeat(rows.ravel(), repeats.ravel()).reshape(len(rows), -1)


def _scaled_means(rows: Floats) -> tuple[Floats, Floats]:
    count, n = rows.shape
    _check_size(n)
    ascending = np.sort(rows, axis=1)
    infinite = np.isinf(ascending)
    ascending[infinite] = np.finfo(float).max
    mantissas, exponents = np.empty((count, n + 1)), np.empty((count, n + 1))
    symmetric_means.expect(ascending)
    split_rows(
        lambda part: symmetric_means(ascending[part], mantissas[part], exponents[part]),
        count,
        n * (n + 200) / 4,
    )
    mantissas[:, 1:][infinite[:, -1:] & (mantissas[:, 1:] > 0)] = math.inf
    return mantissas, exponents


def logarithm(mantissas: Floats, exponents: Floats) -> Floats:
    # Moderate exponents go inside the logarithm, so that it does not cancel near 1.
    inside = np.clip(exponents, -64, 64)
    with np.errstate(divide="ignore"):
        return np.log(np.ldexp(mantissas, inside.astype(np.intc))) + (exponents - inside) * math.log(2)


def means(rows: Floats, log: bool) -> Floats:
    mantissas, exponents = _scaled_means(rows)
    with np.errstate(over="ignore", under="ignore"):
        return logarithm(mantissas, exponents) if log else np.ldexp(mantissas, exponents.astype(np.intc))


def sympol_pvalues(rows: Floats, log: bool) -> Floats:
    mantissas, exponents = _scaled_means(rows)
    # Mantissas lie in [1/2, 1), so the largest mean is among those with the largest exponent.
    power = exponents.max(axis=1)
    mantissa = np.where((exponents == power[:, None]) | np.isinf(mantissas), mantissas, 0).max(axis=1)
    powerless = rows.max(axis=1, initial=0) <= 1
    mantissa[powerless], power[powerless] = 1, 0
    with np.errstate(under="ignore"):
        return 0.0 - logarithm(mantissa, power) if log else np.ldexp(1 / mantissa, -power.astype(np.intc))


def sympol_bound(rows: Floats, counts: Floats, bound: float, alpha: float) -> Floats:
    """The lower confidence bound: the largest (alpha A_k)^(1/k), measured from `bound`."""
    if len(counts):
        _check_size(counts.sum(axis=1).max())
    if len(counts) > 1:
        pairs = zip(rows, counts, strict=True)
        return np.concatenate(
            [sympol_bound(row[None], weights[None], bound, alpha) for row, weights in pairs]
        )
    distances = expand(rows, counts) - bound
    mantissas, exponents = _scaled_means(distances)
    unit = np.frexp(distances.max(axis=1))[1]
    k = np.arange(1, distances.shape[1] + 1)
    logs = logarithm(mantissas[:, 1:], exponents[:, 1:] - k * unit[:, None])
    return bound + np.ldexp(np.exp(((logs + math.log(alpha)) / k).max(axis=1)), unit)
