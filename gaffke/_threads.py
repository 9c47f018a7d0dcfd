"""Spreading work over the cores. Kernels release the interpreter's lock, so plain threads will do.

Numba's own thread pools are never started: some of them are not safe across a fork, or between threads.
"""

import os
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

Part = TypeVar("Part")

_WORTH_A_THREAD = 500_000
"""Nanoseconds of work."""


def _cores() -> int:
    """Those that the process may use, within the limits that were set for Numba."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    if (setting := os.environ.get("NUMBA_NUM_THREADS", "").strip()).isdecimal():
        limits.append(int(setting))
    # Asking for the limit of `numba.set_num_threads` would start the pool, had that call not done so.
    pool = sys.modules.get("numba.np.ufunc.parallel")
    if pool and getattr(pool, "_is_initialized", False):
        limits.append(pool.get_num_threads())
    return max(1, min(limits))


def split_rows(work: Callable[[slice], Part], count: int, nanoseconds_each: float) -> list[Part]:
    """Call `work` on slices that cover range(count), at the same time if that pays."""
    wanted = min(count, int(count * nanoseconds_each / _WORTH_A_THREAD))
    parts = min(wanted, _cores()) if wanted > 1 else 1
    if parts == 1:
        return [work(slice(0, count))]
    results: dict[int, Part] = {}
    errors: list[Exception] = []

    def run(k: int) -> None:
        try:
            results[k] = work(slice(count * k // parts, count * (k + 1) // parts))
        except Exception as error:
            errors.append(error)

    started = []
    try:
        for k in range(1, parts):
            thread = threading.Thread(target=run, args=(k,))
            try:
                thread.start()
                started.append(thread)
            except RuntimeError:
                # The process is at its limit of threads, or is shutting down.
                run(k)
        run(0)
    finally:
        # No thread outlives the call, so a later fork finds nothing half done.
        for thread in started:
            thread.join()
    if errors:
        raise errors[0]
    return [results[k] for k in range(parts)]
