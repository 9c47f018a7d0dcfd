"""Calls someone else's function where it may print, hang or die at no cost to the caller.

The first choice is a fork, which starts at once and has everything as the caller left it: closures, open
files, settings. But a fork has none of the caller's other threads, so code that relies on them deadlocks or
aborts there. If the caller has used threads, then, what goes wrong in a fork is blamed on no one. The batch
is asked again in a new interpreter, and the work stays there if that helps. A function that the fork has
plainly broken, and that cannot be copied, runs in a thread of the caller.

This contains accidents, not malice.
"""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from verify.referee.faults import BadRequest, Fault, Interrupted, Patience, one_line
from verify.referee.loading import Target, locate
from verify.referee.sandbox import threads
from verify.referee.sandbox.hosts import Deadlocked, Fork, Host, Interpreter, Thread
from verify.referee.sandbox.serving import STARTING, Batch, Form

__all__ = ["Batch", "Form", "Sandbox"]

Label = Callable[[int], Any]
MOST_VAIN_MOVES = 2
"""Code that has failed this often outside a fork too, and never only in one, is at fault itself."""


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
        self._new_host: Callable[[], Host] = partial(Fork, target, form)
        self._host: Host | None = None
        self._vain_moves = 0

    def call(self, items: Sequence[Any], label: Label, timeout: float | None = None) -> Batch:
        """Call the function on each item. `label` gives the input at a position, for the record."""
        printed, fresh = self.printed, self._host is None
        host = self._host = self._host or self._new_host()
        outcome = self._ask(host, fresh, items, label, timeout)
        suspect = _suspect(outcome) if host.lacks_threads else None
        if suspect is not None and self._vain_moves < MOST_VAIN_MOVES:
            for new_host in self._other_hosts(_fork_is_to_blame(outcome, host)):
                self.stop()
                self.printed, self.patience.startup, self._host = printed, None, new_host()
                again = self._ask(self._host, True, items, label, timeout)
                if isinstance(again, Interrupted) and again.index == STARTING:
                    continue  # The copy did not load.
                outcome = again
                if _gets_past(again, suspect):
                    self._new_host = new_host
                else:
                    self._vain_moves += 1
                    self.stop()
                break
        if isinstance(outcome, Batch):
            return outcome
        if outcome.index < 0:
            raise BadRequest(f"cannot load {self.target}: it {outcome.message}")
        if outcome.kind == "hung":
            self.patience.started(0)
        raise outcome

    def stop(self) -> None:
        """End the process and whatever it started."""
        host, self._host = self._host, None
        if host:
            host.stop()

    def _other_hosts(self, fork_is_to_blame: bool) -> Iterator[Callable[[], Host]]:
        from verify.referee.sandbox.copying import copies

        for copy in copies((self.target, self.form)):
            yield partial(Interpreter, copy)
        # A thread would not contain a crash, so a mere suspicion is not enough.
        if fork_is_to_blame and not isinstance(self.target, str):
            yield partial(Thread, self.target, self.form)

    def _ask(
        self, host: Host, fresh: bool, items: Sequence[Any], label: Label, timeout: float | None
    ) -> Batch | Interrupted:
        limit = timeout or self.patience.timeout
        first = limit + (self.patience.first_answer() - self.patience.timeout if fresh else 0)
        try:
            if fresh:
                host.load(2 * self.patience.timeout)
                self._note_output(host.text, " while loading", None)
            began = time.monotonic()
            batch, writer = host.ask(items, first, limit)
        except BaseException as stop:
            self.stop()
            if isinstance(stop, Interrupted):
                return stop
            raise
        if fresh and len(items) == 1:
            self.patience.started(time.monotonic() - began)
        if len(items) == 1 or writer is not None:
            self._note_output(host.text, "", label(writer or 0))
        elif host.text.strip() and self.printed is None:
            self._trace_output(host.text, items, label)
        return batch

    def _trace_output(self, text: bytes, items: Sequence[Any], label: Label) -> None:
        """Compiled code writes past Python's streams, so only asking one by one shows which call did."""
        with suppress(Interrupted):
            for index in range(len(items)):
                self.call(items[index : index + 1], partial(lambda at, _: label(at), index))
                if self.printed:
                    return
        self._note_output(text, "", None)

    def _note_output(self, text: bytes, when: str, culprit: Any) -> None:
        if text.strip() and self.printed is None:
            line = text.decode(errors="replace").strip().partition("\n")[0]
            self.printed = Fault("printed", f"printed {one_line(line, 80)!r}{when}", culprit)


def _suspect(outcome: Batch | Interrupted) -> int | None:
    """The first call that the lack of a thread may have spoiled."""
    if isinstance(outcome, Interrupted):
        return outcome.index
    return next(
        (i for i, failure in outcome.failures.items() if threads.may_come_from_the_fork(*failure)), None
    )


def _fork_is_to_blame(outcome: Batch | Interrupted, fork: Host) -> bool:
    if isinstance(outcome, Batch | Deadlocked):
        return True
    return bool(threads.NAMES_THE_FORK.search(fork.text.decode(errors="replace")))


def _gets_past(outcome: Batch | Interrupted, call: int) -> bool:
    return outcome.index > call if isinstance(outcome, Interrupted) else call not in outcome.failures
