"""Empirical Bernstein bounds on the standard deviation (Martinez-Taboada and Ramdas), as EBE uses them."""

import math

import numpy as np

from gaffke._arguments import Floats


def _before(terms: Floats) -> Floats:
    """For each t, the sum of the terms that come before it."""
    sums = np.zeros_like(terms)
    np.cumsum(terms[..., :-1], axis=-1, out=sums[..., 1:])
    return sums


def _weights(squares: Floats, variance: Floats, cost: float) -> tuple[Floats, Floats]:
    """The weight of each squared deviation, and the price of using it."""
    n = squares.shape[-1]
    residuals = (squares - variance) ** 2
    fourth_moment = (1 / 16 + _before(residuals)) / np.arange(1, n + 1)
    weights = np.minimum(0.5, np.sqrt(2 * cost / n / fourth_moment))
    return weights, residuals * (-weights - np.log1p(-weights))


def _lower_variance(x: Floats, variance: Floats, tail: float) -> Floats:
    n = x.shape[-1]
    if n == 1:
        return np.zeros(x.shape[:-1])
    t = np.arange(1, n + 1)
    mean_tail = tail / (1 + math.log(n))
    cost, mean_cost = -math.log(tail - mean_tail), math.log(2) - math.log(mean_tail)

    e = np.minimum(2, np.sqrt(2 * mean_cost / (t * np.log(t + 1)) / variance))
    total, penalty = _before(e), _before(np.expm1(e) - e)
    usable = mean_cost + variance * penalty < total
    total[..., 0] = 1  # The first round is never usable, and its centre is 0.
    squares = (x - _before(e * x) / total) ** 2
    weights, prices = _weights(squares, variance, cost)
    weights *= usable

    # The quadratic a y^2 + b y = c, multiplied through by the sum of the weights, which may be 0.
    scaled = weights / total**2
    a = np.sum(scaled * penalty**2, axis=-1)
    b = np.sum(weights + 2 * mean_cost * scaled * penalty, axis=-1)
    c = np.maximum(np.sum(weights * squares - mean_cost**2 * scaled - prices * usable, axis=-1) - cost, 0)
    return np.divide(2 * c, b + np.sqrt(b * b + 4 * a * c), out=np.zeros(x.shape[:-1]), where=c > 0)


def deviation_bounds(x: Floats, gamma: float) -> tuple[Floats, Floats]:
    """Bounds for each sample along the last axis, each wrong with probability gamma / 2. Not cut to 1/2."""
    t = np.arange(1, x.shape[-1] + 1)
    squares = (x - (0.5 + _before(x)) / t) ** 2
    variance = (0.25 + _before(squares)) / t
    cost = math.log(2) - math.log(gamma)
    weights, prices = _weights(squares, variance, cost)
    upper = (np.sum(weights * squares + prices, axis=-1) + cost) / weights.sum(axis=-1)
    return np.sqrt(_lower_variance(x, variance, gamma / 2)), np.sqrt(upper)
