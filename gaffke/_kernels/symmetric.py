"""Elementary symmetric means, each as a mantissa and a binary exponent, so that none leaves the range."""

import math

import numpy as np

from gaffke._arguments import Floats
from gaffke._engine.kernels import entry, reads, writes

_STEPS = 24
_DROP = 2.0**-24
"""Between two renormalizations lie at most _STEPS values, none below _DROP times the first."""


def _seconds(ascending: Floats, *_: Floats) -> float:
    return ascending.size * (5e-6 + 3e-7 * ascending.shape[1])


@entry(reads(2), writes(2), writes(2), interpreting=_seconds, compiling=2)
def symmetric_means(ascending: Floats, mantissas: Floats, exponents: Floats) -> None:
    """A_k = mantissas[k] * 2^exponents[k], for rows of finite, nonnegative values in ascending order.

    The values are taken from the largest down. Then a step multiplies e_k by at most k + 1, which bounds
    how far a mantissa can drift.
    """
    n = ascending.shape[1]
    links, old, new = np.empty(n + 1), np.empty(n + 1), np.empty(n + 1)
    for row in range(len(ascending)):
        power = exponents[row]
        old[0], new[0], power[0] = 1.0, 1.0, 0.0
        degree, unit, age = 0, 0, _STEPS
        while degree < n and ascending[row, n - 1 - degree] > 0:
            value = ascending[row, n - 1 - degree]
            x = math.ldexp(value, -unit)
            if age == _STEPS or x < _DROP:
                x, unit = math.frexp(value)
                age = 0
                for k in range(1, degree + 1):
                    old[k], shift = math.frexp(old[k])
                    power[k] += shift
                    links[k] = math.ldexp(1.0, int(power[k - 1] - power[k]) + unit)
            for k in range(degree):
                new[k + 1] = old[k + 1] + x * links[k + 1] * old[k]
            degree += 1
            age += 1
            new[degree], power[degree], links[degree] = x * old[degree - 1], power[degree - 1] + unit, 1.0
            old, new = new, old
        binomial, binomial_power = 1.0, 0
        for k in range(n + 1):
            if k <= degree:
                mantissas[row, k], shift = math.frexp(old[k] / binomial)
                power[k] += shift - binomial_power
                binomial, shift = math.frexp(binomial * (n - k) / (k + 1))
                binomial_power += shift
            else:
                mantissas[row, k], power[k] = 0.0, 0.0
