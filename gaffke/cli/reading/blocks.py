"""Splitting text into cells, a block of whole rows at a time.

Arrow splits a block whose quotation marks are regular, after its short rows have been padded. The standard
library splits any other block, row by row. So an odd row costs the time of one block at most.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import Cells, Indices, Mask, text_chunk
from gaffke.cli.reading.header import reach
from gaffke.cli.reading.request import counted, quoted
from gaffke.cli.reading.table import LONGEST_LINE

QUOTE, FEED, RETURN = b'"\n\r'
SPACES_AFTER_QUOTE = re.compile(r'" +$')
Codes = NDArray[np.uint8]


class QuotationError(UsageError):
    """The quotation marks do not pair up. In a block, the reason may be that it was cut inside a cell."""


@dataclass(frozen=True)
class Block:
    offset: int
    data: bytes
    size: int
    """So many bytes of `data` are whole rows."""

    @property
    def codes(self) -> Codes:
        return np.frombuffer(self.data, np.uint8, self.size)


@dataclass
class Piece:
    """The chosen columns of some rows."""

    columns: list[Cells]
    faults: dict[int, str] = field(default_factory=dict)
    blank: Mask | None = None
    """Which rows hold nothing; None if that is left to be found from the block at `offset`."""
    offset: int = 0
    size: int = 0


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """Each row, with the number of the line on which it ends."""

    def tidy(line: str) -> str:
        # Other trailing spaces stay, because they tell an accountant's dash from a missing value.
        line = line.strip(" \r\n") if delimiter == " " else line.rstrip("\r\n")
        return (SPACES_AFTER_QUOTE.sub('"', line) if line.endswith(" ") else line) + "\n"

    # Strict, because a stray quotation mark would otherwise swallow the rows after it without a word.
    reader = csv.reader(map(tidy, lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    ended = 0
    try:
        for row in reader:
            ended = reader.line_num
            yield row, ended
    except csv.Error as error:
        reason = "a quoted cell does not end" if "expected after" not in str(error) else "text follows one"
        raise QuotationError(
            f"the row on line {ended + 1} has unbalanced quotation marks: {reason}"
        ) from None


def _outside_quotes(codes: Codes, wanted: Mask) -> Indices:
    places, quotes = np.flatnonzero(wanted), np.flatnonzero(codes == QUOTE)
    return places[np.searchsorted(quotes, places) % 2 == 0] if len(quotes) else places


def _row_ends(codes: Codes) -> Indices:
    """Where each row's line break begins."""
    returns, feeds = codes == RETURN, codes == FEED
    feeds[1:] &= ~returns[:-1]
    return _outside_quotes(codes, returns | feeds)


def _whole_rows(data: bytes) -> int:
    """The length of the longest start of `data` that ends a row, or at least a line."""
    size = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
    codes = np.frombuffer(data, np.uint8, size)
    if b'"' in data and np.count_nonzero(codes == QUOTE) % 2 and len(ends := _row_ends(codes)):
        last = int(ends[-1])
        return last + 1 + (data[last : last + 2] == b"\r\n")
    return size


def row_blocks(path: Path, offset: int, length: int) -> Iterator[Block]:
    with path.open("rb") as file:
        file.seek(offset)
        while data := file.read(length):
            while not (size := _whole_rows(data)) and (more := file.read(length)):
                data += more
                if len(data) > 4 * LONGEST_LINE + length:
                    raise UsageError(f"a line is longer than the limit of {LONGEST_LINE:,} characters")
            if not size:
                data, size = data + b"\n", len(data) + 1
            yield Block(offset, data, size)
            file.seek(offset := offset + size)


@dataclass(frozen=True)
class Splitter:
    delimiter: str
    width: int
    positions: Sequence[int]

    def _quotes_are_regular(self, codes: Codes) -> bool:
        """Whether each quotation mark opens a cell, closes one, or doubles another."""
        quotes = np.flatnonzero(codes == QUOTE)
        borders = np.zeros(256, bool)
        borders[[QUOTE, FEED, RETURN, ord(self.delimiter)]] = True
        # Before the first byte comes the last, which ends a line.
        outer = codes[quotes[0::2] - 1], codes[quotes[1::2] + 1]
        return len(quotes) % 2 == 0 and all(borders[side].all() for side in outer)

    def _arrow(self, codes: Codes, width: int) -> list[Cells] | None:
        """The chosen columns, if every row has `width` cells and those past the table's are empty."""
        wanted = [str(j) for j in (*self.positions, *range(self.width, width))]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(codes)),
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(width))), block_size=len(codes) + 1, use_threads=False
                ),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if any(column.null_count < len(column) for column in table.columns[len(self.positions) :]):
            return None
        chosen = table.columns[: len(self.positions)]
        return [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in chosen]

    def _padded(self, codes: Codes) -> list[Cells] | None:
        ends, delimiters = _row_ends(codes), _outside_quotes(codes, codes == ord(self.delimiter))
        cells = np.diff(np.searchsorted(delimiters, ends), prepend=0) + 1
        width = max(self.width, int(cells.max()))
        if width > self.width + 100 or width * len(ends) > 8 * len(codes):
            return None
        return self._arrow(np.insert(codes, np.repeat(ends, width - cells), ord(self.delimiter)), width)

    def _quickly(self, block: Block) -> list[Cells] | None:
        data, codes = block.data, block.codes
        if b'"' in data and not self._quotes_are_regular(codes):
            return None
        if self.delimiter != " ":
            return self._arrow(codes, self.width) or self._padded(codes)
        # A run of spaces is one delimiter, which Arrow does not know.
        spaces, blanks = codes == ord(" "), codes <= ord(" ")
        runs = spaces[0] or (spaces[1:] & blanks[:-1]).any() or (spaces[:-1] & blanks[1:]).any()
        return None if runs else self._arrow(codes, self.width)

    def _misfit(self, row: list[str]) -> str:
        remedy = "put quotation marks around cells that hold the delimiter"
        if len(row) < self.width:
            remedy = "between spaces an empty cell needs a word, such as NA"
        return (
            f"has {counted(reach(row), 'cell')} where the table has {self.width}: "
            f"{quoted(self.delimiter.join(row))}; {remedy}"
        )

    def from_rows(self, rows: Iterable[list[str]]) -> Piece:
        # One flat list of strings: a list for each row would keep the garbage collector busy.
        picked: list[str] = []
        faults: dict[int, str] = {}
        blank, width = [], self.width
        for index, row in enumerate(rows):
            blank.append(not (extent := reach(row)))
            if extent > width or (self.delimiter == " " and extent and len(row) < width):
                faults[index] = self._misfit(row) if len(faults) < 100 else f"does not have {width} cells"
            row += [""] * (width - len(row))
            picked += [row[j] for j in self.positions]
        step = len(self.positions)
        return Piece([text_chunk(picked[j::step]) for j in range(step)], faults, np.array(blank, bool))

    def from_block(self, block: Block) -> Piece:
        if columns := self._quickly(block):
            return Piece(columns, offset=block.offset, size=block.size)
        lines = io.StringIO(block.data[: block.size].decode(), newline="")
        return self.from_rows(row for row, _ in split_rows(lines, self.delimiter))

    def blank_rows(self, path: Path, piece: Piece) -> Mask:
        if piece.blank is not None:
            return piece.blank
        with path.open("rb") as file:
            file.seek(piece.offset)
            codes = np.frombuffer(file.read(piece.size).ljust(piece.size, b"\n"), np.uint8)
        content = (codes > ord(" ")) & (codes != QUOTE) & (codes != ord(self.delimiter))
        return ~np.logical_or.reduceat(content, np.append(0, _row_ends(codes)[:-1] + 1))
