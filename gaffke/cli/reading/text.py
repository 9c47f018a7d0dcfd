"""CSV, TSV, columns between spaces, and bare columns."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import CHUNK, Indices, Mask, in_threads
from gaffke.cli.reading.blocks import Piece, QuotationError, Splitter, row_blocks, split_rows
from gaffke.cli.reading.delimiter import NONE, choose_delimiter, declared, escapes_quotes
from gaffke.cli.reading.header import find_layout, reach
from gaffke.cli.reading.request import Request
from gaffke.cli.reading.spelling import is_number, is_value, kind
from gaffke.cli.reading.table import END_ROWS, LONGEST_LINE, SMALL_BYTES, Body, Column, Table, check_length

ARROW_BLOCK = 2**22
TAIL_BYTES = 2**16


def lines_of(path: Path, longest: int = LONGEST_LINE) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        for number, line in enumerate(iter(lambda: file.readline(longest + 1), ""), start=1):
            if len(line) > longest:
                raise UsageError(f"line {number} is longer than the limit of {longest:,} characters")
            yield line


def _lacks_name_for_row_names(header: list[str], body: list[list[str]], line: str, request: Request) -> bool:
    """Whether the header is one cell short because R wrote row names. `line` is the first of the body."""
    rows = [row for row in body if reach(row)]
    names = [row[0] for row in rows]
    if not rows or any(len(row) != len(header) + 1 for row in rows) or len(set(names)) < len(names):
        return False
    if not any(reach(row) == len(row) for row in rows) or not all(header):
        return False
    if all(kind(cell, request) == "word" for cell in rows[0]):
        return False
    if line.startswith('"') and (len(header) > 1 or names[0].isdecimal() or "," not in line):
        return True
    # Decimal commas that were left unquoted add a cell to each row too.
    if any(map(is_number, header)) or (
        all(re.search(r"\d,\d+\s*$", ",".join(row)) for row in rows) and "," in line
    ):
        return False
    numbered = names in ([str(i + first) for i in range(len(names))] for first in (0, 1))
    return numbered or (len(header) > 1 and all(name.isdecimal() or not is_number(name) for name in names))


def _name_the_columns(rows: list[list[str]], lines: list[str], delimiter: str, request: Request) -> bool:
    """Line up the header of R or NumPy with its columns. Tells whether the first column is of row names."""
    first = next((i for i, row in enumerate(rows) if reach(row) and not row[0].startswith("#")), None)
    if first is None:
        return False
    if delimiter == " ":
        for i in range(first):
            is_header = i == first - 1 and len(rows[i]) == len(rows[first]) + 1 and rows[i][0] == "#"
            above_values = any(is_value(kind(cell, request)) for cell in rows[first])
            rows[i] = rows[i][1:] if is_header and above_values else []
    index = first if request.header_row is None else request.header_row - 1
    if not 0 <= index < len(rows) - 1:
        return False
    if named := _lacks_name_for_row_names(rows[index], rows[index + 1 :], lines[index + 1], request):
        rows[index] = ["", *rows[index]]
    return named


def _tail(path: Path, delimiter: str) -> list[list[str]]:
    """The last rows, roughly: a line break in a cell counts as the end of a row."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - TAIL_BYTES))
        lines = file.read().decode(errors="ignore").splitlines()[1:][-END_ROWS:]
    return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]


def _within_limit(pieces: Iterable[Piece]) -> list[Piece]:
    kept, rows = [], 0
    for piece in pieces:
        kept.append(piece)
        check_length(rows := rows + len(piece.columns[0]))
    return kept


def _read(path: Path, offset: int, start: int, splitter: Splitter) -> Body:
    """The rows from the one at index `start`, which begins at the byte `offset`."""
    try:
        pieces = _within_limit(in_threads(splitter.from_block, row_blocks(path, offset, ARROW_BLOCK)))
    except QuotationError:
        rows = (row for row, _ in islice(split_rows(lines_of(path), splitter.delimiter), start, None))
        pieces = _within_limit(splitter.from_rows(chain([row], islice(rows, CHUNK))) for row in rows)
    firsts = list(accumulate((len(piece.columns[0]) for piece in pieces), initial=0))

    def are_blank(rows: Indices) -> Mask:
        parts = np.split(rows, np.searchsorted(rows, firsts[1:-1]))
        asked = [k for k, part in enumerate(parts) if len(part)]
        found = in_threads(lambda k: splitter.blank_rows(path, pieces[k])[parts[k] - firsts[k]], asked)
        return np.concatenate([np.empty(0, bool), *found])

    columns = [
        Column(pa.chunked_array([piece.columns[j] for piece in pieces], pa.string()))
        for j in range(len(splitter.positions))
    ]
    faults = {
        first + i: f for first, piece in zip(firsts, pieces, strict=False) for i, f in piece.faults.items()
    }
    return Body(columns, _tail(path, splitter.delimiter), are_blank, faults=faults)


def open_text(path: Path, request: Request, scratch: Path) -> Table:
    """`path` is in UTF-8."""
    csv.field_size_limit(max(csv.field_size_limit(), 16 * LONGEST_LINE))
    if escapes_quotes(list(islice(lines_of(path), END_ROWS))):
        with (scratch / "doubled").open("w", encoding="utf-8", newline="") as copy:
            copy.writelines(line.replace('\\"', '""') for line in lines_of(path))
        path = scratch / "doubled"
    delimiter = choose_delimiter(list(islice(lines_of(path), END_ROWS)), request)
    head = list(islice(split_rows(lines_of(path), delimiter), END_ROWS))
    rows, ends = [row for row, _ in head], [0, *(end for _, end in head)]
    lines = list(islice(lines_of(path), ends[-1]))
    if rows and declared(lines[0]):
        rows[0] = []
    has_row_names = _name_the_columns(rows, [lines[end] for end in ends[:-1]], delimiter, request)
    layout = find_layout(rows, request)
    with path.open("rb") as file:
        offset = 3 * (file.read(3) == codecs.BOM_UTF8) + len("".join(lines[: ends[layout.start]]).encode())

    def read(positions: Sequence[int]) -> Body:
        return _read(path, offset, layout.start, Splitter(delimiter, len(layout.names), positions))

    notes = list(layout.notes)
    if delimiter == " " and request.delimiter is None:
        notes.append("Spaces were taken to separate the columns; --delimiter chooses another character.")
    if has_row_names:
        notes.append("The header is one cell short, so the first cell of each row was taken as its name.")
    header = rows[layout.start - 1] if layout.start else []
    return Table(
        layout.names,
        layout.numeric,
        layout.start + 1,
        read,
        rows[layout.start :],
        path.stat().st_size <= SMALL_BYTES,
        layout.headers,
        row_names=[0] * has_row_names,
        dots_may_group=delimiter == ";",
        spaced=delimiter != NONE and len(header) > 1 and all(cell.endswith(" ") for cell in header[:-1]),
        notes=notes,
    )
