"""K_n and the interval by the closed formula in doubles: right on paper, and unsafe as code."""

import numpy as np
from scipy.optimize import brentq


def cdf(knots, t):
    """One minus the sum, over the knots a above t, of (a - t)^n / prod (a - other knots)."""
    n = len(knots) - 1
    terms = [(a - t) ** n / np.prod(a - np.delete(knots, i)) for i, a in enumerate(knots) if a > t]
    return 1 - sum(terms)


def quantile(knots, q):
    if knots.min() == knots.max():
        return knots[0]
    return brentq(lambda t: cdf(knots, t) - q, knots.min(), knots.max(), xtol=1e-13)


def pvalue(e):
    return cdf(np.append(e, 0.0), 1.0)


def interval(x, confidence_level):
    tail = (1 - confidence_level) / 2
    return quantile(np.append(x, 0.0), tail), quantile(np.append(x, 1.0), 1 - tail)
