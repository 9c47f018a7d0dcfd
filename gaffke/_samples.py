"""Array input, laid out with one sample per row, and what becomes of its missing values."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from gaffke._arguments import (
    MAX_TOTAL_COUNT,
    NAN_POLICIES,
    Flags,
    Floats,
    Result,
    axes_of,
    check_counts,
    choice,
    flag,
    masked_array,
    real_array,
    reject,
    unwrap,
)

NO_COUNTS: Floats = np.empty((0, 0))
"""Stands for a count of 1 on every value."""

Statistic = Callable[[Floats, Floats, Any], Floats]
"""Takes rows, their counts and the rows' index among all the samples. Returns one row of results for each."""


def plain_counts(counts: Any, shape: tuple[int, ...]) -> Floats | None:
    """A copy of one sample's counts as a row, for a kernel to check. None if they need more care."""
    if counts is None:
        return NO_COUNTS
    weights, mask = real_array("counts", counts)
    return weights.astype(np.float64)[None] if mask is None and weights.shape == shape else None


class Samples:
    """The samples along `axis` of an array, each value of which must lie in [low, high].

    `rows` holds one sample per row, with any strides. `shape` is that of a result, and `axes` are those that
    a sample spans. `counts` has no rows if none were given, one if all samples share it, and otherwise one
    per sample. Observations must be finite and a sample of them must not be empty; neither is asked of
    `evalues`. The values are checked by `check` or `apply`.
    """

    __slots__ = (
        "_mask",
        "_policy",
        "_values",
        "axes",
        "counts",
        "evalues",
        "high",
        "low",
        "name",
        "rows",
        "shape",
    )

    def __init__(
        self,
        name: str,
        data: Any,
        low: float,
        high: float,
        axis: Any = 0,
        nan_policy: str = "raise",
        counts: Any = None,
        evalues: bool = False,
        keepdims: bool = False,
    ) -> None:
        self.name, self.low, self.high, self.evalues = name, low, high, evalues
        self._policy = choice("nan_policy", nan_policy, NAN_POLICIES)
        values, self._mask = masked_array(name, data)
        if values.ndim == 0:
            raise ValueError(
                f"{name} must be a sequence or an array; got the single number {float(values)!r}"
            )
        self._values, self.axes = values, axes_of(name, values.shape, axis)
        self.shape: tuple[int, ...] = ()
        if flag("keepdims", keepdims):
            self.shape = tuple(1 if k in self.axes else size for k, size in enumerate(values.shape))
        elif len(self.axes) < values.ndim:
            self.shape = tuple(size for k, size in enumerate(values.shape) if k not in self.axes)
        self.rows: Floats = self._by_row(values)
        if not (evalues or self.rows.shape[1]):
            raise ValueError(f"{name} is empty: a sample needs at least one observation")
        self.counts = NO_COUNTS if counts is None else self._read_counts(counts)

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """A pickled result of `mean_test` holds its samples, and may name a single axis."""
        fields = dict(state[1])
        if "_axis" in fields:
            fields["axes"] = axes_of(fields["name"], fields["_values"].shape, fields.pop("_axis"))
        for field, value in fields.items():
            setattr(self, field, value)

    def _by_row(self, array: Any) -> Any:
        if len(self.axes) < array.ndim:
            array = np.moveaxis(array, self.axes, range(-len(self.axes), 0))
            rows = array.reshape(math.prod(self.shape), math.prod(array.shape[array.ndim - len(self.axes) :]))
        else:
            rows = array.ravel()[None]
        return rows if rows.flags.aligned else rows.copy()

    def _read_counts(self, data: Any) -> Floats:
        counts, mask = masked_array("counts", data)
        if mask is not None:
            counts = np.where(mask, 0.0, counts)
        if counts.shape == self._values.shape:
            rows = np.ascontiguousarray(self._by_row(counts))
        elif counts.shape in (self.rows.shape[1:], tuple(self._values.shape[k] for k in self.axes)):
            rows = counts.flatten()[None]
        else:
            raise ValueError(
                f"counts must have one entry for each value of {self.name}: "
                f"got shape {counts.shape} for shape {self._values.shape}"
            )
        check_counts(counts, whole=True)
        totals = rows.sum(axis=1)
        if not totals.all():
            raise ValueError("counts are all 0: a sample needs at least one observation")
        if (totals > MAX_TOTAL_COUNT).any():
            raise ValueError(f"counts must add up to at most {MAX_TOTAL_COUNT:g}; got {totals.max():g}")
        return rows

    def detach(self) -> None:
        """Keep a private copy, so that later changes to the caller's arrays have no effect."""
        self._values, self.counts = self._values.copy(), self.counts.copy()
        self._mask = None if self._mask is None else self._mask.copy()
        self.rows = self._by_row(self._values)

    def check(self) -> Flags | None:
        """Raise for a bad value. Return which entries of `rows` are masked or NaN, if any are."""
        values, largest = self._values, math.inf if self.evalues else sys.float_info.max
        low, high = max(self.low, -largest), min(self.high, largest)
        if self._mask is None and (not values.size or (low <= values.min() and values.max() <= high)):
            return None
        shown = np.True_ if self._mask is None else ~self._mask
        missing = np.isnan(values)
        if self._policy == "raise":
            reject(self.name, values, missing & shown, "not contain NaN (see nan_policy)")
        if self.evalues:
            reject(self.name, values, (values < 0) & shown, "be nonnegative")
        else:
            reject(self.name, values, np.isinf(values) & shown, "be finite")
            outside = ((values < low) | (values > high)) & shown
            reject(self.name, values, outside, f"lie within bounds ({self.low!r}, {self.high!r})")
        return self._by_row(missing | ~shown)

    def apply(self, statistic: Statistic, *, screens: bool = False) -> Floats:
        """Check the values and compute `statistic` on every sample.

        A statistic that `screens` takes any values and strides, and puts NaN in the first column for a sample
        with a value that is NaN or out of range. That saves the passes that checking and copying would take.
        """
        if screens and self._mask is None:
            results = statistic(self.rows, self.counts, slice(None))
            if not np.isnan(results[:, 0]).any():
                return results
        missing = self.check()
        if missing is None:
            return statistic(np.ascontiguousarray(self.rows), self.counts, slice(None))
        return self._apply_around(missing, statistic)

    def _apply_around(self, missing: Flags, statistic: Statistic) -> Floats:
        counts = np.broadcast_to(self.counts, self.rows.shape) if len(self.counts) else None
        sizes = self.rows.shape[1] - missing.sum(axis=1)
        if self._policy == "propagate":
            unmasked = missing if self._mask is None else missing & ~self._by_row(self._mask)
            sizes[unmasked.any(axis=1)] = -1
        if not self.evalues:
            left = sizes if counts is None else np.where(missing, 0, counts).sum(axis=1)
            emptied = (left == 0) & (sizes >= 0)
            if emptied.any():
                where = f" in sample {np.argmax(emptied)}" if len(self.axes) < self._values.ndim else ""
                raise ValueError(f"{self.name} is empty{where} once its missing values are omitted")
        width = statistic(self.rows[:0].copy(), NO_COUNTS, slice(0)).shape[1]
        results = np.full((len(self.rows), width), math.nan)
        for size in np.unique(sizes[sizes >= 0]):
            index = np.flatnonzero(sizes == size)
            kept, shape = ~missing[index], (len(index), size)
            weights = NO_COUNTS if counts is None else counts[index][kept].reshape(shape)
            part = statistic(self.rows[index][kept].reshape(shape), weights, index)
            results[index, : part.shape[1]] = part
        return results

    def shaped(self, column: Floats) -> Result:
        """One result per sample, as the caller expects them."""
        return unwrap(np.ascontiguousarray(column).reshape(self.shape))
