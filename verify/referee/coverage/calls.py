"""The interval under test as a function of samples, with its faults and its cost on record."""

import time
from math import inf

import numpy as np

from verify.referee.command import Command
from verify.referee.coverage.claim import KINDS, Claim
from verify.referee.faults import Fault, FaultLog, Interrupted, abridge
from verify.referee.loading import Target
from verify.referee.questions import FORMS
from verify.referee.sandbox import Batch, Sandbox

LARGEST_BATCH = 16_384
MOST_NUMBERS_IN_A_BATCH = 500_000


class Halt(Exception):
    """No more calls can be made: the code crashed, hung or answers nothing, or the time is up."""


class Interval:
    """Ends come back as rows (low, high): infinite on an open side, and NaN where a call gave no answer."""

    def __init__(self, target: Target | None, command: str | None, claim: Claim, timeout: float) -> None:
        kind = KINDS[claim.alternative]
        self.runner: Sandbox | Command
        if target is not None and command is None:
            self.runner = Sandbox(target, FORMS[kind], timeout)
        elif command is not None and target is None:
            self.runner = Command(command, kind, timeout)
        else:
            raise TypeError("give either a function or a command")
        self.claim = claim
        self.faults, self.remarks = FaultLog(), FaultLog()
        self.given_bounds = claim.bounds != (0, 1)
        self.evaluations = 0
        self.deadline = inf
        self.out_of_time = False
        self.pace = 0.0
        """The seconds that a sample took in the largest batch so far."""
        self._sides = {"interval": [0, 1], "lower": [0], "upper": [1]}[kind]
        self._batch, self._largest, self._overhead = 1, 0, inf

    def greet(self, sample: np.ndarray) -> None:
        """Start the code, and learn whether it takes the keyword `bounds`."""
        for _, message in self._call(sample[None]).failures.values():
            if "argument" in message and ("bounds" in message or self.given_bounds):
                self.given_bounds = not self.given_bounds

    def check_clock(self) -> None:
        if time.monotonic() > self.deadline:
            self.out_of_time = True
            raise Halt

    def affords(self) -> float:
        """About how many samples can be asked before the deadline."""
        return (self.deadline - time.monotonic()) / self.pace if self.pace else inf

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        ends = np.empty((len(samples), 2))
        done = 0
        while done < len(samples):
            self.check_clock()
            began = time.monotonic()
            rows = samples[done : done + self._batch]
            ends[done : done + len(rows)] = self._read(rows, self._call(rows))
            done += len(rows)
            self._adapt(len(rows), max(time.monotonic() - began, 1e-6))
        return ends

    def _adapt(self, size: int, seconds: float) -> None:
        """Short batches keep slow code to its deadline; one that restarts for each needs longer ones."""
        self._overhead = min(self._overhead, seconds)
        if 2 * size >= self._largest:
            self.pace, self._largest = seconds / size, max(size, self._largest)
        wanted = min(max(0.5, 4 * self._overhead), self.runner.patience.timeout / 3) + self._overhead
        if size == self._batch or seconds > wanted:
            most = min(16 * self._batch, LARGEST_BATCH, MOST_NUMBERS_IN_A_BATCH // self.claim.n)
            self._batch = int(np.clip(np.ceil(size * wanted / seconds), 1, most))

    def _call(self, rows: np.ndarray) -> Batch:
        rest = {"confidence_level": self.claim.confidence}
        rest |= {"bounds": self.claim.bounds} if self.given_bounds else {}  # type: ignore[dict-item]
        samples = rows.tolist()
        self.evaluations += len(samples)
        try:
            return self.runner.call([{"x": x, **rest} for x in samples], samples.__getitem__)
        except Interrupted as stop:
            self.faults.add(Fault(stop.kind, stop.message, samples[stop.index]))
            raise Halt from None

    def _read(self, rows: np.ndarray, batch: Batch) -> np.ndarray:
        nothing = (np.nan,) * len(self._sides)
        ends = np.tile([-inf, inf], (len(rows), 1))
        ends[:, self._sides] = [answer or nothing for answer in batch.answers]
        silent = np.isnan(ends).any(axis=1)
        returned_nan = silent.copy()
        returned_nan[list(batch.failures)] = False
        for index, (kind, message) in batch.failures.items():
            self.faults.add(Fault(kind, message, rows[index].tolist()))
        empty = ends[:, 0] > ends[:, 1] + self.claim.margin
        for log, kind, where, comment in (
            (self.faults, "NaN", returned_nan, ""),
            (self.remarks, "empty", empty, ", which is empty and covers nothing,"),
        ):
            if where.any():
                i = int(where.argmax())
                answer = batch.answers[i]
                message = f"returned {abridge(answer if len(answer) == 2 else answer[0])}{comment}"
                log.add(Fault(kind, message, rows[i].tolist(), int(where.sum())))
        ends[silent] = np.nan
        return ends
