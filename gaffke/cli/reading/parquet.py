"""Parquet files. Rows are numbered from 1, and a null is an empty cell."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet

from gaffke.cli.console import UsageError
from gaffke.cli.reading.table import MOST_ROWS, Cells, Table

NUMERIC = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)
PANDAS_INDEX = "__index_level_"


def open_parquet(path: Path, stack: contextlib.ExitStack) -> Table:
    file = pyarrow.parquet.ParquetFile(stack.enter_context(path.open("rb")))
    if file.metadata.num_rows > MOST_ROWS:
        raise UsageError(f"it has {file.metadata.num_rows:,} rows; the limit is {MOST_ROWS:,}")
    fields = [field for field in file.schema_arrow if not field.name.startswith(PANDAS_INDEX)]

    def read(positions: Sequence[int]) -> list[Cells]:
        names = [fields[j].name for j in positions]
        return file.read(names).select(names).columns

    numeric = [any(test(field.type) for test in NUMERIC) for field in fields]
    return Table([field.name for field in fields], numeric, 1, read)
