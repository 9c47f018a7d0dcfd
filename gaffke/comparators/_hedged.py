"""The fixed-time hedged capital bound of Waudby-Smith and Ramdas (arXiv:2010.09686, Remark 3)."""

import math

import numpy as np
from scipy.optimize import brentq

from gaffke._arguments import Floats

TRUNCATION = 0.5


def lower_bound(x: Floats, tail: float, truncation: float = TRUNCATION, max_bet: float = math.inf) -> float:
    """The mean m against which the capital, at its highest, just reaches 1 / tail; or 0."""
    target = -math.log(tail)
    seen = np.arange(2, x.size + 2)
    squares = (x - (0.5 + np.cumsum(x)) / seen) ** 2
    variance = np.concatenate(([0.25], ((0.25 + np.cumsum(squares)) / seen)[:-1]))
    bets = np.minimum(np.sqrt(2 * target / (x.size * variance)), max_bet)

    def excess(m: float) -> float:
        stakes = np.minimum(bets, truncation / m) if m > 0 else bets
        # A truncation of 1 stakes everything, and an observed 0 then leaves no capital.
        with np.errstate(divide="ignore"):
            log_capital = np.cumsum(np.log1p(stakes * (x - m)))
        return max(float(log_capital.max()), 0.0) - target

    if excess(0.0) <= 0:
        return 0.0
    return float(brentq(excess, 0.0, 1.0, xtol=1e-300, rtol=1e-15, maxiter=2000))
