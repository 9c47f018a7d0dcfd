"""In what batches to ask, whom to blame for a crash or a hang, and when to stop asking.

A process that dies may take buffered answers with it, so the first unanswered vector need not be the cause.
A vector is blamed only when it fails alone.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from verify.referee.command import Command
from verify.referee.faults import Fault, Interrupted
from verify.referee.numerics.vectors import Vector
from verify.referee.questions import Answer, Attempt
from verify.referee.sandbox import Sandbox

MOST_STOPS_IN_A_FAMILY = 3
MOST_WAITS, MOST_PATIENT_WAITS = 4, 20
MOST_BEFORE_ANY_ANSWER = 8
"""Faults that are borne from code that has yet to give a number. A hang counts for half of them."""


@dataclass
class Results:
    """Answers by id; a vector with none was skipped."""

    answers: dict[str, Answer] = field(default_factory=dict)
    unexplained: Fault | None = None
    """A crash in a batch that no single vector reproduced."""
    gave_up: str | None = None


def _opening(vectors: Sequence[Vector]) -> list[Vector]:
    """Unlike inputs first, so that failing on all of them says something about the rest."""
    first = [vector for vector in vectors if vector.family == vectors[0].family]
    varied = (
        first[:: max(len(first) // 4, 1)][:4] + list({v.family: v for v in reversed(vectors)}.values())[::-1]
    )
    return list(dict.fromkeys([*varied, *vectors]))


def _attempt(implementation: Sandbox | Command, batch: Sequence[Vector]) -> Attempt:
    if isinstance(implementation, Command):
        return implementation.attempt({vector.id: vector.input for vector in batch})
    [vector] = batch
    try:
        answers, failures = implementation.call([vector.input], lambda _: vector.input)
    except Interrupted as stop:
        return Attempt(stop=stop)
    return Attempt({vector.id: Fault(*failures[0]) if failures else answers[0]})


def run(implementation: Sandbox | Command, vectors: Sequence[Vector], patient: bool = False) -> Results:
    """A `patient` run expects crashes and hangs, and skips no family for them."""
    most_waits = MOST_PATIENT_WAITS if patient else MOST_WAITS
    results, pending = Results(), list(vectors)
    answers, opening = results.answers, _opening(vectors)
    stops: Counter[str] = Counter()
    waits = strikes = 0
    working = careful = False
    alone = 0
    while pending:
        if not working:
            batch = [next(vector for vector in opening if vector in pending)]
        elif alone or isinstance(implementation, Sandbox):
            batch, alone = pending[:1], max(alone - 1, 0)
        else:
            batch = [v for v in pending if not careful or v.family == pending[0].family]
        attempt = _attempt(implementation, batch)
        answers.update(attempt.answers)
        stop, family = attempt.stop, batch[0].family
        hung = stop is not None and stop.kind == "hung"
        waits += hung
        if stop and len(batch) == 1:
            answers[batch[0].id] = Fault(stop.kind, stop.message)
            stops[family] += 0 if patient else MOST_STOPS_IN_A_FAMILY if hung and working else 1
            if stops[family] >= MOST_STOPS_IN_A_FAMILY:
                alone = 0
        elif stop:
            if stop.kind == "crashed" and results.unexplained is None:
                results.unexplained = Fault(
                    stop.kind, f"{stop.message}, {len(attempt.answers)} answers into a batch"
                )
            # A family that gets nowhere as a batch is taken one by one: another wait would teach nothing.
            alone = len(batch) - len(attempt.answers) if careful and (hung or not attempt.answers) else 1
            careful = True
        working = working or any(isinstance(answer, tuple) for answer in attempt.answers.values())
        strikes += MOST_BEFORE_ANY_ANSWER // 2 if hung else 1
        pending = [v for v in pending if v.id not in answers and stops[v.family] < MOST_STOPS_IN_A_FAMILY]
        if pending and not working and strikes >= MOST_BEFORE_ANY_ANSWER:
            results.gave_up = f"none of the first {len(answers)} vectors got a usable answer"
        elif pending and waits >= most_waits and not (alone and len(batch) > 1) and hung:
            results.gave_up = f"the time limit was reached {waits} times"
        if results.gave_up:
            break
    if any(isinstance(answer, Fault) and answer.kind == "crashed" for answer in answers.values()):
        results.unexplained = None
    return results
