"""The rule under test as a function of a matrix of points, with its faults and its cost on record."""

import time
from typing import Any, NoReturn

import numpy as np

from verify.referee.faults import SPILL, Fault, FaultLog, Interrupted, as_number
from verify.referee.loading import Target
from verify.referee.sandbox import Form, Sandbox

LARGEST_BATCH = 8192


class Halt(Exception):
    """No more calls can be made: the rule crashed, hung or is not a function, or the time is up."""


def _read_rows(values: Any, rows: np.ndarray) -> np.ndarray:
    array = np.ma.filled(values.astype(float), np.nan) if np.ma.is_masked(values) else np.asarray(values)
    if array.dtype.kind not in "fiuO" or array.shape not in ((len(rows),), (len(rows), 1)):
        if len(rows) == 1 and array.shape == ():
            return np.array([as_number(values)])
        raise TypeError
    return (
        np.array([as_number(v) for v in array.flat]) if array.dtype == object else array.astype(float).ravel()
    )


ONE_POINT = Form(lambda row: (row.copy(),), lambda value, _: as_number(value), "a number")
MANY_POINTS = Form(lambda rows: (rows.copy(),), _read_rows, "one number for each row")


class Rule:
    """Values come back in [0, 1], or above 1 as returned, or as NaN where the call gave nothing usable."""

    def __init__(self, target: Target, n: int, vectorized: bool, timeout: float) -> None:
        self.sandbox = Sandbox(target, MANY_POINTS if vectorized else ONE_POINT, timeout)
        self.n, self.vectorized = n, vectorized
        self.faults, self.remarks = FaultLog(), FaultLog()
        self.evaluations = 0
        self.deadline = np.inf
        self.out_of_time = False
        self._batch = 1

    def __call__(self, points: np.ndarray) -> np.ndarray:
        values = np.empty(len(points))
        done = 0
        while done < len(points):
            self.check_clock()
            began = time.monotonic()
            rows = points[done : done + self._batch]
            values[done : done + len(rows)] = self._evaluate(rows)
            done += len(rows)
            # Batches of under a second keep a slow rule to its deadline, and a slow matrix from seeming hung.
            share = min(0.5, self.sandbox.patience.timeout / 10) / max(time.monotonic() - began, 1e-6)
            self._batch = int(np.clip(len(rows) * share, 1, min(8 * self._batch, LARGEST_BATCH)))
        return values

    def check_clock(self) -> None:
        if time.monotonic() > self.deadline:
            self.out_of_time = True
            raise Halt

    def one_by_one(self, points: np.ndarray) -> np.ndarray:
        """The values as a reader would get them: a vectorized rule sees each point alone."""
        if not self.vectorized:
            return self(points)
        return np.concatenate([self(row[None]) for row in points])

    def unrepeatable(self, point: np.ndarray, first: float, second: float) -> NoReturn:
        message = f"is not repeatable: it returned {float(first)!r} and then {float(second)!r}"
        self.faults.add(Fault("unrepeatable", message, point.tolist()))
        raise Halt

    def _evaluate(self, rows: np.ndarray) -> np.ndarray:
        self.evaluations += len(rows)
        if self.vectorized:
            return self._screen(rows, self._matrix(rows), np.zeros(len(rows), bool))
        try:
            answers, failures = self.sandbox.call(rows, lambda i: rows[i].tolist())  # type: ignore[arg-type]
        except Interrupted as stop:
            self.faults.add(Fault(stop.kind, stop.message, rows[stop.index].tolist()))
            raise Halt from None
        for index, (kind, message) in failures.items():
            self.faults.add(Fault(kind, message, rows[index].tolist()))
        failed = np.zeros(len(rows), bool)
        failed[list(failures)] = True
        return self._screen(rows, np.array(answers, dtype=float), failed)

    def _try(self, rows: np.ndarray, timeout: float | None = None) -> np.ndarray | tuple[str, str]:
        try:
            answers, failures = self.sandbox.call([rows], lambda _: rows.tolist(), timeout)
        except Interrupted as stop:
            return stop.kind, stop.message
        return failures.get(0, answers[0])

    def _matrix(self, rows: np.ndarray) -> np.ndarray:
        """A call that fails on a matrix ends the search, once halving has found a row to blame."""
        outcome = self._try(rows)
        if isinstance(outcome, np.ndarray):
            return outcome
        brief = self.sandbox.patience.timeout / 10 if outcome[0] == "hung" else None
        while len(rows) > 1:
            for half in np.array_split(rows, 2):
                again = self._try(half, brief)
                if isinstance(again, tuple) and again[0] == outcome[0]:
                    rows, outcome = half, outcome if brief else again
                    break
            else:
                break
        self.faults.add(Fault(*outcome, (rows[0] if len(rows) == 1 else rows).tolist()))
        raise Halt

    def _screen(self, rows: np.ndarray, values: np.ndarray, failed: np.ndarray) -> np.ndarray:
        outside = (values < -SPILL) | (values > 1 + SPILL)
        spilled = ((values < 0) | (values > 1)) & ~outside
        for log, kind, where, comment in (
            (self.faults, "NaN", np.isnan(values) & ~failed, ""),
            (self.faults, "out of range", outside, ", outside [0, 1],"),
            (self.remarks, "rounded out of range", spilled, ", outside [0, 1] by rounding,"),
        ):
            if where.any():
                i = int(where.argmax())
                log.add(
                    Fault(kind, f"returned {float(values[i])!r}{comment}", rows[i].tolist(), int(where.sum()))
                )
        return np.where(spilled, values.clip(0, 1), np.where(values < 0, np.nan, values))
