"""JSON Lines: one object a line. The key `b` inside the key `a` is the column `a.b`."""

import json
import math
from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import CHUNK, text_chunk
from gaffke.cli.reading.request import Request, folded
from gaffke.cli.reading.spelling import holds_values, kind
from gaffke.cli.reading.table import END_ROWS, SMALL_BYTES, Body, Column, Table, check_length
from gaffke.cli.reading.text import lines_of

LONGEST_RECORD = 2**25
LONGEST_LABEL = 200
COMMENTS = "#", "//", "```"
Record = dict[str, Any]


class _Number(str):
    """A JSON number as it was written, so that a long identifier keeps its digits."""


_DECODER = json.JSONDecoder(parse_int=_Number, parse_float=_Number)


def _flattened(record: Record, prefix: str = "") -> Record:
    flat: Record = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= _flattened(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat


def _records(path: Path) -> Iterator[Record | None]:
    """Each line's object; None for a line that is not one."""
    for line in lines_of(path, LONGEST_RECORD):
        try:
            is_blank = not (text := line.strip()) or text.startswith(COMMENTS)
            record = {} if is_blank else _DECODER.decode(text)
            yield _flattened(record) if isinstance(record, dict) else None
        except (ValueError, RecursionError):
            yield None


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]" if all(isinstance(v, str) for v in value) else "[...]"
    return "" if value is None else json.dumps(value)


def _read(path: Path, names: Sequence[str], positions: Sequence[int]) -> Body:
    chunks: list[list[Any]] = [[] for _ in positions]
    stored = [array("d") for _ in positions]
    blank, faults = bytearray(), {}
    tail: deque[Record] = deque(maxlen=END_ROWS)
    records, wanted = _records(path), [names[j] for j in positions]
    while True:
        values: list[Any] = []
        for record in islice(records, CHUNK):
            if record is None:
                faults[len(blank)] = "is not one whole JSON object, as each line of JSON Lines must be"
            blank.append(not record)
            tail.append(record or {})
            values += map(tail[-1].get, wanted)
        if not values:
            break
        check_length(len(blank))
        for j, (column, numbers) in enumerate(zip(chunks, stored, strict=True)):
            cells = values[j :: len(wanted)]
            column.append(text_chunk(list(map(_text, cells))))
            numbers.extend(float(cell) if type(cell) is _Number else math.nan for cell in cells)
    columns = [
        Column(pa.chunked_array(column, pa.string()), np.frombuffer(numbers))
        for column, numbers in zip(chunks, stored, strict=True)
    ]
    rows = [[_text(record.get(name))[:LONGEST_LABEL] for name in names] for record in tail]
    return Body(columns, rows, np.frombuffer(blank, bool).take, faults=faults)


def open_json_lines(path: Path, request: Request) -> Table:
    """`path` is in UTF-8."""
    head = [record or {} for record in islice(_records(path), END_ROWS)]
    if not any(head[:2]) and next(_records(path)) is None:
        raise UsageError("it is JSON, but not JSON Lines; save it with one whole object on each line")
    keys = dict.fromkeys(key for record in head for key in record)
    absent = {folded(name) for name in request.names if not name.isdecimal()} - set(map(folded, keys))
    if absent:
        # A key may first appear far down.
        keys |= {key: None for record in _records(path) for key in record or () if folded(key) in absent}
    names = list(keys)
    rows = [[_text(record.get(name))[:LONGEST_LABEL] for name in names] for record in head]
    numeric = [holds_values([kind(row[j], request) for row in rows]) for j in range(len(names))]
    small = path.stat().st_size <= SMALL_BYTES and len(names) <= 200
    return Table(
        names, numeric, 1, lambda positions: _read(path, names, positions), rows, small, has_records=True
    )
