"""The integrand near its saddle point.

P(W <= t) is the integral of M(z) / (2 pi i z) upward through a point z0 > 0, where M(z) is the product of
(1 + z (a - t))^-count. The point is named by its `gap`, through z0 = 1 / (t - least + gap), which stays
accurate when z0 is next to the first pole. With z = z0 (1 + delta), each knot contributes (1 + b
delta)^-count to M(z) / M(z0), where b = (a - t) / (a - least + gap).
"""

import math

from gaffke._engine.kernels import inline, kernel
from gaffke._engine.lanes import (
    WIDTH,
    Pointer,
    add_up,
    binary_exponent,
    fma,
    if_less,
    last,
    mad,
    magnitude,
    multiply_up,
    polynomial,
    power_of_two,
    smaller,
    spread,
    sweep,
    total,
)
from gaffke._kernels.elementary import ATANH_TAIL, LN2, SQRT2, add_exactly, add_up_exactly, exact_total
from gaffke._kernels.knots import Knots, Sample, Tilt, fetch
from gaffke._kernels.workspace import (
    CENTRE,
    COUNT,
    COUNT_REST,
    POWERS,
    RADIUS,
    SERIES,
    SHIFTED,
    SUM,
    SUM_REST,
)

_FACTORS = 32 * WIDTH
"""Each lane multiplies 32 factors before its exponent is taken out."""

SERIES_REACH = 0.5
"""How far towards its radius of convergence a series may be asked for a saddle point."""


@inline
def sum_about(knots: Knots, t: float) -> float:
    """The sum of a - t over the sample. Its terms cancel, so it starts from an exact sum of the a."""
    work = knots.sample.work
    return last(fma(-work[COUNT], t, knots.sign * work[SUM])) + (
        knots.sign * work[SUM_REST] - work[COUNT_REST] * t
    )


@kernel
def shift_powers(knots: Knots, t: float, radius: float, order: int) -> None:
    """Turn the sample's central power sums into those of (a - t) / radius, by Pascal's rule."""
    work = knots.sample.work
    ratio, shift = knots.sign * work[RADIUS] / radius, (knots.sign * work[CENTRE] - t) / radius
    work[SHIFTED], factor = work[COUNT], 1.0
    for k in range(1, order + 1):
        factor *= ratio
        work[SHIFTED + k] = work[POWERS + k] * factor
    for start in range(order):
        previous = work[SHIFTED + start]
        for k in range(start + 1, order + 1):
            current = work[SHIFTED + k]
            work[SHIFTED + k], previous = current + shift * previous, current
    work[SHIFTED + 1] = sum_about(knots, t) / radius


@kernel
def expand_series(work: Pointer, y: float, order: int) -> float:
    """Expand the sample's log M, a series in z * radius, about the point y. Return its value there."""
    for k in range(1, order + 1):
        work[SERIES + k] = work[SHIFTED + k] / (-k if k % 2 else k)
    work[SERIES] = 0.0
    for start in range(order - 1, -1, -1):
        for k in range(start, order):
            work[SERIES + k] += y * work[SERIES + k + 1]
    return work[SERIES]


@kernel
def find_saddle(knots: Knots, tilt: Tilt, radius: float) -> tuple[float, float]:
    """Improve tilt.gap until 1 + sum(count b) is small beside the root of 1 + sum(count b^2). Return both.

    A positive `radius` says to use the shifted power sums in place of the sample; the gap is then NaN if the
    saddle is beyond their reach. Any point near the saddle serves, since the integral does not depend on it.
    """
    sample, work, depth = knots.sample, knots.sample.work, tilt.t - tilt.least
    # A count far below 1 would pull the saddle into its branch point for no gain, hence the lower limit.
    low, high = depth / (2 * knots.total + 2), depth * (knots.total + 1)
    low = max(low, radius / SERIES_REACH - depth, 5e-324)
    gap, second = min(max(tilt.gap, low), high), 1.0
    for attempt in range(200):
        height = depth + gap
        if radius > 0:
            y, first, second = radius / height, 0.0, 0.0
            for k in range(8, 1, -1):
                first, second = work[SHIFTED + k] - y * first, (k - 1) * work[SHIFTED + k] - y * second
            b = (
                (knots.bound - tilt.t) / ((knots.bound - tilt.least) + gap)
                if knots.bound == knots.bound
                else 0.0
            )
            first, second = 1 + b + y * (work[SHIFTED + 1] - y * first), 1 + b * b + y * y * second
        else:
            firsts = seconds = spread(0.0)
            for index in sweep(0, sample.size + 1):
                x, c = fetch(sample, index, True)
                x = x * tilt.scale
                ratio = if_less(0.0, c, (x - tilt.t) / ((x - tilt.least) + gap), 0.0)
                firsts, seconds = add_up(firsts, c * ratio), add_up(seconds, c * ratio * ratio)
            first, second = 1 + total(firsts), 1 + total(seconds)
        if first * first <= 0.02 * second:
            return gap, second
        if first > 0:
            high = gap
        else:
            low = gap
        # Newton's method on gap * first, which is nearly linear both at the centre and deep in the tail.
        pull = gap / height * (second - first)
        following = gap * (pull / (first + pull))
        if not low < following < high or (attempt > 8 and attempt % 2):
            following = math.sqrt(low) * math.sqrt(high)
        if not low < following < high or high - low < 1e-12 * high:
            break
        gap = following
    return (math.nan if radius > 0 else gap), second


@kernel
def measure(sample: Sample, tilt: Tilt) -> tuple[float, float]:
    """log M(z0) and sum(count b), accurate although their terms cancel to first order.

    For the knots with small w = z0 (a - t) that first order, the sum of a - t, is taken exactly.
    """
    height = (tilt.t - tilt.least) + tilt.gap
    mantissa, exponent = math.frexp(height)
    linear = linear_rest = logs = logs_rest = ratios = ratios_rest = doublings = spread(0.0)
    for index in sweep(0, sample.size + 1):
        x, c = fetch(sample, index, True)
        x = if_less(0.0, c, x * tilt.scale, tilt.t)
        distance, distance_rest = add_exactly(x, spread(0.0), spread(-tilt.t))
        lifted = (x - tilt.least) + tilt.gap
        w, b = distance / height, distance / lifted
        size = magnitude(w)

        distance, distance_rest = if_less(size, 0.29, distance, 0.0), if_less(size, 0.29, distance_rest, 0.0)
        term = c * distance
        linear, linear_rest = add_up_exactly(
            linear, linear_rest, term, mad(c, distance_rest, fma(c, distance, 0.0 - term))
        )
        ratios, ratios_rest = add_up_exactly(
            ratios, ratios_rest, c * if_less(size, 0.29, 0.0 - w * b, b), spread(-0.0)
        )

        # 1 + w = lifted / height may be beyond the range of doubles, so the exponents are taken out first.
        power = smaller(binary_exponent(lifted), 1022.0)
        ratio = lifted * power_of_two(0.0 - power) / mantissa
        more = binary_exponent(ratio * SQRT2)
        f = if_less(size, 0.29, w, ratio * power_of_two(0.0 - more) - 1.0)
        s = f / (f + 2.0)
        beyond_linear = s * mad(s * s * 2.0, polynomial(s * s, ATANH_TAIL), 0.0 - f)
        logs, logs_rest = add_up_exactly(
            logs, logs_rest, c * if_less(size, 0.29, beyond_linear, f + beyond_linear), spread(-0.0)
        )
        doublings = add_up(doublings, c * if_less(size, 0.29, 0.0, power + more - float(exponent)))
    first_order = exact_total(linear, linear_rest)[0] / height
    log_peak = -((first_order + exact_total(logs, logs_rest)[0]) + total(doublings) * LN2)
    return log_peak, first_order + exact_total(ratios, ratios_rest)[0]


@kernel
def log_peak_by_product(sample: Sample, tilt: Tilt) -> float:
    """log M(z0) for unit counts and factors 1 + w between 1/64 and 2^24: several times as fast as `measure`.

    The factors are multiplied, and the relative error of every rounding is added up beside them.
    """
    z = 1 / ((tilt.t - tilt.least) + tilt.gap)
    product, errors, doublings = spread(1.0), spread(0.0), spread(0.0)
    for start in range(0, sample.size + 1, _FACTORS):
        for index in sweep(start, min(start + _FACTORS, sample.size + 1)):
            x, c = fetch(sample, index, True)
            x = x * tilt.scale if index + WIDTH <= sample.size else if_less(0.0, c, x * tilt.scale, tilt.t)
            distance, distance_rest = add_exactly(x, spread(-0.0), spread(-tilt.t))
            w = distance * z
            factor, rest = add_exactly(w, mad(distance_rest, z, fma(distance, z, 0.0 - w)), spread(1.0))
            product, before, after = multiply_up(product, factor)
            errors = add_up(errors, mad(before, rest, fma(before, factor, 0.0 - after)) / after)
        power = binary_exponent(product * SQRT2)
        product, doublings = product * power_of_two(0.0 - power), doublings + power
    s = (product - 1.0) / (product + 1.0)
    return -(total(doublings) * LN2 + total(mad(s * s * s, polynomial(s * s, ATANH_TAIL), s) * 2.0 + errors))
