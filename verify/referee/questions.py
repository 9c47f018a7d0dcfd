"""What the referees ask of an implementation, and how a Python function is asked it.

An input is a dictionary: `e`, or `x` and `confidence_level`, with `bounds` and `counts` if they are wanted.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from verify.referee.faults import Fault, Interrupted, as_number
from verify.referee.sandbox import Form

Input = Mapping[str, Any]
Answer = tuple[float, ...] | Fault

OUTPUTS = {"pvalue": ("pvalue",), "interval": ("low", "high"), "lower": ("low",), "upper": ("high",)}
"""The numbers that answer each kind of question."""


@dataclass
class Attempt:
    """The answers to some questions by id, and what ended the attempt if it left others unanswered."""

    answers: dict[str, Answer] = field(default_factory=dict)
    stop: Interrupted | None = None


def _arguments(item: Input) -> tuple[Any, ...]:
    if "e" in item:
        return (np.array(item["e"], dtype=float),)
    return np.array(item["x"], dtype=float), item["confidence_level"]


def _keywords(item: Input) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    if "bounds" in item:
        keywords["bounds"] = tuple(item["bounds"])
    if "counts" in item:
        keywords["counts"] = np.array(item["counts"], dtype=np.int64)
    return keywords


def _read_number(value: Any, _: Input) -> tuple[float]:
    return (as_number(value),)


def _read_ends(ends: Any, _: Input) -> tuple[float, float]:
    if isinstance(ends, Mapping):
        ends = ends["low"], ends["high"]
    elif hasattr(ends, "low"):
        ends = ends.low, ends.high
    elif isinstance(ends, bytes | set | frozenset):
        raise TypeError
    low, high = ends
    return as_number(low), as_number(high)


def _read_bound(side: int, value: Any, item: Input) -> tuple[float]:
    """One number, or the wanted end of a one-sided interval, which is what SciPy's functions return."""
    try:
        return (as_number(value),)
    except TypeError:
        return (_read_ends(value, item)[side],)


FORMS = {
    "pvalue": Form(_arguments, _read_number, "a number", _keywords),
    "interval": Form(_arguments, _read_ends, "two endpoints", _keywords),
    "lower": Form(_arguments, partial(_read_bound, 0), "a number", _keywords),
    "upper": Form(_arguments, partial(_read_bound, 1), "a number", _keywords),
}
