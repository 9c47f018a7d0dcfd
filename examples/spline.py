"""K_n and the interval through SciPy: the density of a Dirichlet average is a B-spline on its knots."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq


def distribution(knots):
    integral = BSpline.basis_element(np.sort(knots)).antiderivative()
    scale = (len(knots) - 1) / np.ptp(knots)
    return lambda t: float(integral(t)) * scale


def quantile(knots, q):
    if np.ptp(knots) == 0:
        return knots[0]
    cdf, top = distribution(knots), knots.max()
    return brentq(lambda t: (cdf(t) if t < top else 1) - q, knots.min(), top, xtol=1e-13)


def pvalue(e):
    return distribution(np.append(e, 0.0))(1.0) if max(e) > 1 else 1.0


def interval(x, confidence_level):
    tail = (1 - confidence_level) / 2
    return quantile(np.append(x, 0.0), tail), quantile(np.append(x, 1.0), 1 - tail)
