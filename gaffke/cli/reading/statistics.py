"""Whether a figure is a statistic of some values, as far as its digits go."""

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from gaffke.cli.reading.arrays import Doubles

UNWEIGHTED: dict[str, Callable[[Doubles], float]] = {
    "median": np.median,
    "max": np.max,
    "min": np.min,
    "sum": np.sum,
}


def _figures(statistic: str, x: Doubles, counts: Doubles | None) -> list[float]:
    if statistic in ("total", "mean"):
        pairs = [(x.sum(), len(x))] + ([] if counts is None else [(x @ counts, counts.sum())])
        return [total / size for total, size in pairs] + [total for total, _ in pairs if statistic == "total"]
    if statistic == "spread":
        deviations = [x.std(), x.std(ddof=len(x) > 1)]
        return [figure for s in deviations for figure in (s, s * s, s / math.sqrt(len(x)))]
    if statistic == "count":
        return [len(x), len(x) if counts is None else counts.sum()]
    return [UNWEIGHTED[statistic](x)] if statistic in UNWEIGHTED else []


def agrees(
    shown: float, statistic: str, x: Doubles, counts: Doubles | None = None, within: float = 0.1
) -> bool:
    """`within` limits the rounding, as a share of the figure. A "total" may be a sum or a mean."""
    if not len(x) or not math.isfinite(shown):
        return False
    last_place = 10.0 ** min(int(Decimal(repr(float(shown))).normalize().as_tuple().exponent), 0)
    with np.errstate(all="ignore"):
        figures = filter(math.isfinite, _figures(statistic, x, counts))
        return any(abs(shown - f) <= min(0.6 * last_place, within * abs(f)) + 1e-6 * abs(f) for f in figures)
