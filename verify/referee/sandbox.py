"""Calls someone else's function in a forked process, which may print, hang or die at no cost to the caller.

Forking is what lets a lambda or a closure cross over. This contains accidents, not malice.
"""

import faulthandler
import io
import mmap
import os
import select
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, NoReturn

import numpy as np

from verify.referee.faults import BadRequest, Fault, Interrupted, Patience, describe_exit, one_line
from verify.referee.loading import Target, load, locate

LOADING = -1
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
            self._writers.append(self._position[0])
        return super().write(text)


def _is_compiling(thread: int) -> bool:
    stack = traceback.walk_stack(sys._current_frames()[thread])
    return any(str(frame.f_globals.get("__name__")).startswith("numba.core.compiler") for frame, _ in stack)


def _watch(parent: int, thread: int, position: memoryview) -> None:
    """Leave with the parent, and tell it while Numba compiles: a cold cache is slow, but is no hang."""
    while os.getppid() == parent:
        time.sleep(BEAT_SECONDS)
        if position[1] < MOST_BEATS and _is_compiling(thread):
            position[1] += 1
    os.killpg(0, signal.SIGKILL)


def _answer(function: Callable[..., Any], form: Form, items: Sequence[Any], position: memoryview) -> Batch:
    batch = Batch([None] * len(items), {})
    for index, item in enumerate(items):
        position[0] = index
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


def _serve(target: Target, form: Form, line: Connection, output: int, position: memoryview) -> None:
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
        reply = _answer(function, form, line.recv(), position)


class Sandbox:
    """A function in a process of its own, started on demand and again after `stop` or an interruption."""

    def __init__(self, target: Target, form: Form, timeout: float) -> None:
        if isinstance(target, str):
            locate(target)
        elif not callable(target):
            raise TypeError(f"expected a function or 'FILE.py:FUNCTION', not {target!r}")
        if not hasattr(os, "fork"):
            raise BadRequest("refereeing a function needs Linux, macOS or WSL")
        self.target, self.form, self.patience = target, form, Patience(timeout)
        self.printed: Fault | None = None
        self._position = memoryview(mmap.mmap(-1, 16)).cast("q")
        """Shared with the process: the call that it is in, and the beats that it has spent compiling."""
        self._pid: int | None = None
        self._fresh = True
        self._text = b""

    def call(self, items: Sequence[Any], label: Callable[[int], Any], timeout: float | None = None) -> Batch:
        """Call the function on each item. `label` gives the input at a position, for the record."""
        if self._pid is None:
            self._start()
        self._position[0], self._text = 0, b""
        began = time.monotonic()
        limit = timeout or self.patience.timeout
        first = limit + (self.patience.first_answer() - self.patience.timeout if self._fresh else 0)
        with suppress(OSError):  # A process that has died is found out by the wait.
            self._line.send(items)
        try:
            reply, writer = self._wait(first, limit)
        except Interrupted as stop:
            if stop.kind == "hung":
                self.patience.started(0)
            raise
        if self._fresh and len(items) == 1:
            self.patience.started(time.monotonic() - began)
        self._fresh = False
        if len(items) == 1 or writer is not None:
            self._note_output("", label(writer or 0))
        elif self._text.strip() and self.printed is None:
            self._trace_output(items, label)
        return Batch(*reply)

    def _trace_output(self, items: Sequence[Any], label: Callable[[int], Any]) -> None:
        """Compiled code writes past Python's streams, so only asking one by one shows which call did."""
        text = self._text
        with suppress(Interrupted):
            for index in range(len(items)):
                self.call(items[index : index + 1], partial(lambda at, _: label(at), index))
                if self.printed:
                    return
        self._text = text
        self._note_output("", None)

    def stop(self) -> int:
        """End the process and whatever it started; return its exit status."""
        if self._pid is None:
            return 0
        pid, self._pid = self._pid, None
        for kill in (os.killpg, os.kill):
            with suppress(ProcessLookupError, PermissionError):
                kill(pid, signal.SIGKILL)
        self._line.close()
        os.close(self._output)
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) if self._status is None else self._status

    def _start(self) -> None:
        self._line, far_end = Pipe()
        self._output, sink = os.pipe()
        self._position[0], self._fresh, self._text = LOADING, True, b""
        self._status: int | None = None
        with warnings.catch_warnings():
            # Python warns of a deadlock if the caller has threads. One would be reported as a hang.
            warnings.simplefilter("ignore", DeprecationWarning)
            pid = os.fork()
        if pid == 0:
            self._become_child(far_end, sink)
        self._pid = pid
        far_end.close()
        os.close(sink)
        try:
            refusal, _ = self._wait(2 * self.patience.timeout, 2 * self.patience.timeout)
        except Interrupted as stop:
            refusal = f"cannot load {self.target}: it {stop.message}"
        if refusal:
            self.stop()
            raise BadRequest(refusal)
        self._note_output(" while loading", None)

    def _become_child(self, line: Connection, sink: int) -> NoReturn:
        try:
            self._line.close()
            _serve(self.target, self.form, line, sink, self._position)
        finally:
            os._exit(1)

    def _note_output(self, when: str, culprit: Any) -> None:
        if self._text.strip() and self.printed is None:
            line = self._text.decode(errors="replace").strip().partition("\n")[0]
            self.printed = Fault("printed", f"printed {one_line(line, 80)!r}{when}", culprit)

    def _wait(self, limit: float, later_limit: float) -> Any:
        """The next reply. The clock restarts whenever the process moves on, or is compiling."""
        assert self._pid is not None
        (position, beats), since = self._position, time.monotonic()
        sources: list[Any] = [self._line, self._output]
        while True:
            ready = select.select(sources, [], [], 0.05)[0]
            if self._output in ready:
                text = os.read(self._output, 1 << 16)
                self._text = (self._text + text)[:4096]
                if not text:
                    sources.remove(self._output)
            if self._line in ready:
                try:
                    return self._line.recv()
                except (EOFError, OSError):
                    sources.remove(self._line)
            pid, status = os.waitpid(self._pid, os.WNOHANG)
            if pid:
                self._status = os.waitstatus_to_exitcode(status)
                raise Interrupted(
                    "crashed", f"crashed: its process {describe_exit(self.stop())}", self._position[0]
                )
            if self._position[0] != position:
                position, since, limit = self._position[0], time.monotonic(), later_limit
            elif self._position[1] != beats:
                beats, since = self._position[1], time.monotonic()
            elif time.monotonic() - since > limit:
                self.stop()
                raise Interrupted("hung", f"gave no answer in {limit:.3g} s", position)
