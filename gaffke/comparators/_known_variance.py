"""The known-variance bound q of EBE: P(sqrt(n) |mean - mu| > q) <= delta for data in [0, 1].

The variance is written share (1 - share) with share <= 1/2. The bounds are functions of the share, which
sigma determines to only half its digits near 1/2. No observation is further than 1 - share from the mean.
"""

import math
from collections.abc import Callable, Collection

import numpy as np
from scipy import special

from gaffke._arguments import Floats
from gaffke.comparators import _wasserstein, _zero_bias
from gaffke.comparators._bentkus import bentkus

LEAST_LEVEL = 1e-300
"""The bounds divide by the level, so it must stay clear of underflow."""


def share_of(sigma: Floats) -> Floats:
    return 2 * sigma**2 / (1 + np.sqrt((1 - 2 * sigma) * (1 + 2 * sigma)))


def _hoeffding(n: int, share: Floats, delta: float) -> Floats:
    return np.full_like(share, math.sqrt(math.log(2 / delta) / 2))


def _bernstein(n: int, share: Floats, delta: float) -> Floats:
    cost = math.log(2 / delta)
    return np.sqrt(2 * cost * share * (1 - share)) + (1 - share) * cost / (3 * math.sqrt(n))


def _berry_esseen(n: int, share: Floats, delta: float) -> Floats:
    s = np.sqrt((1 - share) / share)
    error = np.minimum(0.3328 * (s + 0.429), 0.33554 * (s + 0.415)) / math.sqrt(n)
    return -s * share * special.ndtri(np.maximum(delta / 2 - error, 0))


def _nonuniform_berry_esseen(n: int, share: Floats, delta: float) -> Floats:
    s = np.sqrt((1 - share) / share)
    # The point at which the error term alone spends the tail, plus 1.
    alone = np.cbrt(np.minimum(17.36 * s, 15.70 * s + 0.646) / math.sqrt(n)) / (delta / 2) ** (1 / 3)
    # The tail is convex and decreasing, so Newton's steps climb to the root from any point below it.
    y = np.maximum(alone - 1, -special.ndtri(delta / 2))
    for _ in range(100):
        error = (alone / (1 + y)) ** 3
        near = np.minimum(y, 40)
        slope = np.exp(-near * near / 2) / math.sqrt(2 * math.pi) / (delta / 2) + 3 * error / (1 + y)
        step = (special.ndtr(-near) / (delta / 2) + error - 1) / slope
        y = y + step
        if np.all(step <= 1e-9 * y):
            break
    return s * share * y


_EXPLICIT: dict[str, Callable[[int, Floats, float], Floats]] = {
    "bentkus": bentkus,
    "hoeffding": _hoeffding,
    "bernstein": _bernstein,
    "berry-esseen": _berry_esseen,
    "nonuniform-berry-esseen": _nonuniform_berry_esseen,
}
_WASSERSTEIN = ("wasserstein-split", "wasserstein-tail")

INGREDIENTS = (*_EXPLICIT, *_WASSERSTEIN, "zero-bias")
EXPLICIT = tuple(_EXPLICIT)
"""The ingredients that need no search, and cost microseconds where the others cost milliseconds."""


def quantile_bound(
    n: int, share: Floats, delta: float, ingredients: Collection[str], as_published: bool = False
) -> Floats:
    """The least of the chosen ingredients at each share."""
    positive = share > 0
    shares = share[positive]
    least = np.full_like(shares, np.inf)
    for name, bound in _EXPLICIT.items():
        if name in ingredients:
            least = np.minimum(least, bound(n, shares, delta))
    if chosen := [i for i, name in enumerate(_WASSERSTEIN) if name in ingredients]:
        for k, one in enumerate(shares.tolist()):
            forms = _wasserstein.quantile_bounds(n, one, delta, as_published)
            least[k] = min(least[k], *(forms[i] for i in chosen))
    if "zero-bias" in ingredients:
        for k, one in enumerate(shares.tolist()):
            least[k] = _zero_bias.improve(n, one, delta, float(least[k]))
    q = np.zeros(share.shape)
    q[positive] = least
    return q
