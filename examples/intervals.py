"""Well-known intervals for a mean in [0, 1], as `gaffke-verify coverage` takes them.

gaffke-verify coverage examples/intervals.py:wilson --n 20 --support 0,1
"""

from functools import cache

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit


def wilson(x, confidence_level):
    n, mean, z = len(x), np.mean(x), ndtri((1 + confidence_level) / 2)
    centre, half = mean + z * z / (2 * n), z * np.sqrt(mean * (1 - mean) / n + (z / (2 * n)) ** 2)
    return (centre - half) / (1 + z * z / n), (centre + half) / (1 + z * z / n)


def student(x, confidence_level):
    n, mean = len(x), np.mean(x)
    half = stdtrit(n - 1, (1 + confidence_level) / 2) * np.std(x, ddof=1) / np.sqrt(n)
    return mean - half, mean + half


def percentile_bootstrap(x, confidence_level):
    means = np.random.default_rng().choice(x, (999, len(x))).mean(axis=1)
    return np.quantile(means, [(1 - confidence_level) / 2, (1 + confidence_level) / 2])


def hoeffding(x, confidence_level):
    mean, half = np.mean(x), np.sqrt(np.log(2 / (1 - confidence_level)) / (2 * len(x)))
    return mean - half, mean + half


def clopper_pearson(x, confidence_level):
    n, ones, tail = len(x), np.sum(x), (1 - confidence_level) / 2
    low = betaincinv(ones, n - ones + 1, tail) if ones > 0 else 0.0
    high = betaincinv(ones + 1, n - ones, 1 - tail) if ones < n else 1.0
    return low, high


@cache
def _binomial_factors(n, confidence_level):
    """The upper confidence limits for a proportion after 0, 1, ..., n errors."""
    errors = np.arange(n)
    return np.append(betaincinv(errors + 1, n - errors, confidence_level), 1.0)


def stringer(x, confidence_level):
    """The upper bound of monetary-unit sampling: the j-th largest taint adds the j-th step of the factors."""
    factors = _binomial_factors(len(x), confidence_level)
    return factors[0] + np.diff(factors) @ np.sort(x)[::-1]
