"""Splitting rows into groups, and averaging them within units, by the labels in a column."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc

from gaffke.cli.reading.arrays import Cells, Doubles, Indices, distinct, strings, to_numpy, trimmed
from gaffke.cli.reading.request import quoted

SPACES = re.compile("[\u00a0\u2000-\u200a\u202f]")
BLOCK_ROWS = 2**17
"""Sorting so many rows at a time stays in the processor's cache."""


def _as_seen(label: str) -> str:
    """Labels that look alike are one, however their accents are composed and their spaces break."""
    return SPACES.sub(" ", unicodedata.normalize("NFC", label))


@dataclass(frozen=True)
class Labels:
    names: Cells
    """In order of first appearance."""
    codes: Indices
    """The place of each row's label among the names."""

    @classmethod
    def of(cls, cells: Cells) -> "Labels":
        spellings, codes = distinct(cells)
        seen = trimmed(spellings)
        if not pc.all(pc.string_is_ascii(seen), min_count=0).as_py():
            seen = strings(map(_as_seen, seen.to_pylist()))
        names, places = distinct(seen)
        return cls(names, codes if len(names) == len(spellings) else places.take(codes))

    @property
    def blank(self) -> int | None:
        """The code of the empty label."""
        empty = np.flatnonzero(to_numpy(pc.binary_length(self.names), np.int32) == 0)
        return int(empty[0]) if len(empty) else None

    def case_note(self, noun: str) -> list[str]:
        lowered, places = distinct(pc.utf8_lower(pc.utf8_upper(self.names)))
        if len(lowered) == len(self.names):
            return []
        first, second = np.flatnonzero(places == np.argmax(np.bincount(places) > 1))[:2]
        pair = f"{quoted(self.names[first].as_py())} and {quoted(self.names[second].as_py())}"
        others = ", like others," if len(self.names) - len(lowered) > 1 else ""
        return [f"The labels {pair}{others} differ only in case, and were kept as different {noun}."]


def split(column: Doubles, codes: Indices, groups: int) -> list[Doubles]:
    """Each group's values, in the file's order."""
    blocks = [slice(start, start + BLOCK_ROWS) for start in range(0, len(column), BLOCK_ROWS)]
    counts = [np.bincount(codes[rows], minlength=groups) for rows in blocks] if groups < 1000 else []
    totals = sum(counts) if counts else np.bincount(codes, minlength=groups)
    starts = np.cumsum(totals) - totals
    gathered, free = np.empty(len(column)), starts.copy()
    for k, rows in enumerate(blocks):
        # Small codes sort by radix.
        order = np.argsort(codes[rows], kind="stable")
        sizes = counts[k] if counts else np.bincount(codes[rows], minlength=groups)
        shifts = np.repeat(free - (sizes.cumsum() - sizes), sizes)
        gathered[shifts + np.arange(len(order))] = column[rows].take(order)
        free += sizes
    return np.split(gathered, starts[1:])


def unit_means(values: Doubles, counts: Doubles | None, units: Indices) -> tuple[Doubles, Indices]:
    """The mean of each unit's values and the index of its first row, in order of first appearance."""
    _, firsts, places = np.unique(units, return_index=True, return_inverse=True)
    weights = np.ones(len(values)) if counts is None else counts
    sizes = np.bincount(places, weights)
    with np.errstate(over="ignore", invalid="ignore"):
        means: Any = np.bincount(places, values * weights) / sizes
    if not np.isfinite(means).all():
        means = np.bincount(places, values * (weights / sizes[places]))
    # Rounding must not carry a mean outside the values of its unit, and so outside the bounds.
    least, most = values[firsts], values[firsts]
    np.minimum.at(least, places, values)
    np.maximum.at(most, places, values)
    order = np.argsort(firsts)
    return np.clip(means, least, most)[order], firsts[order]
