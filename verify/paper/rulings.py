"""The state of one clause: decided if its entry has a meaning, and otherwise compared."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from verify.paper.deciding.conditions import Governed, judge_condition
from verify.paper.deciding.evaluation import OutOfTime
from verify.paper.deciding.judge import SECONDS, judge, tree_of
from verify.paper.deciding.proof import attempt
from verify.paper.experiments.figures import FIGURES
from verify.paper.formulas.digests import digest, residue, without_indices
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import interpret
from verify.paper.formulas.parser import Unreadable, parse
from verify.paper.latex.structure import Document, Formula
from verify.paper.matching import resembles
from verify.paper.meanings import MEANINGS
from verify.paper.meanings.regions import regions
from verify.paper.passages import Ruling
from verify.paper.pieces import Piece
from verify.paper.record import Entry, Record

ALTERED_SECONDS = 30.0
"""Of processor time, for all the formulas of a source that are not as the record has them."""
NEAR = 8
"""The clauses on each side of an altered one that might give it another sense."""
_KNOWN = "It is the formula that the ledger was written from"
_PROOFS = {
    "identity": "It is an identity: with the closed forms derived from the definitions, its sides cancel.",
    "solver": "Z3 proves it on its whole range, with the closed forms derived from the definitions.",
}


class Outcome(NamedTuple):
    ruling: Ruling
    values: tuple[str, ...] = ()
    """What the record keeps: digests of each third symbol and of all but the indices; then of the values."""
    failing: int | None = None
    """The index of the symbol at which it is false."""


_decided: dict[tuple[str, tuple[tuple[str, str], ...], bool], Outcome] = {}


def decide(lexemes: list[Lexeme], meaning: str, seconds: float = SECONDS, lone: bool = False) -> Outcome:
    """Confirmed or refuted, or unchanged if examples find nothing against it. Raises `Unreadable`."""
    symbols = tuple(lexeme[:2] for lexeme in lexemes)
    if (meaning, symbols, lone) not in _decided:
        counted = [Lexeme(kind, text, index) for index, (kind, text) in enumerate(symbols)]
        outcome = _decide(counted, meaning, seconds, lone)
        thirds = [digest(symbols[start::3], length=4) for start in range(3)]
        unindexed = digest(residue(without_indices(interpret(parse(counted)))), length=4)
        _decided[meaning, symbols, lone] = outcome._replace(
            values=("/".join([*thirds, unindexed]), *outcome.values)
        )
    return _decided[meaning, symbols, lone]


def _decide(lexemes: list[Lexeme], meaning: str, seconds: float, lone: bool) -> Outcome:
    if meaning in FIGURES:
        if [lexeme.kind for lexeme in lexemes] not in (["NUMBER"], ["SIGN", "NUMBER"]):
            raise Unreadable("it is not a plain number")
        parse(lexemes)
        return Outcome(FIGURES[meaning]("".join(lexeme.text for lexeme in lexemes)))
    name, _, stands_for = meaning.partition("=")
    decision = judge(lexemes, MEANINGS[name], stands_for, seconds, lone)
    if not decision.holds:
        return Outcome(
            Ruling("refuted", decision.detail, decision.counterexample, decision.method), (), decision.at
        )
    values = tuple("/".join(sorted(link)) for link in decision.values if decision.complete)
    if not MEANINGS[name].confirms:
        return Outcome(Ruling("unchanged", decision.detail), values)
    proof = (
        regions(name)
        and not stands_for
        and attempt(tree_of(lexemes, MEANINGS[name].points[0]), regions(name))
    )
    if not proof:
        return Outcome(Ruling("confirmed", decision.detail, None, decision.method), values)
    if found := proof.counterexample:
        at = ", ".join(f"{symbol} = {value}" for symbol, value in found["at"].items())
        sides = f"the left side is {found['left']} and the right side {found['right']}"
        detail = f"It is false{' at ' * bool(at)}{at}: {sides}."
        return Outcome(Ruling("refuted", detail, found, proof.method))
    return Outcome(Ruling("confirmed", _PROOFS[proof.method], None, proof.method), values)


def decide_condition(
    pieces: Sequence[Piece], index: int, record: Record, j: int, seconds: float = SECONDS
) -> Ruling:
    """Of the piece at `index`, whose entry is the j-th: refuted, or else changed. Raises `Unreadable`."""
    name, _, conclusion = (record[j].meaning or "").partition(">")
    governed: Governed | str = conclusion
    if step := record[j].governs:
        governed = Governed(pieces[index + step].lexemes, (record[j + step].meaning or "").partition("=")[2])
    decision = judge_condition(pieces[index].lexemes, MEANINGS[name], governed, seconds)
    if decision.holds:
        return Ruling("changed", f"It is not what the ledger was written from. {decision.detail}")
    return Ruling("refuted", decision.detail, decision.counterexample, decision.method)


class Rulings:
    def __init__(
        self, document: Document, pieces: Sequence[Piece], record: Record, pairs: dict[int, int]
    ) -> None:
        self.document, self.pieces, self.record, self.pairs = document, pieces, record, pairs
        self.forms = {entry.marks.form for entry in record}
        self.new_names = {p.lexemes[0].text for i, p in enumerate(pieces) if p.lexemes and i not in pairs}
        self.seconds = ALTERED_SECONDS

    def on(self, index: int) -> Ruling | None:
        """None for a mention in running text, which is no passage."""
        piece, entry = self.pieces[index], self.record[self.pairs[index]] if index in self.pairs else None
        assert isinstance(piece.owner, Formula)
        asserts = piece.marks.kind == "relation" or piece.owner.display
        if entry is None:
            # Reworded prose may recall a known formula. A condition added to a display is always new.
            recalled = piece.marks.form in self.forms and (
                not piece.owner.display or len(piece.marks.sides) > 1
            )
            return self.unknown(piece) if asserts and not recalled else None
        same = piece.marks.form == entry.marks.form
        lone = not same and self.is_lone(index)
        if entry.meaning and (lone if entry.is_condition else same or resembles(piece.marks, entry.marks)):
            try:
                return (
                    self.condition(index)
                    if entry.is_condition
                    else self.decided(piece, entry, entry.meaning, lone)
                )
            except Unreadable as reason:
                if same:
                    return Ruling("unchanged", f"{_KNOWN}, but as written here {reason}.")
                return Ruling("changed", f"It has changed, and cannot be decided: {reason}.")
        if not same:
            return Ruling(
                "changed", "It is not what the ledger was written from, and cannot be decided by machine."
            )
        return Ruling("unchanged", f"{_KNOWN}.") if asserts or entry.notes else None

    def is_lone(self, index: int) -> bool:
        """Whether the words beside a clause, the clauses near it and any that it governs are as they were."""
        j = self.pairs[index]
        new, old, step = self.pieces[index].marks, self.record[j].marks, self.record[j].governs
        near = [
            d for d in range(min(-NEAR, step), max(NEAR, step) + 1) if d and 0 <= j + d < len(self.record)
        ]
        return (new.before, new.after) == (old.before, old.after) and all(
            self.pairs.get(index + d) == j + d
            and self.pieces[index + d].marks.form == self.record[j + d].marks.form
            for d in near
        )

    @contextmanager
    def allowance(self) -> Iterator[float]:
        """The time for one altered formula."""
        if self.seconds <= 0:
            raise OutOfTime("the time for altered formulas has run out")
        start = time.thread_time()
        try:
            yield min(SECONDS, self.seconds)
        finally:
            self.seconds -= time.thread_time() - start

    def altered(self, lexemes: list[Lexeme], meaning: str, lone: bool = False) -> Outcome:
        with self.allowance() as seconds:
            return decide(lexemes, meaning, seconds, lone)

    def condition(self, index: int) -> Ruling:
        with self.allowance() as seconds:
            ruling = decide_condition(self.pieces, index, self.record, self.pairs[index], seconds)
        return self.located(ruling, self.pieces[index], None) if ruling.state == "refuted" else ruling

    def decided(self, piece: Piece, entry: Entry, meaning: str, lone: bool) -> Ruling:
        same = piece.marks.form == entry.marks.form
        outcome = decide(piece.lexemes, meaning) if same else self.altered(piece.lexemes, meaning, lone)
        ruling = outcome.ruling
        if ruling.state == "refuted":
            return self.located(ruling, piece, outcome.failing)
        if not (same or _says_the_same(piece, outcome.values, entry)):
            return Ruling(
                "changed",
                f"It is not what the ledger was written from, nor another form of it. {ruling.detail}",
            )
        if ruling.state == "unchanged":
            return replace(ruling, detail=f"{_KNOWN}, in this or another form. {ruling.detail}")
        return ruling

    def located(self, ruling: Ruling, piece: Piece, failing: int | None) -> Ruling:
        """A refutation, with its line. Raises `Unreadable` if it rests on an index that may be defined."""
        if (ruling.counterexample or {}).get("unbound") in self.new_names:
            raise Unreadable("it has an index that a new formula may define")
        line = self.document.line(piece.lexemes[failing or 0].at)
        detail = ruling.detail if line == piece.span.line else f"Line {line}: {ruling.detail}"
        return replace(ruling, detail=detail, counterexample={**(ruling.counterexample or {}), "line": line})

    def unknown(self, piece: Piece) -> Ruling:
        """The ledger has no range for a new formula, so only one about constants can be decided."""
        try:
            if any(lexeme.text in ("K", "tau") for lexeme in piece.lexemes):
                outcome = self.altered(piece.lexemes, "arithmetic")
                if outcome.ruling.state == "refuted":
                    return self.located(outcome.ruling, piece, outcome.failing)
                return outcome.ruling
        except Unreadable:
            pass
        return Ruling("new", "The ledger does not know this formula, nor the range on which it is claimed.")


def _says_the_same(piece: Piece, values: Sequence[str], entry: Entry) -> bool:
    """Whether a true clause is another form of the recorded one, and not another true statement."""
    if len(values) < 2 or len(entry.values) < 2:
        return False
    # With one symbol or only indices exchanged, it speaks of something else, whatever its values.
    *thirds, unindexed = map(str.__eq__, values[0].split("/"), entry.values[0].split("/"))
    if sum(thirds) >= 2 or unindexed:
        return False
    tree = interpret(parse(piece.lexemes))
    sides = tree.parts[::2] if tree.kind == "chain" else ()
    # A closed form that has been replaced by a tautology has its values, but not its symbols.
    if len(set(map(residue, sides))) == 1 and piece.marks.symbols != entry.marks.symbols:
        return False
    found = {mark for link in values[1:] for mark in link.split("/")}
    if all(found & set(link.split("/")) for link in entry.values[1:]):
        return len(sides) < 2 or sides[0] != sides[1]
    # A true equation among the same symbols has been rearranged, as by clearing a denominator.
    equations = all(mark.startswith("=") for mark in (*values[1:], *entry.values[1:]))
    return equations and len(values) == len(entry.values) == 2 and piece.marks.symbols == entry.marks.symbols
