"""Splitting columns by the labels in another."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gaffke.cli.console import UsageError
from gaffke.cli.reading.chunks import each_chunk
from gaffke.cli.reading.numbers import as_text
from gaffke.cli.reading.table import MOST_GROUPS, Cells

SPACES = re.compile("[\u00a0\u2000-\u200a\u202f]")
BLOCK_ROWS = 2**17
"""Sorting so many rows at a time stays in the processor's cache."""


def _as_seen(label: str) -> str:
    """Labels that look alike are one group, however their accents are composed and their spaces break."""
    return SPACES.sub(" ", unicodedata.normalize("NFC", label))


class Groups:
    """A group for each label, in order of first appearance. One whose rows were all skipped is empty."""

    def __init__(self, labels: Cells, kept: NDArray[np.bool_]) -> None:
        text = pc.cast(labels, pa.string())
        chunks = each_chunk(lambda chunk, _: pc.fill_null(chunk, "").dictionary_encode(), text)
        encoded = pa.chunked_array(chunks).unify_dictionaries()
        spellings = as_text(encoded.chunk(0).dictionary)
        if len(spellings) > MOST_GROUPS:
            raise UsageError(f"--by makes {len(spellings):,} groups; the limit is {MOST_GROUPS:,}")
        places: dict[str, int] = {}
        place_of = [places.setdefault(_as_seen(s), len(places)) for s in spellings.to_pylist()]
        self.names = list(places)
        # Small codes sort by radix. Skipped rows get the last code, and so form a piece that is dropped.
        code_of = np.array(place_of, dtype=np.min_scalar_type(len(places)))
        self._codes = np.concatenate([code_of.take(chunk.indices.to_numpy()) for chunk in encoded.chunks])
        self._codes[~kept] = len(places)

    def _sizes(self, rows: slice) -> NDArray[np.intp]:
        return np.bincount(self._codes[rows], minlength=len(self.names) + 1)

    def split(self, column: NDArray[np.float64]) -> list[NDArray[np.float64]]:
        """Each group's values, in the file's order."""
        blocks = [slice(start, start + BLOCK_ROWS) for start in range(0, len(column), BLOCK_ROWS)]
        totals = sum(map(self._sizes, blocks), np.zeros(len(self.names) + 1, np.intp))
        starts = totals.cumsum() - totals
        gathered, free = np.empty(len(column)), starts.copy()
        for rows in blocks:
            order, sizes = np.argsort(self._codes[rows], kind="stable"), self._sizes(rows)
            shifts = np.repeat(free - (sizes.cumsum() - sizes), sizes)
            gathered[shifts + np.arange(len(order))] = column[rows].take(order)
            free += sizes
        return np.split(gathered, starts[1:])[:-1]
