"""Austern and Mackey's Wasserstein bounds as their definition reads, by adaptive quadrature in doubles.

The library takes another road at each step: other variables, fixed nodes, Stirling numbers, and scans.
"""

import math
from functools import cache
from itertools import count

import numpy as np
import scipy

from verify.checks.comparisons.transcriptions import golden_minimum

_TIGHT = {"epsabs": 0, "epsrel": 1e-13}


@cache
def _hermite_norm(j: int, p: int) -> float:
    if p >= 7:
        return math.sqrt((p - 1) ** j * math.factorial(j))
    roots = [root for root in scipy.special.roots_hermitenorm(j)[0] if root > 1e-9]
    moment = scipy.integrate.quad(
        lambda z: abs(scipy.special.eval_hermitenorm(j, z)) ** p * math.exp(-z * z / 2),
        0,
        25,
        points=roots,
        **_TIGHT,
    )[0]
    return float((2 * moment / math.sqrt(2 * math.pi)) ** (1 / p))


def distance(n: int, sigma: float, p: int, as_published: bool) -> float:
    """W_p, for n sigma^2 > 1."""
    reach = (1 + math.sqrt(1 - 4 * sigma**2)) / 2
    if p == 1:
        return reach / math.sqrt(n)
    r, s, root = 1 / sigma, reach / sigma, math.sqrt(n)
    v, h, k0 = s * s - 1, math.ceil(p / 2), r * r / n

    def norm(j: int, u: float) -> float:
        counts = np.arange(n + 1.0)
        return float(scipy.stats.binom.pmf(counts, n, u) @ counts**j) ** (1 / j)

    g = math.sqrt(2) * (math.gamma((p + 1) / 2) / math.sqrt(math.pi)) ** (1 / p)
    a = math.sqrt(math.e * (p + 2) / 2) * (2 * math.e) ** (1 / p)
    a_prime = (p + 2) * n ** (1 / p) / (2 * root)
    t, c = max(v ** (1 - 1 / p), ((v**p + v) / s**2) ** (1 / p)), min(math.sqrt(p - 1), g)
    for_d = [
        c * (t * a_prime + math.sqrt(v) * a),
        c * math.sqrt(p - 1) * t,
        g * s ** (2 - 4 / p) * v ** (1 / p),
    ]
    for_c = [
        2 ** (1 / p) * r ** (1 - 2 / p) * a_prime + math.sqrt(2) * a,
        2 ** (1 / p) * r ** (1 - 2 / p) * g,
    ]
    if p >= 4:
        restored = 1 if as_published else root
        for_d.append(restored * 2 ** (-1 / p) * g * s * s / n * math.sqrt(norm(h, 2 * v / s**4)))
        for_c.append(g * math.sqrt(k0 * norm(h, 2 / r**2)))
    even_factor = r * k0 * norm(p, 2 / r**2) / (2 * root)
    kappa = (6 * math.pi) ** 0.25 * math.exp(19 / 300)
    even = [_hermite_norm(2 * i + 1, p) / math.factorial(2 * i + 2) for i in range(1, 6)]
    odd = [_hermite_norm(2 * i, p) / math.factorial(2 * i + 1) for i in range(1, 6)]

    def integrand(y_root: float) -> float:
        """Both integrals at once, over sqrt(u - k0)."""
        y = y_root**2
        rest = math.exp((p - 1) * y / 2) * scipy.special.gammainc(6, (p - 1) * y / 2)
        f_even = (
            sum(term * y**i for i, term in enumerate(even, 1)) + kappa * math.sqrt((p - 1) / 13) * rest / 14
        )
        f_odd = sum(term * y**i for i, term in enumerate(odd, 1)) + kappa * rest / 13
        return 2 * (even_factor * f_even * y_root + k0 * min(for_c) / 2 * f_odd) / (k0 + y) ** 1.5

    def w(k: float) -> float:
        m = math.sqrt(1 - k0 / k)
        integrals = scipy.integrate.quad(integrand, 0, math.sqrt(k - k0), **_TIGHT)[0]
        return (g * math.acos(m) + min(for_d) / (2 * root) * (1 - math.sqrt(k0 / k)) + integrals) / (
            m if p > 2 else 1
        )

    least = scipy.optimize.minimize_scalar(w, bounds=(k0, 1), options={"xatol": 1e-9}).fun
    return sigma * min(math.sqrt(p - 1) * r ** (1 - 2 / p) + g, least, w(1))


def wasserstein_ingredients(n: int, sigma: float, delta: float, as_published: bool) -> dict[str, float]:
    """The split form and the tail form, where the split form has one local minimum in each best order."""
    w = cache(lambda p: distance(n, sigma, p, as_published))

    def z(tail: float) -> float:
        return -float(scipy.special.ndtri(tail))

    def split(p: int) -> float:
        return golden_minimum(lambda a: w(p) * a ** (-1 / p) + sigma * z((delta - a) / 2), 0, delta, 60)

    def tail(p: int) -> float:
        beyond = scipy.integrate.quad(lambda y: y**p * math.exp(-y * y / 2), z(delta / 2), 40, **_TIGHT)[0]
        return (w(p) + sigma * (2 * beyond / math.sqrt(2 * math.pi)) ** (1 / p)) * delta ** (-1 / p)

    return {
        name: next(form(p) for p in count(1) if form(p + 1) > form(p))
        for name, form in (("wasserstein-split", split), ("wasserstein-tail", tail))
    }
