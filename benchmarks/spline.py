"""The baseline: the paper's method in SciPy, a B-spline's antiderivative and a root finder."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from verify.checks.computation.splines import spline_cdf


def _quantile(knots: NDArray[np.float64], q: float) -> float:
    cdf = spline_cdf(knots)
    return brentq(lambda t: cdf(t) - q, knots.min(), knots.max(), xtol=1e-13)


def spline_interval(x: NDArray[np.float64], alpha: float = 0.05) -> tuple[float, float]:
    """Gaffke's interval for a sample in [0, 1]."""
    return _quantile(np.append(x, 0.0), alpha / 2), _quantile(np.append(x, 1.0), 1 - alpha / 2)
