"""What someone else's code can do other than answer, and the record kept of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import inf, isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np

SPILL = 1e-13
"""How far outside [0, 1] rounding can carry a probability. Such a value is remarked on, and is no fault."""


class BadRequest(ValueError):
    """An argument is out of range, or the named file, function or command cannot be loaded."""


@dataclass(frozen=True)
class Fault:
    """One misbehaviour. `input` is None where no single input can be blamed."""

    kind: str
    message: str
    input: Any = None
    count: int = 1

    def __str__(self) -> str:
        where = "" if self.input is None else f" on {abridge(self.input)}"
        times = "" if self.count == 1 else f" ({self.count:,} times in all)"
        return f"{self.message}{where}{times}"


class Interrupted(Exception):
    """The process died or hung in call number `index` of a batch."""

    def __init__(self, kind: str, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.kind, self.message, self.index = kind, message, index


@dataclass
class FaultLog:
    """The first fault of each kind, with a count, so that one bug is one line."""

    first: dict[str, Fault] = field(default_factory=dict)

    def add(self, fault: Fault) -> None:
        old = self.first.get(fault.kind)
        self.first[fault.kind] = (
            Fault(old.kind, old.message, old.input, old.count + fault.count) if old else fault
        )

    def all(self) -> tuple[Fault, ...]:
        return tuple(self.first.values())


@dataclass
class Patience:
    """How long to wait for an answer. A new process also gets the time that start-up was seen to take."""

    timeout: float
    startup: float | None = None

    def first_answer(self) -> float:
        return self.timeout + (self.timeout if self.startup is None else self.startup)

    def started(self, seconds: float) -> None:
        self.startup = max(self.startup or 0.0, seconds)


def as_number(value: Any) -> float:
    """An answer as a double. Text, truth values, complex numbers and masked values are refused."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, np.ndarray):
        if value.size != 1 or np.ma.is_masked(value):
            raise TypeError
        value = value.item()
    if isinstance(value, str | bytes | bool | np.bool_ | np.complexfloating):
        raise TypeError
    return float(value)


def one_line(text: str, limit: int = 200) -> str:
    """Someone else's text, made safe to show on a terminal."""
    line = "".join(c if c.isprintable() else "?" for c in " ".join(text[: 20 * limit].split()))
    return line if len(line) <= limit else line[: limit - 3] + "..."


def abridge(value: Any, most: int = 12) -> str:
    """An input with every digit of its numbers, and the tail of a long list left out."""
    if isinstance(value, dict):
        return ", ".join(f"{name} = {abridge(item)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        rest = [f"... {len(value) - most} more"] if len(value) > most else []
        return "[" + ", ".join([*map(abridge, value[:most]), *rest]) + "]"
    return repr(value).removesuffix(".0")


def listed(heading: str, items: Iterable[object]) -> list[str]:
    lines = [f"  {item}" for item in items]
    return ["", heading, *lines] if lines else []


def fault_lines(subject: str, faults: Sequence[Fault]) -> list[str]:
    lines = [f"the {subject} {fault}" for fault in faults]
    if any(fault.kind == "hung" for fault in faults):
        lines.append("(if it is only slow, raise the timeout)")
    return listed("Faults:", lines)


def describe_exit(status: int) -> str:
    return f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"


def require_number(name: str, value: object, *, positive: bool = False) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not isfinite(value) or value < 0 or (positive and value == 0):
        raise BadRequest(f"{name} must be finite and {'above' if positive else 'at least'} 0, not {value!r}")


def require_whole(name: str, value: object, low: int, high: float = inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not low <= int(value) <= high:
        raise BadRequest(
            f"{name} must be {f'at least {low}' if high == inf else f'from {low} to {high}'}, not {value}"
        )
