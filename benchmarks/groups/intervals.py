"""One 95% interval, against the spline baseline."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import gaffke
from benchmarks.spline import spline_interval
from benchmarks.timing import Figure, best_times


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    for n, must, aim in [(30, 15, 50), (100, 25, 100), (1000, 500, 2000)]:
        for shape, x in [("uniform", rng.random(n)), ("Beta(0.2, 5)", rng.beta(0.2, 5, n))]:
            np.testing.assert_allclose(gaffke.mean_interval(x), spline_interval(x), rtol=0, atol=1e-11)
            ours, baseline = best_times(partial(gaffke.mean_interval, x), partial(spline_interval, x))
            yield Figure(f"n = {n:,}, {shape}", ours, baseline / ours, "x faster", must, aim, at_least=True)

    small, stars = partial(gaffke.mean_interval, rng.random(30)), np.linspace(0, 1, 5)
    for shape, counts in [
        ("even", rng.multinomial(10**9, [0.1, 0.1, 0.2, 0.3, 0.3])),
        ("all but 10 at one", np.array([10**9 - 10, 4, 3, 2, 1])),
    ]:
        ours, baseline = best_times(partial(gaffke.mean_interval, stars, counts=counts), small)
        yield Figure(f"n = 10^9, 5 values, {shape}", ours, ours / baseline, "x the time at n = 30", 2, 1)
