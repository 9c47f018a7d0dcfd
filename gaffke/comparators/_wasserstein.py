"""Austern and Mackey's bounds on the Wasserstein distance from the normal law, and the quantiles they give.

The letters are those of their program. Arrays run over the order p of the distance.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import hermite_e, legendre
from scipy import special

from gaffke._arguments import Floats
from gaffke.comparators._search import lowest_dip, zoom

_HIGHEST_ORDER = 64
_KAPPA = (6 * math.pi) ** 0.25 * math.exp(19 / 300)


@cache
def _gauss_legendre() -> tuple[Floats, Floats]:
    nodes, weights = legendre.leggauss(32)
    return (nodes + 1) / 2, weights / 2


def _hermite_norm(j: int, p: int) -> float:
    """The L^p norm of He_j(Z); beyond p = 6, its hypercontractive bound."""
    if p > 6:
        return math.sqrt((p - 1) ** j * math.factorial(j))
    nodes, weights = _gauss_legendre()
    edges = np.union1d(np.abs(hermite_e.hermegauss(j)[0]), np.arange(0.0, 21.0, 2.0))
    lengths = np.diff(edges)
    z = edges[:-1, None] + lengths[:, None] * nodes
    integrand = np.abs(special.eval_hermitenorm(j, z)) ** p * np.exp(-z * z / 2)
    return float((math.sqrt(2 / math.pi) * lengths @ integrand @ weights) ** (1 / p))


@cache
def _series(p: int) -> list[list[float]]:
    """F_e and F_o as the coefficient of expm1((p - 1) y / 2), then those of y^5 down to y."""
    series = []
    for odd, remainder in (1, _KAPPA * math.sqrt((p - 1) / 13) / 14), (0, _KAPPA / 13):
        powers = [
            _hermite_norm(2 * i + odd, p) / math.factorial(2 * i + odd + 1)
            - remainder * ((p - 1) / 2) ** i / math.factorial(i)
            for i in range(5, 0, -1)
        ]
        series.append([remainder, *powers])
    return series


@cache
def _log_stirling() -> Floats:
    """The logarithms of Stirling's numbers of the second kind, S(j, i) at [j, i - 1]."""
    table = np.zeros((_HIGHEST_ORDER + 1, _HIGHEST_ORDER + 1))
    table[0, 0] = 1
    for j in range(_HIGHEST_ORDER):
        table[j + 1, 1:] = table[j, :-1] + np.arange(1, _HIGHEST_ORDER + 1) * table[j, 1:]
    with np.errstate(divide="ignore"):
        return np.log(table[:, 1:])


def _binomial_norm(n: int, u: float, j: Floats) -> Floats:
    """The L^j norms of a Binomial(n, u) count, from its factorial moments."""
    with np.errstate(divide="ignore"):
        log_factorial_moments = np.cumsum(np.log(u * np.maximum(n - np.arange(_HIGHEST_ORDER), 0)))
    return np.exp(np.logaddexp.reduce(_log_stirling()[j.astype(int)] + log_factorial_moments, axis=1) / j)


def _coupling_constants(
    n: int, sigma: float, v: float, p: Floats, g: Floats, as_published: bool
) -> tuple[Floats, Floats]:
    """C and D."""
    s2, half = 1 + v, np.ceil(p / 2)
    a = np.sqrt(math.e * (p + 2) / 2) * (2 * math.e) ** (1 / p)
    a_prime = (p + 2) * n ** (1 / p) / (2 * math.sqrt(n))

    scale = 2 ** (1 / p) * sigma ** (2 / p - 1)
    by_moments = g * np.sqrt(_binomial_norm(n, 2 * sigma**2, half) / n) / sigma
    c = np.min([scale * a_prime + math.sqrt(2) * a, scale * g, np.where(p >= 4, by_moments, np.inf)], axis=0)
    if v == 0:
        return c, np.zeros_like(p)

    t = np.maximum(v ** (1 - 1 / p), np.exp((np.logaddexp(p * math.log(v), math.log(v)) - math.log(s2)) / p))
    factor = np.minimum(np.sqrt(p - 1), g)
    # The published program divides by n here, which leaves this candidate alone of a smaller order in n.
    divisor = n if as_published else math.sqrt(n)
    by_moments = 2 ** (-1 / p) * g * s2 / divisor * np.sqrt(_binomial_norm(n, 2 * v / s2 / s2, half))
    candidates = [
        factor * (t * a_prime + math.sqrt(v) * a),
        factor * np.sqrt(p - 1) * t,
        g * s2 ** (1 - 2 / p) * v ** (1 / p),
        np.where(p >= 4, by_moments, np.inf),
    ]
    return c, np.min(candidates, axis=0) / (2 * math.sqrt(n))


def distances(n: int, share: float, orders: int, as_published: bool) -> Floats:
    """W_1 .. W_orders, when the variance is share (1 - share)."""
    sigma = math.sqrt(share * (1 - share))
    p = np.arange(2.0, orders + 1)
    g = math.sqrt(2) * np.exp((special.gammaln((p + 1) / 2) - math.log(math.pi) / 2) / p)
    least = np.sqrt(p - 1) * sigma ** (2 / p - 1) + g
    k0 = 1 / (n * sigma**2)
    if k0 < 1:
        c, d = _coupling_constants(n, sigma, (1 - 2 * share) / share, p, g, as_published)
        even_factor = k0 * _binomial_norm(n, 2 * sigma**2, p)
        series = np.array([_series(order) for order in range(2, orders + 1)]).transpose(1, 2, 0)[
            ..., None, None
        ]
        nodes, weights = _gauss_legendre()

        def bound(theta: Floats) -> Floats:
            """w(k) at k = k0 cosh(theta)^2, a substitution that makes both integrands smooth."""
            sinh = np.sinh(theta[..., None] * nodes)
            y = k0 * sinh * sinh
            polynomial = series[:, 1] * y
            for i in range(2, 6):
                polynomial += series[:, i]
                polynomial *= y
            even, odd = polynomial + series[:, 0] * np.expm1((p[:, None, None] - 1) / 2 * y)
            integrand = (even_factor[:, None, None] * even * sinh + c[:, None, None] * odd) / (
                1 + sinh * sinh
            )
            w = g[:, None] * np.arctan2(1, np.sinh(theta)) + d[:, None] * (1 - 1 / np.cosh(theta))
            with np.errstate(divide="ignore"):
                return (w + theta * (integrand @ weights)) / np.where(p[:, None] > 2, np.tanh(theta), 1)

        widest = math.acosh(1 / math.sqrt(k0))
        least = np.minimum(least, zoom(bound, np.zeros_like(p), widest, points=9, rounds=11)[1])
    return np.concatenate(([(1 - share) / math.sqrt(n)], sigma * least))


def _first_dip(values: Floats) -> Floats:
    """Along the last axis, the value before the first rise."""
    risen = np.logical_or.accumulate(values[..., 1:] > values[..., :-1], axis=-1)
    return np.minimum(values[..., 0], np.where(risen, np.inf, values[..., 1:]).min(axis=-1))


def quantile_bounds(n: int, share: float, delta: float, as_published: bool) -> tuple[float, float]:
    """The split form and the tail form of the bound."""
    sigma = math.sqrt(share * (1 - share))
    # The best order is near ln(1 / a) for the part a of delta that is spent on the distance.
    orders = min(_HIGHEST_ORDER, 6 + math.ceil(math.log(n) / 2 - 2 * math.log(delta)))
    p = np.arange(1.0, orders + 1)
    w = distances(n, share, orders, as_published)

    def split(log_odds: Floats) -> Floats:
        log_a = math.log(delta) + special.log_expit(log_odds)
        with np.errstate(over="ignore"):
            coupling = _first_dip(w * np.exp(-log_a[..., None] / p))
        return coupling - sigma * special.ndtri(delta / 2 * special.expit(-log_odds))

    z = -special.ndtri(delta / 2)
    log_moment = p / 2 * math.log(2) + special.gammaln((p + 1) / 2) - math.log(math.pi) / 2
    beyond = np.exp(log_moment / p) * special.gammaincc((p + 1) / 2, z * z / 2) ** (1 / p)
    with np.errstate(over="ignore"):
        tail_form = float(_first_dip((w + sigma * beyond) * delta ** (-1 / p)))
    return lowest_dip(split, np.linspace(-24, 24, 193), points=33, rounds=5)[1], tail_form
