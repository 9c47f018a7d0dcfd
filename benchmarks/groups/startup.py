"""A whole new process, against one that only imports `scipy.special` and `scipy.optimize`."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import Figure, best_times

_BASELINE = "import scipy.special, scipy.optimize"
_START = "import numpy as np, gaffke; draw = np.random.default_rng(0).random\n"
_INTERVAL = _START + "gaffke.mean_interval(draw(500))"
_OTHER_FIRST_CALLS = {
    "a test and its interval, n = 500": "gaffke.mean_test(draw(500), 0.45).confidence_interval()",
    "500 e-values": "gaffke.combine_evalues(2.2 * draw(500))",
    "an interval from counts": "gaffke.mean_interval([0, 0.5, 1], counts=[10**6, 300, 20])",
    "an interval, n = 5,000 skewed": "gaffke.mean_interval(draw(5000) ** 8)",
    "an interval, n = 10^6": "gaffke.mean_interval(draw(10**6))",
    "20 intervals, n = 30": "gaffke.mean_interval(draw((30, 20)))",
    "a certified interval, n = 500": "gaffke.certified.mean_interval(draw(500))",
}
_CORE = """
for method in "gaffke", "sympol", "kl-inf", "product":
    gaffke.combine_evalues([[0.5] * 1000, [3] * 1000], method=method)
gaffke.mean_interval([0.2, 0.9] * 500_000)
"""
_LOOP = """
import timeit
x = draw(100)
for _ in range(1000):
    gaffke.mean_interval(x)
print(min(timeit.repeat(lambda: gaffke.mean_interval(x), number=50, repeat=500)) / 50)
"""


def _python(cache: str | Path, *arguments: str) -> bytes:
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    return subprocess.check_output([sys.executable, *arguments], env=environment)


def _compiled(program: str) -> str:
    return f"{_START}\nwith gaffke.execution.using('compiled'): exec({program!r})"


def _seconds(cache: Path, program: str) -> float:
    start = time.perf_counter()
    _python(cache, "-c", program)
    return time.perf_counter() - start


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        warm, table = Path(scratch, "warm"), Path(scratch, "rows.csv")
        np.savetxt(table, np.random.default_rng(0).random(100), "%.4f", header="score", comments="")

        def timed(work: str, must: float | None, *arguments: str, cache: Path | None = None) -> Figure:
            ours, baseline = best_times(
                lambda: _python(cache or tempfile.mkdtemp(dir=scratch), *arguments),
                lambda: _python(scratch, "-c", _BASELINE),
            )
            return Figure(
                f"{work}, {'warm' if cache else 'empty'} cache", ours, ours / baseline, "x the imports", must
            )

        yield timed("an interval, n = 500", 1.5, "-c", _INTERVAL)
        yield timed("`gaffke interval` on 100 rows", 2, "-m", "gaffke", "interval", str(table))
        for work, call in _OTHER_FIRST_CALLS.items():
            yield timed(work, 1.5, "-c", _START + call)

        first = _seconds(warm, _compiled("gaffke.mean_interval([0.2, 0.5, 0.9])"))
        yield Figure("compiling the kernel of tests and intervals", None, first, "s", 20)
        rest = _seconds(warm, _compiled(_CORE))
        yield Figure("the same, then every other kernel of the core", None, first + rest, "s", 20)
        loading = min(_seconds(warm, _compiled("gaffke.mean_interval([0.2, 0.5, 0.9])")) for _ in range(5))
        yield Figure("loading it from the cache", None, loading, "s", 1.5)

        yield timed("an interval, n = 500", 1, "-c", _INTERVAL, cache=warm)
        ours, pinned = (float(_python(warm, "-c", program)) for program in (_START + _LOOP, _compiled(_LOOP)))
        yield Figure(
            "an interval, n = 100, after 1,000 calls", ours, ours / pinned, "x compiled from the start", 1.2
        )
