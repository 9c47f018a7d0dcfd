"""Branch and bound over two-point product laws, which ends in a certificate for `checker.py` to read.

Floats choose the cuts. Every leaf is then closed in rationals, with the oracle's K_n.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from string import ascii_lowercase, ascii_uppercase
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs.evidence import Undecided
from proofs.improvement.bounds import Floats, State, excess, is_closed
from proofs.oracle.rules import gaffke_k

Certificate = dict[str, Any]
Cuts = NDArray[np.intp]
"""For each box of one depth, the axis that it is halved along, or `_LEAF`."""

_LEAF = -1
_DEEPEST = 250
_CELLS_AT_ONCE = 2**15


def certify(x: Sequence[Fraction], cap: Fraction, budget: int) -> Certificate:
    """A proof that K_n may be capped on the cone above x, in at most `budget` leaves; else `Undecided`."""
    x = sorted(map(Fraction, x))
    n, value = len(x), gaffke_k(x)
    if not 0 < cap < value:
        raise ValueError(f"the cap must lie strictly between 0 and K_{n}(x) = {value}, not at {cap}")
    if x[0] == 0:
        raise Undecided("no number of boxes can prove a cap where a coordinate is 0: try a positive one")
    if meets_a_tight_law(x, cap):
        raise Undecided(
            "no number of boxes can prove it, as some law spends a level in full: try a higher cap"
        )
    cases, left = [], budget
    for pinned in product(*([False, True] if v < 1 else [True] for v in x)):
        low = [Fraction(0) if up else v for v, up in zip(x, pinned, strict=True)] + [Fraction(0)] * n
        high = [Fraction(1)] * n + [min(Fraction(1), 1 / v) for v in x]
        layers = _choose_cuts(np.array(x, float), float(cap), pinned, low, high, left)
        if layers is None:
            raise Undecided(f"{budget:,} boxes were not enough: try a higher cap or a larger budget")
        symbols = ascii_lowercase[:n] + ascii_uppercase[:n]
        tree = ""
        for axis, corners in _in_prefix_order(layers, low, high):
            if axis == _LEAF and not is_closed(x, cap, pinned, *corners):
                raise Undecided("rounding closed a box that exact arithmetic leaves open")
            tree += "." if axis == _LEAF else symbols[axis]
        left -= tree.count(".")
        box = [[str(a), str(b)] for a, b in zip(low, high, strict=True)]
        cases.append({"pinned": "".join("H" if up else "L" for up in pinned), "box": box, "tree": tree})
    return {
        "format": "gaffke-improvement",
        "schema": 1,
        "x": [str(v) for v in x],
        "value": str(value),
        "cap": str(cap),
        "cases": cases,
    }


def meets_a_tight_law(x: Sequence[Fraction], cap: Fraction) -> bool:
    """Whether a starting box holds a law that spends all of a level that matters, and so never closes.

    Inputs on {0, b_i}, with the rest at 1, spend all of the level 1 / prod b_i. One b_i is raised above x_i
    until that level is the cap; it matters if K_n at the pinned state is still higher.
    """
    for i, corner in enumerate(x):
        rest = [*x[:i], *x[i + 1 :]]
        for factors in product(*((Fraction(1), v) for v in rest if v > 1)):
            raised = 1 / (cap * prod(factors))
            if raised > max(corner, Fraction(1)) and gaffke_k([raised, *rest]) > cap:
                return True
    return False


def _choose_cuts(
    x: Floats, cap: float, pinned: State, start: list[Fraction], end: list[Fraction], budget: int
) -> list[Cuts] | None:
    """Halve the open boxes, a depth at a time. Cut k of one depth makes boxes 2k and 2k + 1 of the next."""
    low, high = np.array(start, float)[:, None], np.array(end, float)[:, None]
    whole, gap = high - low, excess(x, cap, pinned, low, high)
    layers, leaves = [], 1
    batch = max(1, _CELLS_AT_ONCE // 2 ** len(x))
    while True:
        is_open = ~(gap <= 0)
        layers.append(np.full(len(gap), _LEAF))
        low, high, gap = low[:, is_open], high[:, is_open], gap[is_open]
        leaves += len(gap)
        if leaves > budget:
            return None
        if not len(gap):
            return layers
        if len(layers) > _DEEPEST or not (low < high).all():
            raise Undecided("a box stayed open until it was too small to halve")
        parts = [slice(i, i + batch) for i in range(0, len(gap), batch)]
        best = [_best_cut(x, cap, pinned, low[:, part], high[:, part], gap[part], whole) for part in parts]
        axes, gap = map(np.concatenate, zip(*best, strict=True))
        layers[-1][is_open] = axes
        low, high = _halves(low, high, axes)


def _halves(low: Floats, high: Floats, axes: Cuts) -> tuple[Floats, Floats]:
    columns = np.arange(len(axes))
    middle = (low[axes, columns] + high[axes, columns]) / 2
    low, high = low.repeat(2, axis=1), high.repeat(2, axis=1)
    high[axes, 2 * columns] = low[axes, 2 * columns + 1] = middle
    return low, high


def _best_cut(
    x: Floats, cap: float, pinned: State, low: Floats, high: Floats, gap: Floats, whole: Floats
) -> tuple[Cuts, Floats]:
    """For each box the cut that removes most of its excess, and the excess of the two halves."""
    sides, boxes = low.shape
    every_cut = _halves(np.tile(low, sides), np.tile(high, sides), np.arange(sides).repeat(boxes))
    after = excess(x, cap, pinned, *every_cut).reshape(sides, boxes, 2)
    width = (high - low) / whole
    # The bound is a step function of the corner, so often no single cut helps: then the widest side goes.
    axes = (0.02 * width / width.max(axis=0) - after.mean(axis=2) / gap).argmax(axis=0)
    return axes, after[axes, np.arange(boxes)].ravel()


def _in_prefix_order(
    layers: list[Cuts], low: list[Fraction], high: list[Fraction]
) -> Iterator[tuple[int, tuple[list[Fraction], list[Fraction]]]]:
    """Each node's axis and exact corners. Within a depth, prefix order is the order of the layer."""
    unread = [iter(layer.tolist()) for layer in layers]
    stack = [(0, low, high)]
    while stack:
        depth, low, high = stack.pop()
        axis = next(unread[depth])
        yield axis, (low, high)
        if axis != _LEAF:
            upper_start, lower_end = low.copy(), high.copy()
            upper_start[axis] = lower_end[axis] = (low[axis] + high[axis]) / 2
            stack += [(depth + 1, upper_start, high), (depth + 1, low, lower_end)]
