"""Working through a long column on every core. Arrow would take its chunks in turn."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import pyarrow as pa

from gaffke.cli.reading.table import Cells

Result = TypeVar("Result")


def each_chunk(function: Callable[[Any, slice], Result], cells: Cells) -> list[Result]:
    """`function(chunk, rows)` for each chunk, where `rows` is its place in the column."""
    places = [slice(*ends) for ends in pairwise(accumulate(map(len, cells.chunks), initial=0))]
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return list(pool.map(function, cells.chunks, places))
