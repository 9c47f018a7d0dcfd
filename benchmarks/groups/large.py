"""One interval from a large sample, against `x.mean(); x.std()`. It needs 2 GB of memory."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import gaffke
from benchmarks.timing import Figure, best_times


def _moments(x: NDArray[Any]) -> object:
    return x.mean(), x.std()


def _peak_megabytes(call: Callable[[], object]) -> float:
    """Every array, the kernels' scratch included, is allocated by NumPy, which reports to tracemalloc."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _against_moments(work: str, x: NDArray[Any], must: float = 3) -> Figure:
    ours, baseline = best_times(partial(gaffke.mean_interval, x), partial(_moments, x))
    return Figure(work, ours, ours / baseline, "x mean and std", must, 1)


def _memory(work: str, x: NDArray[Any]) -> Figure:
    peak = _peak_megabytes(partial(gaffke.mean_interval, x))
    return Figure(f"{work}, memory", None, peak, "MB beyond the input", 32)


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    yield _against_moments("n = 10^5, uniform", rng.random(10**5), 2)
    yield _against_moments("n = 10^5, Beta(0.2, 5)", rng.beta(0.2, 5, 10**5), 2)
    per_value = []
    for power in (6, 7, 8):
        work, x = f"n = 10^{power}, uniform", rng.random(10**power)
        figure = _against_moments(work, x)
        per_value.append((figure.seconds or 0) / len(x))
        yield from (figure, _memory(work, x))
    # The smallest sample fits in the processor's cache and the others do not, so some growth is due to that.
    yield Figure("time per value, n = 10^8", per_value[2], per_value[2] / per_value[0], "x that at 10^6", 3)
    work, x = "n = 10^7, float32", rng.random(10**7).astype(np.float32)
    yield from (_against_moments(work, x), _memory(work, x))
    yield _against_moments("n = 10^6, one outlier", np.append(rng.random(10**6 - 1) * 1e-6, 1.0))
    yield _against_moments("n = 10^6, Pareto(1.5)", np.minimum(rng.pareto(1.5, 10**6) * 1e-6, 1.0))
    yield _against_moments("n = 10^6, one success in 10,000", 1.0 * (rng.random(10**6) < 1e-4))
