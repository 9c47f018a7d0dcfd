"""Excel workbooks: choosing the sheet, and deciding which stored values can be trusted."""

import contextlib
import zipfile
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import text_column
from gaffke.cli.reading.header import find_layout, reach
from gaffke.cli.reading.ooxml import TRUE, Package
from gaffke.cli.reading.request import BLANKS, Request, counted, folded, listed, quoted
from gaffke.cli.reading.sheet import NONE, Cell, Sheet, SheetRow, Trait
from gaffke.cli.reading.spelling import holds_values, is_number, kind
from gaffke.cli.reading.table import END_ROWS, SMALL_BYTES, Body, Column, Table

MOST_WORKBOOK_BYTES = 2**31
RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"
EMPTY = Cell("")


@contextlib.contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except UsageError:
        raise
    except Exception as error:  # A damaged archive can raise nearly anything, from zlib, XML or a bad number.
        raise UsageError(f"it is not a readable xlsx workbook ({error})") from None


def _head(sheet: Sheet) -> list[list[str]]:
    present = {row.number: row for row in takewhile(lambda row: row.number <= END_ROWS, sheet.rows())}
    numbers = range(1, max(present, default=0) + 1)
    rows = sheet.as_text([present.get(number, SheetRow(number, False, {})) for number in numbers])
    width = max(map(reach, rows), default=0)
    return [row[:width] for row in rows]


def _holds_values(rows: list[list[str]], request: Request) -> bool:
    if any(any(map(is_number, row)) for row in rows):
        return True
    return any(holds_values([kind(cell, request) for cell in column]) for column in zip(*rows, strict=True))


def _titles(sheets: Sequence[Sheet]) -> str:
    return listed([quoted(sheet.part.title) + " (hidden)" * sheet.part.hidden for sheet in sheets])


def _choose_sheet(package: Package, request: Request) -> tuple[Sheet, list[list[str]], list[str]]:
    """The sheet, its first rows, and a note on the choice."""
    sheets = [Sheet(package, part) for part in package.sheets]
    if not sheets:
        raise UsageError("it is a workbook without a sheet of cells")
    if request.sheet is not None:
        for sheet in sheets:
            if folded(sheet.part.title) == folded(request.sheet):
                return sheet, _head(sheet), []
        raise UsageError(f"it has no sheet {quoted(request.sheet)}, only {_titles(sheets)}")
    hidden = [sheet for sheet in sheets if sheet.part.hidden]
    heads = {sheet: _head(sheet) for sheet in sheets if sheet not in hidden}
    filled = [sheet for sheet, head in heads.items() if _holds_values(head, request)]
    if len(filled) > 1:
        raise UsageError(f"several sheets hold numbers ({_titles(filled)}); choose one with --sheet")
    if hidden and not filled:
        raise UsageError(f"no visible sheet holds numbers; choose one with --sheet: {_titles(sheets)}")
    sheet = (filled or [sheet for sheet in heads if heads[sheet]] or sheets)[0]
    note = (
        f"The sheet {quoted(sheet.part.title)} was read, and not {_titles(hidden)}; --sheet chooses another."
    )
    return sheet, heads[sheet], [note] if hidden else []


def _judge_formulas(column: Column, formulas: dict[int, Cell], package: Package, name: str) -> None:
    """Programs that write formulas without calculating them store no value, or a zero in its place."""
    valueless = [i for i, cell in formulas.items() if Trait.UNCALCULATED in cell.traits]
    zeros = [i for i, cell in formulas.items() if cell.text in ("0", "0.0", "")]
    # A spreadsheet clears this mark when it saves what it has calculated.
    marked = package.calculation.get("fullCalcOnLoad") in TRUE
    if valueless:
        problem = (
            f"is a formula that was never calculated ({counted(len(valueless), 'formula')} in the column "
            f"without a value); {RECALCULATE}, or say --trust-formulas to count them as empty cells"
        )
        column.faults |= dict.fromkeys(valueless, problem)
    elif zeros and marked and len(zeros) == len(formulas):
        problem = (
            f"is a formula that was never calculated ({counted(len(zeros), 'formula')} in the column, each "
            f"with a placeholder such as 0); {RECALCULATE}, or say --trust-formulas if the values are right"
        )
        column.faults |= dict.fromkeys(zeros, problem)
    elif zeros and (marked or (not package.calculation and len(zeros) == len(formulas))):
        column.notes.append(
            f"No spreadsheet has calculated the formulas of {name}. The stored value of {len(zeros):,} "
            f"of them is 0 or empty, which may be a placeholder; to be sure, {RECALCULATE}."
        )
    elif formulas and package.calculation.get("calcMode") == "manual":
        column.notes.append(
            f"The workbook is set to manual calculation, so the formulas of {name} may be stale."
        )


def _read(sheet: Sheet, table: Table, positions: Sequence[int], request: Request) -> Body:
    body, first = Body([]), table.first_row
    texts: list[list[str | int]] = [[] for _ in positions]
    numbers: list[list[float]] = [[] for _ in positions]
    special: list[dict[int, Cell]] = [{} for _ in positions]
    filled, wanted = bytearray(), set(positions)
    for row in sheet.rows(None if table.small else positions):
        if (index := row.number - first) < 0 or not row.cells:
            continue
        if gap := index - len(filled):
            filled += bytes(gap)
            for own_texts, own_numbers in zip(texts, numbers, strict=True):
                own_texts += [EMPTY.text] * gap
                own_numbers += [EMPTY.number] * gap
        filled.append(any(j not in wanted and str(cell.text).strip(BLANKS) for j, cell in row.cells.items()))
        body.hidden += [index] * row.hidden
        for k, j in enumerate(positions):
            text, number, traits = cell = row.cells.get(j, EMPTY)
            texts[k].append(text)
            numbers[k].append(number)
            if traits is not NONE:
                special[k][index] = cell
    shared = sheet.package.shared_texts(text for own in texts for text in own if isinstance(text, int))
    blank = ~np.frombuffer(filled, bool)
    for j, own, stored, marked in zip(positions, texts, numbers, special, strict=True):
        spelled = [shared[text] if isinstance(text, int) else text for text in own]
        blank &= np.array([not text.strip(BLANKS) for text in spelled], bool)
        percent = np.zeros(len(spelled), bool)
        percent[[i for i, cell in marked.items() if Trait.PERCENT in cell.traits]] = True
        column = Column(text_column(spelled), np.array(stored), percent)
        column.totals = [i for i, cell in marked.items() if Trait.TOTAL in cell.traits]
        spans = (area.rows for area in sheet.merged if j == area.columns[0] and area.rows[0] >= first)
        column.merged = [range(rows.start - first, rows.stop - first) for rows in spans if len(rows) > 1]
        formulas = {
            i: c for i, c in marked.items() if Trait.FORMULA in c.traits and Trait.TOTAL not in c.traits
        }
        if not request.trust_formulas:
            _judge_formulas(column, formulas, sheet.package, f"column {table.title(j)}")
        blank[[i for i, cell in marked.items() if Trait.UNCALCULATED in cell.traits]] = False
        body.columns.append(column)
    declared = (
        area.rows[0] - first for area in sheet.package.totals_rows(sheet.part) if positions[0] in area.columns
    )
    body.totals = [index for index in declared if 0 <= index < len(filled)]
    body.tail, body.are_blank = (
        sheet.as_text([row for row in sheet.tail if row.cells][-END_ROWS:]),
        blank.take,
    )
    return body


def open_workbook(path: Path, request: Request, stack: contextlib.ExitStack) -> Table:
    with _damage_reported():
        archive = stack.enter_context(zipfile.ZipFile(path))
        if sum(member.file_size for member in archive.infolist()) > MOST_WORKBOOK_BYTES:
            raise UsageError(f"it unpacks to more than the limit of {MOST_WORKBOOK_BYTES // 2**30} GiB")
        sheet, head, notes = _choose_sheet(Package(archive), request)
    layout = find_layout(head, request)

    def read(positions: Sequence[int]) -> Body:
        with _damage_reported():
            return _read(sheet, table, positions, request)

    with _damage_reported():
        small = sheet.is_small(SMALL_BYTES, len(layout.names))
    rows, notes = head[layout.start :], notes + layout.notes
    table = Table(
        layout.names, layout.numeric, layout.start + 1, read, rows, small, layout.headers, notes=notes
    )
    return table
