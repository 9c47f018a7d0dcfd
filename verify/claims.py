"""What the ledger is made of: claims are plain data, and checks are plain functions."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

from proofs.evidence import Evidence

Grade = Literal["proved", "certified", "tested", "reproduced"]
Effort = Literal["quick", "standard", "deep"]
EFFORTS: tuple[Effort, ...] = ("quick", "standard", "deep")

PLACEHOLDER = re.compile(r"<<(\w+)>>")


class ByEffort(NamedTuple):
    """An argument of a check that grows with `--effort`."""

    quick: Any
    standard: Any
    deep: Any


class Control:
    """A nearby false statement: the check's own function, with these arguments changed."""

    def __init__(self, description: str, /, **changes: Any) -> None:
        self.description = description
        self.changes = changes


@dataclass(frozen=True)
class Check:
    """One function that returns evidence, or raises `Refuted` or `Undecided`.

    A function with a parameter `seed` gets one that depends on `--seed` and the check's name alone.
    """

    name: str
    grade: Grade
    scope: str
    """Exactly what a pass establishes. `<<key>>` stands for that argument, or that entry of the evidence."""
    function: Callable[..., Evidence]
    control: Control
    args: Mapping[str, Any] = field(default_factory=dict)
    effort: Effort = "quick"
    """The least effort at which the check runs."""
    role: Literal["support", "grounds", "repair"] = "support"
    """In a finding: `grounds` confirms the counterexample or the query, `repair` the mended statement."""

    @property
    def source(self) -> str:
        """Where the function is, as `file:name` from the top of the package."""
        function = self.function
        while isinstance(function, partial):
            function = function.func
        name = getattr(function, "__qualname__", type(function).__qualname__)
        return f"{function.__module__.replace('.', '/')}.py:{name}"

    def runs_at(self, effort: Effort) -> bool:
        return EFFORTS.index(effort) >= EFFORTS.index(self.effort)

    def arguments(self, effort: Effort, *, control: bool = False) -> dict[str, Any]:
        given = {**self.args, **(self.control.changes if control else {})}
        return {key: getattr(v, effort) if isinstance(v, ByEffort) else v for key, v in given.items()}

    def scope_at(self, effort: Effort, evidence: Mapping[str, Any]) -> str:
        known = {**self.arguments(effort), **evidence}

        def spell(match: re.Match[str]) -> str:
            value = known.get(match[1], "[found by the run]")
            return f"{value:,}" if type(value) is int and abs(value) >= 10_000 else str(value)

        return PLACEHOLDER.sub(spell, self.scope)


@dataclass(frozen=True)
class Finding:
    """What a referee should be told, provided that the run confirms it."""

    kind: Literal["erratum", "query"]
    problem: str
    repair: str
    """The mended statement, or the question for the authors."""
    stands: str
    """What the finding leaves untouched."""
    on: str = ""
    """The id of the numbered statement or table that it concerns, which then shows it and runs it."""


@dataclass(frozen=True)
class Slip:
    """A fault of editing that leaves the mathematics alone. It was found by reading; no check confirms it."""

    id: str
    claim: str
    """The id of the claim in or beside which it stands."""
    where: str
    problem: str
    repair: str


@dataclass(frozen=True)
class Claim:
    """One statement of the paper, in our words. Mathematics in any text is LaTeX between `$`."""

    id: str
    number: str
    """The paper's number, such as "2.2"; empty for a statement in running text."""
    title: str
    """A few words of plain text."""
    statement: str
    checks: tuple[Check, ...]
    covers: tuple[str, ...] = ()
    """The labels, other than its own, in which a check of this claim would notice an error."""
    uses: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    complete: bool = False
    """The maintainers' judgement that the proved checks, with what is used and assumed, cover all of it."""
    cited: bool = False
    """The paper takes it from elsewhere, so unless it is `complete`, claims that use it list it as given."""
    finding: Finding | None = None


@dataclass(frozen=True)
class Section:
    title: str
    claims: tuple[Claim, ...]
    of_paper: bool = True
    """False for the project's own claims, which the report counts apart from the authors'."""
