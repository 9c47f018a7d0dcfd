"""The baseline: the paper's method in SciPy, a B-spline's antiderivative and a root finder."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.optimize import brentq


def _quantile(knots: NDArray[np.float64], q: float) -> float:
    knots = np.sort(knots)
    integral = BSpline.basis_element(knots).antiderivative()
    start, area = float(integral(knots[0])), (knots[-1] - knots[0]) / (len(knots) - 1)
    return brentq(lambda t: (integral(t) - start) / area - q, knots[0], knots[-1], xtol=1e-13)


def spline_interval(x: NDArray[np.float64], alpha: float = 0.05) -> tuple[float, float]:
    """Gaffke's interval for a sample in [0, 1]."""
    return _quantile(np.append(x, 0.0), alpha / 2), _quantile(np.append(x, 1.0), 1 - alpha / 2)
