"""The samples on which the ledger holds the library to the oracle.

They lie on both sides of each switch between numerical methods; `python -m mutation --branches` shows whether
they still reach every path.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

from verify.checks.library.samples import SHAPES, TABLES, WEIGHTED, Case
from verify.claims import ByEffort

AS_THEY_ARE = ("clustered", "partly neutral", "half above", "of every magnitude", "one huge", "up to three")
SCALED = tuple(shape for shape in SHAPES if shape not in AS_THEY_ARE)


def grid(shapes: Sequence[str], sizes: Sequence[float], depths: Sequence[float | None]) -> tuple[Case, ...]:
    return tuple(Case(*case) for case in product(shapes, sizes, depths))


def growing(quick: Sequence[Any], standard: Sequence[Any] = (), deep: Sequence[Any] = ()) -> ByEffort:
    return ByEffort((*quick,), (*quick, *standard), (*quick, *standard, *deep))


SMALL = growing(
    grid(["skewed"], [1, 2, 3, 7, 15, 16, 17, 33], [-2, 0.5])
    + grid(["uniform"], [2, 30], [-12, -300, 12])
    + grid(SCALED, [12], [-1.5])
    + grid(AS_THEY_ARE, [4, 24], [None]),
    grid(SCALED, [5, 31], [-6, 1]),
    grid(SCALED, [1, 2, 9, 32, 48], [-1000, -20, -2, 0, 3, 40]),
)
MEDIUM = growing(
    grid(["skewed"], [47, 48, 79, 80], [-2])
    + grid(["half above"], [64, 70, 128], [None])
    + grid(["tied"], [191, 192, 199, 200], [-2, -25])
    + grid(["uniform"], [1000], [-2, -10, -55, 3])
    + grid(["heavy-tailed", "rare", "constant", "tied, one outlier"], [700], [-2])
    + grid(["binary"], [150, 1000], [-100, 0, 30]),
    grid(["heavy-tailed", "left-skewed", "one outlier"], [300], [-7, 1])
    + grid(AS_THEY_ARE[:2], [500], [None]),
    grid(SCALED, [100, 400, 1000], [-200, -30, -4, -0.5, 2, 20]) + grid(AS_THEY_ARE, [150], [None]),
)
LARGE = growing(
    grid(["skewed"], [1001, 20_000], [-2, -11])
    + grid(["skewed", "tied, one outlier"], [1100, 30_000], [-15])
    + grid(["tied"], [3000, 100_000], [-36, -400, 5])
    + grid(["rare", "constant"], [5000], [-2])
    + grid(["one outlier", "tied"], [2048, 2049], [-3])
    + grid(["tied, one outlier"], [1_100_000], [-2]),
    grid(["uniform"], [300_000], [-6]) + grid(["one outlier", "left-skewed"], [30_000], [-3, -30]),
    grid(SCALED, [10_000], [-300, -30, -2, 4]) + grid(["skewed", "one outlier"], [2_000_000], [-2, -30]),
)
COUNTED = growing(
    grid(["a value never seen"], [12, 60, 250], [-2])
    + grid(["five values"], [900, 1e9], [-2, -30])
    + grid(["rare successes", "rare failures", "no failures"], [21_345, 1e13], [-2])
    + grid(["two values"], [1e13], [-11, -1e5, 1])
    + grid(["many values, one outlier"], [1e13], [-1, -4])
    + grid(["many values", "one dominant value", "counts of every size"], [1e7], [-3])
    + grid(["five values", "many values, one outlier"], [9e18], [-2]),
    grid(list(TABLES), [1e11], [-8]),
    grid(list(TABLES), [500, 1e5, 1e13], [-1000, -30, -1, 0, 3]),
)
REAL = growing(
    grid(["two real counts"], [0.05, 0.8, 1.5, 6.5], [-1])
    + grid(["five real counts"], [40, 1e6, 1e12], [-2, -30])
    + grid(["a light least knot", "a light greatest knot"], [30], [-5, 1])
    + grid(["whole and real counts"], [2, 500], [-2])
    + grid(["a light far knot"], [30], [None])
    + grid(["t on a light knot", "t on a heavy knot", "t beside a knot"], [0.1, 1.2], [None]),
    grid(["many real counts"], [500], [-2]),
    grid(list(WEIGHTED), [0.5, 3, 150, 1e4, 1e12], [-30, -1, 2]),
)
FRAMES = [(-3.0, 0.7), (-1.0, 1.0), (1e9, 1.0), (1.0, 1e-13), (0.0, 1e-290), (0.0, 1e280), (-1e308, 1e306)]
OVERFLOWING = [Case("up to three", n, None, -1.6e308, unit) for n in (9, 300) for unit in (8e307, 1e308)]
MOVED = growing(
    OVERFLOWING
    + [Case(shape, n, -2, *frame) for frame in FRAMES for shape, n in [("uniform", 9), ("tied", 400)]]
    + [Case("tied", n, -5, slack=slack) for n in (9, 3000) for slack in (1e6, 4e302)],
    [Case("five values", 1e9, -5, *frame) for frame in FRAMES],
    [Case(shape, 3000, z, *frame) for frame in FRAMES for shape in ("uniform", "binary") for z in (-9, 1)],
)
BATCHES = growing(
    [
        (37, grid(["skewed"], [3], [-2, 1, -2000])),
        (1001, grid(["skewed"], [30], [-2, 0.5, -150]) + grid(["partly neutral"], [30], [None])),
        (257, grid(["tied"], [192], [-2, 1, -200])),
        (65, grid(["tied"], [1000], [-2, -30, 1])),
        (35, grid(["five values"], [1e6], [-2, -9, 1])),
    ],
    [(67, grid(["uniform", "binary"], [100], [-3]))],
    [(50, grid(SCALED, [n], [-2, -20])) for n in (8, 64, 300)],
)

LONG_INTERVALS = growing(
    grid(["uniform", "heavy-tailed", "some zeros"], [250_001], [-2])
    + grid(["binary", "rare", "tied, one outlier"], [250_001], [-7])
    + grid(["skewed"], [250_001], [-9, -25])
    + grid(["tied", "periodic"], [250_001], [2])
    + grid(["tied"], [250_001], [-30]),
    grid(["skewed"], [1_000_000], [-10]),
    grid(SCALED, [400_000], [-1]) + grid(["uniform", "skewed", "some zeros"], [400_000], [-12, -25]),
)

E_VALUES = (
    grid(["skewed"], [2, 5, 30], [-2, 0.3, -40])
    + grid(["binary", "constant", "heavy-tailed", "rare"], [26], [-3])
    + grid(["heavy-tailed", "left-skewed", "rare"], [40], [-0.2, -12])
    + grid(AS_THEY_ARE, [6], [None])
    + grid(["tied"], [1000], [-3, -35, -90])
)
MORE_E_VALUES = grid(SCALED, [3, 60], [-100, -8, -1, 1])
PAIRS = grid(["uniform", "binary", "constant"], [2], [-1, -3, -20]) + grid(AS_THEY_ARE[4:], [2], [None])
LONG = grid(["tied"], [3000], [-3, -60])
FEW_COUNTED = grid(["a value never seen"], [40], [-2])
HUGE_COUNTS = grid(["two values", "rare successes"], [1e13], [-3])
