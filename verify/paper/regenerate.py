"""Usage: python -m verify.paper.regenerate SOURCE [--record FILE]

Makes a source the version that the ledger is written from. See docs/reference/paper.md.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from verify.cli.console import UsageError, printable, write_whole
from verify.paper import record as records
from verify.paper.formulas.parser import Unreadable
from verify.paper.latex.source import BadSource, open_source
from verify.paper.latex.structure import Document, Formula, Statement
from verify.paper.matching import match
from verify.paper.pieces import Piece, pieces_of
from verify.paper.record import Entry, Record
from verify.paper.rulings import decide, decide_condition


def regenerate(source: Path, old: Record) -> tuple[Record, list[str]]:
    """The source's record, with the maintainers' columns carried over, and what they should look at."""
    pieces = pieces_of(Document(open_source(source)), records.phrases(old))
    pairs = match(pieces, old)
    new, remarks = [], []
    for index, piece in enumerate(pieces):
        before = old[pairs[index]] if index in pairs else None
        entry, remark = _entry(piece, before)
        new.append(entry)
        if remark:
            remarks.append(f"{piece.span.file}:{piece.span.line}: {remark}")
    for index in (index for index, entry in enumerate(new) if entry.is_condition):
        if remark := _condition(pieces, new, index):
            remarks.append(f"{pieces[index].span.file}:{pieces[index].span.line}: {remark}")
    kept = set(pairs.values())
    lost = [entry for j, entry in enumerate(old) if j not in kept and (entry.needed or entry.notes)]
    return new, remarks + [f"dropped: the {entry.marks.kind} that was at line {entry.line}" for entry in lost]


def _condition(pieces: Sequence[Piece], record: Record, index: int) -> str:
    try:
        ruling = decide_condition(pieces, index, record, index)
    except Unreadable as reason:
        return f"not decided: {reason}"
    return f"refuted: {ruling.detail}" * (ruling.state == "refuted")


def _entry(piece: Piece, before: Entry | None) -> tuple[Entry, str]:
    owner = piece.owner
    needed = piece.marks.kind in ("statement", "relation") or (isinstance(owner, Formula) and owner.display)
    references = tuple(owner.references) if isinstance(owner, Statement) else ()
    entry = Entry(piece.span.line, None, None, (), needed, piece.home, references, (), piece.marks)
    if before is None:
        return entry, f"a new {piece.marks.kind}, with no claim yet" * needed
    entry = entry._replace(
        claim=before.claim, meaning=before.meaning, notes=before.notes, needed=before.needed
    )
    remark = "altered" * (before.marks.form != piece.marks.form)
    if entry.meaning and not entry.is_condition:
        try:
            outcome = decide(piece.lexemes, entry.meaning)
        except Unreadable as reason:
            return entry, f"not decided: {reason}"
        entry = entry._replace(values=outcome.values)
        remark = f"refuted: {outcome.ruling.detail}" if outcome.ruling.state == "refuted" else remark
    return entry, remark


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m verify.paper.regenerate", description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--record", type=Path, default=records.PATH, help="the file to read and to rewrite")
    options = parser.parse_args(arguments)
    try:
        old = records.loads(options.record.read_text("utf-8")) if options.record.exists() else ()
        record, remarks = regenerate(options.source, old)
        write_whole(options.record, records.dumps(record))
    except (BadSource, UsageError, ValueError, OSError) as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    print("\n".join([*map(printable, remarks), f"{len(record)} entries written to {options.record}."]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
