"""The three places where a sandbox can run a function: a fork, a new interpreter, and a thread."""

import ctypes
import io
import json
import mmap
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from verify.referee.faults import BadRequest, Interrupted, describe_exit
from verify.referee.loading import OUR_ROOT, Target
from verify.referee.sandbox import serving, threads
from verify.referee.sandbox.serving import BEATS, CALL, SHARED_BYTES, STARTING, WATCHER, Batch, Form

MOST_TEXT = 4096
STARTING_SECONDS = 120
"""Starting Python and importing what a copied function needs is not charged to the function."""
DEADLOCK_SECONDS = 1.0
BOOT = (
    "import json, sys; root, path, descriptors = json.loads(sys.argv[1]); sys.path[:] = [root, *path]; "
    "from verify.referee.sandbox.serving import serve_copy; sys.path[:] = path; serve_copy(*descriptors)"
)


class Deadlocked(Interrupted):
    """A fork waits for a thread, and it has none that could answer."""


class Host:
    """Runs a function from `load` until `stop`. A crash or a hang stops it, and raises `Interrupted`."""

    position: memoryview
    text = b""
    """What has been printed since the last question."""
    lacks_threads = False

    def load(self, limit: float) -> None:
        raise NotImplementedError

    def ask(self, items: Sequence[Any], first: float, later: float) -> tuple[Batch, int | None]:
        """The answers, and the position of the first call that printed, if it is known."""
        raise NotImplementedError

    def stop(self) -> None:
        raise NotImplementedError

    def _poll(self) -> Any:
        """Wait a moment for a reply."""
        raise NotImplementedError

    def _wait(self, limit: float, later_limit: float) -> Any:
        """The next reply. The clock restarts whenever the function moves on, or is compiling."""
        call, beats, since = self.position[CALL], self.position[BEATS], time.monotonic()
        while (reply := self._poll()) is None:
            if self.position[CALL] != call:
                call, since, limit = self.position[CALL], time.monotonic(), later_limit
            elif self.position[BEATS] != beats:
                beats, since = self.position[BEATS], time.monotonic()
            elif time.monotonic() - since > (STARTING_SECONDS if call == STARTING else limit):
                self.stop()
                raise Interrupted("hung", f"gave no answer in {limit:.3g} s", call)
        return reply


class _Process(Host):
    def __init__(self) -> None:
        self._line, far_end = Pipe()
        self._output, sink = os.pipe()
        self._sources: list[Any] = [self._line, self._output]
        self._status: int | None = None
        try:
            self._pid: int | None = self._start(far_end, sink)
        finally:
            far_end.close()
            os.close(sink)

    def _start(self, line: Connection, sink: int) -> int:
        raise NotImplementedError

    def _reap(self, block: bool) -> int | None:
        """The exit status, if the process has ended."""
        raise NotImplementedError

    def load(self, limit: float) -> None:
        refusal, _ = self._wait(limit, limit)
        if refusal:
            raise BadRequest(refusal)

    def ask(self, items: Sequence[Any], first: float, later: float) -> tuple[Batch, int | None]:
        self.position[CALL], self.text = 0, b""
        with suppress(OSError):  # A process that has died is found out by the wait.
            self._line.send(items)
        reply, writer = self._wait(first, later)
        return Batch(*reply), writer

    def stop(self) -> None:
        """End the process and whatever it started."""
        if self._pid is None:
            return
        for kill in (os.killpg, os.kill) if self._status is None else (os.killpg,):
            with suppress(ProcessLookupError, PermissionError):
                kill(self._pid, signal.SIGKILL)
        self._line.close()
        os.close(self._output)
        if self._status is None:
            self._reap(block=True)
        self._pid = None

    def _listen(self, seconds: float) -> Any:
        ready = select.select(self._sources, [], [], seconds)[0]
        if self._output in ready:
            text = os.read(self._output, 1 << 16)
            self.text = (self.text + text)[:MOST_TEXT]
            if not text:
                self._sources.remove(self._output)
        if self._line in ready:
            try:
                return self._line.recv()
            except (EOFError, OSError):
                self._sources.remove(self._line)
        return None

    def _poll(self) -> Any:
        if (reply := self._listen(0.05 if self._sources else 0.002)) is not None:
            return reply
        self._status = self._reap(block=False)
        if self._status is not None:
            self._listen(0)  # Its last words may say why.
            self.stop()
            message = f"crashed: its process {describe_exit(self._status)}"
            raise Interrupted("crashed", message, self.position[CALL])
        return None


class Fork(_Process):
    """A copy of this process, with all of its state and none of its other threads."""

    def __init__(self, target: Target, form: Form) -> None:
        self._target, self._form = target, form
        self.position = memoryview(mmap.mmap(-1, SHARED_BYTES)).cast("q")
        self.position[CALL] = serving.LOADING
        self._blocked: tuple[int, float] | None = None
        super().__init__()

    def _start(self, line: Connection, sink: int) -> int:
        with warnings.catch_warnings():
            # Python warns that a fork may deadlock, which the sandbox finds out and mends.
            warnings.simplefilter("ignore", DeprecationWarning)
            pid = os.fork()
        if pid == 0:
            try:
                self._line.close()
                serving.serve(self._target, self._form, line, sink, self.position)
            finally:
                os._exit(1)
        self.lacks_threads = threads.has_used_threads()
        return pid

    def _reap(self, block: bool) -> int | None:
        assert self._pid
        pid, status = os.waitpid(self._pid, 0 if block else os.WNOHANG)
        return os.waitstatus_to_exitcode(status) if pid else None

    def _poll(self) -> Any:
        reply, call = super()._poll(), self.position[CALL]
        assert self._pid
        watching = reply is None and self.lacks_threads
        if not (watching and threads.only_waits_for_locks(self._pid, but=self.position[WATCHER])):
            self._blocked = None
        elif self._blocked is None or self._blocked[0] != call:
            self._blocked = call, time.monotonic()
        elif time.monotonic() - self._blocked[1] > DEADLOCK_SECONDS:
            self.stop()
            raise Deadlocked("hung", "waited for a lock that nothing could release", call)
        return reply

    def _wait(self, limit: float, later_limit: float) -> Any:
        try:
            return super()._wait(limit, later_limit)
        except Interrupted as stop:
            if stop.kind == "hung" and self._blocked:
                raise Deadlocked(stop.kind, stop.message, stop.index) from None
            raise


class Interpreter(_Process):
    """A new Python process, which gets a pickled copy of the function and its form."""

    def __init__(self, copy: bytes) -> None:
        super().__init__()
        with suppress(OSError):
            self._line.send_bytes(copy)

    def _start(self, line: Connection, sink: int) -> int:
        with tempfile.TemporaryFile() as shared:
            shared.truncate(SHARED_BYTES)
            self.position = memoryview(mmap.mmap(shared.fileno(), SHARED_BYTES)).cast("q")
            self.position[CALL] = STARTING
            descriptors = line.fileno(), sink, shared.fileno()
            setting = json.dumps([str(OUR_ROOT), list(map(str, sys.path)), descriptors])
            quiet = subprocess.DEVNULL
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", BOOT, setting],
                stdin=quiet,
                stdout=quiet,
                stderr=quiet,
                pass_fds=descriptors,
            )
        return self._process.pid

    def _reap(self, block: bool) -> int | None:
        return self._process.wait() if block else self._process.poll()


class Thread(Host):
    """A thread of this process. It contains exceptions, printing and most hangs, but not a crash."""

    def __init__(self, function: Callable[..., Any], form: Form) -> None:
        self._function, self._form = function, form
        self.position = memoryview(bytearray(SHARED_BYTES)).cast("q")
        self._thread: threading.Thread | None = None
        self._reply: Batch | None = None

    def load(self, limit: float) -> None:
        """The function is here already."""

    def _work(self, items: list[Any]) -> None:
        with np.errstate(all="ignore"), suppress(SystemExit):
            self._reply = serving.answer(self._function, self._form, items, self.position)

    def ask(self, items: Sequence[Any], first: float, later: float) -> tuple[Batch, int | None]:
        self.position[CALL], self._items = 0, list(items)
        self._reply = None
        self._thread = threading.Thread(target=self._work, args=(self._items,), daemon=True)
        printed = io.StringIO()
        stdin, sys.stdin = sys.stdin, io.StringIO()
        try:
            with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings(action="ignore"):
                self._thread.start()
                return self._wait(first, later), None
        finally:
            sys.stdin, self.text = stdin, printed.getvalue()[:MOST_TEXT].encode(errors="replace")

    def _poll(self) -> Batch | None:
        assert self._thread and self._thread.ident
        self._thread.join(serving.BEAT_SECONDS)
        if self.position[BEATS] < serving.MOST_BEATS and serving.is_compiling(self._thread.ident):
            self.position[BEATS] += 1
        return self._reply

    def stop(self) -> None:
        """A thread cannot be killed. It is left no more work, and is made to raise if it runs Python code."""
        if self._thread and self._thread.ident and self._thread.is_alive() and self._reply is None:
            self._items.clear()
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(self._thread.ident), ctypes.py_object(SystemExit)
            )
        self._thread = None
