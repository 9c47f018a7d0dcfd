"""The record of the version that the ledger was written from: digests, and what each piece is about."""

import csv
import io
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from verify.paper.pieces import Marks

PATH = Path(__file__).with_name("record.tsv")
_HEADER = "# gaffke-verify paper record 1"
_COLUMNS = ["line", "claim", "meaning", "notes", "needed", "home", "references", "values"]


class Entry(NamedTuple):
    """The first four fields after `line` are the maintainers'. The rest are computed from the source."""

    line: int
    claim: str | None
    meaning: str | None
    """How a clause is decided: a name in `meanings.MEANINGS`. With none it is only compared."""
    notes: tuple[str, ...]
    """The findings and slips that are shown here."""
    needed: bool
    """Whether a version that lacks it is `changed`."""
    home: int | None
    references: tuple[str, ...]
    """The labels that a statement cites."""
    values: tuple[str, ...]
    """Digests of the values that a decided clause takes, by which other forms of it are known."""
    marks: Marks

    @property
    def is_condition(self) -> bool:
        return ">" in (self.meaning or "")

    @property
    def governs(self) -> int:
        """How many entries further on the clause stands that is claimed under this condition, or 0."""
        conclusion = (self.meaning or "").partition(">")[2]
        return int(conclusion) if conclusion.startswith(("+", "-")) else 0


Record = Sequence[Entry]


def _spell(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(value)
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def dumps(record: Record) -> str:
    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    writer.writerows([[_HEADER], [*_COLUMNS, *Marks._fields]])
    writer.writerows([_spell(value) for value in (*entry[:-1], *entry.marks)] for entry in record)
    return out.getvalue()


def loads(text: str) -> Record:
    header, _, body = text.partition("\n")
    if header.strip() != _HEADER:
        raise ValueError(f"a record must begin with '{_HEADER}'")
    return tuple(
        Entry(
            int(row["line"]),
            row["claim"] or None,
            row["meaning"] or None,
            tuple(row["notes"].split()),
            row["needed"] == "1",
            int(row["home"]) if row["home"] else None,
            tuple(row["references"].split()),
            tuple(row["values"].split()),
            Marks(
                row["kind"],  # type: ignore[arg-type]
                row["label"] or None,
                row["form"],
                row["shape"],
                row["symbols"],
                tuple(row["sides"].split()),
                row["before"],
                row["after"],
            ),
        )
        for row in csv.DictReader(io.StringIO(body), delimiter="\t", restval="")
    )


@cache
def shipped() -> Record:
    return loads(PATH.read_text("utf-8"))


def phrases(record: Record) -> set[str]:
    return {entry.marks.form for entry in record if entry.marks.kind == "phrase"}
