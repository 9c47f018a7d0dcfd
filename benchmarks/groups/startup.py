"""A new process, with and without compiled kernels in the cache."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.timing import Figure

_FIRST_INTERVAL = "import gaffke; gaffke.mean_interval([0.2, 0.5, 0.9])"
_OTHER_RULES = (
    "import gaffke\nfor m in 'sympol', 'kl-inf', 'product': gaffke.combine_evalues([0.5, 3], method=m)"
)


def _seconds(program: str, cache: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True, env={**os.environ, "NUMBA_CACHE_DIR": cache})
    return time.perf_counter() - start


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as cache:
        cold = _seconds(_FIRST_INTERVAL, cache)
        yield Figure("first interval, empty cache", None, cold, "s", 20)
        yield Figure(
            "  with SymPol, KL-inf and the product", None, cold + _seconds(_OTHER_RULES, cache), "s", 20
        )
        yield Figure(
            "first interval, warm cache",
            None,
            min(_seconds(_FIRST_INTERVAL, cache) for _ in range(5)),
            "s",
            1.5,
        )
