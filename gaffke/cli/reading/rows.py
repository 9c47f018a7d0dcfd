"""Collecting columns from rows that arrive one at a time."""

from collections.abc import Iterable, Sequence
from itertools import islice

import pyarrow as pa

from gaffke.cli.reading.table import Cells

BATCH = 10_000


def collect(rows: Iterable[Sequence[str]], positions: Sequence[int]) -> list[Cells]:
    """The columns at `positions`. A row that ends early has empty cells there."""
    chunks: list[list[Cells]] = [[] for _ in positions]
    # One flat list of strings: a list for each row would keep the garbage collector busy.
    picked = (row[j] if j < len(row) else "" for row in rows for j in positions)
    while batch := list(islice(picked, BATCH * len(positions))):
        for first, column in enumerate(chunks):
            column.append(pa.array(batch[first :: len(positions)], pa.string()))
    return [pa.chunked_array(column, pa.string()) for column in chunks]
