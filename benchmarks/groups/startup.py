"""A new process, with and without compiled kernels in the cache."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.timing import Figure

_FIRST_INTERVAL = "import gaffke; gaffke.mean_interval([0.2, 0.5, 0.9])"
_OTHER_RULES = """
import gaffke
for method in "gaffke", "sympol", "kl-inf", "product":
    gaffke.combine_evalues([[0.5] * 1000, [3] * 1000], method=method)
gaffke.mean_interval([0.2, 0.9] * 500_000)
"""


def _seconds(program: str, cache: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True, env={**os.environ, "NUMBA_CACHE_DIR": cache})
    return time.perf_counter() - start


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as cache:
        cold = _seconds(_FIRST_INTERVAL, cache)
        yield Figure("first interval, empty cache", None, cold, "s", 20)
        yield Figure(
            "the same, then every other kernel of the core",
            None,
            cold + _seconds(_OTHER_RULES, cache),
            "s",
            20,
        )
        yield Figure(
            "first interval, warm cache",
            None,
            min(_seconds(_FIRST_INTERVAL, cache) for _ in range(5)),
            "s",
            1.5,
        )
