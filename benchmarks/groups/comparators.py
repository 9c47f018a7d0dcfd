"""One 95% interval of each comparator, against the spline baseline for Gaffke's."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import gaffke
from benchmarks.spline import spline_interval
from benchmarks.timing import Figure, best_times

BATCH = 8
MUSTS = {"hedged": 1.5, "star": 3, "berry-esseen": 80}
"""At n = 100, where the authors' programs take about 0.2 s, 0.04 s and 1 s or more.

With a baseline of up to 1.25 ms, these are a hundredth of the first and a tenth of the others.
"""


def _on_new_samples(interval: Callable[[np.ndarray], object], n: int) -> Callable[[], None]:
    """EBE remembers its last searches, so a sample that came back would cost it nothing."""
    rng = np.random.default_rng(0)

    def batch() -> None:
        for x in rng.beta(2, 5, (BATCH, n)):
            interval(x)

    return batch


def run() -> Iterator[Figure]:
    for n in (100, 1000):
        calls = [_on_new_samples(partial(gaffke.mean_interval, method=method), n) for method in MUSTS]
        baseline, *times = best_times(_on_new_samples(spline_interval, n), *calls)
        for method, seconds in zip(MUSTS, times, strict=True):
            work, must = f"{method}, n = {n:,}", MUSTS[method] if n == 100 else None
            yield Figure(work, seconds / BATCH, seconds / baseline, "x the spline's time", must)
