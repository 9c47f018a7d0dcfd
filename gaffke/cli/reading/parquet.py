"""Parquet files. Rows are numbered from 1, and a null is an empty cell."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import Cells
from gaffke.cli.reading.request import Request, quoted
from gaffke.cli.reading.spelling import holds_values, kind
from gaffke.cli.reading.table import END_ROWS, MOST_BYTES, SMALL_BYTES, Body, Column, Table, check_length

NUMERIC = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)
TEXT = (pa.types.is_string, pa.types.is_large_string, pa.types.is_string_view)
PANDAS_INDEX = "__index_level_"
MOST_LABEL_COLUMNS = 4
"""Of a large file, so many columns of text are searched for the label of a summary row."""


def _is(tests: Sequence[Any], field: Any) -> bool:
    own = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    return any(test(own) for test in tests)


def _decoded(cells: Cells) -> Cells:
    return pc.cast(cells, cells.type.value_type) if pa.types.is_dictionary(cells.type) else cells


def _as_rows(batch: Any, names: Sequence[str]) -> list[tuple[str, ...]]:
    """The cells of a few rows as text; a question mark in the columns that the batch lacks."""
    texts = {name: pc.cast(batch[name], pa.string()).to_pylist() for name in batch.schema.names}
    columns = [[cell or "" for cell in texts.get(name, ["?"] * len(batch))] for name in names]
    return list(zip(*columns, strict=True))


def open_parquet(path: Path, request: Request, stack: contextlib.ExitStack) -> Table:
    file = pyarrow.parquet.ParquetFile(stack.enter_context(pa.OSFile(str(path))))
    check_length(file.metadata.num_rows)
    fields = list(file.schema_arrow)
    names = [field.name for field in fields]
    index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    groups = [file.metadata.row_group(k) for k in range(file.num_row_groups)]
    small = sum(g.total_byte_size for g in groups) <= SMALL_BYTES >= 8 * file.metadata.num_rows * len(fields)
    text = [field.name for field in fields if _is(TEXT, field) and names.count(field.name) == 1]

    def check_size(wanted: Sequence[str]) -> None:
        parts = (group.column(j) for group in groups for j in range(group.num_columns))
        if sum(part.total_uncompressed_size for part in parts if part.path_in_schema in wanted) > MOST_BYTES:
            raise UsageError(f"its columns unpack to more than the limit of {MOST_BYTES // 2**30} GiB")

    first = next(file.iter_batches(END_ROWS, columns=text), None) if text and groups else None
    head = [] if first is None else _as_rows(first, names)
    short = [name for name in text if all(len(row[names.index(name)]) < 100 for row in head)]

    def tail() -> list[tuple[str, ...]]:
        if small or not short:
            return []
        wanted = sorted(short, key=lambda name: name not in index)[:MOST_LABEL_COLUMNS]
        check_size(wanted)
        last = file.read_row_group(len(groups) - 1, wanted)
        return _as_rows(last.slice(max(len(last) - END_ROWS, 0)), names)

    def read(positions: Sequence[int]) -> Body:
        wanted = [names[j] for j in positions]
        check_size(wanted)
        table = file.read(list(dict.fromkeys(wanted)))
        # Of several columns with one name, the file's order tells which is which.
        places = [table.schema.get_all_field_indices(names[j])[names[:j].count(names[j])] for j in positions]
        columns = [Column(_decoded(table.column(place))) for place in places]
        for j, column in zip(positions, columns, strict=True):
            if (
                pa.types.is_nested(own := column.cells.type)
                or "binary" in str(own)
                or "extension" in str(own)
            ):
                column.cells = _text_or_fault(column, fields[j])
        return Body(columns, tail())

    numeric = [
        _is((*NUMERIC, pa.types.is_boolean), field) or holds_values([kind(row[j], request) for row in head])
        for j, field in enumerate(fields)
    ]
    row_names = [j for j, name in enumerate(names) if name.startswith(PANDAS_INDEX)]
    leading = [j for j, name in enumerate(names) if name in index]
    return Table(names, numeric, 1, read, head, small, row_names=row_names, leading=leading)


def _text_or_fault(column: Column, field: Any) -> Cells:
    try:
        return pc.cast(column.cells, pa.string())
    except pa.ArrowException:
        problem = f"has the type {quoted(field.type)}, which cannot be read as a number or a label"
        column.faults = dict.fromkeys(range(min(len(column.cells), END_ROWS)), problem)
        return pa.chunked_array([pa.nulls(len(column.cells), pa.string())])
