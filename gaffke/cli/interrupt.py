"""Ctrl-C that ends the process at once, even while the main thread is in compiled code.

Python runs a signal's handler only when the main thread returns to the interpreter. But it writes the
signal's number to a socket straight away, and the kernels and Arrow release the interpreter's lock, so a
thread that waits on that socket can end the process.
"""

import contextlib
import os
import shutil
import signal
import socket
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

INTERRUPTED = 128 + signal.SIGINT

uninterrupted = threading.Lock()
"""Held for a short step that must not be cut in half."""
_folders: set[str] = set()


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder that Ctrl-C does not leave behind."""
    with uninterrupted:
        _folders.add(folder := tempfile.mkdtemp(prefix="gaffke-"))
    try:
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _folders.discard(folder)


def _watch(signals: socket.socket) -> None:
    with signals:
        while received := signals.recv(1):
            if received[0] == signal.SIGINT:
                # A step that waits on a full pipe must not hold up the exit.
                uninterrupted.acquire(timeout=0.5)
                for folder in list(_folders):
                    shutil.rmtree(folder, ignore_errors=True)
                os._exit(INTERRUPTED)


@contextlib.contextmanager
def exit_on_interrupt() -> Iterator[None]:
    """Within this block Ctrl-C ends the process, unless its parent or its program has arranged otherwise."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    watcher = threading.Thread(target=_watch, args=[receiver], daemon=True)
    watcher.start()
    previous = signal.set_wakeup_fd(sender.fileno())
    signal.signal(signal.SIGINT, lambda *_: None)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(previous)
        sender.close()
        watcher.join()
