"""Tables 1 and 2 as arXiv:2607.18661 prints them, and the random streams that yield them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

Draw = Callable[[np.random.Generator, tuple[int, int]], np.ndarray]

LEVEL = 0.05
ALTERNATIVE_MEAN = 1.2
METHODS = ("gaffke", "sympol")
NULL, NOMINAL, MATCHED = "Null rejection", "Nominal power", "Size-matched power"


@dataclass(frozen=True)
class Row:
    label: str
    seed: int
    """Rows with one seed draw from one generator, in the order of the table."""
    n: int
    draw: Draw
    printed: tuple[str, ...]
    """One cell for each column: Gaffke's figure, a slash, SymPol's."""


@dataclass(frozen=True)
class PowerTable:
    name: str
    heading: str
    columns: tuple[str, ...]
    unit: Fraction
    """The probability that a printed 1 stands for."""
    decimals: int
    replications: int
    rows: tuple[Row, ...]
    fingerprints: Mapping[str, float]
    """For each row, the mean of its samples' last observations. NumPy may change its streams."""

    def entries(self, row: Row, column: str) -> list[Fraction]:
        """Gaffke's and SymPol's printed figures, as probabilities."""
        return [Fraction(text) * self.unit for text in row.printed[self.columns.index(column)].split("/")]

    def spell(self, probability: Fraction) -> str:
        return f"{float(round(probability / self.unit, self.decimals)):.{self.decimals}f}"


def exponential(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    return rng.exponential(1, shape)


def pareto(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    return (rng.pareto(1.5, shape) + 1) / 3


def gamma(k: float) -> Draw:
    return lambda rng, shape: rng.gamma(k, 1 / k, shape)


def lognormal(s: float) -> Draw:
    return lambda rng, shape: rng.lognormal(-s * s / 2, s, shape)


LIGHT, HEAVY = 260708415, 260310329

TABLE_1 = PowerTable(
    name="Table 1",
    heading="Distribution",
    columns=(NULL, NOMINAL, MATCHED),
    unit=Fraction(1, 100),
    decimals=2,
    replications=50_000,
    rows=(
        Row("Gamma, shape 0.25", LIGHT, 30, gamma(0.25), ("2.84/0.85", "8.91/3.46", "13.62/13.79")),
        Row("Exponential", LIGHT, 30, exponential, ("2.69/0.79", "19.17/8.98", "27.47/27.38")),
        Row("Gamma, shape 4", LIGHT, 30, gamma(4), ("1.55/0.80", "44.74/33.68", "64.39/63.59")),
        Row("Lognormal, sigma 0.5", HEAVY, 30, lognormal(0.5), ("1.60/0.79", "42.97/33.10", "62.50/63.28")),
        Row("Lognormal, sigma 1", HEAVY, 30, lognormal(1), ("2.51/0.72", "14.45/6.63", "22.48/22.58")),
        Row("Lognormal, sigma 1.5", HEAVY, 30, lognormal(1.5), ("2.36/0.73", "7.44/2.85", "12.63/12.36")),
        Row("Pareto, shape 1.5", HEAVY, 30, pareto, ("1.64/0.63", "6.31/2.87", "14.95/14.65")),
    ),
    fingerprints={
        "Gamma, shape 0.25": 1.0013596900026,
        "Exponential": 1.0056775523841,
        "Gamma, shape 4": 1.0023387916998,
        "Lognormal, sigma 0.5": 0.9967072660027,
        "Lognormal, sigma 1": 0.9952228371294,
        "Lognormal, sigma 1.5": 1.0027407010434,
        "Pareto, shape 1.5": 1.1701458433597,
    },
)

TABLE_2 = PowerTable(
    name="Table 2",
    heading="Sample size",
    columns=(NOMINAL, MATCHED),
    unit=Fraction(1),
    decimals=4,
    replications=30_000,
    rows=tuple(
        Row(f"n = {n}", 881 + n, n, exponential, printed)
        for n, printed in {
            5: ("0.0279/0.0245", "0.1181/0.1152"),
            10: ("0.0675/0.0414", "0.1511/0.1495"),
            20: ("0.1312/0.0631", "0.2184/0.2164"),
            30: ("0.1889/0.0883", "0.2730/0.2728"),
            50: ("0.2914/0.1402", "0.3782/0.3789"),
            100: ("0.5135/0.2918", "0.5760/0.5760"),
        }.items()
    ),
    fingerprints={
        "n = 5": 0.9896645050121,
        "n = 10": 0.9982406003850,
        "n = 20": 1.0000211491502,
        "n = 30": 0.9919188938505,
        "n = 50": 0.9976756569221,
        "n = 100": 1.0029169098017,
    },
)
