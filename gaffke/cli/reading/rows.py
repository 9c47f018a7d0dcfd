"""Collecting columns from rows that arrive one at a time."""

from collections.abc import Iterable, Sequence
from itertools import islice

import pyarrow as pa

from gaffke.cli.reading.table import Cells

BATCH = 10_000


def collect(rows: Iterable[Sequence[str]], positions: Sequence[int]) -> list[Cells]:
    """The columns at `positions`. A row that ends early has empty cells there."""
    chunks: list[list[Cells]] = [[] for _ in positions]
    picked = ([row[j] if j < len(row) else "" for j in positions] for row in rows)
    while batch := list(islice(picked, BATCH)):
        for column, cells in zip(chunks, zip(*batch, strict=True), strict=True):
            column.append(pa.array(cells, pa.string()))
    return [pa.chunked_array(column, pa.string()) for column in chunks]
