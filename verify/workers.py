"""Running checks in worker processes, so that one which hangs or takes its process down stops no other."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from gaffke import execution
from verify.claims import Claim, Effort
from verify.outcome import Result, run_check

POLL_SECONDS = 0.2
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


class Task(NamedTuple):
    claim_id: str
    position: int


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _serve(pipe: Any, claims: Mapping[str, Claim] | None, effort: Effort, seed: int, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    # Standard output belongs to the command's table or JSON.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if claims is None:
        from verify.ledger import CLAIMS

        claims = CLAIMS
    # Left to itself the library would choose its way by what this worker ran before, and so by --jobs.
    with contextlib.suppress(EOFError, ConnectionError), execution.using("compiled"):
        while True:
            claim_id, position = pipe.recv()
            pipe.send(run_check(claim_id, claims[claim_id].checks[position], effort, seed))


class _Worker:
    def __init__(self, claims: Mapping[str, Claim], effort: Effort, seed: int) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.pipe, far_end = context.Pipe()
        # Checks hold closures, which do not pickle: a spawned worker imports the ledger for itself.
        inherited = claims if START_METHOD == "fork" else None
        self.process = context.Process(target=_serve, args=(far_end, inherited, effort, seed, os.getpid()))
        self.process.start()
        far_end.close()

    def begin(self, task: Task) -> None:
        self.task, self.started = task, time.monotonic()
        # A worker that died while idle is reported by `poll`.
        with contextlib.suppress(OSError):
            self.pipe.send(task)

    def poll(self, timeout: float) -> Result | None:
        """The result of the task in hand, or None while it is still running."""
        seconds = time.monotonic() - self.started
        if self.pipe.poll():
            with contextlib.suppress(EOFError, OSError):
                return self.pipe.recv()
        elif self.process.is_alive():
            if seconds < timeout:
                return None
            self.stop()
            return Result("timed out", f"no answer within {timeout:g} s", seconds=seconds)
        self.process.join(1)
        self.stop()
        return Result("crashed", f"its process died with status {self.process.exitcode}", seconds=seconds)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def run_tasks(
    claims: Mapping[str, Claim],
    tasks: Sequence[Task],
    *,
    effort: Effort,
    seed: int,
    jobs: int,
    timeout: float,
    waiting: Callable[[Sequence[Task]], None] = lambda running: None,
) -> Iterator[tuple[Task, Result]]:
    """Each task with its result, as they finish. `waiting` is told several times a second what is running."""
    queue = deque(tasks)
    busy: list[_Worker] = []
    try:
        while queue or busy:
            while queue and len(busy) < jobs:
                busy.append(_Worker(claims, effort, seed))
                busy[-1].begin(queue.popleft())
            waiting([worker.task for worker in busy])
            wait([worker.pipe for worker in busy], POLL_SECONDS)
            for worker in list(busy):
                if (result := worker.poll(timeout)) is None:
                    continue
                finished = worker.task
                if queue and not worker.pipe.closed:
                    worker.begin(queue.popleft())
                else:
                    worker.stop()
                    busy.remove(worker)
                yield finished, result
    finally:
        for worker in busy:
            worker.stop()
