"""Many samples along an axis, against the time that NumPy takes to draw them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import gaffke
from benchmarks.timing import Figure, best_times


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    draw = partial(rng.exponential, size=(50_000, 30))
    for axis, shape in [(1, (50_000, 30)), (0, (30, 50_000))]:
        e = rng.exponential(size=shape)
        ours, baseline = best_times(partial(gaffke.combine_evalues, e, axis=axis), draw)
        yield Figure(f"50,000 p-values, n = 30, axis={axis}", ours, ours / baseline, "x the draw", 2, 0.5)
    draw = partial(rng.random, size=(1000, 1000))
    for axis in (1, 0):
        ours, baseline = best_times(partial(gaffke.mean_interval, draw(), axis=axis), draw)
        yield Figure(f"1,000 intervals, n = 1,000, axis={axis}", ours, ours / baseline, "x the draw", 30, 5)
