"""The three ways in which a check can end: it returns evidence, is refuted, or cannot decide."""

from typing import Any

Evidence = dict[str, Any]
"""What a passing check found. Rationals and SymPy, mpmath and NumPy values are serialized by the runner.

The report gives four keys a place of their own: `summary` (one sentence), `steps` (a derivation, one
sentence a step), `tables` and `figures` (see `verify.exhibits`). Mathematics in text stands between `$`.
"""


class Refuted(Exception):
    """The statement under test is false; `counterexample` says where."""

    def __init__(self, reason: str, /, **counterexample: Any) -> None:
        super().__init__(reason)
        self.counterexample: Evidence = counterexample


class Undecided(Exception):
    """A solver gave up or an enclosure was too wide. Never a pass, and never a refutation."""


def require(condition: object, reason: str, /, **counterexample: Any) -> None:
    """Refute the statement under test unless `condition` is true."""
    if not condition:
        raise Refuted(reason, **counterexample)
