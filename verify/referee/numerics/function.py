"""A Python function as an implementation under test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from verify.referee.faults import Fault, Interrupted, as_number
from verify.referee.loading import Target
from verify.referee.numerics.vectors import Vector
from verify.referee.sandbox import Form, Sandbox

Answer = tuple[float, ...] | Fault


@dataclass
class Attempt:
    """The answers to some vectors by id, and what ended the attempt if it left others unanswered."""

    answers: dict[str, Answer] = field(default_factory=dict)
    stop: Interrupted | None = None


def _read_ends(ends: Any, _: Any) -> tuple[float, float]:
    if isinstance(ends, Mapping):
        ends = ends["low"], ends["high"]
    elif hasattr(ends, "low"):
        ends = ends.low, ends.high
    elif isinstance(ends, bytes | set | frozenset):
        raise TypeError
    low, high = ends
    return as_number(low), as_number(high)


FORMS = {
    "pvalue": Form(lambda item: (np.array(item["e"]),), lambda value, _: (as_number(value),), "a number"),
    "interval": Form(
        lambda item: (np.array(item["x"]), item["confidence_level"]), _read_ends, "two endpoints"
    ),
}


class Function:
    most_at_once = 1

    def __init__(self, target: Target, kind: str, timeout: float) -> None:
        self._sandbox = Sandbox(target, FORMS[kind], timeout)

    @property
    def printed(self) -> Fault | None:
        return self._sandbox.printed

    def attempt(self, batch: Sequence[Vector]) -> Attempt:
        [vector] = batch
        try:
            answers, failures = self._sandbox.call([vector.input], lambda _: vector.input)
        except Interrupted as stop:
            return Attempt(stop=stop)
        return Attempt({vector.id: Fault(*failures[0]) if failures else answers[0]})

    def close(self) -> None:
        self._sandbox.stop()
