"""Integration from the saddle point down a path of descent.

With z = z0 (1 + delta), and since the lower half of the path mirrors the upper,

    P(W <= t) / M(z0) = Im integral of F(delta) / (pi (1 + delta)) d delta,   F = product of (1 + b delta)^-c.

All singularities lie on the real axis, at delta = -1 / b and -1. Above it, the modulus falls fastest along
the sum of c (delta - pole) / |delta - pole|^2. The path follows that direction, but never more than 45
degrees from the vertical, in straight panels of sixteen Gauss-Legendre nodes. Bending turns the slow
oscillation that lopsided counts cause on a vertical line into fast decay. The package's docstring has a key
to the symbols.
"""

import math
from typing import NamedTuple

from numpy.polynomial.legendre import leggauss

from gaffke._engine.kernels import inline, kernel
from gaffke._engine.lanes import (
    WIDTH,
    Lanes,
    Pointer,
    any_less,
    larger,
    largest,
    last,
    load,
    mad,
    offset,
    smaller,
    spread,
    square_root,
    store,
    tabulated,
    total,
)
from gaffke._kernels.elementary import complex_exp, complex_log, squared
from gaffke._kernels.workspace import MOMENTS, NEAR, SERIES, TAYLOR_TERMS

_NODES = tuple(float(node + 1) / 2 for node in leggauss(WIDTH)[0])
_WEIGHTS = tuple(float(weight) / 2 for weight in leggauss(WIDTH)[1])

# A panel is short enough for a relative error near 1e-16 when the nearest singularity is outside the ellipse
# of this major axis around it, and when it spans at most so many standard deviations and so many e-folds.
_ELLIPSE, _DEVIATIONS, _FOLDS = 1.85, 4.0, 22.0
_MAX_LEAN = math.sqrt(0.5)
_FARTHEST = 1e290
# Multiplying by a factor this often costs less than its logarithm, and so many factors cannot overflow.
_MAX_REPEATS, _MAX_FACTORS = 8, 128

TRUNCATION = 1e-16
SERIES_ERROR = 1e-14
"""The relative errors allowed for ending the path and, by a pessimistic bound, for cutting off the series."""


class Integrand(NamedTuple):
    """M(z) / M(z0): `near` factors (1 + b delta)^-count, times the exponential of a series in unit * delta.

    With r = reach * |origin + delta|, the series is off by at most weight * r^(order + 1) / (1 - r).
    """

    work: Pointer
    room: int
    near: int
    order: int
    unit: float
    reach: float
    origin: float
    weight: float
    total: float


@inline
def _gradient(f: Integrand, x: float, y: float, radius: float) -> tuple[float, float, float, float]:
    """For M(z) / z, in units of radius: the direction of descent, curvature, and 1 / clearance^2."""
    across = upward = nearest = spread(0.0)
    inverse_radius = 1 / radius
    height = y * inverse_radius
    for index in range(0, f.near, WIDTH):
        u = smaller(larger((x + 1.0 / load(f.work, NEAR + index)) * inverse_radius, -1e150), 1e150)
        closeness = 1.0 / mad(u, u, height * height)
        share = load(f.work, NEAR + f.room + index) * closeness
        across, upward, nearest = mad(share, u, across), upward + share, larger(nearest, closeness)
    curvature = total(upward) + 1
    right, up = total(across) + (1 + x) * inverse_radius, curvature * height
    if f.order:
        re = im = 0.0
        a, b = x * f.unit, y * f.unit
        for k in range(8, 0, -1):
            re, im = re * a - im * b + k * f.work[SERIES + k], re * b + im * a
        size = f.unit * radius
        right, up = right - re * size, up + im * size
        curvature += 2 * abs(f.work[SERIES + 2]) * size * size
    return right, up, curvature, max(largest(nearest), 1.0)


@inline
def _times(re: Lanes, im: Lanes, u: Lanes, v: Lanes) -> tuple[Lanes, Lanes]:
    return mad(re, u, im * (v * -1.0)), mad(im, u, re * v)


@kernel
def _values(f: Integrand, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The real part, imaginary part and modulus of the integrand at delta = x + iy."""
    log_re = log_im = spread(0.0)
    if f.order:
        # Real coefficients at a complex point need only a real recurrence (Goertzel's).
        a, b = x * f.unit, y * f.unit
        twice, norm = a + a, 0.0 - mad(a, a, b * b)
        current = previous = spread(0.0)
        for k in range(f.order, 0, -1):
            current, previous = mad(twice, current, mad(norm, previous, f.work[SERIES + k])), current
        log_re, log_im = mad(a, current, norm * previous), b * current
    ratios, counts = offset(f.work, NEAR), offset(f.work, NEAR + f.room)
    square_re, square_im, moderate = (x - y) * (x + y), (x + x) * y, last(y) < 1e20
    re, im, factors, index = spread(1.0), spread(0.0), 0, 0
    while index < f.near:
        ratio, count = ratios[index], counts[index]
        index += 1
        if count == 1 and counts[index] == 1 and moderate:
            # Two factors make a real quadratic, which takes fewer operations than their product.
            both, product = ratio + ratios[index], ratio * ratios[index]
            u, v = mad(square_re, product, mad(x, both, 1.0)), mad(square_im, product, y * both)
            re, im = _times(re, im, u, v)
            factors, index = factors + 2, index + 1
        elif count == 1 or (count <= _MAX_REPEATS and count == int(count) and moderate):
            for _ in range(int(count)):
                re, im = _times(re, im, mad(x, ratio, 1.0), y * ratio)
            factors += int(count)
        else:
            u, v = complex_log(mad(x, ratio, 1.0), y * ratio)
            log_re, log_im = mad(u, -count, log_re), mad(v, -count, log_im)
        if factors >= _MAX_FACTORS:
            u, v = complex_log(re, im)
            log_re, log_im = log_re - u, log_im - v
            re, im, factors = spread(1.0), spread(0.0), 0
    norm = mad(re, re, im * im)
    if not total(norm) < 1e200:
        u, v = complex_log(re, im)
        return complex_exp(log_re - u, log_im - v)
    u, v, modulus = complex_exp(log_re, log_im)
    inverse = 1.0 / norm
    u, v = _times(u, v, re * inverse, (0.0 - im) * inverse)
    return u, v, modulus * square_root(inverse)


@inline
def _density_weight(f: Integrand, x: Lanes, y: Lanes, radius: float) -> tuple[Lanes, Lanes]:
    """The sum of count / (1 + z (a - t)), the factor that differentiation in t brings to the integrand.

    By parts it may be replaced by total - 1, but that integral diverges for a total below 1.
    """
    re = im = spread(0.0)
    x, y = x / radius, y / radius
    for index in range(f.near):
        pole = min(max(1 / f.work[NEAR + index] / radius, -1e150), 1e150)
        u = x + pole
        share = f.work[NEAR + f.room + index] * (pole - 1 / radius) / mad(u, u, y * y)
        re, im = mad(share, u, re), im - share * y
    return re, im


@kernel
def _remainders(
    f: Integrand, re: float, im: float, x: float, y: float, overshoot: float
) -> tuple[float, float]:
    """Both integrals from x + iy to infinity, where M is a pure power, last seen at re + i im."""
    degree = tied = drift = 0.0
    for index in range(f.near):
        ratio, count = f.work[NEAR + index], f.work[NEAR + f.room + index]
        if abs(ratio) * y > 1:
            degree, drift = degree + count, drift + count * (1 / ratio - 1)
        else:
            tied += count
    decay = overshoot**-degree / math.pi
    mass = im * decay / degree
    constant, flux = (f.total - 1, 0.0) if f.total >= 2 else (tied, drift * mass)
    if constant > 0:
        flux += constant * decay * (re * y + im * (1 + x)) / (degree - 1) if degree > 1 else math.inf
    return mass, flux


@kernel
def descend(f: Integrand, density_error: float, taylor: bool) -> tuple[float, float, float]:
    """P(W <= t) / M(z0), the density over z0 M(z0), and |z| / z0 at the end of the path.

    If the series proves too short, the first two are NaN and the last is |delta| where it did. With `taylor`,
    MOMENTS + k * WIDTH receives lanes that add up to the first integral with a further (z / z0)^k, for k >=
    2.
    """
    work, moments, farthest = f.work, offset(f.work, MOMENTS), 1.0
    store(work, NEAR + f.near, spread(0.0))
    store(work, NEAR + f.room + f.near, spread(0.0))
    for k in range(2, TAYLOR_TERMS if taylor else 0):
        store(moments, k * WIDTH, spread(0.0))
    x = y = mass = flux = error = 0.0
    re = im = modulus = spread(1.0)
    radius = reached = 1.0
    for panel in range(10_000):
        right, up, curvature, nearest = _gradient(f, x, y, radius)
        slope = math.sqrt(right * right + up * up)
        # What is left of each integral, as a multiple of what may be left out.
        left = 1 / TRUNCATION
        if panel and slope > 1:
            left = last(modulus) / ((slope - 1) * TRUNCATION * abs(mass))
            if density_error < 1 and slope > 2 and f.total >= 2:
                left = max(
                    left, last(modulus) * radius * (f.total - 1) / ((slope - 2) * density_error * abs(flux))
                )
            elif density_error < 1:
                left = 1 / TRUNCATION
            if left <= 1 or last(modulus) == 0:
                break
        if panel == 16:
            for index in range(f.near):
                if work[NEAR + index]:
                    farthest = max(farthest, 1 / abs(work[NEAR + index]))
        if panel >= 16 and not f.order and radius > min(1e17 * farthest, _FARTHEST):
            rest, flux_rest = _remainders(f, last(re), last(im), x, y, radius / reached)
            mass, flux = mass + rest, flux + flux_rest
            break

        lean = min(max(right / slope, -_MAX_LEAN), _MAX_LEAN) if panel else 0.0
        rise = math.sqrt(1 - lean * lean)
        folds = math.log(min(left, 1 / TRUNCATION))
        # Where the integrand is already small, a panel may be less accurate.
        strictness = math.exp((folds + math.log(TRUNCATION)) / 20)
        clearance = (_ELLIPSE * _ELLIPSE - 1) / (2 * (_ELLIPSE - abs(lean)))
        smoothness = curvature / squared(_DEVIATIONS) + squared(slope / _FOLDS)
        length = 1 / math.sqrt(nearest * clearance * clearance + strictness * smoothness)
        if f.order:
            # Going further than needed could leave the reach of the series.
            length = min(
                length, 2.2 * (folds + 2) / (slope + math.sqrt(slope * slope + 2 * curvature * (folds + 2)))
            )

        along = tabulated(_NODES) * (length * radius)
        xs, ys = mad(along, lean, x), mad(along, rise, y)
        re, im, modulus = _values(f, xs, ys)
        weights = tabulated(_WEIGHTS) * (length / math.pi)
        term_re, term_im = (re * lean - im * rise) * weights, mad(re, rise, im * lean) * weights
        u, v = (xs + 1.0) * (1 / radius), ys * (1 / radius)
        norm = mad(u, u, v * v)
        mass += total((term_im * u - term_re * v) / norm)
        if f.total >= 2:
            flux += total(term_im) * radius * (f.total - 1)
        else:
            u, v = _density_weight(f, xs, ys, radius)
            flux += total(mad(term_im, u, term_re * v)) * radius
        if taylor:
            u, term_re, term_im = xs + 1.0, term_re * radius, term_im * radius
            for k in range(2, TAYLOR_TERMS):
                term_re, term_im = term_re * u - term_im * ys, mad(term_re, ys, term_im * u)
                store(moments, k * WIDTH, load(moments, k * WIDTH) + term_im)

        reached = radius * math.sqrt(last(norm))
        x, y = x + lean * length * radius, y + rise * length * radius
        radius *= math.sqrt(squared((1 + x) / radius) + squared(y / radius))
        if f.order:
            u, v = (xs + f.origin) * f.reach, ys * f.reach
            r2 = mad(u, u, v * v)
            r8 = (r2 * r2) * (r2 * r2)
            bound = r8 * (2 * f.weight * math.sqrt(last(r2)))
            for _ in range(8, f.order, 8):
                bound = bound * r8
            error += total(bound * modulus * weights)
            if any_less(0.7, r2) or any_less(1.0, bound) or not error <= SERIES_ERROR * abs(mass):
                return math.nan, math.nan, math.sqrt(x * x + y * y)
    return mass, flux, radius
