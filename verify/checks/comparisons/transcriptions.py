"""The comparators as their definitions read, a term at a time, in mpmath at the caller's precision."""

from collections.abc import Callable, Sequence
from typing import Any

from mpmath import binomial, erfinv, findroot, fsum, inf, log, mpf, ncdf, sqrt

Real = Any


def z(tail: Real) -> Real:
    return sqrt(2) * erfinv(1 - 2 * mpf(tail))


def hedged_log_capital(x: Sequence[Real], m: Real, target: Real, truncation: Real, max_bet: Real) -> Real:
    """The highest that the log of W-S&R's capital against the mean m ever gets."""
    total, squares, capital, highest = mpf(1) / 2, mpf(1) / 4, mpf(1), mpf(1)
    for t, value in enumerate(x, start=1):
        bet = min(sqrt(2 * target / (len(x) * squares / t)), truncation / m if m else inf, max_bet)
        capital *= 1 + bet * (value - m)
        highest = max(highest, capital)
        total += value
        squares += (value - total / (t + 1)) ** 2
    return log(highest)


def star_log_wealth(x: Sequence[Real], m: Real, target: Real, form: str) -> Real:
    """STaR's log-wealth against the mean m, when the data end or it reaches its target."""
    n, small = len(x), mpf("1e-4")
    eps = mpf("1e-3") if form == "driver" else small
    wealth = squares = mpf(0)
    for t, value in enumerate(x, start=1):
        if wealth >= target:
            break
        if form == "printed":
            moment = 1 if t == 1 else min(squares / (t - 1) + 10 * log(8 / mpf("0.05")) * n / (t - 1) ** 2, 1)
            bet = min(sqrt(2 * (target - wealth) / ((n - t + 1) * moment)), 1)
        else:
            k = t - 1 + small
            moment = min(squares / k + (m + small) * n / k**2, m * (1 - m) + eps)
            bet = min(sqrt(2 * (target - wealth) / ((n - k) * moment)), 1 / (m + eps))
        wealth += log(1 + bet * (value - m))
        squares += (value - m) ** 2
    return wealth


def golden_minimum(function: Callable[[Real], Real], low: Real, high: Real, rounds: int) -> Real:
    ratio = (5**0.5 - 1) / 2
    left, right = high - ratio * (high - low), low + ratio * (high - low)
    at_left, at_right = function(left), function(right)
    for _ in range(rounds):
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            left = high - ratio * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + ratio * (high - low)
            at_right = function(right)
    return min(at_left, at_right)


def explicit_ingredients(n: int, sigma: Real, delta: Real) -> dict[str, Real]:
    """The five known-variance bounds that are not Austern and Mackey's own."""
    reach = (1 + sqrt(1 - 4 * sigma**2)) / 2
    s, tail = reach / sigma, delta / 2
    mass = [binomial(n, k) * (1 - reach) ** k * reach ** (n - k) for k in range(n + 1)]

    def bentkus(h: Real) -> Real:
        return h + sqrt(fsum(mass[k] * (k - h) ** 2 for k in range(n + 1) if k > h) / tail)

    uniform = min(mpf("0.3328") * (s + mpf("0.429")), mpf("0.33554") * (s + mpf("0.415"))) / sqrt(n)
    weight = min(mpf("17.36") * s, mpf("15.70") * s + mpf("0.646")) / sqrt(n)
    root = findroot(
        lambda y: log((ncdf(-y) + weight / (1 + y) ** 3) / tail), (0, 1000), solver="illinois", maxsteps=200
    )
    return {
        "bentkus": (golden_minimum(bentkus, mpf(-n), mpf(n), 70) - n * (1 - reach)) / sqrt(n),
        "hoeffding": sqrt(log(1 / tail) / 2),
        "bernstein": sigma * sqrt(2 * log(1 / tail)) + reach * log(1 / tail) / (3 * sqrt(n)),
        "berry-esseen": sigma * z(tail - uniform) if uniform < tail else inf,
        "nonuniform-berry-esseen": sigma * root,
    }
