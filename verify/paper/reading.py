"""The reading of a source: each passage with its state, and the verdict."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from verify.paper import record as records
from verify.paper.experiments import runs, tables
from verify.paper.experiments.figures import against_table_3
from verify.paper.latex.source import BadSource
from verify.paper.latex.structure import Document, Formula, Span, Statement
from verify.paper.matching import match
from verify.paper.meanings import MEANINGS
from verify.paper.passages import GRAVITY, SETTLED, Passage, Ruling
from verify.paper.pieces import Piece, pieces_of
from verify.paper.record import Entry, Record
from verify.paper.rulings import Rulings

SCHEMA = 1


def read_document(document: Document, path: Path, record: Record | None) -> dict[str, Any]:
    reading = _Reading(document, records.shipped() if record is None else record)
    if not reading.is_recognized():
        raise BadSource(f"{path} is not arXiv:2607.18661: it has none of that paper's statements or formulas")
    with runs.started(reading.experiments()):
        passages = reading.passages()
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
        self.tables = list(zip(document.tables, tables.recognize(document.tables), strict=True))

    def entry(self, index: int) -> Entry | None:
        return self.record[self.pairs[index]] if index in self.pairs else None

    def is_recognized(self) -> bool:
        """Any paper may share a label or a formula with this one, so a long source must share several."""
        long = [
            p.marks.kind == "statement" or len(p.lexemes) >= 12 or bool(p.marks.label) for p in self.pieces
        ]
        shared = 5 * sum(layout is not None for _, layout in self.tables)
        for index, j in self.pairs.items():
            new, old = self.pieces[index].marks, self.record[j].marks
            labelled = new.label is not None and new.label == old.label
            shared += long[index] and (labelled or new.form == old.form or bool({*new.sides} & {*old.sides}))
        return shared >= max(1, min(20, sum(long) / 4))

    def experiments(self) -> set[str]:
        quoted = {(self.record[j].meaning or "").partition(":")[0] for j in self.pairs.values()}
        return quoted & {"power", "widths"} | {layout.experiment for _, layout in self.tables if layout}

    def passages(self) -> list[Passage]:
        judge = Rulings(self.document, self.pieces, self.record, self.pairs)
        clauses = [index for index, piece in enumerate(self.pieces) if isinstance(piece.owner, Formula)]
        # The quoted figures come last, by when the experiments may have finished.
        clauses.sort(key=lambda index: ":" in (getattr(self.entry(index), "meaning", None) or ""))
        rulings = dict(sorted({i: judge.on(i) for i in clauses}.items()))
        entries = list(self.entries())
        self.settle_quotations(rulings, entries)
        return [*self.settle_design(rulings, entries), *self.text(rulings)]

    def states_the_grid(self) -> bool:
        """Whether the text lists the laws and the sample sizes of Table 3's experiment as it did."""
        kept = {
            self.record[j].meaning
            for index, j in self.pairs.items()
            if self.pieces[index].marks.form == self.record[j].marks.form
        }
        return kept >= {"table_sizes", "table_laws=laws"}

    def entries(self) -> Iterator[Passage]:
        for table, layout in self.tables:
            if layout:
                yield from tables.read_table(table, layout, self.states_the_grid())
            elif any(char.isdigit() for row in table.rows[1:] for cell in row[1:] for char in cell.latex):
                yield Passage(
                    table.span,
                    "table",
                    table.label,
                    None,
                    Ruling("new", "The ledger does not know this table."),
                )
        present = {layout.label for _, layout in self.tables if layout}
        for layout in tables.LAYOUTS:
            if layout.label not in present and any(entry.claim == layout.label for entry in self.record):
                yield tables.missing_table(layout, Span(self.document.source.main, 1, 1, ""))

    def settle_quotations(self, rulings: dict[int, Ruling | None], entries: list[Passage]) -> None:
        """An altered figure that is within Monte Carlo error may still contradict an unaltered Table 3."""
        if {p.ruling.state for p in entries if p.claim == "tab:gaffke-ebe-main"} != {"confirmed"}:
            return
        for index, ruling in rulings.items():
            figure, piece = getattr(self.entry(index), "meaning", None) or "", self.pieces[index]
            if (
                figure.startswith("widths:")
                and ruling
                and ruling.state == "changed"
                and piece.marks.kind == "number"
            ):
                with suppress(ValueError):
                    rulings[index] = against_table_3(figure, "".join(x.text for x in piece.lexemes)) or ruling

    def settle_design(self, rulings: dict[int, Ruling | None], entries: list[Passage]) -> list[Passage]:
        """The suite runs the design that it knows. Another one is false only above the known one's results.

        If the table differs too, the experiment may have been run anew, and neither can be called false.
        """
        for index, ruling in rulings.items():
            name = (getattr(self.entry(index), "meaning", None) or "").partition("=")[0]
            labels = MEANINGS[name].tables if name in MEANINGS else ()
            if not labels or ruling is None or ruling.state != "refuted":
                continue
            states = [p.ruling.state for p in entries if p.claim == labels[0] and p.kind == "entry"]
            reshaped = any(p.claim == labels[0] and p.kind == "table" for p in entries)
            if 2 * states.count("confirmed") > len(states) and not reshaped:
                reason = "The table's entries are those of the suite's design."
                rulings[index] = replace(ruling, detail=f"{ruling.detail} {reason}")
                continue
            rulings[index] = Ruling("changed", "The experiment's design is not the one that the suite runs.")
            doubt = Ruling("changed", "It differs from the suite's run, and so does the experiment's design.")
            entries = [
                replace(p, ruling=doubt) if p.claim in labels and p.ruling.state == "refuted" else p
                for p in entries
            ]
        return entries

    def text(self, rulings: dict[int, Ruling | None]) -> Iterator[Passage]:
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
            methods = [other.method for other in given.values() if other.state == "confirmed"]
            weakest = min(
                methods, key=lambda method: (method in ("identity", "solver"), method == "exact points")
            )
            ruling = Ruling("confirmed", " ".join(details), None, weakest)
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
