"""One two-sided `mean_test`, with `popmean` at a given number of standard errors below the sample mean."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

import gaffke
from benchmarks.timing import Figure, best_times


def _test(x: NDArray[np.float64], errors: float) -> Callable[[], object]:
    return partial(gaffke.mean_test, x, float(x.mean() - errors * x.std() / np.sqrt(len(x))))


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    x = rng.random(100)
    for errors in (0, 2):
        ours, baseline = best_times(_test(x, errors), partial(gaffke.mean_interval, x))
        yield Figure(f"n = 100, uniform, {errors}", ours, ours / baseline, "x one interval", 2, 1)
    for power, must, aim in [(5, 8, 2), (6, 4, 1)]:
        uniform, skewed = rng.random(10**power), rng.beta(0.2, 5, 10**power)
        heavy = np.minimum(rng.pareto(1.5, 10**power) * 1e-4, 1)
        for shape, x, errors, (limit, goal) in [
            ("uniform", uniform, 2, (must, aim)),
            ("uniform", uniform, 40, (must, aim)),
            ("Beta(0.2, 5)", skewed, 2, (must, aim)),
            ("Beta(0.2, 5)", skewed, 40, (None, None)),
            ("Pareto(1.5)", heavy, 2, (None, None)),
        ]:
            ours, baseline = best_times(_test(x, errors), partial(lambda x: (x.mean(), x.std()), x))
            yield Figure(
                f"n = 10^{power}, {shape}, {errors}", ours, ours / baseline, "x mean and std", limit, goal
            )
