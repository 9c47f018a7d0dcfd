"""Which points and laws to try: round numbers, every scale, and variations on what has done well."""

from itertools import product

import numpy as np
from numpy.random import Generator

from verify.referee.rule.nulls import largest_atom, tidy

# People write thresholds in decimal, and a discontinuous rule is at its worst exactly on one.
ROUND_LOW = np.array(
    [0, 0.5, 0.25, 0.75, 0.1, 0.9, 0.2, 0.8, 0.3, 0.4, 0.6, 0.7, 1 / 3, 2 / 3, 0.05, 0.01, 0.99]
)
ROUND_HIGH = np.array(
    [2, 4, 3, 1.5, 10, 20, 5, 100, 8, 1.25, 1.1, 2.5, 6, 40, 50, 200, 1e3, 1e4, 1e6, 1e9, 1e12]
)

Shape = tuple[int, ...]


def _mix(rng: Generator, shape: Shape, *choices: tuple[float, np.ndarray | float]) -> np.ndarray:
    weights = np.array([weight for weight, _ in choices])
    picks = rng.choice(len(choices), shape, p=weights / weights.sum())
    return np.choose(picks, [values for _, values in choices])


def low_atoms(rng: Generator, shape: Shape, n: int) -> np.ndarray:
    u = rng.random(shape)
    tiny, near_one = largest_atom(n) ** -(u**3), 1 - 10 ** (-16 * u**2)
    return _mix(rng, shape, (4, 0.0), (4, rng.choice(ROUND_LOW, shape)), (9, u), (1, tiny), (1.5, near_one))


def high_atoms(rng: Generator, shape: Shape, n: int) -> np.ndarray:
    u = 1 - rng.random(shape)
    huge, near_one = largest_atom(n) ** u**2, 1 + 10 ** (-15.5 * u**2)
    usual = (4, rng.choice(ROUND_HIGH, shape)), (7, 1 / u), (4, 1e3**u), (1.5, 1e13**u)
    return _mix(rng, shape, *usual, (1, huge), (1, near_one))


def _tie(rng: Generator, rows: np.ndarray) -> np.ndarray:
    """Make some rows out of one or two of their own coordinates: extreme laws are often symmetric."""
    count, n = rows.shape[:2]
    kinds = rng.choice([1, min(2, n), n], (count, 1), p=[0.15, 0.15, 0.7])
    source = np.where(kinds == n, np.arange(n), rng.integers(0, kinds, (count, n)))
    return rows[np.arange(count)[:, None], source]


def _chosen(rng: Generator, count: int, n: int, sizes: np.ndarray) -> np.ndarray:
    return rng.random((count, n)).argsort(axis=1) < sizes[:, None]


def random_points(rng: Generator, count: int, n: int) -> np.ndarray:
    shape = (count, n)
    high = _chosen(rng, count, n, rng.integers(0, n + 1, count) + (rng.random(count) < 0.5))
    points = _tie(rng, np.where(high, high_atoms(rng, shape, n), low_atoms(rng, shape, n)))
    return np.where(rng.random(shape) < rng.choice([0, 0.3, 0.7], (count, 1), p=[0.7, 0.2, 0.1]), 1.0, points)


def round_points(rng: Generator, count: int, n: int) -> np.ndarray:
    """Points of a small grid, the simplest first."""
    grid = np.array([2, 0.5, 1, 0, 4, 10, 0.25, 100])
    if len(grid) ** n <= count:
        picks = np.array(list(product(range(len(grid)), repeat=n)))
    else:
        picks = rng.integers(0, rng.integers(2, len(grid) + 1, (count, 1)), (count, n))
        picks = np.unique(np.vstack([picks, np.tile(np.arange(len(grid))[:, None], n)]), axis=0)
    return grid[picks[picks.max(axis=1).argsort(kind="stable")]]


def random_laws(rng: Generator, count: int, n: int) -> np.ndarray:
    shape = (count, n)
    laws = _tie(rng, np.stack([low_atoms(rng, shape, n), high_atoms(rng, shape, n)], axis=-1))
    # A law costs 2^k calls with k two-point coordinates, so large k is drawn less often.
    weights = np.array([0.3, *(0.7 ** np.maximum(np.arange(1, n + 1) - 3, 0))])
    weights[n] *= 3
    fixed = ~_chosen(rng, count, n, rng.choice(n + 1, count, p=weights / weights.sum()))
    neutral = rng.random(shape) < rng.choice([0, 0.5, 1], (count, 1), p=[0.3, 0.2, 0.5])
    laws[fixed, 1] = 1
    laws[fixed & neutral, 0] = 1
    return tidy(laws)


def laws_through(rng: Generator, points: np.ndarray, free: bool) -> np.ndarray:
    """Laws that have each point as a state: the one that makes it likeliest, or with `free` any other."""
    a, b = np.where(points > 1, 0, points), np.maximum(points, 1)
    if free:
        shape, n = points.shape, points.shape[1]
        a = np.where((points > 1) & (rng.random(shape) < 0.6), low_atoms(rng, shape, n), a)
        b = np.where((points < 1) & (rng.random(shape) < 0.8), high_atoms(rng, shape, n), b)
    return tidy(np.stack([a, b], axis=-1))


def _significant(values: np.ndarray, digits: np.ndarray) -> np.ndarray:
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.maximum(values, 1e-200))))
    return np.round(values * scale) / scale


def _shift(rng: Generator, laws: np.ndarray) -> np.ndarray:
    """Steps of every size, in the log-odds of a and the log of b - 1. Equal atoms often move as one."""
    count = len(laws)
    step = rng.normal(size=laws.shape) * 10 ** rng.uniform(-3, 0.4, (count, 1, 1))
    step *= rng.random(laws.shape) < rng.choice([0.3, 0.6, 1], (count, 1, 1))
    leader = (laws[:, :, None] == laws[:, None, :]).argmax(axis=2)
    step = np.where(rng.random((count, 1, 1)) < 0.5, np.take_along_axis(step, leader, axis=1), step)
    a, b, factor = laws[..., 0], laws[..., 1], np.exp(step)
    moved = np.stack(
        [a * factor[..., 0] / (1 - a + a * factor[..., 0]), 1 + (b - 1) * factor[..., 1]], axis=-1
    )
    return np.where(step == 0, laws, moved)


def mutate(rng: Generator, laws: np.ndarray) -> np.ndarray:
    count, n, _ = laws.shape
    rows, i, j = np.arange(count), rng.integers(0, n, count), rng.integers(0, n, count)
    side, move = rng.choice(2, (count,)), rng.choice(20, (count,))
    new = np.where((move >= 8)[:, None, None], _shift(rng, laws), laws)
    fresh = np.stack([low_atoms(rng, (count,), n), high_atoms(rng, (count,), n)], axis=-1)
    own, other, this = new[rows, i], laws[rows, j], side[:, None] == np.arange(2)
    replacements = [
        fresh,
        np.where(this, fresh, own),
        np.where(this, fresh, own),
        other,
        np.where(this, other, own),
        np.where(this, [0.0, 1.0], own),
        np.ones_like(own),
        np.where(this, _significant(own, rng.integers(1, 4, (count, 1))), own),
    ]
    new[rows, i] = np.select([(move == k)[:, None] for k in range(len(replacements))], replacements, own)
    return tidy(new)


def recombine(rng: Generator, laws: np.ndarray, fitness: np.ndarray) -> np.ndarray:
    """One generation of differential evolution on islands, shape (islands, members, n, 2).

    It works on log b and on a, clipped so that 0 is reached exactly. The best laws tie several states at one
    level, which is a sharp ridge: differences between members point along it, as random steps do not.
    """
    islands, members, n, _ = laws.shape
    x = np.stack([laws[..., 0], np.log(laws[..., 1])], axis=-1)
    home = np.arange(islands)[:, None]
    best = np.argsort(-fitness, axis=1, kind="stable")[home, rng.integers(0, 3, (islands, members))]
    first = rng.integers(0, members, (islands, members))
    second = (first + rng.integers(1, members, (islands, members))) % members
    weight = rng.uniform(0.45, 1, (islands, members, 1, 1))
    step = weight * (x[home, best] - x + x[home, first] - x[home, second])
    moved = np.stack(
        [laws[..., 0] + step[..., 0], laws[..., 1] * np.exp(step[..., 1].clip(-50, 50))], axis=-1
    )
    return tidy(moved.reshape(-1, n, 2)).reshape(laws.shape)


def scatter(rng: Generator, laws: np.ndarray, members: int) -> np.ndarray:
    """An island around each law, which is its first member."""
    islands, n, _ = laws.shape
    copies = np.repeat(laws[:, None], members, axis=1)
    step = rng.normal(size=copies.shape) * 10 ** rng.uniform(-1.5, -0.3, (islands, 1, 1, 1))
    step[:, 0] = 0
    a, b = copies[..., 0], copies[..., 1]
    # Half the islands leave the low atoms alone: those are often at an edge already.
    a = np.where(
        (b > 1) & (rng.random((islands, 1, 1)) < 0.5), np.minimum(a + step[..., 0] / 3, (1 + a) / 2), a
    )
    moved = np.stack([a, 1 + (b - 1) * np.exp(step[..., 1])], axis=-1)
    return tidy(moved.reshape(-1, n, 2)).reshape(copies.shape)
