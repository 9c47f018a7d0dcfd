"""What a reading says of one passage."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from verify.ledger import CLAIMS
from verify.paper.latex.structure import Span

State = Literal["confirmed", "unchanged", "refuted", "changed", "missing", "new"]
GRAVITY: tuple[State, ...] = ("unchanged", "confirmed", "new", "missing", "changed", "refuted")
SETTLED = ("confirmed", "unchanged")


@dataclass(frozen=True)
class Ruling:
    state: State
    detail: str
    counterexample: dict[str, Any] | None = None
    method: str | None = None
    """How a confirmed or refuted passage was decided, in a word or two."""


@dataclass(frozen=True)
class Passage:
    span: Span
    kind: Literal["statement", "formula", "entry", "table", "text"]
    label: str | None
    claim: str | None
    ruling: Ruling
    notes: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        ruling = self.ruling
        return {
            "file": self.span.file,
            "line": self.span.line,
            "last_line": self.span.last_line,
            "kind": self.kind,
            "label": self.label,
            "claim": self.claim,
            "state": ruling.state,
            "method": ruling.method,
            "counterexample": ruling.counterexample,
            "text": self.span.text,
            "detail": ruling.detail,
            "used_by": list(users(self.claim)) if self.claim and ruling.state not in SETTLED else [],
            "findings": [note for note in self.notes if not note.startswith("slip:")],
            "slips": [note for note in self.notes if note.startswith("slip:")],
        }


@cache
def users(claim: str) -> tuple[str, ...]:
    """The claims that use this one, directly or through others, in the ledger's order."""
    reached = {claim}
    while more := {other.id for other in CLAIMS.values() if reached & set(other.uses)} - reached:
        reached |= more
    return tuple(other for other in CLAIMS if other in reached and other != claim)
