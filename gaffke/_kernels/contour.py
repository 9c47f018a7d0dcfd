"""A lower tail by contour integration, for any number of knots and any counts.

Knots whose factors vary little along the path enter through a series. Where that is the whole sample, the
series comes from its central power sums and the data are not read again. Otherwise they are tilted to the
saddle point and split into the few that keep their own factors and the rest.
"""

import math
from typing import NamedTuple

from gaffke._engine.kernels import inline, kernel
from gaffke._engine.lanes import WIDTH, offset
from gaffke._kernels.descent import SERIES_ERROR, Integrand, descend
from gaffke._kernels.elementary import squared
from gaffke._kernels.knots import Knots, Tilt, extend_powers, power_sums
from gaffke._kernels.saddle import (
    expand_series,
    find_saddle,
    log_peak_by_product,
    measure,
    shift_powers,
    sum_about,
)
from gaffke._kernels.workspace import CENTRE, COUNT, LEAST, MAX_ORDER, MOST, NEAR, POWERS, RADIUS, SERIES

SERIES_FROM = 200
"""Up to this total count every knot keeps its own factor."""

PRODUCT_UP_TO = 2e7
"""Below this total M(z0) may come from a product, and the first power sum from plain addition.

The rounding of that sum can move a tail by 1e-16 times the root of the total.
"""

NEAR_SHARE = 0.06
"""Beyond it, a knot does so if its |b| is at least this share of the root of sum(count b^2)."""


class Integral(NamedTuple):
    """P(W <= t) is exp(log_peak) * mass, and the density is exp(log_peak) * flux / (t - least)."""

    log_peak: float
    mass: float
    flux: float
    height: float
    """1 / z0."""
    extent: float
    """|z| / z0 at the end of the path."""


@inline
def _first_guess(knots: Knots, t: float) -> tuple[float, float, float, float]:
    """A gap near the saddle's, the sample's radius about t, its sum of squares, and the integrand's width.

    The last two are in units of the radius.
    """
    work, depth = knots.sample.work, t - knots.least
    radius = max(work[MOST] - knots.sign * t, knots.sign * t - work[LEAST])
    shift = (knots.sign * work[CENTRE] - t) / radius
    squares = work[POWERS + 2] * squared(work[RADIUS] / radius) + work[COUNT] * shift * shift
    outer = (knots.bound - t) / radius if knots.bound == knots.bound else 0.0
    inner = sum_about(knots, t) / radius
    # A bound far above t acts like a second pole at 0, not like a normal term.
    outer = min(outer, math.sqrt(squares))
    first, second = inner + outer, squares + outer * outer
    root = math.sqrt(first * first + 4 * second)
    height = 2 * second / (first + root) if first > 0 else (root - first) / 2
    gap = max(height * radius - depth, depth / (2 + min(max(inner * radius / depth, 0.0), knots.total)))
    return gap if gap < math.inf else depth, radius, squares, 1 / math.sqrt(second + height * height)


@inline
def _suffices(order: int, squares: float, point: float, width: float) -> bool:
    """Whether a series is likely to pass the test that it meets during the integration."""
    outer = math.sqrt(point * point + 16 * width * width)
    inner, error = point * 2, outer * 2e-3
    for _ in range(0, order, 8):
        inner, error = inner * squared(squared(point * point)), error * squared(squared(outer * outer))
    error = squares / (order + 1) * max(inner, error)
    return error < SERIES_ERROR and point * point + 81 * width * width < 0.65


@kernel
def lower_tail(knots: Knots, t: float, density_error: float, taylor: bool) -> Integral:
    """The integral for a point strictly between the outermost knots."""
    sample, work = knots.sample, knots.sample.work
    extend_powers(sample, 8)
    gap, radius, squares, width = _first_guess(knots, t)
    depth, scale = t - knots.least, 1.0
    if depth > 1e200:
        scale = 2.0**-128
    elif depth < 1e-200 and knots.most < 1e200:
        scale = 2.0**256
    few = knots.total <= SERIES_FROM

    if taylor and not sample.weighted:
        # An error in the tail moves a quantile by so many deviations, and those shrink as the sample grows.
        squares /= min(max(math.sqrt(knots.total) / 10, 1.0), 100.0)

    order = 8
    while order <= MAX_ORDER and scale == 1 and not few:
        if _suffices(order, squares, radius / (depth + gap), width):
            extend_powers(sample, order)
            shift_powers(knots, t, radius, order)
            found, _ = find_saddle(knots, Tilt(knots.sign, t, knots.least, gap), radius)
            if found != found:
                break
            height, near = depth + found, 0
            y = radius / height
            log_peak = expand_series(work, y, order)
            if knots.bound == knots.bound:
                lifted, w = (knots.bound - knots.least) + found, (knots.bound - t) / height
                log_peak -= math.log(lifted / height) if w < 1e300 else math.log(lifted) - math.log(height)
                work[NEAR], work[NEAR + sample.room], near = (knots.bound - t) / lifted, 1.0, 1
            f = Integrand(work, sample.room, near, order, y, y, 1.0, squares / (order + 1), knots.total)
            mass, flux, extent = descend(f, density_error, taylor)
            if mass == mass:
                return Integral(log_peak, mass, flux * (depth / height), height, extent)
        order += 8

    t, least = t * scale, knots.least * scale
    depth = t - least
    gap = gap * scale if gap < math.inf else depth
    gap, curvature = find_saddle(knots, Tilt(knots.sign * scale, t, least, gap), 0.0)
    tilt, height = Tilt(knots.sign * scale, t, least, gap), depth + gap
    plain = not sample.weighted and knots.total < PRODUCT_UP_TO and scale == 1
    if plain and depth > 1e-100 and 64 * gap > height and knots.most - t < 1e7 * height and height < 1e100:
        log_peak, slope = log_peak_by_product(sample, tilt), math.nan
    else:
        log_peak, slope = measure(sample, tilt)
    limit = 0.0 if few else NEAR_SHARE * math.sqrt(curvature)
    if squared(depth / gap) > 0.2 * curvature:
        # The least knot's pole outweighs the rest: the integrand is far from normal, and the path is long.
        limit /= 4
    mass = flux = extent = math.nan
    least_order = 8
    for _ in range(1000):
        near, reach = power_sums(sample, tilt, limit, 0, offset(work, SERIES))
        if near + 2 * WIDTH > sample.room:
            break
        order, weight = 0, 0.0
        if reach > 0:
            order, squares = 8, work[SERIES + 2] / reach / reach
            width = reach * limit / math.sqrt(curvature)
            while order < MAX_ORDER and (order < least_order or not _suffices(order, squares, 0.0, width)):
                power_sums(sample, tilt, limit, order, offset(work, SERIES))
                order += 8
            weight, rest = squares / (order + 1), slope
            for index in range(near):
                rest -= work[NEAR + index] * work[NEAR + sample.room + index]
            # The plain first sum is the better one unless its own terms cancel.
            if work[SERIES + 2] * knots.total * limit * limit > 1e4 * curvature and slope == slope:
                work[SERIES + 1] = rest / limit
            for k in range(1, order + 1):
                work[SERIES + k] /= -k if k % 2 else k
        f = Integrand(work, sample.room, near, order, limit, reach * limit, 0.0, weight, knots.total)
        mass, flux, extent = descend(f, density_error, taylor)
        if mass == mass or not order:
            break
        least_order = MAX_ORDER
        limit = min(limit, 0.2 / extent) if order < MAX_ORDER else min(limit * reach / 2, 0.2 / extent)
    return Integral(log_peak, mass, flux * (depth / height), height / scale, extent)
