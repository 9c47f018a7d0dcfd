"""The one compiled entry point for tails, densities and quantiles. Having one compiles the kernels once."""

import math

from gaffke._arguments import MAX_TOTAL_COUNT, Floats
from gaffke._engine.kernels import INTEGER, REAL, entry, inline, reads, spliced, writes
from gaffke._engine.lanes import Pointer, address, offset
from gaffke._kernels.contour import lower_tail
from gaffke._kernels.descent import TRUNCATION
from gaffke._kernels.elementary import LN2
from gaffke._kernels.knots import Sample, append_bound, lay_edge, survey
from gaffke._kernels.quantile import lower_quantile
from gaffke._kernels.race import SMALLEST, race
from gaffke._kernels.workspace import CENTRE, COUNT, FRACTIONAL, LEAST, MOST, NEAR, RACE_KNOTS, REPEATED, SUM

PVALUE, LOG_PVALUE, INTERVAL, GREATER, LESS, TWO_SIDED, TAILS, DENSITIES, QUANTILES = range(9)


@inline
def _from_both_tails(below: float, above: float) -> tuple[float, float]:
    return (below, math.log(below)) if below <= 0.5 else (1 - above, math.log1p(-above) + 0.0)


@spliced
def _evaluate(
    sample: Sample, sign: float, bound: float, t: float, density: bool
) -> tuple[float, float, float]:
    """P(sign W <= t), its logarithm, and the density, which is right only if asked for."""
    knots = append_bound(sample, sign, bound)
    if t >= knots.most:
        return 1.0, 0.0, 0.0
    if t <= knots.least:
        return 0.0, -math.inf, 0.0
    if not sample.weighted and knots.total <= RACE_KNOTS:
        below, above, corner = race(sample.values, sample.size, sign, knots.bound, t, sample.work)
        if below > SMALLEST and above > SMALLEST and (corner > SMALLEST or not density):
            p, log_p = _from_both_tails(below, above)
            return p, log_p, corner * (knots.total - 1)
    # The smaller tail is computed and the larger follows. Which is which is guessed from the mean.
    mean = sign * sample.work[CENTRE]
    side = 1.0 if t <= (mean + (knots.bound - mean) / knots.total if bound == bound else mean) else -1.0
    p = log_p = pdf = math.nan
    for attempt in range(2):
        knots = append_bound(sample, side * sign, bound)
        integral = lower_tail(knots, side * t, TRUNCATION if density else 1.0, False)
        mass, peak = max(integral.mass, 0.0), math.exp(integral.log_peak / 2)
        p, log_p = min(peak * mass * peak, 1.0), min(integral.log_peak + math.log(mass), 0.0)
        if density:
            depth = side * t - knots.least
            log_depth = (
                math.log(depth)
                if depth < math.inf
                else math.log(side * t / 2 - knots.least / 2) + math.log(2)
            )
            pdf = math.exp(integral.log_peak - log_depth + math.log(max(integral.flux, 0.0)))
        if attempt or not p > 0.9:
            break
        side = -side
    return (p, log_p, pdf) if side > 0 else (1 - p, math.log1p(-p) + 0.0, pdf)


@inline
def _write_out(sample: Sample) -> Sample:
    """A sample with few observations, each value repeated as often as it was counted."""
    repeated, size = offset(sample.work, REPEATED), 0
    for index in range(sample.size):
        for _ in range(int(sample.counts[index])):
            repeated[size] = sample.values[index]
            size += 1
    return Sample(repeated, repeated, size, False, sample.work, sample.room)


@inline
def _sample_mean(sample: Sample) -> float:
    work = sample.work
    mean = work[SUM] / work[COUNT]
    if not abs(mean) < math.inf:
        mean = 0.0
        for index in range(sample.size):
            mean += sample.values[index] * ((sample.counts[index] if sample.weighted else 1.0) / work[COUNT])
    # Rounding must not take the mean of a constant sample off its value.
    return min(max(mean, work[LEAST]), work[MOST]) + 0.0


@spliced
def _solve_sample(
    task: int, sample: Sample, low: float, high: float, points: Pointer, size: int, out: Pointer
) -> bool:
    """Carry out a task for one sample. Return False, with `out` unfinished, if the sample is not valid."""
    work = sample.work
    lay_edge(sample)
    if not survey(sample, low if task < TAILS else -math.inf, high if task < TAILS else math.inf):
        return False
    whole = work[FRACTIONAL] == 0
    if INTERVAL <= task < TAILS and not (whole and work[COUNT] <= MAX_TOTAL_COUNT):
        return False
    if sample.weighted and whole and work[COUNT] < RACE_KNOTS:
        sample = _write_out(sample)
        lay_edge(sample)
    for k in range(size):
        point = points[k]
        if task in (INTERVAL, QUANTILES):
            sign, bound = (high, low) if task == QUANTILES else (-1.0, high) if k else (1.0, low)
            if point > 0.5:
                sign, point = -sign, 1 - point
            out[k] = (
                bound
                if abs(bound) == math.inf
                else sign * lower_quantile(append_bound(sample, sign, bound), point) + 0.0
            )
            continue
        testing = GREATER <= task <= TWO_SIDED
        sign = high if task >= TAILS else 1.0
        if task == LESS or (task == TWO_SIDED and point > work[CENTRE]):
            sign = -1.0
        p, log_p, pdf = 1.0, 0.0, 0.0
        for side in range(2 if task == TWO_SIDED else 1):
            bound = high if testing and sign < 0 else low
            if abs(bound) != math.inf:
                tail, log_tail, pdf = _evaluate(sample, sign, bound, sign * point, task == DENSITIES)
                p, log_p = (min(p, tail), min(log_p, log_tail)) if side else (tail, log_tail)
            # The one-sided p-values add up to at least 1, so one of at most 1/2 is the smaller.
            if not p > 0.5:
                break
            sign = -sign
        if task == TWO_SIDED:
            p, log_p = min(2 * p, 1.0), min(log_p + LN2, 0.0)
        if testing:
            out[3 * k], out[3 * k + 1], out[3 * k + 2] = _sample_mean(sample), p, log_p
        elif task == TAILS:
            out[2 * k], out[2 * k + 1] = p, log_p
        else:
            out[k] = pdf if task == DENSITIES else p if task == PVALUE else log_p
    return True


def _seconds(
    task: int, rows: Floats, counts: Floats, low: float, high: float, points: Floats, *_: Floats
) -> float:
    (count, size), width = rows.shape, points.shape[1]
    return count * (width * min(2e-4 + 5e-5 * size, 1e-2) + 5e-7 * size)


@entry(
    INTEGER,
    reads(2),
    reads(2),
    REAL,
    REAL,
    reads(2),
    writes(2),
    writes(1),
    interpreting=_seconds,
    compiling=15,
)
def solve(
    task: int,
    rows: Floats,
    counts: Floats,
    low: float,
    high: float,
    points: Floats,
    out: Floats,
    scratch: Floats,
) -> None:
    """Carry out `task` for each row. `counts` and `points` may have one row for all, and `counts` none.

    PVALUE, LOG_PVALUE: the rows are e-values, low and high are 0 and inf, and the one point is 1.
    INTERVAL: low and high are the bounds, and the two points are the tail levels.
    GREATER, LESS, TWO_SIDED: low and high are the bounds, and the points are means to test. Each gives the
    sample mean, the p-value and its logarithm.
    TAILS, DENSITIES, QUANTILES: `low` is a knot to append or NaN, and `high` is 1 for lower tails and -1 for
    upper. TAILS gives each probability and then its logarithm.

    A row with an invalid value or count gets NaN in its first column.
    """
    work, room = address(scratch), (scratch.shape[0] - NEAR) // 2
    size, width = rows.shape[1], points.shape[1]
    for row in range(rows.shape[0]):
        values, results = offset(address(rows), row * size), offset(address(out), row * out.shape[1])
        if task <= LOG_PVALUE:
            negative = infinite = 0
            for index in range(size):
                negative += not values[index] >= 0
                infinite += values[index] == math.inf
            if negative or infinite:
                results[0] = math.nan if negative else 0.0 if task == PVALUE else -math.inf
                continue
            if size < RACE_KNOTS:
                below, above, _ = race(values, size, 1.0, 0.0, 1.0, work)
                if below > SMALLEST:
                    plain = below if below <= 0.5 else 1 - above
                    results[0] = plain if task == PVALUE else _from_both_tails(below, above)[1]
                    continue
        weights = offset(address(counts), row * size if counts.shape[0] > 1 else 0)
        sample = Sample(values, weights, size, counts.shape[0] > 0, work, room)
        at = offset(address(points), row * width if points.shape[0] > 1 else 0)
        if not (size and _solve_sample(task, sample, low, high, at, width, results)) and width:
            results[0] = math.nan
