"""Excel workbooks. A cell counts as its stored value, whatever format displays it."""

import contextlib
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from gaffke.cli.console import UsageError
from gaffke.cli.reading.header import HEAD_ROWS, find_layout, folded, reach
from gaffke.cli.reading.numbers import is_number
from gaffke.cli.reading.rows import collect
from gaffke.cli.reading.table import MOST_WORKBOOK_BYTES, Cells, Request, Table, listed, quoted

LAST_ROW = 2**20


@contextlib.contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # Styles and extensions that openpyxl does not know have no bearing on the values.
            warnings.simplefilter("ignore")
            yield
    except UsageError:
        raise
    except Exception as error:  # A damaged archive can raise nearly anything, from zlib, XML or openpyxl.
        raise UsageError(f"it is not a readable xlsx workbook ({error})") from None


def _rows(sheet: Any) -> Iterator[list[str]]:
    # Some programs record a wrong extent, which would cut the sheet short.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if number > LAST_ROW:
            raise UsageError(f"the sheet has more than Excel's {LAST_ROW:,} rows")
        yield ["" if value is None else str(value) for value in row]


def _choose_sheet(book: Any, wanted: str | None) -> Any:
    sheets = book.worksheets
    if wanted is not None:
        for sheet in sheets:
            if folded(sheet.title) == folded(wanted):
                return sheet
        raise UsageError(
            f"it has no sheet {quoted(wanted)}, only {listed([quoted(s.title) for s in sheets])}"
        )
    filled = [s for s in sheets if any(any(map(is_number, row)) for row in islice(_rows(s), HEAD_ROWS))]
    if len(filled) > 1:
        names = listed([quoted(sheet.title) for sheet in filled])
        raise UsageError(f"several sheets hold numbers ({names}); choose one with --sheet")
    return (filled or sheets)[0]


def open_workbook(path: Path, request: Request, stack: contextlib.ExitStack) -> Table:
    with _damage_reported():
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_WORKBOOK_BYTES:
                raise UsageError(f"it unpacks to more than the limit of {MOST_WORKBOOK_BYTES // 2**30} GiB")
        book = openpyxl.load_workbook(stack.enter_context(path.open("rb")), read_only=True, data_only=True)
        sheet = _choose_sheet(book, request.sheet)
        head = list(islice(_rows(sheet), HEAD_ROWS))
    width = max(map(reach, head), default=0)
    layout = find_layout([(row + [""] * width)[:width] for row in head], request)
    blank = 0
    last: list[str] = []

    def body() -> Iterator[list[str]]:
        nonlocal blank, last
        for row in islice(_rows(sheet), layout.start, None):
            if reach(row):
                last = row
            else:
                blank += 1
            yield row

    def read(positions: Sequence[int]) -> list[Cells]:
        with _damage_reported():
            return collect(body(), positions)

    return Table(
        layout.names, layout.numeric, layout.start + 1, read, lambda: blank, lambda: last, notes=layout.notes
    )
