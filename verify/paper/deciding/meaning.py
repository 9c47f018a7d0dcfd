"""What the ledger adds to a formula: the meanings of its symbols, at points of its range."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from flint import fmpq

from verify.paper.deciding.clashes import Domain
from verify.paper.deciding.numbers import Real
from verify.paper.deciding.values import Point

T = TypeVar("T")


class Dice:
    """Rationals in general position, or, with `edges`, simple ones and often at or near the ends."""

    def __init__(self, seed: str, edges: bool) -> None:
        # Of a generator's methods, only `random` is promised to give the same values in every Python.
        self._random = random.Random(seed).random
        self.edges = edges

    def integer(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def pick(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def between(self, low: Any = 0, high: Any = 1, ends: str = "()") -> Real:
        steps = self.pick((4, 5, 10) if self.edges else (23, 29, 31, 37, 41, 43))
        share = fmpq(self.integer(1, steps - 1), steps)
        if self.edges and self._random() < 0.5:
            near = fmpq(1, 1000)
            share = self.pick(
                [near, 1 - near, *[fmpq(0)] * 2 * (ends[0] == "["), *[fmpq(1)] * 2 * (ends[1] == "]")]
            )
        return low + (high - low) * share

    def above(self, low: Any = 1, closed: bool = False) -> Real:
        share = self.between(ends="[)" if closed else "()")
        return low + share / (1 - share)

    def evalue(self) -> Real:
        return self.between(ends="[]") if self._random() < 0.4 else self.above(1, closed=True)

    def evalues(self, n: int) -> tuple[Real, ...]:
        return tuple(self.evalue() for _ in range(n))


@dataclass(frozen=True)
class Meaning:
    draw: Callable[[Dice], Point | None]
    """None for a draw that falls outside the range."""
    free: str
    """The symbols, between commas, that make up a counterexample."""
    where: str
    """The range, in words that follow "at 40 points"."""
    count: int = 40
    confirms: bool = True
    """False if the formula speaks of every law or rule, or of a limit: examples can only refute it."""
    remark: str = ""
    rounded: bool = False
    """A decimal at the end of an equation is a rounded value."""
    common: frozenset[str] = frozenset()
    """The symbols that mean the same in the whole paper."""
    tables: tuple[str, ...] = ()
    """For a part of an experiment's design, the tables whose entries show that it is the one used."""
    domain: Domain = field(default_factory=dict)

    @property
    def general(self) -> int:
        """The first points are in general position, and give a formula's digests of values."""
        return max(1, self.count // 3)

    @cached_property
    def points(self) -> list[Point]:
        found: list[Point] = []
        general, edges = Dice(self.draw.__name__, False), Dice(self.draw.__name__, True)
        while len(found) < self.count:
            point = self.draw(general if len(found) < self.general else edges)
            if point is not None:
                found.append(point)
        return found
