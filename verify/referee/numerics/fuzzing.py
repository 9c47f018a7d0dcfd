"""Random inputs against the oracle, for the faults that lie between the stored vectors."""

import itertools
import random
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from proofs.evidence import Undecided
from verify.referee.command import Command
from verify.referee.faults import Fault, Interrupted
from verify.referee.numerics.judging import CLASSES, Outcome
from verify.referee.numerics.random_inputs import LARGEST_N, STORED_N, SWEPT_N, draw
from verify.referee.numerics.shrinking import Enough, shrink
from verify.referee.numerics.vectors import Vector
from verify.referee.questions import Answer
from verify.referee.sandbox import Sandbox

MOST_FAILURES = 200
MOST_KEPT = 5000
"""Passes beyond this many are only counted, so that a long run needs no more memory than a short one."""
LARGEST_BATCH = 64
LEAST_SHRINKING_SECONDS = 20.0
SMALL_N = 30


@dataclass
class Fuzz:
    """What a run of random inputs found, and how far it got."""

    seconds: float
    seed: int
    outcomes: list[Outcome] = field(default_factory=list)
    inputs: int = 0
    """Those that were judged."""
    longest: int = 0
    undecided: int = 0
    """Inputs for which the oracle had no answer. They count neither way."""
    too_long: int = 0
    """Inputs that were left out because the code was expected to be slow on them."""

    timed_out: Fault | None = None
    """Slowness at a size that no stored vector has, which is remarked on, and is no fault."""

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("outcomes", "timed_out")}


def _hung(answer: Answer) -> bool:
    return isinstance(answer, Fault) and answer.kind == "hung"


class Fuzzer:
    def __init__(
        self, implementation: Sandbox | Command, judge: Callable[[Vector, Answer], Outcome], fuzz: Fuzz
    ) -> None:
        self._implementation, self._judge, self.fuzz = implementation, judge, fuzz
        self._affordable_n, self._ceiling = float(STORED_N), LARGEST_N
        self._deadline = 0.0

    def run(self, kind: str, families: Sequence[str], keywords: Collection[str], small_only: bool) -> None:
        """Ask until the time is up, and then shrink the first failure of each class."""
        fuzz, failures = self.fuzz, 0
        deadline = time.monotonic() + fuzz.seconds
        inputs = self._inputs(kind, families, keywords)
        for vector, answer in self._answered(v for v in inputs if not small_only or len(v.values) < SMALL_N):
            if outcome := self._judged(vector, answer):
                fuzz.inputs, fuzz.longest = fuzz.inputs + 1, max(fuzz.longest, len(vector.values))
                failures += outcome.failed and not outcome.accepted
                if outcome.failed or len(fuzz.outcomes) < MOST_KEPT:
                    fuzz.outcomes.append(outcome)
            else:
                fuzz.undecided += 1
            if time.monotonic() > deadline or failures >= MOST_FAILURES or _hung(answer):
                break
        self._deadline = time.monotonic() + max(LEAST_SHRINKING_SECONDS, fuzz.seconds / 4)
        for name in CLASSES:
            for place, outcome in enumerate(fuzz.outcomes):
                if outcome.failure == name and not outcome.accepted:
                    fuzz.outcomes[place] = shrink(outcome, self._ask_again, may_tie="ties" in families)
                    break

    def _inputs(self, kind: str, families: Sequence[str], keywords: Collection[str]) -> Iterator[Vector]:
        choices = random.Random(self.fuzz.seed)
        for index in itertools.count():
            vector = draw(kind, choices.choice(families), keywords, self.fuzz.seed, index)
            if len(vector.values) > min(self._affordable_n, self._ceiling):
                self.fuzz.too_long += 1
            else:
                yield vector

    def _answered(self, inputs: Iterator[Vector]) -> Iterator[tuple[Vector, Answer]]:
        """Short inputs go in batches, to spare a command its start-up. A long one goes alone."""
        patience, batch, size = self._implementation.patience, list[Vector](), 1
        for vector in inputs:
            is_long = len(vector.values) > SWEPT_N
            batch += [] if is_long else [vector]
            if batch and (is_long or len(batch) >= size):
                answers, took = self._call(batch)
                self._learn(max(len(asked.values) for asked in batch), took)
                yield from zip(batch, answers, strict=False)
                is_quick = took < 0.2 + 2 * (patience.startup or 0) * isinstance(
                    self._implementation, Command
                )
                batch, size = [], min(2 * size, LARGEST_BATCH) if is_quick else max(size // 2, 1)
            if is_long:
                [answer], took = self._call([vector])
                n = len(vector.values)
                if _hung(answer) and n > STORED_N:
                    self.fuzz.timed_out = Fault("slow", f"did not finish in time at n = {n},", vector.input)
                    self._ceiling = n // 2
                    self.fuzz.too_long += 1
                    continue
                self._learn(n, took)
                yield vector, answer

    def _learn(self, n: int, took: float) -> None:
        """Estimate how long an input the code can take. The usual algorithms need a time of order n^2."""
        affordable = min(self._implementation.patience.timeout / 4, max(self.fuzz.seconds / 4, 1))
        reach = n * (affordable / max(took, 1e-6)) ** 0.5
        self._affordable_n = max(reach, SWEPT_N if took > affordable else self._affordable_n)

    def _call(self, batch: Sequence[Vector]) -> tuple[list[Answer], float]:
        """The answers, and the seconds that they took."""
        began, items = time.monotonic(), [vector.input for vector in batch]
        try:
            answers, failures = self._implementation.call(items, items.__getitem__)
        except Interrupted as stop:
            before, after = batch[: stop.index], batch[stop.index + 1 :]
            answers = [*(self._call(before)[0] if before else []), Fault(stop.kind, stop.message)]
            if after and stop.kind != "hung":  # A hang ends the run.
                answers += self._call(after)[0]
            failures = {}
        answers = [Fault(*failures[i]) if i in failures else answer for i, answer in enumerate(answers)]
        return answers, time.monotonic() - began

    def _judged(self, vector: Vector, answer: Answer) -> Outcome | None:
        try:
            return self._judge(vector, answer)
        except Undecided:
            return None

    def _ask_again(self, vector: Vector) -> Outcome | None:
        if time.monotonic() > self._deadline:
            raise Enough
        return self._judged(vector, self._call([vector])[0][0])
