"""The library against the oracle.

The cases lie on both sides of each switch between numerical methods; `python -m mutation --branches` shows
whether they still reach every path.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from verify.checks.library import certified, closed_forms, law, layouts, rivals
from verify.checks.library.comparison import agrees_with_oracle
from verify.checks.library.samples import SHAPES, TABLES, WEIGHTED, Case
from verify.claims import ByEffort, Check, Claim, Control, Section

OFF_BY_A_BILLIONTH = Control("The true values are larger by a factor of $1 + 10^{-9}$.", bias=1e-9)
ROUNDS = ByEffort(1, 1, 4)

AS_THEY_ARE = ("clustered", "partly neutral", "half above", "of every magnitude", "one huge", "up to three")
SCALED = tuple(shape for shape in SHAPES if shape not in AS_THEY_ARE)


def _grid(shapes: Sequence[str], sizes: Sequence[float], depths: Sequence[float | None]) -> tuple[Case, ...]:
    return tuple(Case(*case) for case in product(shapes, sizes, depths))


def _growing(quick: Sequence[Any], standard: Sequence[Any] = (), deep: Sequence[Any] = ()) -> ByEffort:
    return ByEffort((*quick,), (*quick, *standard), (*quick, *standard, *deep))


def _check(name: str, scope: str, comparisons: Callable[..., Any], **arguments: Any) -> Check:
    return Check(
        name,
        "tested",
        f"<<cases>> comparisons with the oracle: {scope}.",
        agrees_with_oracle,
        OFF_BY_A_BILLIONTH,
        {"comparisons": comparisons, **arguments},
    )


def _law(name: str, scope: str, cases: ByEffort) -> Check:
    return _check(name, scope, law.single_samples, cases=cases, rounds=ROUNDS)


SMALL = _growing(
    _grid(["skewed"], [1, 2, 3, 7, 15, 16, 17, 33], [-2, 0.5])
    + _grid(["uniform"], [2, 30], [-12, -300, 12])
    + _grid(SCALED, [12], [-1.5])
    + _grid(AS_THEY_ARE, [4, 24], [None]),
    _grid(SCALED, [5, 31], [-6, 1]),
    _grid(SCALED, [1, 2, 9, 32, 48], [-1000, -20, -2, 0, 3, 40]),
)
MEDIUM = _growing(
    _grid(["skewed"], [47, 48, 79, 80], [-2])
    + _grid(["half above"], [64, 70, 128], [None])
    + _grid(["tied"], [191, 192, 199, 200], [-2, -25])
    + _grid(["uniform"], [1000], [-2, -10, -55, 3])
    + _grid(["heavy-tailed", "rare", "constant", "tied, one outlier"], [700], [-2])
    + _grid(["binary"], [150, 1000], [-100, 0, 30]),
    _grid(["heavy-tailed", "left-skewed", "one outlier"], [300], [-7, 1])
    + _grid(AS_THEY_ARE[:2], [500], [None]),
    _grid(SCALED, [100, 400, 1000], [-200, -30, -4, -0.5, 2, 20]) + _grid(AS_THEY_ARE, [150], [None]),
)
LARGE = _growing(
    _grid(["skewed"], [1001, 20_000], [-2, -11])
    + _grid(["tied"], [3000, 100_000], [-36, -400, 5])
    + _grid(["rare", "constant"], [5000], [-2])
    + _grid(["one outlier", "tied"], [2048, 2049], [-3])
    + _grid(["tied, one outlier"], [1_100_000], [-2]),
    _grid(["uniform"], [300_000], [-6]) + _grid(["one outlier", "left-skewed"], [30_000], [-3, -30]),
    _grid(SCALED, [10_000], [-300, -30, -2, 4]) + _grid(["skewed", "one outlier"], [2_000_000], [-2, -30]),
)
COUNTED = _growing(
    _grid(["a value never seen"], [12, 60, 250], [-2])
    + _grid(["five values"], [900, 1e9], [-2, -30])
    + _grid(["rare successes", "rare failures", "no failures"], [21_345, 1e13], [-2])
    + _grid(["two values"], [1e13], [-11, -1e5, 1])
    + _grid(["many values, one outlier"], [1e13], [-1, -4])
    + _grid(["many values", "one dominant value", "counts of every size"], [1e7], [-3]),
    _grid(list(TABLES), [1e11], [-8]),
    _grid(list(TABLES), [500, 1e5, 1e13], [-1000, -30, -1, 0, 3]),
)
REAL = _growing(
    _grid(["two real counts"], [0.05, 0.8, 1.5, 6.5], [-1])
    + _grid(["five real counts"], [40, 1e6, 1e12], [-2, -30])
    + _grid(["a light least knot", "a light greatest knot"], [30], [-5, 1])
    + _grid(["whole and real counts"], [2, 500], [-2])
    + _grid(["a light far knot"], [30], [None])
    + _grid(["t on a light knot", "t on a heavy knot", "t beside a knot"], [0.1, 1.2], [None]),
    _grid(["many real counts"], [500], [-2]),
    _grid(list(WEIGHTED), [0.5, 3, 150, 1e4, 1e12], [-30, -1, 2]),
)
FRAMES = [(-3.0, 0.7), (-1.0, 1.0), (1e9, 1.0), (1.0, 1e-13), (0.0, 1e-290), (0.0, 1e280), (-1e308, 1e306)]
OVERFLOWING = [Case("up to three", n, None, -1.6e308, unit) for n in (9, 300) for unit in (8e307, 1e308)]
MOVED = _growing(
    OVERFLOWING
    + [Case(shape, n, -2, *frame) for frame in FRAMES for shape, n in [("uniform", 9), ("tied", 400)]]
    + [Case("tied", n, -5, slack=slack) for n in (9, 3000) for slack in (1e6, 4e302)],
    [Case("five values", 1e9, -5, *frame) for frame in FRAMES],
    [Case(shape, 3000, z, *frame) for frame in FRAMES for shape in ("uniform", "binary") for z in (-9, 1)],
)
BATCHES = _growing(
    [
        (37, _grid(["skewed"], [3], [-2, 1, -2000])),
        (1001, _grid(["skewed"], [30], [-2, 0.5, -150]) + _grid(["partly neutral"], [30], [None])),
        (257, _grid(["tied"], [192], [-2, 1, -200])),
        (65, _grid(["tied"], [1000], [-2, -30, 1])),
        (35, _grid(["five values"], [1e6], [-2, -9, 1])),
    ],
    [(67, _grid(["uniform", "binary"], [100], [-3]))],
    [(50, _grid(SCALED, [n], [-2, -20])) for n in (8, 64, 300)],
)

LONG_INTERVALS = _growing(
    _grid(["uniform", "heavy-tailed", "some zeros"], [250_001], [-2])
    + _grid(["binary", "rare", "tied, one outlier"], [250_001], [-7])
    + _grid(["skewed"], [250_001], [-9, -25])
    + _grid(["tied", "periodic"], [250_001], [2])
    + _grid(["tied"], [250_001], [-30]),
    _grid(["skewed"], [1_000_000], [-10]),
    _grid(SCALED, [400_000], [-1]) + _grid(["uniform", "skewed", "some zeros"], [400_000], [-12, -25]),
)

E_VALUES = (
    _grid(["skewed"], [2, 5, 30], [-2, 0.3, -40])
    + _grid(["binary", "constant", "heavy-tailed", "rare"], [26], [-3])
    + _grid(["heavy-tailed", "left-skewed", "rare"], [40], [-0.2, -12])
    + _grid(AS_THEY_ARE, [6], [None])
    + _grid(["tied"], [1000], [-3, -35, -90])
)
MORE_E_VALUES = _grid(SCALED, [3, 60], [-100, -8, -1, 1])
PAIRS = _grid(["uniform", "binary", "constant"], [2], [-1, -3, -20]) + _grid(AS_THEY_ARE[4:], [2], [None])
LONG = _grid(["tied"], [3000], [-3, -60])
FEW_COUNTED = _grid(["a value never seen"], [40], [-2])
HUGE_COUNTS = _grid(["two values", "rare successes"], [1e13], [-3])


def _rule(method: str, scope: str, cases: ByEffort) -> Check:
    return _check(method, scope, rivals.merging_rule, method=method, cases=cases, rounds=ROUNDS)


def _certified(name: str, scope: str, function: Callable[..., Any], cases: ByEffort) -> Check:
    return Check(name, "certified", scope, function, OFF_BY_A_BILLIONTH, {"cases": cases, "rounds": ROUNDS})


ACCURACY = (
    "Probabilities and densities have a relative error of at most $10^{-12}$ for $n \\le 1000$ and "
    "$10^{-10}$ beyond, down to $10^{-300}$, and their logarithms stay right below that. Endpoints and "
    "quantiles are within $10^{-13}$ of the range, and within a relative $10^{-10}$ near a bound of 0."
)

CLAIMS = (
    Claim(
        "lib:samples",
        "",
        "Gaffke's p-value, test, interval and distribution",
        "combine_evalues, mean_test, mean_interval and DirichletAverage compute what they define. "
        + ACCURACY,
        (
            _law("small samples", "fewer than 50 values, of every shape and magnitude", SMALL),
            _law("medium samples", "47 to 1,000 values, from the centre to far below $10^{-300}$", MEDIUM),
            _law("large samples", "from 1,001 to over a million values, with outliers and deep tails", LARGE),
            _check(
                "long intervals",
                "intervals from 250,000 values or more, which the library first condenses",
                layouts.long_intervals,
                cases=LONG_INTERVALS,
            ),
            _law("other bounds", "ranges from $10^{-290}$ to over $10^{308}$ wide, and far from 0", MOVED),
            _check("batches", "many samples along an axis", layouts.batches, groups=BATCHES, rounds=ROUNDS),
            _check(
                "arrays of points",
                "one sample at many points and levels",
                layouts.curves,
                cases=_growing(_grid(["tied"], [20, 1500], [None]), _grid(["five values"], [1e9], [None])),
                depths=(-25, -2, 1, 7),
                size=300,
            ),
            _check(
                "arrangements",
                "every method along a middle axis, with missing values, and with counts of 0",
                layouts.arrangements,
                sizes=(*product(rivals.RULES, [2]), *product(["gaffke", "sympol", "kl-inf"], [16])),
                rounds=ROUNDS,
            ),
        ),
    ),
    Claim(
        "lib:counts",
        "",
        "Counted data and real Dirichlet parameters",
        "The same accuracy holds for counts up to $10^{13}$, however unequal, and for real counts from "
        "0.001 up. A tail that rests on a smaller count loses digits in proportion.",
        (
            _law("whole counts", "totals from 12 to $10^{13}$", COUNTED),
            _law("real counts", "totals from 0.05 up, with counts down to 0.001", REAL),
        ),
    ),
    Claim(
        "lib:other-rules",
        "",
        "The other merging rules and their intervals",
        "The methods admissible, sympol, kl-inf and product, symmetric_means and combine_evalues_randomized "
        "have the same accuracy, and neither overflow nor underflow. The comparators move with the bounds.",
        (
            _rule("admissible", "pairs and their intervals", _growing(PAIRS + E_VALUES[3:9])),
            _rule("sympol", "up to 3,000 values", _growing(E_VALUES + LONG + FEW_COUNTED, (), MORE_E_VALUES)),
            _rule(
                "kl-inf",
                "up to 3,000 values, and counts of $10^{13}$",
                _growing(E_VALUES + LONG + FEW_COUNTED + HUGE_COUNTS, (), MORE_E_VALUES),
            ),
            _check(
                "vast ratios",
                "KL-inf bounds $10^{310}$ times below a value",
                rivals.vast_ratios,
                rounds=ROUNDS,
            ),
            _rule("product", "up to 3,000 values", _growing(E_VALUES + LONG, (), MORE_E_VALUES)),
            Check(
                "comparators on other bounds",
                "tested",
                "STaR and EBE on one published sample, moved off $[0, 1]$: against their authors' programs "
                "to a relative $10^{-10}$.",
                agrees_with_oracle,
                OFF_BY_A_BILLIONTH,
                {"comparisons": layouts.comparators_on_other_bounds},
            ),
            _check(
                "symmetric means",
                "every mean of up to 1,000 values",
                rivals.symmetric_means,
                cases=_growing(
                    E_VALUES[:-1] + _grid(["of every magnitude"], [80], [None]), (), MORE_E_VALUES
                ),
                rounds=ROUNDS,
            ),
            _check(
                "neutral faces",
                "$\\bar K_n$ on and off the faces where it improves $K_n$",
                rivals.neutral_faces,
                sizes=(2, 3, 9),
                rounds=ByEffort(1, 3, 50),
            ),
            _check(
                "randomized",
                "$K_n^\\Pi$, with and without its refinements on the faces",
                rivals.randomized_rule,
                sizes=(1, 2, 3, 9),
                rounds=ByEffort(1, 3, 50),
            ),
        ),
    ),
    Claim(
        "lib:closed-forms",
        "",
        "The two-input formulas and the ends of each domain",
        "The functions of gaffke.bivariate have a relative error of at most $10^{-12}$ from 0 to the largest "
        "doubles. Where a definition fixes a value, as for no e-values or a level of 0, it is returned.",
        (
            _check(
                "bivariate",
                "k2, k2_admissible, tau and boundary",
                closed_forms.bivariate,
                rounds=ByEffort(1, 2, 50),
            ),
            _check(
                "ends of domains",
                "points at and beyond knots, bounds and levels",
                closed_forms.ends_of_domains,
            ),
        ),
    ),
    Claim(
        "lib:certified",
        "",
        "Certified results",
        "gaffke.certified encloses $K_n$ to a relative width of $10^{-10}$, and rounds the interval outward.",
        (
            _certified(
                "enclosures",
                "<<cases>> enclosures contain the oracle's ball and are narrow.",
                certified.encloses_k,
                _growing(E_VALUES, _grid(["skewed"], [20_000], [-3]), MORE_E_VALUES),
            ),
            _certified(
                "outward ends",
                "<<cases>> ends lie outside the exact ones, by at most twice the error allowed elsewhere.",
                certified.rounds_outward,
                _growing(
                    _grid(["skewed"], [1, 20], [-2, -11, 2])
                    + FEW_COUNTED
                    + _grid(["binary"], [1000], [-2])
                    + (*(Case("uniform", 9, -2, *frame) for frame in FRAMES), *OVERFLOWING),
                    (),
                    MORE_E_VALUES + _grid(["skewed"], [20_000], [-2]),
                ),
            ),
        ),
    ),
)

SECTION = Section("The gaffke library", CLAIMS, of_paper=False)
