"""The reading of a source: each passage with its state, and the verdict."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from verify.paper import record as records
from verify.paper.latex.source import BadSource, open_source
from verify.paper.latex.structure import Document, Formula, Span, Statement
from verify.paper.matching import match
from verify.paper.passages import GRAVITY, SETTLED, Passage, Ruling
from verify.paper.pieces import Piece, pieces_of
from verify.paper.record import Entry, Record
from verify.paper.rulings import rule_on

SCHEMA = 1


def read_paper(path: Path, record: Record | None = None) -> dict[str, Any]:
    """Read a .tex file, a folder or an archive. Raises `BadSource` if it is not readable as this paper.

    `record` is the version to compare it with: by default, the one that the ledger was written from.
    """
    document = Document(open_source(Path(path)))
    reading = _Reading(document, records.shipped() if record is None else record)
    if not reading.is_recognized():
        raise BadSource(f"{path} is not arXiv:2607.18661: it has none of that paper's statements or formulas")
    passages = list(reading.passages())
    files = list(document.source.texts)
    passages.sort(key=lambda passage: (files.index(passage.span.file), passage.span.line))
    states = {passage.ruling.state for passage in passages}
    return {
        "schema": SCHEMA,
        "verdict": "refuted" if "refuted" in states else "agrees" if states <= {*SETTLED} else "changed",
        "passages": [passage.to_json() for passage in passages],
    }


class _Reading:
    def __init__(self, document: Document, record: Record) -> None:
        self.document, self.record = document, record
        self.pieces = pieces_of(document, records.phrases(record))
        self.pairs = match(self.pieces, record)
        self.forms = {entry.marks.form for entry in record}

    def entry(self, index: int) -> Entry | None:
        return self.record[self.pairs[index]] if index in self.pairs else None

    def is_recognized(self) -> bool:
        """Any paper may share a label or a formula with this one, so a long source must share several."""
        long = [
            p.marks.kind == "statement" or len(p.lexemes) >= 12 or bool(p.marks.label) for p in self.pieces
        ]
        shared = 0
        for index, j in self.pairs.items():
            new, old = self.pieces[index].marks, self.record[j].marks
            labelled = new.label is not None and new.label == old.label
            shared += long[index] and (labelled or new.form == old.form or bool({*new.sides} & {*old.sides}))
        return shared >= max(1, min(20, sum(long) / 4))

    def passages(self) -> Iterator[Passage]:
        rulings = {
            index: rule_on(piece, self.entry(index), piece.marks.form in self.forms)
            for index, piece in enumerate(self.pieces)
            if isinstance(piece.owner, Formula)
        }
        for index, piece in enumerate(self.pieces):
            entry = self.entry(index)
            if isinstance(piece.owner, Statement):
                ruling = self.statement(index, piece.owner, rulings)
                yield Passage(piece.span, "statement", piece.marks.label, *self.about(index, ruling))
            elif piece.owner is None and entry:
                ruling = Ruling("unchanged", "These are the words that the ledger was written from.")
                yield Passage(piece.span, "text", None, entry.claim, ruling, entry.notes)
        for _, group in groupby(rulings, key=lambda index: id(self.pieces[index].owner)):
            if passage := self.formula({index: rulings[index] for index in group}):
                yield passage
        yield from self.missing()

    def about(self, index: int, ruling: Ruling) -> tuple[str | None, Ruling, tuple[str, ...]]:
        return self.claim(index), ruling, self.notes(index)

    def claim(self, index: int) -> str | None:
        """A new formula belongs to the statement in which it stands."""
        entry, home = self.entry(index), self.pieces[index].home
        return entry.claim if entry else None if home is None else self.claim(home)

    def notes(self, index: int) -> tuple[str, ...]:
        """A slip is shown while its formula and the words beside it are as they were."""
        new, entry = self.pieces[index].marks, self.entry(index)
        if entry is None:
            return ()
        same = (new.form, new.before, new.after) == (entry.marks.form, entry.marks.before, entry.marks.after)
        return tuple(note for note in entry.notes if same or not note.startswith("slip:"))

    def formula(self, rulings: dict[int, Ruling | None]) -> Passage | None:
        """The clauses of a formula make one passage, which has the gravest of their states."""
        notes = tuple(note for index in rulings for note in self.notes(index))
        given = {index: ruling for index, ruling in rulings.items() if ruling}
        if not given:
            return None
        index = max(given, key=lambda index: GRAVITY.index(given[index].state))
        piece, ruling = self.pieces[index], given[index]
        if ruling.state == "confirmed":
            details = dict.fromkeys(other.detail for other in given.values() if other.state == "confirmed")
            ruling = Ruling("confirmed", " ".join(details), None, ruling.method)
        return Passage(piece.span, "formula", piece.marks.label, self.claim(index), ruling, notes)

    def statement(self, index: int, statement: Statement, rulings: dict[int, Ruling | None]) -> Ruling:
        entry = self.entry(index)
        if entry is None:
            return Ruling("new", "The ledger does not know this statement.")
        if self.pieces[index].marks.form != entry.marks.form:
            return Ruling("changed", "Its words are not those that the ledger was written from.")
        inside = [i for i, piece in enumerate(self.pieces) if piece.home == index]
        for i in inside:
            if (ruling := rulings[i]) and ruling.state not in SETTLED:
                return Ruling("changed", f"Its formula at line {self.pieces[i].span.line} is {ruling.state}.")
        sentences = groupby(inside, key=lambda i: id(self.pieces[i].owner))
        order = [j for _, group in sentences for j in sorted(self.pairs.get(i, -1) for i in group)]
        if order != [j for j, other in enumerate(self.record) if other.home == self.pairs[index]]:
            return Ruling("changed", "A formula in it has been added, removed or moved.")
        renamed = {self.pieces[i].marks.label: self.record[j].marks.label for i, j in self.pairs.items()}
        if [renamed.get(label) or label for label in statement.references] != list(entry.references):
            return Ruling("changed", "It refers to another equation or statement than it did.")
        return Ruling("unchanged", "Its words and conditions are those that the ledger was written from.")

    def missing(self) -> Iterator[Passage]:
        """Each is placed at the last passage before it that the source still has."""
        found: dict[int, Piece] = {j: self.pieces[i] for i, j in self.pairs.items()}
        place, reported = Span(self.document.source.main, 1, 1, ""), set()
        for j, entry in sorted(enumerate(self.record), key=lambda pair: pair[1].line):
            marks = entry.marks
            if j in found:
                place = found[j].span._replace(line=found[j].span.last_line, text="")
            elif (
                entry.needed
                and (entry.home is None or marks.label)
                and (entry.line, marks.label) not in reported
            ):
                reported.add((entry.line, marks.label))
                kind: Any = "statement" if marks.kind == "statement" else "formula"
                detail = f"The {kind} at line {entry.line} of the version behind the ledger is not here."
                yield Passage(place, kind, marks.label, entry.claim, Ruling("missing", detail))
