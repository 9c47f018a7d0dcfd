"""The cells of one sheet, read as a stream. In a large sheet only the columns in use are parsed."""

import math
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from enum import IntFlag
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gaffke.cli.console import UsageError
from gaffke.cli.reading.ooxml import (
    TRUE,
    Area,
    Package,
    SheetPart,
    Stream,
    area,
    column_index,
    column_letters,
    rich_text,
)

LAST_ROW, LAST_COLUMN = 2**20, 2**14
MOST_UNADDRESSED_BYTES = 2**28
AGGREGATE = re.compile(
    r"\b(SUM|AVERAGE|MEDIAN|MODE|MAX|MIN|SUBTOTAL|AGGREGATE|STDEV|VAR|COUNT|QUART|PERCENTILE)"
)
MERGED = re.compile(rb"""mergeCell\s[^>]*?ref=["']([^"']*)""")

_index_of = cache(column_index)


class Trait(IntFlag):
    NONE = 0
    PERCENT = 1
    FORMULA = 2
    UNCALCULATED = 4
    TOTAL = 8


NONE = Trait.NONE


class Cell(NamedTuple):
    text: str | int
    """An integer is the index of a shared text."""
    number: float = math.nan
    traits: Trait = Trait.NONE


class SheetRow(NamedTuple):
    number: int
    hidden: bool
    cells: dict[int, Cell]
    """The cells that hold something, by column from 0."""


def _sums_up_its_column(formula: str, letters: str) -> bool:
    own = rf"\$?{letters}\$?[0-9]+"
    formula = formula.upper().replace(" ", "").lstrip("=+")
    if re.fullmatch(rf"(SUM|AVERAGE)?\(?{own}([+,]{own})+\)?(/[0-9]+)?", formula):
        return True
    return bool(AGGREGATE.search(formula) and re.search(rf"(?<![A-Z!$]){own}:{own}", formula))


class Sheet:
    def __init__(self, package: Package, part: SheetPart) -> None:
        self.package, self.part = package, part
        self.size = package.archive.getinfo(part.path).file_size
        self.merged: list[Area] = []
        """Known, like `tail`, once `rows` has run to its end."""
        self.tail: list[SheetRow] = []
        self._shared_totals: set[str] = set()

    def is_small(self, most_bytes: int, width: int) -> bool:
        """Whether all its cells can be held at once. A few cells far apart span a huge rectangle."""
        if self.size > most_bytes:
            return False
        numbers = re.findall(rb"row r=.([0-9]+)", self.package.archive.read(self.part.path))
        return max(map(int, numbers), default=0) * width <= most_bytes // 8

    def _formula_traits(self, formula: Element, column: int) -> Trait:
        # A formula that was filled across is written out in its first cell alone.
        shared = formula.get("si")
        if formula.text and _sums_up_its_column(formula.text, column_letters(column)):
            self._shared_totals.add(shared or "")
            return Trait.FORMULA | Trait.TOTAL
        return Trait.FORMULA | (Trait.TOTAL if shared and shared in self._shared_totals else Trait.NONE)

    def _cell(self, element: Element, column: int) -> Cell | None:
        kind, text, traits = element.get("t", "n"), None, NONE
        for child in element:
            if (name := child.tag.rpartition("}")[2]) == "v":
                text = child.text or text or ""
            elif name == "is":
                text = rich_text(child)
            elif name == "f":
                traits = self._formula_traits(child, column)
        if not text:
            # A formula may well give the empty text, and is then marked as giving a text.
            calculated = kind in ("str", "inlineStr") and text is not None
            return Cell("", traits=traits if calculated else traits | Trait.UNCALCULATED) if traits else None
        if kind == "s":
            return Cell(int(text), traits=traits)
        if kind != "n":
            spelled = str(text in TRUE) if kind == "b" else text.replace("T", " ") if kind == "d" else text
            return Cell(spelled, traits=traits)
        number, shown = float(text), self.package.formats.get(element.get("s", "0"))
        if shown in ("date", "duration"):
            return Cell(self.package.spell_date(number, shown), traits=traits)
        spelled = text if text.lstrip("-").isdecimal() else repr(number)
        return Cell(spelled, number, traits | Trait.PERCENT if shown else traits)

    def _parse(self, rows: Iterable[Element], number: int) -> Iterator[SheetRow]:
        """`number` is that of the row before these."""
        for row in rows:
            previous, number = number, int(row.get("r") or number + 1)
            if number > LAST_ROW:
                raise UsageError(f"the sheet has more than Excel's {LAST_ROW:,} rows")
            if number <= previous:
                raise ValueError(f"row {number} follows row {previous}")
            cells, column = {}, -1
            for element in row:
                address = element.get("r")
                column = _index_of(address.rstrip("0123456789")) if address else column + 1
                if not 0 <= column < LAST_COLUMN:
                    raise ValueError(f"row {number} has a cell outside the sheet")
                if len(element) and (cell := self._cell(element, column)):
                    cells[column] = cell
            yield SheetRow(number, row.get("hidden") in TRUE, cells)

    def _narrowed(self, block: bytes, stream: Stream, letters: Sequence[bytes]) -> bytes:
        """The block without the cells of other columns. A row of any unusual form is left whole."""
        if b"!" in block and b"<!" in block:
            return block
        row_tag = re.compile(rb'<%srow\s(?:[^>]*?\s)?r="([0-9]+)"[^>]*>' % stream.prefix)
        contents = re.compile(rb"<%s(v[^>/]*>[^<]|is[ >])" % stream.prefix)
        cell_tag, cell_end, row_start = (text % stream.prefix for text in (b"<%sc ", b"</%sc>", b"<%srow"))
        unaddressed = re.compile(rb'<%sc(?![^>]* r=")[\s>/]' % stream.prefix)

        def cell_around(row: bytes, place: int) -> bytes:
            start = row.rfind(cell_tag, 0, place + 1)
            end = row.index(b">", start) + 1
            if row[end - 2 : end] != b"/>":
                end = row.index(cell_end, start) + len(cell_end)
            return row[start:end]

        def narrow(row: bytes) -> bytes:
            # Empty rows, which close themselves, may stand before this one.
            tag = row_tag.match(row)
            if not tag or tag[0].endswith(b"/>"):
                tag = row_tag.match(row, row.rfind(row_start))
            if not tag:
                return self._whole(row)
            cells = b""
            for name in letters:
                if (place := row.find(b' r="%s%s"' % (name, tag[1]), tag.end())) < 0:
                    if unaddressed.search(row):
                        return self._whole(row)
                elif (
                    row.startswith(cell_tag, start := row.rfind(b"<", 0, place))
                    and b">" not in row[start:place]
                ):
                    cells += cell_around(row, place)
                else:
                    return row
            # One more cell shows that the row is not blank.
            if not contents.search(cells) and (other := contents.search(row, tag.end())):
                cells += cell_around(row, other.start())
            return row[: tag.end()] + cells

        *rows, rest = block.split(stream.item_end)
        return stream.item_end.join([*map(narrow, rows), rest])

    def _whole(self, row: bytes) -> bytes:
        if self.size > MOST_UNADDRESSED_BYTES:
            raise UsageError(
                "the sheet's cells lack the usual addresses, and it unpacks to more than the limit of "
                f"{MOST_UNADDRESSED_BYTES // 2**20} MiB for such a sheet; save it as CSV"
            )
        return row

    def rows(self, columns: Sequence[int] | None = None) -> Iterator[SheetRow]:
        """The rows that the file lists, with at least the cells of `columns`, or with all."""
        stream = Stream(self.package.archive, self.part.path, b"sheetData", b"row")
        letters = [column_letters(j).encode() for j in sorted(columns or ())]
        last_blocks: deque[tuple[bytes, int]] = deque(maxlen=2)
        number = 0
        for block in stream:
            if b"v>" in block or b"is>" in block:
                last_blocks.append((block, number))
            narrow = self._narrowed(block, stream, letters) if letters else block
            for row in self._parse(stream.parse(narrow), number):
                number = row.number
                yield row
        if letters:
            self.tail = [
                row for block, before in last_blocks for row in self._parse(stream.parse(block), before)
            ]
        self.merged = [area(reference.decode()) for reference in MERGED.findall(stream.remainder())]

    def as_text(self, rows: Sequence[SheetRow]) -> list[list[str]]:
        """The rows as lists of one length. A formula that has no value stands as a number."""
        cells = [cell for row in rows for cell in row.cells.values()]
        shared = self.package.shared_texts(cell.text for cell in cells if isinstance(cell.text, int))
        width = max((max(row.cells) + 1 for row in rows if row.cells), default=0)
        texts = [[""] * width for _ in rows]
        for row, line in zip(rows, texts, strict=True):
            for j, (text, _, traits) in row.cells.items():
                line[j] = (
                    shared[text] if isinstance(text, int) else "0" if Trait.UNCALCULATED in traits else text
                )
        return texts
