"""The probabilities on a table's atoms under which a miss is likeliest. No calls to the code are needed.

Where an interval is tight, it is tight under laws on two atoms, and a plain ascent slides into those from
everywhere. So laws compete only within a niche: with those of a like mean, a like rarest atom, and a like
distance from having fewer atoms.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from verify.referee.coverage.tables import Table

MEAN_EDGES = np.array([0.003, 0.02, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 0.98, 0.997])
DISTANCE_EDGES = np.array([1e-4, 3e-3, 0.02, 0.06, 0.15])
RAREST_EDGES = np.array([0.3, 2.0, 5.0])
MEAN_BINS = len(MEAN_EDGES) + 1
MOST_CELLS = 40_000
"""Laws times samples in one round, so that a large table gets fewer laws."""


class Found(NamedTuple):
    """A law on the atoms of a table, and its probability of a miss in doubles."""

    miss: float
    table: Table
    probabilities: np.ndarray


def niches(table: Table, laws: np.ndarray) -> np.ndarray:
    """A number for each law's niche. Dividing by MEAN_BINS gives its shape, and leaves its bin of means."""
    means = laws @ table.unit
    if len(table.unit) == 1:
        return np.searchsorted(MEAN_EDGES, means)
    variances = (laws * (table.unit - means[:, None]) ** 2).sum(axis=1)
    left, right = laws[:, :-1], laws[:, 1:]
    # The share of the variance that is lost by merging the two neighbours that matter least.
    merged = left * right / (left + right + 1e-300) * np.diff(table.unit) ** 2
    distance = np.searchsorted(DISTANCE_EDGES, merged.min(axis=1) / (variances + 1e-300))
    rarest = np.searchsorted(RAREST_EDGES, table.claim.n * laws.min(axis=1))
    return (distance * (len(RAREST_EDGES) + 1) + rarest) * MEAN_BINS + np.searchsorted(MEAN_EDGES, means)


def generality(shape: int) -> float:
    """A weight for the niches of one shape, which grows with the distance from having fewer atoms."""
    distance, rarest = divmod(shape, len(RAREST_EDGES) + 1)
    return 2.0**distance * 2.5**rarest


def _with_means(table: Table, laws: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Each law tilted along a line to the given mean, or as far toward it as it can go."""
    current = laws @ table.unit
    gaps = table.unit - current[:, None]
    slopes = (means - current) / ((laws * gaps**2).sum(axis=1) + 1e-300)
    tilted = np.maximum(laws + laws * gaps * slopes[:, None], 0)
    return tilted / tilted.sum(axis=1, keepdims=True)


def _at_jumps(table: Table, laws: np.ndarray, rng: Generator) -> np.ndarray:
    """Each law moved to the deepest jump nearby."""
    return _with_means(table, laws, table.deepest_jumps(laws, 10 ** rng.uniform(-1.2, -0.2, len(laws))))


def random_laws(atoms: int, n: int, count: int, rng: Generator) -> np.ndarray:
    """Half are spread over the simplex. In the others some atoms are expected a few times at most."""
    weights = rng.gamma(1.0, size=(count, atoms))
    weights /= weights.sum(axis=1, keepdims=True)
    rare = (rng.random((count, atoms)) < 0.6) & (rng.random((count, 1)) < 0.5)
    weights = np.where(rare, np.exp(rng.normal(0, 1.6, (count, atoms))) / n, weights) + 1e-300
    return weights / weights.sum(axis=1, keepdims=True)


def _shaken(laws: np.ndarray, n: int, rng: Generator) -> np.ndarray:
    """Steps of up to a standard error of each frequency, on many scales."""
    scales = 10 ** rng.uniform(-2.2, 0.2, (len(laws), 1))
    moved = (laws + 1e-12) * np.exp(scales * rng.normal(size=laws.shape) / np.sqrt(n * laws + 0.3))
    return moved / moved.sum(axis=1, keepdims=True)


def on_a_line(table: Table, means: np.ndarray) -> np.ndarray:
    """The laws on a table's two atoms that have these means."""
    upper = ((means - table.unit[0]) / (table.unit[1] - table.unit[0] + 1e-300)).clip(0, 1)
    return np.column_stack([1 - upper, upper])


def worst_laws(
    table: Table, anchor: np.ndarray | None, rng: Generator, rounds: int = 3, caution: float = 1.0
) -> dict[int, Found]:
    """The worst law found in each niche: near `anchor` if there is one, and otherwise anywhere."""
    atoms, n = len(table.atoms), table.claim.n
    size = int(np.clip(MOST_CELLS // len(table.ends), 16, 48))
    if atoms == 1:
        laws, rounds = np.ones((1, 1)), 0
    elif atoms == 2:
        laws = on_a_line(table, np.concatenate([table.jumps, np.linspace(table.unit[0], table.unit[1], 33)]))
    elif anchor is None:
        laws = np.vstack([np.eye(atoms), _at_jumps(table, random_laws(atoms, n, 2 * size, rng), rng)])
    else:
        near = np.tile(anchor, (size, 1))
        near[2:] = _shaken(near[2:], n, rng)
        laws = np.vstack([anchor, _at_jumps(table, near, rng)])
    caution *= table.noisy
    misses = table.misses(laws, caution=caution)
    for remaining in range(rounds, -1, -1):
        order = np.argsort(-misses, kind="stable")
        keys, first = np.unique(niches(table, laws)[order], return_index=True)
        by_rank = np.argsort(first)
        keys, kept = keys[by_rank], order[first[by_rank]]
        laws, misses = laws[kept], misses[kept]
        if remaining:
            parents = laws[(len(laws) * rng.random(size) ** 2.5).astype(int)]
            children = _shaken(parents, n, rng)
            # Most keep the mean of their parent, which is at a jump. A few go where coverage is smooth.
            smooth, level = size // 8, size // 2
            if atoms > 2:
                children[smooth:level] = _at_jumps(table, children[smooth:level], rng)
                children[level:] = _with_means(table, children[level:], parents[level:] @ table.unit)
            laws = np.vstack([laws, children])
            misses = np.concatenate([misses, table.misses(children, caution=caution)])
    return {
        int(key): Found(float(miss), table, law) for key, miss, law in zip(keys, misses, laws, strict=True)
    }


def worst_law(table: Table, anchor: np.ndarray | None, rng: Generator, rounds: int = 3) -> Found:
    return max(worst_laws(table, anchor, rng, rounds).values(), key=lambda found: found.miss)
