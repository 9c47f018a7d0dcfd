"""A shell command that speaks JSON Lines as an implementation under test.

Each attempt is one process, which gets its requests and then the end of its input without our waiting for
an answer in between. So a program that buffers its output, or reads everything first, works as it is.
"""

import json
import os
import re
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from verify.referee.faults import BadRequest, Fault, Interrupted, Patience, as_number, describe_exit, one_line
from verify.referee.numerics.function import Answer, Attempt
from verify.referee.numerics.vectors import OUTPUTS, Vector

LONGEST_LINE = 1 << 20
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


class Command:
    most_at_once = 10**6

    def __init__(self, command: str, timeout: float) -> None:
        if not isinstance(command, str):
            raise TypeError(f"command must be a string for the shell, not {command!r}")
        if not command.strip():
            raise BadRequest("the command is empty")
        self.command, self.patience = command, Patience(timeout)
        self.printed: Fault | None = None
        self._has_answered = False

    def close(self) -> None:
        """Nothing outlives an attempt."""

    def attempt(self, batch: Sequence[Vector]) -> Attempt:
        if not hasattr(os, "killpg"):
            raise BadRequest("refereeing a command needs Linux, macOS or WSL")
        self._waiting = {vector.id: vector for vector in batch}
        self._attempt, self._errors, self._junk = Attempt(), b"", ""
        requests = "".join(json.dumps({"id": v.id, "kind": v.kind, **v.input}) + "\n" for v in batch)
        pipe = subprocess.PIPE
        with subprocess.Popen(
            self.command, shell=True, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        ) as process:
            try:
                self._converse(process, requests.encode())
            except Interrupted as stop:
                self._attempt.stop = stop
            finally:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
        if said := self._junk or _complaint(self._errors):
            culprit = batch[0].input if len(batch) == 1 else None
            if self.printed is None and self._attempt.answers:
                self.printed = Fault("printed", f"printed {said!r}", culprit)
        return self._attempt

    def _take(self, line: bytes, whole: bool = True) -> bool:
        """Record the line as an answer, if it is one."""
        text = line.decode(errors="replace")
        reply = _find_object(text) or {}
        vector = self._waiting.get(str(_unboxed(reply.get("id"))))
        answer = _read(reply, vector.kind) if vector else None
        if vector and answer is not None:
            self._attempt.answers[self._waiting.pop(vector.id).id] = answer
            self._has_answered = True
            if self._junk and self.printed is None:
                self.printed = Fault("printed", f"printed {self._junk!r}", vector.input)
            return True
        if whole and not self._junk:
            self._junk = one_line(text, 80)
        return False

    def _converse(self, process: "subprocess.Popen[bytes]", unsent: bytes) -> None:
        assert process.stdin and process.stdout and process.stderr
        began = since = time.monotonic()
        limit, partial = self.patience.first_answer(), b""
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
                            unsent = b""
                        if not unsent:
                            selector.unregister(process.stdin)
                            process.stdin.close()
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
