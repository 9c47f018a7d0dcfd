"""Passing columns between Arrow and NumPy, and working through them on every core.

Arrow's own `array`, `scalar` and `to_numpy` import pandas wherever it is installed, which takes longer than
all the rest of a small run. These functions go through the buffers instead.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gaffke.cli.reading.request import BLANKS

Cells = Any
"""One column, as an Arrow array; chunked, if it comes from a file."""
Doubles = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer]

Item = TypeVar("Item")
Result = TypeVar("Result")
CHUNK = 2**16


def _chunks(cells: Cells) -> list[Cells]:
    return [chunk for chunk in getattr(cells, "chunks", [cells]) if len(chunk)]


def to_numpy(cells: Cells, dtype: Any) -> NDArray[Any]:
    """The values of a column of this fixed-width type. Those under a null are arbitrary."""
    parts = [np.frombuffer(c.buffers()[1], dtype, c.offset + len(c))[c.offset :] for c in _chunks(cells)]
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0, dtype), *parts])


def to_mask(truths: Cells) -> Mask:
    """Where a column of truth values is true, and not null."""
    return to_numpy(pc.cast(pc.and_kleene(truths, pc.is_valid(truths)), pa.uint8()), np.bool_)


def to_doubles(numbers: Cells) -> Doubles:
    """With NaN for a null."""
    values = to_numpy(pc.cast(numbers, pa.float64(), safe=False), np.float64)
    return np.where(to_mask(pc.is_null(numbers)), np.nan, values) if numbers.null_count else values


def from_numpy(values: NDArray[Any]) -> Cells:
    data = np.packbits(values, bitorder="little") if values.dtype == bool else np.ascontiguousarray(values)
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(data)])


def strings(texts: Iterable[str]) -> Cells:
    encoded = [text.encode(errors="backslashreplace") for text in texts]
    offsets = np.fromiter(accumulate(map(len, encoded), initial=0), np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers)


def emptied(cells: Cells, where: Mask) -> Cells:
    return pc.if_else(from_numpy(where), pa.nulls(1, cells.type)[0], cells) if where.any() else cells


def text_chunk(texts: Sequence[str]) -> Cells:
    """With a null for each empty text."""
    chunk = strings(texts)
    return emptied(chunk, to_numpy(pc.binary_length(chunk), np.int32) == 0)


def text_column(texts: Sequence[str]) -> Cells:
    chunks = [text_chunk(texts[start : start + CHUNK]) for start in range(0, len(texts), CHUNK)]
    return pa.chunked_array(chunks, pa.string())


def trimmed(cells: Cells) -> Cells:
    return pc.utf8_trim(cells, BLANKS)


def matches(cells: Cells, pattern: str) -> Mask:
    return to_mask(pc.match_substring_regex(cells, pattern))


def in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, on every core. Only a few items are under way, so that an error or Ctrl-C ends it soon."""
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > 2 * pa.cpu_count():
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def each_chunk(function: Callable[[Cells, slice], Result], cells: Cells) -> Iterator[Result]:
    """`function(chunk, rows)` for each chunk, where `rows` is its place in the column."""
    chunks = _chunks(cells)
    places = [slice(*ends) for ends in pairwise(accumulate(map(len, chunks), initial=0))]
    work = list(zip(chunks, places, strict=True))
    return (in_threads if len(work) > 1 else map)(lambda pair: function(*pair), work)


def distinct(cells: Cells) -> tuple[Cells, Indices]:
    """A column's different texts in order of first appearance, and the place of each cell among them."""
    nothing = strings([""])[0]

    def encode(chunk: Cells, _: slice) -> Cells:
        text = pc.cast(chunk, pa.string())
        return (pc.fill_null(text, nothing) if text.null_count else text).dictionary_encode()

    chunks = list(each_chunk(encode, cells))
    if not chunks:
        return strings([]), np.empty(0, np.int32)
    merged = pa.concat_arrays([chunk.dictionary for chunk in chunks]).dictionary_encode()
    places = to_numpy(merged.indices, np.int32).astype(np.min_scalar_type(len(merged.dictionary)))
    starts = accumulate((len(chunk.dictionary) for chunk in chunks), initial=0)
    codes = [
        places[start:].take(to_numpy(c.indices, np.int32)) for start, c in zip(starts, chunks, strict=False)
    ]
    return merged.dictionary, np.concatenate(codes)
