"""A Python function as an implementation under test."""

from collections.abc import Mapping

from verify.referee.faults import Fault, Interrupted
from verify.referee.loading import Target
from verify.referee.questions import FORMS, Attempt, Input
from verify.referee.sandbox import Sandbox


class Function:
    most_at_once = 1

    def __init__(self, target: Target, kind: str, timeout: float) -> None:
        self._sandbox = Sandbox(target, FORMS[kind], timeout)

    @property
    def printed(self) -> Fault | None:
        return self._sandbox.printed

    def attempt(self, inputs: Mapping[str, Input]) -> Attempt:
        [(name, item)] = inputs.items()
        try:
            answers, failures = self._sandbox.call([item], lambda _: item)
        except Interrupted as stop:
            return Attempt(stop=stop)
        return Attempt({name: Fault(*failures[0]) if failures else answers[0]})

    def stop(self) -> None:
        self._sandbox.stop()
