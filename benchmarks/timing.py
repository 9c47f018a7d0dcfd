"""Measurements, and how they are judged."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One line of the table. `must` and `aim` are upper limits on `value`, or lower ones if `at_least`."""

    work: str
    seconds: float | None
    value: float | None = None
    unit: str = ""
    must: float | None = None
    aim: float | None = None
    at_least: bool = False

    def meets(self, limit: float | None) -> bool:
        if limit is None:
            return True
        return self.value is not None and (self.value >= limit if self.at_least else self.value <= limit)


def best_times(*calls: Callable[[], object], budget: float = 1.0, rounds: int = 3) -> list[float]:
    """The least wall time of each call, warm.

    The calls take turns, for at least `rounds` rounds and `budget` seconds, so that a busy spell hits all
    alike. Quick calls are timed in loops of half a millisecond.
    """

    def timed(call: Callable[[], object], repeats: int) -> float:
        start = time.perf_counter()
        for _ in range(repeats):
            call()
        return (time.perf_counter() - start) / repeats

    for call in calls:
        call()
    best = [timed(call, 1) for call in calls]
    deadline, done = time.perf_counter() + budget, 1
    while done < rounds or time.perf_counter() < deadline:
        best = [min(old, timed(call, math.ceil(5e-4 / old))) for call, old in zip(calls, best, strict=True)]
        done += 1
    return best


def duration(seconds: float) -> str:
    for unit, size in [("s", 1), ("ms", 1e-3), ("us", 1e-6)]:
        if seconds >= size:
            return f"{rounded(seconds / size)} {unit}"
    return f"{rounded(seconds * 1e9)} ns"


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"
