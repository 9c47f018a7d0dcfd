"""CSV, TSV and bare columns. Arrow reads a regular file; the standard library reads a ragged one."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from gaffke.cli.console import UsageError
from gaffke.cli.reading.delimiter import choose_delimiter, declared
from gaffke.cli.reading.encoding import as_utf8, blocks
from gaffke.cli.reading.header import HEAD_ROWS, find_layout, reach
from gaffke.cli.reading.numbers import BLANKS
from gaffke.cli.reading.rows import collect
from gaffke.cli.reading.table import LONGEST_LINE, Cells, Request, Table, quoted

ARROW_BLOCK = 2**22
TAIL_BYTES = 2**16


def _lines(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), start=1):
            if len(line) > LONGEST_LINE:
                raise UsageError(f"line {number} is longer than the limit of {LONGEST_LINE:,} characters")
            yield line


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """Each row, with the number of the line on which it ends."""
    # Strict, because a stray quotation mark would otherwise swallow the rows after it without a word.
    trimmed = (line.rstrip(" \r\n") + "\n" for line in lines)
    reader = csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True)
    ended = 0
    try:
        for row in reader:
            ended = reader.line_num
            yield row, ended
    except csv.Error as error:
        raise UsageError(f"the row on line {ended + 1} has unbalanced quotation marks ({error})") from None


def _quotes_may_hide_rows(path: Path, lines_read: int) -> bool:
    """Whether the file has more lines than were read as rows."""
    if not any(b'"' in block for block in blocks(path)):
        return False
    ends, last = 0, b""
    for block in blocks(path):
        codes = np.frombuffer(block, np.uint8)
        feeds = codes == ord("\n")
        ends += int(np.count_nonzero(feeds)) - (last + block[:1] == b"\r\n")
        if b"\r" in block:
            returns = codes == ord("\r")
            ends += int(np.count_nonzero(returns) - np.count_nonzero(returns[:-1] & feeds[1:]))
        last = block[-1:]
    return ends + (last not in b"\r\n") != lines_read


def _read_regular(
    path: Path, delimiter: str, skip: int, width: int, positions: Sequence[int]
) -> list[Cells] | None:
    wanted = [str(j) for j in positions]
    try:
        with pa.OSFile(str(path)) as file:
            table = pyarrow.csv.read_csv(
                file,
                pyarrow.csv.ReadOptions(
                    skip_rows=skip, column_names=list(map(str, range(width))), block_size=ARROW_BLOCK
                ),
                pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
    except (pa.ArrowInvalid, UnicodeError):
        return None
    return None if _quotes_may_hide_rows(path, skip + table.num_rows) else table.columns


def open_text(source: Path, request: Request, scratch: Path) -> Table:
    path, guessed = as_utf8(source, request.encoding, scratch)
    head_lines = list(islice(_lines(path), HEAD_ROWS))
    delimiter = choose_delimiter(head_lines, request)
    head = list(islice(_rows(_lines(path), delimiter), HEAD_ROWS))
    rows = [row for row, _ in head]
    if rows and declared(head_lines[0]):
        rows[0] = []
    layout = find_layout(rows, request)
    width, skip = len(layout.names), head[layout.start - 1][1] if layout.start else 0
    # Arrow would keep the quotation marks of a cell that begins with a space.
    spaced_quotes = any(f'{delimiter} "' in line or line.startswith(' "') for line in head_lines)

    def body() -> Iterator[list[str]]:
        for number, (row, _) in enumerate(
            islice(_rows(_lines(path), delimiter), layout.start, None), layout.start + 1
        ):
            if len(row) > width and reach(row) > width:
                raise UsageError(
                    f"row {number} has {reach(row)} cells where the table has {width}: "
                    f"{quoted(delimiter.join(row))}; put quotation marks around cells that hold the delimiter"
                )
            yield row

    def read(positions: Sequence[int]) -> list[Cells]:
        regular = None if spaced_quotes else _read_regular(path, delimiter, skip, width, positions)
        return regular or collect(body(), positions)

    def blank_rows() -> int:
        nothing = BLANKS + delimiter + '"'
        return sum(not line.strip(nothing) for line in islice(_lines(path), skip, None))

    def last_row() -> list[str]:
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - TAIL_BYTES))
            lines = file.read().decode(errors="ignore").splitlines()
        return next(filter(reach, (line.split(delimiter) for line in reversed(lines))), [])

    notes = ["Names were read as Windows-1252; --encoding chooses another code page."] if guessed else []
    return Table(
        layout.names,
        layout.numeric,
        layout.start + 1,
        read,
        blank_rows,
        last_row,
        dots_may_group=delimiter == ";",
        notes=layout.notes + notes,
    )
