"""Random inputs in the manner of each family, at sizes and scales that no stored vector has."""

import math
import zlib
from collections.abc import Callable, Collection

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from verify.referee.numerics.cases import Case
from verify.referee.numerics.keywords import Range, stretched
from verify.referee.numerics.vectors import Vector, as_vector

Floats = NDArray[np.float64]

SWEPT_N, STORED_N, LARGEST_N = 128, 1200, 20_000


def _between(rng: Generator, low: float, high: float) -> float:
    """Every order of magnitude is as likely as any other."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _size(rng: Generator, family: str, seed: int, index: int) -> int:
    """Most samples are small, and cheap to judge. The middle sizes take turns, so that none is missed."""
    turn, place = divmod(index, 5)
    if place < 2:
        return 1 + (79 * (2 * turn + place) + seed) % SWEPT_N
    if family == "large-n" or rng.random() < 0.02:
        return int(_between(rng, *((SWEPT_N, STORED_N) if rng.random() < 0.5 else (STORED_N, LARGEST_N))))
    return int(_between(rng, 1, 16))


def _smooth(rng: Generator, n: int) -> Floats:
    return np.clip(rng.beta(_between(rng, 0.7, 8), _between(rng, 0.7, 8), n), 1e-3 * rng.random(n), 1)


def _tied(rng: Generator, n: int) -> Floats:
    atoms = _smooth(rng, int(_between(rng, 1, n + 1)))
    return rng.choice(atoms.round(int(rng.integers(1, 4))) if rng.random() < 0.5 else atoms, n)


def _nearly_tied(rng: Generator, n: int) -> Floats:
    return _tied(rng, n) * (1 - _between(rng, 1e-16, 1e-3) * rng.random(n))


def _with_atoms(rng: Generator, values: Floats) -> Floats:
    """Some of the values, or all, replaced by 0 and 1."""
    replaced = rng.random(len(values)) < rng.uniform(0.1, 1.3)
    return np.where(replaced, rng.random(len(values)) < rng.uniform(-0.3, 1.3), values)


def _shape(rng: Generator, family: str, n: int) -> Floats:
    shapes: dict[str, Callable[[Generator, int], Floats]] = {
        "ordinary": _smooth,
        "ties": _tied,
        "near-ties": _nearly_tied,
    }
    return shapes.get(family, _smooth if rng.random() < 0.7 else _tied)(rng, n)


def _nudge(rng: Generator) -> float:
    return 0.0 if rng.random() < 0.3 else float(rng.choice([-1, 1])) * _between(rng, 1e-15, 0.2)


def _e_values(rng: Generator, family: str, n: int) -> Case:
    unit = _shape(rng, family, n)
    if not unit.any():
        return Case("", unit.tolist())
    # A mean a few standard errors from 1 gives a p-value that is neither 1 nor tiny.
    e = unit / unit.mean() * math.exp(rng.uniform(-1, 3) * (0.1 + unit.std() / unit.mean()) / math.sqrt(n))
    if family == "neutral-and-zero":
        e = _with_atoms(rng, 2 * e)
    elif family == "extreme-scales":
        reach = _between(rng, 3, 300)
        e = np.where(
            rng.random(n) < rng.uniform(0, 1) ** 2 + 1 / n, e * 10 ** rng.uniform(-reach, reach, n), e
        )
    elif family == "deep-tails":
        e = e * 10 ** (_between(rng, 3, 300) / n) if n > 1 else e * _between(rng, 1e3, 1e12)
    elif family == "switch-points":
        e = e * ((n + rng.integers(2) + _nudge(rng)) / e.sum())
    return Case("", e.tolist())


def _level(rng: Generator, kind: str, family: str) -> float:
    if family == "deep-tails":
        return 1 - _between(rng, 2.0**-52, 1e-3)
    if family == "switch-points":
        return _between(rng, 1e-6, 0.5) if kind == "interval" else 0.5 + _nudge(rng)
    return float(rng.choice([0.8, 0.9, 0.95, 0.99])) if rng.random() < 0.4 else 1 - _between(rng, 1e-3, 0.7)


def _range(rng: Generator, extreme: bool) -> Range:
    width = _between(rng, 1e-290, 1e290) if extreme else _between(rng, 1e-2, 1e4)
    far = float(rng.choice([-1, 1])) * _between(rng, 1, 1e11 if extreme else 100)
    low = width * float(rng.choice([0, -1, -0.5, -rng.random(), far]))
    return low, low + width


def _counts(rng: Generator, n: int, huge: bool) -> list[int]:
    most = _between(rng, 1e4, 2**62 / n) if huge else _between(rng, 2, 2 + 1000 / n)
    counts = [int(_between(rng, 1, most if rng.random() < 0.5 else min(most, 9))) for _ in range(n)]
    counts = [count * (rng.random() > 0.2) for count in counts]
    counts[rng.integers(n)] = int(most)
    return counts


def _sample(rng: Generator, kind: str, family: str, n: int) -> Case:
    if family == "huge-counts":
        n = min(n, int(rng.integers(1, 7)))
    x = _shape(rng, family, n)
    if family == "boundary-samples" or (("bounds" in family or "counts" in family) and rng.random() < 0.4):
        x = _with_atoms(rng, x)
    elif family == "extreme-scales":
        tiny = 10 ** -_between(rng, 3, 300)
        x = (x * tiny, x * tiny ** rng.random(n), 1 - x * max(tiny, 1e-15))[rng.integers(3)]
    if family == "huge-counts":
        x = rng.permutation(np.unique(x))
    bounds = _range(rng, family == "extreme-bounds") if "bounds" in family else None
    counts = _counts(rng, len(x), family == "huge-counts") if "counts" in family else None
    return Case("", stretched(x, bounds) if bounds else x.tolist(), _level(rng, kind, family), bounds, counts)


def draw(kind: str, family: str, keywords: Collection[str], seed: int, index: int) -> Vector:
    """The input is fixed by its id, whatever else the run does."""
    rng = np.random.default_rng([seed, index, zlib.crc32(family.encode())])
    n = _size(rng, family, seed, index)
    case = _e_values(rng, family, n) if kind == "pvalue" else _sample(rng, kind, family, n)
    case = case._replace(comment=f"A random input in the manner of the family {family}.")
    return as_vector(case, f"{kind}/fuzz/{family}-{seed}-{index}", kind, "fuzz", keywords)
