"""The experiment of Section 7.4: its printed table, its cells, and its grid approximation of EBE."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

import gaffke
from proofs.evidence import Evidence, require
from verify.checks.comparisons.laws import (
    ARCSINE,
    BETA_2_5,
    BETA_20_20,
    EBE_LAWS,
    FAIR_COIN,
    SPARSE_COIN,
    UNIFORM,
    Law,
)
from verify.checks.comparisons.sampling import LEVEL, Estimate, Intervals

SIZES = (25, 50, 100, 250, 500, 1000)
GAFFKE, EBE = "Gaffke", "EBE"
SIGMAS = np.arange(11) / 20


class Row(NamedTuple):
    """A row of Table 3. The coverages and the mean widths are pairs, Gaffke's and then EBE's."""

    law: Law
    n: int
    replications: int
    coverages: tuple[float, float]
    widths: tuple[float, float]


TABLE_3 = (
    Row(FAIR_COIN, 100, 1000, (0.967, 0.987), (0.2024, 0.2505)),
    Row(FAIR_COIN, 1000, 1000, (0.975, 0.989), (0.0629, 0.0741)),
    Row(SPARSE_COIN, 100, 1000, (0.955, 1.000), (0.1265, 0.2230)),
    Row(SPARSE_COIN, 1000, 1000, (0.957, 0.999), (0.0382, 0.0704)),
    Row(UNIFORM, 100, 1000, (0.968, 1.000), (0.1224, 0.2505)),
    Row(UNIFORM, 1000, 1000, (0.955, 1.000), (0.0367, 0.0664)),
    Row(BETA_2_5, 100, 1000, (0.986, 1.000), (0.0755, 0.2334)),
    Row(BETA_2_5, 1000, 250, (0.960, 1.000), (0.0209, 0.0477)),
    Row(ARCSINE, 100, 250, (0.940, 0.996), (0.1465, 0.2505)),
    Row(ARCSINE, 1000, 250, (0.964, 1.000), (0.0447, 0.0727)),
    Row(BETA_20_20, 100, 250, (1.000, 1.000), (0.0480, 0.2112)),
    Row(BETA_20_20, 1000, 250, (0.972, 1.000), (0.0109, 0.0371)),
)


def paper_replications(law: Law, n: int, full_cells: int = 23) -> int:
    return 1000 if EBE_LAWS.index(law) * len(SIZES) + SIZES.index(n) < full_cells else 250


def design_adds_up(full_cells: int = 23, total: int = 26_250) -> Evidence:
    """The stated counts give the stated total, and the column N of Table 3."""
    counted = sum(paper_replications(law, n, full_cells) for law in EBE_LAWS for n in SIZES)
    require(counted == total, "the replications do not add up", counted=counted, printed=total)
    for row in TABLE_3:
        where = {"law": row.law.name, "n": row.n}
        require(paper_replications(row.law, row.n, full_cells) == row.replications, "N differs", **where)
        for coverage in row.coverages:
            whole = round(1000 * coverage) * row.replications % 1000 == 0
            require(whole, "a coverage is no whole count out of N", coverage=coverage, **where)
    return {
        "summary": f"The 36 cells hold {counted:,} replications, and Table 3 has the counts of its cells."
    }


class Summary(NamedTuple):
    coverage: Estimate
    width: Estimate

    @classmethod
    def of(cls, intervals: Intervals, law: Law) -> "Summary":
        return cls(intervals.coverage(law.mean), Estimate.of(intervals.widths))


def exact_bernoulli(law: Law, n: int) -> Summary:
    """Gaffke's interval at every number of ones, weighted by its probability."""
    ones = np.arange(n + 1)
    counts = np.column_stack([n - ones, ones])
    low, high = gaffke.mean_interval(np.tile([0, 1], (n + 1, 1)), LEVEL, counts=counts, axis=1)
    mass = scipy.stats.binom.pmf(ones, n, law.mean)

    def moments(values: np.ndarray) -> Estimate:
        mean = float(mass @ values)
        return Estimate(mean, math.sqrt(mass @ (values - mean) ** 2), math.inf)

    return Summary(moments((low <= law.mean) & (law.mean <= high)), moments(high - low))


def gaffke_summary(law: Law, x: np.ndarray) -> Summary:
    if law.shape is None:
        return exact_bernoulli(law, x.shape[1])
    return Summary.of(Intervals(*gaffke.mean_interval(x, LEVEL, axis=1)), law)


def split_level(n: int) -> tuple[float, float]:
    """What EBE spends on the standard deviation, and what is left for the mean."""
    alpha = 1 - LEVEL
    gamma = -alpha * float(scipy.special.ndtri(alpha / 2)) / math.sqrt(n)
    return gamma, alpha - gamma


class GridEBE:
    """The paper's EBE at one n: the authors' bound, maximized over part of an 11-point grid of sigma.

    By default the Bentkus bound is left out at n = 1000 alone, the one reading found to fit Table 3.
    """

    def __init__(self, n: int, bentkus: bool | None = None) -> None:
        self.gamma, delta = split_level(n)
        keep = n < 1000 if bentkus is None else bentkus
        names = [name for name in gaffke.comparators.INGREDIENTS if keep or name != "bentkus"]
        q = gaffke.comparators.known_variance_bound(n, SIGMAS, delta, ingredients=names, as_published=True)
        self.half_widths = np.minimum(q / math.sqrt(n), scipy.stats.kstwo.isf(delta, n))
        self.jump = 2 * float(np.diff(self.half_widths[1:]).max())
        """The most that the width moves when a bound on sigma crosses a grid point."""

    def half_width(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """The bounds on sigma are rounded outward to the grid, and then moved out by one more point."""
        j = np.arange(len(SIGMAS))
        inside = (j >= np.floor(20 * low)[:, None] - 1) & (j <= np.ceil(20 * high)[:, None] + 1)
        return np.where(inside, self.half_widths, 0).max(axis=1)

    def intervals(self, x: np.ndarray) -> Intervals:
        half, mean = self.half_width(*gaffke.comparators.sd_bounds(x, self.gamma, axis=1)), x.mean(axis=1)
        return Intervals(np.maximum(mean - half, 0), np.minimum(mean + half, 1))


def run_cells(
    laws: Sequence[Law], sizes: Sequence[int], replications: int, seed: int
) -> dict[tuple[Law, int], dict[str, Summary]]:
    """Both methods in each cell."""
    grids = {n: GridEBE(n) for n in sizes}
    cells = {}
    for law in laws:
        for n in sizes:
            x = law.draw(seed, n, replications)
            cells[law, n] = {GAFFKE: gaffke_summary(law, x), EBE: Summary.of(grids[n].intervals(x), law)}
    return cells
