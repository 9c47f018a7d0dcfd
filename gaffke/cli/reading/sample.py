"""From a table to checked samples: choosing the columns, skipping empty cells, splitting into groups."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gaffke.cli.console import UsageError
from gaffke.cli.reading.groups import Groups
from gaffke.cli.reading.header import folded
from gaffke.cli.reading.numbers import parse_numbers
from gaffke.cli.reading.source import open_table
from gaffke.cli.reading.table import MOST_ROWS, Request, Table, listed, quoted

Doubles = NDArray[np.float64]
SUMMARY_LABELS = frozenset({"total", "totals", "grand total", "sum", "average", "mean"})


@dataclass(frozen=True)
class Domain:
    """The values that the command accepts, and what to say of any other."""

    low: float
    high: float
    complaint: str


@dataclass(frozen=True)
class Sample:
    group: str | None
    values: Doubles
    counts: Doubles | None

    @property
    def size(self) -> int:
        return len(self.values) if self.counts is None else int(self.counts.sum())


@dataclass(frozen=True)
class Data:
    column: str | None
    samples: list[Sample]
    skipped: int
    notes: list[str]


def _label(table: Table, position: int) -> str:
    return quoted(table.names[position]) if table.names[position] else str(position + 1)


def _find(table: Table, name: str, option: str) -> int:
    everything = range(len(table.names))
    found = [j for j in everything if table.names[j] == name]
    found = found or [j for j in everything if folded(table.names[j]) == folded(name)]
    if len(found) > 1:
        positions = " or ".join(str(j + 1) for j in found[:8])
        raise UsageError(f"several columns are named {quoted(name)}; give {option} a position: {positions}")
    if found:
        return found[0]
    if name in (str(j + 1) for j in everything):
        return int(name) - 1
    raise UsageError(
        f"{option} {quoted(name)} is none of its columns: {listed([_label(table, j) for j in everything])}"
    )


def _choose_columns(table: Table, request: Request) -> dict[str, int]:
    named = {"--column": request.column, "--counts": request.counts, "--by": request.by}
    chosen = {option: _find(table, name, option) for option, name in named.items() if name is not None}
    if len(set(chosen.values())) < len(chosen):
        raise UsageError(f"{' and '.join(chosen)} must name different columns")
    if "--column" not in chosen:
        free = [j for j in range(len(table.names)) if j not in chosen.values()]
        numeric = [j for j in free if table.numeric[j]]
        if len(numeric) > 1:
            names = listed([_label(table, j) for j in numeric])
            raise UsageError(f"several columns hold numbers ({names}); choose one with --column")
        if not numeric and len(free) != 1:
            raise UsageError("no column of numbers was found; name one with --column")
        chosen["--column"] = (numeric or free)[0]
    return chosen


def _summary_label(table: Table, values: Doubles) -> str | None:
    """The label of the last row, if both its label and its value say that it sums up the others."""
    labels = [cell for cell in table.last_row() if folded(cell).strip('":') in SUMMARY_LABELS]
    if not labels or len(seen := values[np.isfinite(values)]) < 3:
        return None
    with np.errstate(over="ignore"):
        return labels[0] if np.isclose(seen[-1], [seen[:-1].sum(), seen[:-1].mean()], 0.05, 0).any() else None


def _read(table: Table, request: Request, domain: Domain) -> Data:
    chosen = _choose_columns(table, request)
    cells = dict(zip(chosen, table.read(list(chosen.values())), strict=True))
    if len(cells["--column"]) > MOST_ROWS:
        raise UsageError(f"it has more than the limit of {MOST_ROWS:,} rows")

    def where(option: str, index: int) -> str:
        bare = len(table.names) == 1 and not table.names[0]
        return f"row {table.first_row + index}" + (
            "" if bare else f", column {_label(table, chosen[option])}"
        )

    def numbers(option: str) -> Doubles:
        marks = request.decimal, table.dots_may_group
        return parse_numbers(cells[option], lambda index: where(option, index), *marks, request.missing)

    def refuse(option: str, wrong: NDArray[np.bool_], complaint: str) -> None:
        if wrong.any():
            index = int(wrong.argmax())
            raise UsageError(f"{where(option, index)}: {quoted(cells[option][index].as_py())} {complaint}")

    values, counts = numbers("--column"), None
    if label := _summary_label(table, values):
        raise UsageError(
            f"its last row, {quoted(label)}, sums up the others and is no observation; remove it"
        )
    refuse("--column", (values < domain.low) | (values > domain.high), domain.complaint)
    kept = ~np.isnan(values)
    if "--counts" in chosen:
        counts = numbers("--counts")
        whole = (counts >= 0) & (counts <= 2**53) & (counts == np.floor(counts))
        refuse("--counts", ~whole & ~np.isnan(counts), "is not a count: a whole number from 0 to 2^53")
        kept &= ~np.isnan(counts)
    skipped = len(kept) - int(np.count_nonzero(kept))
    if not kept.any() or (counts is not None and not counts[kept].any()):
        raise UsageError("it holds no observations")
    if "--by" in chosen:
        groups = Groups(cells["--by"], kept)
        weights = repeat(None) if counts is None else groups.split(counts)
        samples = list(map(Sample, groups.names, groups.split(values), weights))
    else:
        rows = kept if skipped else slice(None)
        samples = [Sample(None, values[rows], None if counts is None else counts[rows])]
    if skipped:
        # With one column, a blank row is an empty cell unless it comes after the last value.
        skipped -= table.blank_rows() if len(table.names) > 1 else int(kept[::-1].argmax())
    notes = list(table.notes)
    if unseen := [quoted(sample.group) for sample in samples if sample.group and not sample.size]:
        notes.append(f"Left out for want of observations: {listed(unseen)}.")
    name = table.names[chosen["--column"]] or None
    return Data(name, [sample for sample in samples if sample.size], max(skipped, 0), notes)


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
    raise UsageError(f"{'standard input' if file == '-' else file}: {problem}")
