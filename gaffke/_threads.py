"""Spreading work over the cores. Kernels release the interpreter's lock, so plain threads will do."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")

_WORTH_A_THREAD = 500_000
"""Nanoseconds of work."""


def _cores() -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(1, min(available, int(limit))) if limit.isdecimal() else available


def split_rows(work: Callable[[slice], Part], count: int, nanoseconds_each: float) -> list[Part]:
    """Call `work` on slices that cover range(count), at the same time if that pays."""
    wanted = min(count, int(count * nanoseconds_each / _WORTH_A_THREAD))
    threads = min(wanted, _cores()) if wanted > 1 else 1
    if threads == 1:
        return [work(slice(0, count))]
    parts = [slice(count * k // threads, count * (k + 1) // threads) for k in range(threads)]
    # No thread outlives the call, so a later fork finds nothing half done.
    with ThreadPoolExecutor(threads - 1) as pool:
        others = pool.map(work, parts[1:])
        return [work(parts[0]), *others]
