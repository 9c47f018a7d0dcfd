"""From a table to checked samples: reading the columns, skipping empty cells, forming units and groups."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import Doubles, Indices, Mask
from gaffke.cli.reading.columns import choose_columns
from gaffke.cli.reading.groups import Labels, split, unit_means
from gaffke.cli.reading.numbers import Domain as Domain
from gaffke.cli.reading.numbers import NumberColumn
from gaffke.cli.reading.request import Request, listed, quoted
from gaffke.cli.reading.rows import NUMERIC_ROLES, Rows
from gaffke.cli.reading.source import open_table
from gaffke.cli.reading.table import MOST_GROUPS, Table
from gaffke.cli.reading.words import figure


@dataclass(frozen=True)
class Sample:
    group: str | None
    values: Doubles
    counts: Doubles | None
    rows: int | None = None
    """How many observations were averaged into the values, if these are the means of units."""

    @property
    def size(self) -> int:
        return len(self.values) if self.counts is None else int(self.counts.sum())


@dataclass(frozen=True)
class Data:
    column: str | None
    samples: list[Sample]
    skipped: int
    notes: list[str]
    names: dict[str, str] = field(default_factory=dict)
    """What the file calls the columns of `--minus` and `--unit`."""


def _check(reader: NumberColumn, values: Doubles, left_out: Mask) -> None:
    reader.check_kinds(values, left_out)
    if (domain := reader.domain) is None:
        wrong = ~((values >= 0) & (values <= 2**53) & (values == np.floor(values)) | np.isnan(values))
    else:
        wrong = (values < domain.low) | (values > domain.high)
    if not (wrong := wrong & ~left_out).any():
        return
    index = int(wrong.argmax())
    if domain is None:
        raise UsageError(f"{reader.at(index)} is not a count: a whole number from 0 to 2^53")
    table, advice, cell = reader.table, reader.advice, reader.column.cells[index].as_py()
    if index == 0 and not any(table.names) and reader.request.header_row is None:
        advice = f"if the row is a header, say --header-row {table.first_row}"
    elif not advice and figure(abs(values[index])).strip("9") in ("", "8", "7") and abs(values[index]) > 8:
        advice = f"if it stands for no answer, say --missing {figure(values[index])}"
    respelled = reader.advice or str(cell).strip().casefold() in reader.request.codes
    read_as = f", read as {figure(values[index])}," if respelled else ""
    raise UsageError(f"{reader.at(index)}{read_as} {domain.complaint}" + (f"; {advice}" if advice else ""))


def _skipped(rows: Rows, kept: Mask) -> int:
    empty = np.flatnonzero(~(kept | rows.left_out))
    if len(rows.table.names) == 1 and not rows.table.has_records:
        # With one column, a blank row is an empty cell unless it comes after the last value.
        return int(np.searchsorted(empty, len(kept) - kept[::-1].argmax()))
    return len(empty) - int(rows.body.are_blank(empty).sum())


def _groups(rows: Rows, kept: Mask, notes: list[str]) -> Labels:
    labels = rows.labels(rows.chosen["--by"])
    if len(labels.names) > MOST_GROUPS:
        raise UsageError(f"--by makes {len(labels.names):,} groups; the limit is {MOST_GROUPS:,}")
    notes += labels.case_note("groups")
    if (blank := labels.blank) is not None:
        codes = labels.codes[kept]
        named = codes[codes != blank]
        if codes[0] != blank and len(named) + 1 < len(codes) and np.bincount(named).max() == 1:
            notes.append(
                "Each group's label appears once. The rows without one form the group (blank); "
                "if they belong to the label above them, fill it in."
            )
    return labels


def _units(rows: Rows, kept: Mask, notes: list[str]) -> Indices:
    labels = rows.labels(position := rows.chosen["--unit"])
    if labels.blank is not None and (nameless := kept & (labels.codes == labels.blank)).any():
        index = int(nameless.argmax())
        raise UsageError(
            f"{rows.table.place(index, position)} is empty, so the row belongs to no unit; "
            f"fill it in, or leave it out with --skip-rows {rows.table.first_row + index}"
        )
    notes += labels.case_note("units")
    return labels.codes


def _samples(
    rows: Rows, values: Doubles, counts: Doubles | None, kept: Mask, notes: list[str]
) -> list[Sample]:
    if "--unit" in rows.chosen and counts is not None:
        kept = kept & (counts > 0)
    used: slice | Mask = slice(None) if kept.all() else kept
    values, counts = values[used], None if counts is None else counts[used]
    groups = _groups(rows, kept, notes) if "--by" in rows.chosen else None
    names = [None] if groups is None else groups.names.to_pylist()
    codes = None if groups is None else groups.codes[used]
    sizes: list[int | None] = [None] * len(names)
    if "--unit" in rows.chosen:
        codes = np.zeros(len(values), np.uint8) if codes is None else codes
        sizes = np.bincount(codes, counts, len(names)).astype(int).tolist()
        # A unit that appears in several groups has a mean in each.
        values, firsts = unit_means(
            values, counts, _units(rows, kept, notes)[used].astype(np.int64) * len(names) + codes
        )
        codes, counts = codes[firsts], None
    if groups is None or codes is None:
        return [Sample(None, values, counts, sizes[0])]
    weights = [None] * len(names) if counts is None else split(counts, codes, len(names))
    samples = list(map(Sample, names, split(values, codes, len(names)), weights, sizes))
    if not all(sample.size for sample in samples):
        present = np.bincount(groups.codes[~rows.left_out], minlength=len(names))
        unseen = [
            quoted(s.group)
            for s, seen in zip(samples, present, strict=True)
            if s.group and seen and not s.size
        ]
        notes += [f"Left out for want of observations: {listed(unseen)}."] * bool(unseen)
    return [sample for sample in samples if sample.size]


def _read(table: Table, request: Request, domain: Domain) -> Data:
    chosen = choose_columns(table, request)
    rows = Rows(table, chosen, request)
    readers = {
        role: NumberColumn(
            table, chosen[role], rows.numbers(role), request, None if role == "--counts" else domain
        )
        for role in NUMERIC_ROLES
        if role in chosen
    }
    numbers = {role: reader.values() for role, reader in readers.items()}
    kept = ~np.logical_or.reduce([np.isnan(column) for column in numbers.values()])
    counts = numbers.get("--counts")
    rows.leave_out_summaries([column for role, column in numbers.items() if role != "--counts"], counts, kept)
    for role, reader in readers.items():
        _check(reader, numbers[role], rows.left_out)
    if not kept.any() or (counts is not None and not counts[kept].any()):
        raise UsageError("it holds no observations")
    values = numbers["--column"] - numbers["--minus"] if "--minus" in numbers else numbers["--column"]
    notes = [*table.notes, *rows.notes, *(note for reader in readers.values() for note in reader.notes)]
    samples = _samples(rows, values, counts, kept, notes)
    names = {role: table.names[j] or f"column {table.title(j)}" for role, j in chosen.items()}
    return Data(table.names[chosen["--column"]] or None, samples, _skipped(rows, kept), notes, names)


def read_data(file: str, request: Request, domain: Domain) -> Data:
    try:
        with open_table(file, request) as table:
            return _read(table, request, domain)
    except UsageError as error:
        problem = str(error)
    except pa.ArrowException as error:
        problem = f"it cannot be read as a table of numbers ({error})"
    except OSError as error:
        problem = error.strerror or str(error)
    except MemoryError:
        problem = "its columns do not fit in this machine's memory"
    raise UsageError(f"{'standard input' if file == '-' else file}: {problem}")
