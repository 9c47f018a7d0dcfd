"""The signs that a fork, which copies only the thread that makes it, has broken someone's code."""

import re
import sys
from pathlib import Path

NAMES_THE_FORK = re.compile(r"\bfork(ed|ing)?\b", re.IGNORECASE)
"""Numba, CUDA and others say so when they refuse to run in a forked process."""
GAVE_UP_WAITING = ("raised TimeoutError", "raised Empty", "raised BrokenBarrierError")


def has_used_threads() -> bool:
    """Whether a fork of this process may lack something. Ask just after one: OpenBLAS has then no threads."""
    # Numba's OpenMP layer refuses to run after a fork even if it never started a second thread.
    if getattr(sys.modules.get("numba.np.ufunc.parallel"), "_is_initialized", False):
        return True
    tasks = Path("/proc/self/task")
    return not tasks.is_dir() or len(list(tasks.iterdir())) > 1


def only_waits_for_locks(pid: int, but: int) -> bool:
    """Whether each thread of a process, but one, is waiting for another thread. Only Linux tells."""
    try:
        tasks = [task for task in Path(f"/proc/{pid}/task").iterdir() if task.name != str(but)]
        return bool(tasks) and all("futex" in (task / "wchan").read_text() for task in tasks)
    except OSError:
        return False


def may_come_from_the_fork(kind: str, message: str) -> bool:
    """Whether an exception is one that a missing thread would cause."""
    return kind in GAVE_UP_WAITING or (kind.startswith("raised") and bool(NAMES_THE_FORK.search(message)))
