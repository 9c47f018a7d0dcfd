"""A shell command that speaks JSON Lines as an implementation under test.

A process gets all the requests of a batch without our waiting for an answer in between, and then the end of
its input. So a program that buffers its output, or reads everything first, works as it is. A program that
proves to answer without seeing the end of its input is kept for the next batch, which saves its start-up.
"""

import json
import os
import re
import selectors
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from verify.referee.faults import BadRequest, Fault, Interrupted, Patience, as_number, describe_exit, one_line
from verify.referee.questions import OUTPUTS, Answer, Attempt, Input
from verify.referee.sandbox import Batch

LONGEST_LINE = 1 << 20
QUIET_SECONDS = 0.5
"""A program that has said nothing for this long may be waiting for the end of its input, and is given it."""
SHELL_CANNOT_RUN = (126, 127)
NO_SUCH_FILE = re.compile("no such file|cannot find module|(cannot|can't|could not) open", re.IGNORECASE)


def _find_object(line: str) -> dict[str, Any] | None:
    """The JSON object in a line, which may follow a prompt or a message that lacked its newline."""
    start = -1
    for _ in range(8):
        if (start := line.find("{", start + 1)) < 0:
            break
        with suppress(ValueError, RecursionError):
            found = json.JSONDecoder().raw_decode(line, start)[0]
            if "id" in found:
                return found
    return None


def _unboxed(value: Any) -> Any:
    """R writes every scalar as a list of one unless told otherwise."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _read(reply: dict[str, Any], kind: str) -> Answer | None:
    """None for a line that has an id but is no answer, such as an echo of the request."""
    if reply.get("error"):
        return Fault("raised", f"reported the error {one_line(str(_unboxed(reply['error'])))!r}")
    if kind in ("lower", "upper"):
        reply = {OUTPUTS[kind][0] if name in (kind, "bound") else name: item for name, item in reply.items()}
    if not any(name in reply for name in OUTPUTS[kind]):
        return None
    try:
        return tuple(as_number(_unboxed(reply[name])) for name in OUTPUTS[kind])
    except (KeyError, TypeError, OverflowError):
        shown = one_line(json.dumps({name: value for name, value in reply.items() if name != "id"}), 80)
        return Fault("wrong type", f"answered {shown} instead of a number for {' and '.join(OUTPUTS[kind])}")


def _complaint(errors: bytes) -> str:
    """The telling line of a dying program's standard error: runtimes follow it with frames and banners."""
    lines = [line for line in errors.decode(errors="replace").splitlines() if line.strip()]
    named = [line for line in lines if "error" in line.lower() and not line[0].isspace()]
    return one_line((named or lines or [""])[-1])


def _plain(value: Any) -> Any:
    """NumPy's arrays and scalars, as `json` can write them."""
    return value.tolist()


class Command:
    """Asks a program questions of one kind. `call`, `printed`, `patience` and `stop` are as in `Sandbox`."""

    def __init__(self, command: str, kind: str, timeout: float) -> None:
        if not isinstance(command, str):
            raise TypeError(f"command must be a string for the shell, not {command!r}")
        if not command.strip():
            raise BadRequest("the command is empty")
        if not hasattr(os, "killpg"):
            raise BadRequest("refereeing a command needs Linux, macOS or WSL")
        self.command, self.kind, self.patience = command, kind, Patience(timeout)
        self.printed: Fault | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._has_answered = False
        self._streams: bool | None = None
        """Whether it answers while its input is open; None until that has been tried."""
        self._asked = 0

    def call(self, items: Sequence[Input], label: Callable[[int], Any] | None = None) -> Batch:
        """Answer every input, or raise `Interrupted` at one that crashes or hangs when it is asked alone."""
        batch = Batch([None] * len(items), {})
        pending = {f"{self.kind}/{self._asked + index}": index for index in range(len(items))}
        self._asked += len(items)
        positions, was_quiet = dict(pending), self.printed is None
        size, alone = len(items), False
        while pending:
            names = list(pending)[: 1 if alone else size]
            attempt = self.attempt({name: items[pending[name]] for name in names})
            for name, answer in attempt.answers.items():
                if isinstance(answer, Fault):
                    batch.failures[pending.pop(name)] = answer.kind, answer.message
                else:
                    batch.answers[pending.pop(name)] = answer
            if attempt.stop and len(names) == 1:
                raise Interrupted(attempt.stop.kind, attempt.stop.message, positions[names[0]])
            # Answers may have been lost in a buffer, so the first that is missing is only a suspect.
            if alone := attempt.stop is not None:
                size = max(len(attempt.answers), len(names) // 2)
        if label and was_quiet and self.printed and self.printed.input is not None:
            culprit = next(index for index, item in enumerate(items) if item is self.printed.input)
            self.printed = Fault("printed", self.printed.message, label(culprit))
        return batch

    def attempt(self, inputs: Mapping[str, Input]) -> Attempt:
        """Ask once, by id. A crash or a hang ends the attempt, and is blamed on no input."""
        reused = self._process is not None
        self._waiting = dict(inputs)
        self._attempt, self._errors, self._junk = Attempt(), b"", ""
        requests = "".join(
            json.dumps({"id": name, "kind": self.kind, **item}, default=_plain) + "\n"
            for name, item in inputs.items()
        )
        pipe, keep = subprocess.PIPE, False
        process = self._process = self._process or subprocess.Popen(
            self.command, shell=True, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        )
        try:
            keep = self._converse(process, memoryview(requests.encode()), reused)
        except Interrupted as stop:
            self._attempt.stop = stop
        finally:
            if not keep:
                self.stop()
        if reused and self._attempt.stop and self._attempt.stop.kind != "hung" and not self._attempt.answers:
            return self.attempt(inputs)  # It may have left after the last batch, as it is free to.
        if said := self._junk or _complaint(self._errors):
            culprit = next(iter(inputs.values())) if len(inputs) == 1 else None
            if self.printed is None and self._attempt.answers:
                self.printed = Fault("printed", f"printed {said!r}", culprit)
        return self._attempt

    def stop(self) -> None:
        """End the process and whatever it started. The next question starts another."""
        process, self._process = self._process, None
        if process:
            with process, suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)

    def _take(self, line: bytes, whole: bool = True) -> bool:
        """Record the line as an answer, if it is one."""
        text = line.decode(errors="replace")
        reply = _find_object(text) or {}
        name = str(_unboxed(reply.get("id")))
        answer = _read(reply, self.kind) if name in self._waiting else None
        if answer is not None:
            self._attempt.answers[name], item = answer, self._waiting.pop(name)
            self._has_answered = True
            if self._junk and self.printed is None:
                self.printed = Fault("printed", f"printed {self._junk!r}", item)
            return True
        if whole and not self._junk:
            self._junk = one_line(text, 80)
        return False

    def _converse(self, process: "subprocess.Popen[bytes]", unsent: memoryview, reused: bool) -> bool:
        """Send the requests and gather the answers. Return whether the process can be asked more."""
        assert process.stdin and process.stdout and process.stderr
        began = since = time.monotonic()
        limit, partial = self.patience.timeout if reused else self.patience.first_answer(), b""
        hold_open = self._has_answered and self._streams is not False
        quiet = min(QUIET_SECONDS + (0 if reused else 2 * (self.patience.startup or 0)), limit / 2)
        os.set_blocking(process.stdin.fileno(), False)
        with selectors.DefaultSelector() as selector:
            selector.register(process.stdin, selectors.EVENT_WRITE)
            selector.register(process.stdout, selectors.EVENT_READ)
            selector.register(process.stderr, selectors.EVENT_READ)
            while self._waiting:
                ended, before = process.poll() is not None, len(self._waiting)
                events = selector.select(0 if ended else 0.02)
                for key, _ in events:
                    if key.fileobj is process.stdin:
                        try:
                            unsent = unsent[os.write(key.fd, unsent) :]
                        except BrokenPipeError:
                            unsent = unsent[:0]
                        if not unsent:
                            selector.unregister(process.stdin)
                    elif not (data := os.read(key.fd, 1 << 16)):
                        selector.unregister(key.fileobj)
                    elif key.fileobj is process.stderr:
                        self._errors = (self._errors + data)[-8192:]
                    else:
                        *lines, partial = (partial[-LONGEST_LINE:] + data).split(b"\n")
                        for line in lines:
                            self._take(line)
                now = time.monotonic()
                over = ended and not events
                # A last answer may lack its newline. Other text is junk only once no more of it can come.
                last = over or now - since > limit
                if last or partial.endswith(b"}"):
                    partial = b"" if self._take(partial, whole=last) else partial
                if len(self._waiting) < before:
                    if self.patience.startup is None:
                        self.patience.started(now - began)
                    since, limit = now, self.patience.timeout
                elif over:
                    raise self._death(process.returncode)
                elif now - since > limit:
                    self.patience.started(0)
                    raise Interrupted("hung", f"gave no answer in {limit:.3g} s{self._last_words()}")
                if not unsent and not process.stdin.closed and (not hold_open or now - since > quiet):
                    process.stdin.close()
                    if hold_open and not self._streams:
                        # The wait was ours, so it is not charged to a program that reads everything first.
                        self._streams, since = False, now
        keep = hold_open and not unsent and not process.stdin.closed
        self._streams = keep or self._streams
        return keep

    def _last_words(self) -> str:
        said = _complaint(self._errors) or self._junk
        return f" after printing {said!r}" if said else ""

    def _script_is_missing(self) -> bool:
        """An interpreter starts even so, and its exit status is like any other crash's."""
        scripts = [os.path.basename(word) for word in re.findall(r"[^\s'\"]+\.\w+", self.command)]
        complaint = _complaint(self._errors)
        return bool(NO_SUCH_FILE.search(complaint)) and any(script in complaint for script in scripts)

    def _death(self, status: int) -> Interrupted:
        if not self._has_answered and (status in SHELL_CANNOT_RUN or self._script_is_missing()):
            raise BadRequest(f"cannot run the command: {_complaint(self._errors) or self.command}")
        kind = "crashed" if status else "silent"
        return Interrupted(kind, f"{describe_exit(status)} without an answer{self._last_words()}")
