"""A proof as a list of sentences, each marked with the prover that decided it, or as prose."""

from collections.abc import Iterable
from typing import Any

from proofs.engine.decide import prove
from proofs.engine.domains import Domain
from proofs.engine.symbolic import Sign, prove_equal, prove_sign
from proofs.evidence import Evidence

PROSE = "prose, not checked"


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

    def argue(self, sentence: str) -> None:
        """A link between the checked steps, which is for the reader to judge."""
        self._record(sentence, PROSE)

    def done(self, summary: str, **more: Any) -> Evidence:
        if prose := sum(step.endswith(f"({PROSE}).") for step in self.steps):
            verb = "is" if prose == 1 else "are"
            summary += f" Of the {len(self.steps)} steps, {prose} {verb} prose that no machine checked."
        return {"summary": summary, "steps": self.steps, **more}

    def _record(self, sentence: str, engine: str) -> None:
        step = f"{sentence} ({engine})."
        # One sentence may stand for several cases.
        if step not in self.steps:
            self.steps.append(step)
