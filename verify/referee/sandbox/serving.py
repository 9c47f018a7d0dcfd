"""The far side of a sandbox: the loop that calls someone else's function, with its streams captured."""

import faulthandler
import io
import mmap
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numpy as np

from verify.referee.faults import BadRequest, one_line
from verify.referee.loading import Target, load

CALL, BEATS, WATCHER = range(3)
"""The slots of the memory that both sides share: the call that the process is in, the beats that it has spent
compiling, and the id of the thread that counts them."""
SHARED_BYTES = 24
STARTING, LOADING = -2, -1
"""What stands for the call before the first one."""
BEAT_SECONDS = 0.1
MOST_BEATS = 3000


class Form(NamedTuple):
    """How an item of a batch becomes a call, and how what comes back becomes plain numbers."""

    arguments: Callable[[Any], tuple[Any, ...]]
    read: Callable[[Any, Any], Any]
    expected: str
    keywords: Callable[[Any], dict[str, Any]] | None = None


class Batch(NamedTuple):
    """The answers, None where a call failed, and the failures by position."""

    answers: list[Any]
    failures: dict[int, tuple[str, str]]


class _Tap(io.TextIOWrapper):
    """A standard stream that remembers which call first wrote to it."""

    def __init__(self, descriptor: int, position: memoryview, writers: list[int]) -> None:
        super().__init__(io.FileIO(descriptor, "w", closefd=False), encoding="utf-8", errors="replace")
        self._position, self._writers = position, writers

    def write(self, text: str) -> int:
        if not self._writers:
            self._writers.append(self._position[CALL])
        return super().write(text)


def is_compiling(thread: int) -> bool:
    stack = traceback.walk_stack(frame) if (frame := sys._current_frames().get(thread)) else ()
    return any(str(frame.f_globals.get("__name__")).startswith("numba.core.compiler") for frame, _ in stack)


def _watch(parent: int, thread: int, position: memoryview) -> None:
    """Leave with the parent, and tell it while Numba compiles: a cold cache is slow, but is no hang."""
    position[WATCHER] = threading.get_native_id()
    while os.getppid() == parent:
        time.sleep(BEAT_SECONDS)
        if position[BEATS] < MOST_BEATS and is_compiling(thread):
            position[BEATS] += 1
    os.killpg(0, signal.SIGKILL)


def answer(function: Callable[..., Any], form: Form, items: Sequence[Any], position: memoryview) -> Batch:
    batch = Batch([None] * len(items), {})
    for index, item in enumerate(items):
        position[CALL] = index
        try:
            value = function(*form.arguments(item), **(form.keywords(item) if form.keywords else {}))
        except BaseException as error:
            name = type(error).__name__
            batch.failures[index] = (f"raised {name}", f"raised {name}: {one_line(str(error))}".rstrip(": "))
            continue
        try:
            batch.answers[index] = form.read(value, item)
        except Exception:
            batch.failures[index] = (
                "wrong type",
                f"returned {one_line(repr(value), 60)} instead of {form.expected}",
            )
    return batch


def serve(target: Target, form: Form, line: Connection, output: int, position: memoryview) -> None:
    os.setsid()
    threading.Thread(target=_watch, args=(os.getppid(), threading.get_ident(), position), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    writers: list[int] = []
    streams = [_Tap(descriptor, position, writers) for descriptor in (1, 2)]
    # Dropping the inherited streams would flush the parent's pending text into our pipe.
    _inherited = sys.stdin, sys.stdout, sys.stderr
    sys.stdin, sys.stdout, sys.stderr = io.StringIO(), *streams
    # The caller's settings, such as pytest's `-W error`, must not change what the function does.
    faulthandler.disable()
    warnings.simplefilter("ignore")
    np.seterr(all="ignore")
    position[CALL] = LOADING
    try:
        function = load(target)
    except BadRequest as error:
        line.send((str(error), None))
        line.recv()  # Stay until stopped, or the refusal could be taken for a crash.
        return
    reply = None
    while True:
        for stream in streams:
            with suppress(ValueError, OSError):
                stream.flush()
        line.send((reply and tuple(reply), writers.pop() if writers else None))
        reply = answer(function, form, line.recv(), position)


def serve_copy(channel: int, output: int, shared: int) -> None:
    """Serve, in a new interpreter, the function that the parent sends."""
    line = Connection(channel)
    target, form = pickle.loads(line.recv_bytes())
    serve(target, form, line, output, memoryview(mmap.mmap(shared, SHARED_BYTES)).cast("q"))
