"""Samples of many shapes, each with a point at a chosen depth in the tail of its Dirichlet average."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Doubles = NDArray[np.float64]


def _with(values: Doubles, *special: float) -> Doubles:
    values[: len(special)] = special[: len(values)]
    return values


SHAPES: dict[str, Callable[[Generator, int], Doubles]] = {
    "uniform": lambda rng, n: rng.random(n),
    "skewed": lambda rng, n: rng.exponential(1, n),
    "heavy-tailed": lambda rng, n: rng.lognormal(0, 3, n),
    "some zeros": lambda rng, n: _with(rng.lognormal(0, 1, n) * (rng.random(n) < 0.9), 1),
    "left-skewed": lambda rng, n: 1 - rng.random(n) ** 8,
    "concentrated": lambda rng, n: 1 + 1e-3 * rng.random(n),
    "binary": lambda rng, n: _with((rng.random(n) < 0.3).astype(float), 1),
    "tied": lambda rng, n: _with(rng.choice([0, 0.3, 0.5, 1], n), 0.7),
    "constant": lambda rng, n: np.full(n, 0.5 + rng.random()),
    "rare": lambda rng, n: _with(np.zeros(n), *rng.random(3)),
    "one outlier": lambda rng, n: _with(rng.random(n), 3.0 * n),
    "tied, one outlier": lambda rng, n: _with(rng.choice([0.1, 0.4, 0.5], n), n**0.5),
    "periodic": lambda rng, n: np.where(np.arange(n) % 35, 0.5, rng.random(n)),
    "clustered": lambda rng, n: _with(1 + 1e-13 * (rng.random(n) - 0.5 + n**-0.5), 1 + 4e-14),
    "partly neutral": lambda rng, n: _with(np.where(rng.random(n) < 0.5, 1, rng.exponential(1.5, n)), 2.5, 1),
    "of every magnitude": lambda rng, n: _with(10 ** rng.uniform(-300, 300, n), 1e300, 1e-300),
    "up to three": lambda rng, n: _with(3 * rng.random(n), 3, rng.uniform(0.2, 0.8)),
    "half above": lambda rng, n: rng.random(n) * (1 + np.arange(n) % 2 / 2) + np.arange(n) % 2,
    "one huge": lambda rng, n: _with(rng.exponential(1, n), 1e200),
}


def _shares(rng: Generator, size: int, total: float) -> Doubles:
    return np.ceil(rng.dirichlet(np.full(size, 2.0)) * (total - size))


TABLES: dict[str, Callable[[Generator, float], tuple[Any, Any]]] = {
    "two values": lambda rng, n: ([0, 1], _shares(rng, 2, n)),
    "five values": lambda rng, n: (rng.random(5), _shares(rng, 5, n)),
    "a value never seen": lambda rng, n: ([0.25, 1, 0.5, 0.25], _shares(rng, 4, n) * [1, 0, 1, 1]),
    "many values": lambda rng, n: (rng.exponential(1, 300), _shares(rng, 300, n)),
    "many values, one outlier": lambda rng, n: (_with(rng.random(40), n**0.5), _with(_shares(rng, 40, n), 1)),
    "rare successes": lambda rng, n: ([0, rng.random(), 1], [n - 3, 2, 1]),
    "rare failures": lambda rng, n: ([1, rng.random(), 0], [n - 3, 2, 1]),
    "no failures": lambda rng, n: ([1], [n]),
    "one dominant value": lambda rng, n: ([0.1, 0.5, 0.6, 1], [3, n - 50, 40, 7]),
    "counts of every size": lambda rng, n: (rng.random(7), np.floor((n / 2) ** np.linspace(0, 1, 7))),
}
"""Distinct values with whole counts that add up to about n."""

WEIGHTED: dict[str, Callable[[Generator, float], tuple[Any, Any]]] = {
    "two real counts": lambda rng, n: ([0, 1], n * rng.dirichlet([3, 3])),
    "five real counts": lambda rng, n: (_with(rng.random(5), 0), n * rng.dirichlet(np.full(5, 2.0))),
    "many real counts": lambda rng, n: (_with(rng.random(60), 0), n * rng.dirichlet(np.ones(60))),
    "whole and real counts": lambda rng, n: (_with(rng.random(8), 0), [1, 3, 1, 1, 8, 1, 9, n + 0.25]),
    "a light least knot": lambda rng, n: ([0, 0.4, 1], [0.01, 0.6 * n, 0.4 * n]),
    "a light far knot": lambda rng, n: ([0, rng.random(), 1e15], [0.6 * n, 0.4 * n, 1e-3]),
    "t on a light knot": lambda rng, n: ([0, 1, 2 + rng.random()], [0.6 * n, 0.25, 0.4 * n]),
    "t beside a knot": lambda rng, n: ([0, 1 + 2**-45, 2 + rng.random()], [0.4 * n, 0.3 * n, 0.3 * n]),
    "t on a heavy knot": lambda rng, n: ([0, 1, 2 + rng.random()], [0.6 * n, 3.5, 0.4 * n]),
    "a light greatest knot": lambda rng, n: ([0, 0.4, 1], [0.6 * n, 0.4 * n, 0.01]),
}
"""Knots, the least of them 0, with real counts that add up to about n."""


class Sample(NamedTuple):
    """Observations above `bound`, and a point t. With `real` counts, the bound is among the values."""

    x: Doubles
    counts: Doubles | None
    bound: float
    t: float
    real: bool
    description: str

    @property
    def size(self) -> float:
        return len(self.x) if self.counts is None else float(self.counts.sum())

    def knots(self) -> tuple[Doubles, Doubles | None]:
        """The knots and counts of the Dirichlet average."""
        if self.real:
            return self.x, self.counts
        knots = np.append(self.x, self.bound)
        if self.counts is None:
            return knots, None
        counts = np.append(self.counts, 1)
        return knots[counts > 0], counts[counts > 0]


def point_at(sample: Sample, z: float) -> float:
    """About z standard deviations from the mean, on a scale that never reaches the outermost knots."""
    knots, counts = sample.knots()
    top = float(knots.max())
    mean = float(np.average(knots / top, weights=counts))
    deviation = math.sqrt(np.average((knots / top - mean) ** 2, weights=counts) / (sample.size + 2))
    if z <= 0:
        return top * max(mean * math.exp(z * deviation / mean), 1e-299)
    return top * (1 - max((1 - mean) * math.exp(-z * deviation / (1 - mean)), 2.0**-50))


class Case(NamedTuple):
    """A recipe for a sample.

    The values are divided by the point z deviations from their mean, so that they are e-values to be judged
    at t = 1; with no z they are left as they are. Then 0 is moved to `bound`, and 1 to `bound + unit`.
    Last, the bound alone is lowered by `slack`.
    """

    shape: str
    n: float
    z: float | None = None
    bound: float = 0.0
    unit: float = 1.0
    slack: float = 0.0

    def draw(self, rng: Generator) -> Sample:
        if self.shape in SHAPES:
            x, counts = SHAPES[self.shape](rng, int(self.n)), None
            x = x if self.shape == "periodic" else rng.permutation(x)
        else:
            x, counts = (np.array(part, dtype=float) for part in (TABLES | WEIGHTED)[self.shape](rng, self.n))
        description = f"{self.shape}, n = {self.n:,.15g}" + ("" if self.z is None else f", z = {self.z:g}")
        sample = Sample(x, counts, 0.0, 1.0, self.shape in WEIGHTED, description)
        if self.z is not None:
            x = x / point_at(sample, self.z)
        x, t = 2 * (self.bound / 2 + self.unit / 2 * x), self.bound + self.unit
        return sample._replace(x=x, bound=self.bound - self.slack, t=t)
