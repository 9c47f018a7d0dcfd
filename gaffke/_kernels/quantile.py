"""Quantiles, by a safeguarded Newton iteration on the logarithm of the tail."""

import math

import numpy as np

from gaffke._engine.kernels import inline, spliced
from gaffke._engine.lanes import WIDTH, load, total
from gaffke._kernels.contour import Integral, lower_tail
from gaffke._kernels.elementary import squared
from gaffke._kernels.knots import Knots, extend_powers
from gaffke._kernels.race import SMALLEST, race
from gaffke._kernels.workspace import (
    CENTRE,
    COUNT,
    FRACTIONAL,
    MOMENTS,
    POWERS,
    RACE_KNOTS_FOR_QUANTILES,
    RADIUS,
    SPARE,
    TAYLOR_TERMS,
)


@inline
def _first_guess(knots: Knots, log_q: float) -> float:
    """The Cornish-Fisher quantile, with its corrections damped where the law is far from normal."""
    work, n = knots.sample.work, knots.total
    centre = knots.sign * work[CENTRE]
    outer = knots.bound - centre if knots.bound == knots.bound else 0.0
    unit = max(work[RADIUS], abs(outer))
    ratio, count = knots.sign * work[RADIUS] / unit, work[COUNT]
    shift = -outer / unit / n
    outer = outer / unit + shift
    p2, p3 = work[POWERS + 2] * (ratio * ratio), work[POWERS + 3] * (ratio * ratio * ratio)
    p4 = work[POWERS + 4] * squared(ratio * ratio)
    p4 += shift * (4 * p3 + shift * (6 * p2 + count * shift * shift)) + squared(outer * outer)
    p3 += shift * (3 * p2 + count * shift * shift) + outer * outer * outer
    p2 += count * shift * shift + outer * outer
    variance = p2 / (n * (n + 1))
    skewness = 2 * p3 / ((n + 2) * p2 * math.sqrt(variance))
    kurtosis = (3 + 6 * p4 / (p2 * p2)) * n * (n + 1) / ((n + 2) * (n + 3)) - 3
    # The normal quantile to 5e-4 (Abramowitz and Stegun, 26.2.23).
    r = math.sqrt(-2 * log_q)
    z = (2.515517 + r * (0.802853 + r * 0.010328)) / (1 + r * (1.432788 + r * (0.189269 + r * 0.001308))) - r
    change = skewness * (z * z - 1) / 6 + z * (
        kurtosis * (z * z - 3) / 24 - skewness * skewness * (2 * z * z - 5) / 36
    )
    z += min(max(change, z - 0.5), 0.5 - z / 2)
    mean = centre - shift * unit
    guess = mean + z * math.sqrt(variance) * unit
    return guess if guess > knots.least else knots.least + (mean - knots.least) / 4


@inline
def _taylor_step(knots: Knots, integral: Integral, depth: float, excess: float) -> float:
    """The distance to the quantile by the Taylor series that came with the integral, or NaN if in doubt.

    Moving t by h multiplies the integrand by (1 + z h)^(total - 1).
    """
    work, degree = knots.sample.work, knots.total - 1
    slope = integral.flux / depth * integral.height / degree / integral.mass
    x, factor = -excess / slope, 1 / integral.mass
    if not (abs(excess) < 0.5 and abs(x) * integral.extent < 4):
        return math.nan
    work[SPARE + 1] = slope
    for k in range(2, TAYLOR_TERMS):
        factor *= (1 - (k - 1) / degree) / k
        work[SPARE + k] = factor * total(load(work, MOMENTS + k * WIDTH))
    target = math.expm1(-excess)
    for _ in range(8):
        value = derivative = 0.0
        for k in range(TAYLOR_TERMS - 1, 0, -1):
            value, derivative = value * x + work[SPARE + k], derivative * x + k * work[SPARE + k]
        step = (target - value * x) / derivative
        x += step
        if abs(step * slope) < 1e-8:
            top = abs(work[SPARE + TAYLOR_TERMS - 2]) + abs(work[SPARE + TAYLOR_TERMS - 1] * x)
            for _ in range(TAYLOR_TERMS - 2):
                top *= abs(x)
            return x / degree * integral.height if top < 1e-14 else math.nan
    return math.nan


@inline
def _halfway(low: float, high: float) -> float:
    """The double with as many doubles between it and `low` as between it and `high`."""
    if low < 0 < high:
        return 0.0
    first, second = np.float64(abs(low)).view(np.int64), np.float64(abs(high)).view(np.int64)
    middle = np.int64(first + (second - first) // 2).view(np.float64)
    return float(middle if high > 0 else -middle)


@spliced
def lower_quantile(knots: Knots, q: float) -> float:
    """The point with probability q <= 1/2 below it."""
    sample, least = knots.sample, knots.least
    low, high = least, knots.most
    if q == 0 or low == high:
        return low
    extend_powers(sample, 8)
    log_q = math.log(q)
    t = _first_guess(knots, log_q)
    small = not sample.weighted and knots.total <= RACE_KNOTS_FOR_QUANTILES
    taylor = knots.total > 4 * TAYLOR_TERMS
    # With fractional counts the density can have a cusp at a knot, where Newton's method is only linear.
    smooth = sample.work[FRACTIONAL] == 0
    bisections, previous = 0, 0.0
    for attempt in range(400):
        if not low < t < high or (attempt > 20 and attempt % 2):
            bisections += 1
            t = low / 2 + high / 2 if bisections % 4 and bisections < 12 else _halfway(low, high)
            if not low < t < high:
                t = _halfway(low, high)
            if not low < t < high:
                return low
        depth = t - least
        p = density = math.nan
        if small:
            p, _, density = race(sample.values, sample.size, knots.sign, knots.bound, t, sample.work)
        if p > SMALLEST and density < math.inf:
            excess, elasticity = math.log(p / q), density * depth / p * (knots.total - 1)
        else:
            integral = lower_tail(knots, t, 1e-8, taylor)
            if integral.mass != integral.mass:
                return math.nan
            excess = (integral.log_peak - log_q) + math.log(max(integral.mass, 0.0))
            elasticity = integral.flux / integral.mass
            if taylor:
                answer = t + _taylor_step(knots, integral, depth, excess)
                if low <= answer <= high:
                    return answer
        if excess < 0:
            low = t
        else:
            high = t
        # Near the least knot the tail is a power of the depth, so the step is taken in its logarithm.
        step = -excess / elasticity if 0 < elasticity < math.inf else math.nan
        if previous < excess < min(previous / 10, -10.0):
            # Slow progress from far out means a normal tail, where the root of -log p is nearly linear.
            step *= 2 / (1 + math.sqrt(log_q / (log_q + excess)))
        previous = excess
        following = t + depth * math.expm1(step) if step > -0.5 else least + depth * math.exp(step)
        settled = abs(excess) < 1e-8 and abs(step) < 1e-8 and (smooth or abs(excess) < 1e-13)
        if (settled or (following == t and not sample.weighted)) and low <= following <= high:
            return following
        # A step too small to register moves to the next double, which closes the bracket if the step was
        # right.
        if following in (t, least):
            following = np.nextafter(following, high if following == low else low)
        t = following
    return math.nan
