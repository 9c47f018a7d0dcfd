"""A proof as a list of sentences, each of which is recorded only once it has been proved."""

from collections.abc import Iterable
from typing import Any

from proofs.engine.decide import prove
from proofs.engine.symbolic import Domain, Sign, prove_equal, prove_sign
from proofs.evidence import Evidence


class Derivation:
    """Each method takes the sentence for the reader, then the statement for the machine."""

    def __init__(self) -> None:
        self.steps: list[str] = []

    def equal(self, sentence: str, left: Any, right: Any, domain: Domain | None = None) -> None:
        prove_equal(left, right, sentence, domain)
        self._record(sentence, "SymPy")

    def sign(self, sentence: str, expression: Any, sign: Sign, domain: Domain) -> None:
        prove_sign(expression, sign, domain, sentence)
        self._record(sentence, "SymPy")

    def decide(self, sentence: str, conclusion: Any, given: Iterable[Any] = ()) -> None:
        prove(conclusion, given, sentence)
        self._record(sentence, "Z3")

    def done(self, summary: str, **more: Any) -> Evidence:
        return {"summary": summary, "steps": self.steps, **more}

    def _record(self, sentence: str, engine: str) -> None:
        step = f"{sentence} ({engine})."
        # One sentence may stand for several cases.
        if step not in self.steps:
            self.steps.append(step)
