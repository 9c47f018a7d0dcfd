"""The library against the oracle."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from verify.checks.library import certified, closed_forms, law, layouts, rivals
from verify.checks.library.cases import (
    BATCHES,
    COUNTED,
    E_VALUES,
    FEW_COUNTED,
    FRAMES,
    HUGE_COUNTS,
    LARGE,
    LONG,
    LONG_INTERVALS,
    MEDIUM,
    MORE_E_VALUES,
    MOVED,
    OVERFLOWING,
    PAIRS,
    REAL,
    SMALL,
    grid,
    growing,
)
from verify.checks.library.comparison import Share, agrees_with_oracle, interpreted
from verify.checks.library.samples import Case
from verify.claims import ByEffort, Check, Claim, Control, Section

OFF_BY_A_BILLIONTH = Control("The true values are larger by a factor of $1 + 10^{-9}$.", bias=1e-9)
ROUNDS = ByEffort(1, 1, 4)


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


def _rule(method: str, scope: str, cases: ByEffort) -> Check:
    return _check(method, scope, rivals.merging_rule, method=method, cases=cases, rounds=ROUNDS)


def _certified(name: str, scope: str, function: Callable[..., Any], cases: ByEffort) -> tuple[Check, Check]:
    """One check for the compiled kernels, and one with the smaller samples for the interpreted ones."""
    small = ByEffort(*([case for case in level if case.n <= 1000] for level in cases))
    return (
        Check(name, "certified", scope, function, OFF_BY_A_BILLIONTH, {"cases": cases, "rounds": ROUNDS}),
        Check(
            f"{name}, interpreted",
            "certified",
            scope,
            function,
            OFF_BY_A_BILLIONTH,
            {"cases": small, "kernels": "interpreted"},
        ),
    )


def _interpreted(*shares: Share) -> Check:
    """Every other check of a claim runs the compiled kernels."""
    scope = "a share of those above, with the kernels interpreted, as they are for a first answer"
    return _check("interpreted", scope, interpreted, shares=shares, density=ByEffort(1, 2, 10))


def _of_law(every: int, cases: Sequence[Case]) -> Share:
    return Share(every, law.single_samples, {"cases": cases})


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
                cases=growing(grid(["tied"], [20, 1500], [None]), grid(["five values"], [1e9], [None])),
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
            _interpreted(
                _of_law(5, SMALL.quick),
                _of_law(19, MEDIUM.quick),
                _of_law(23, [case for case in LARGE.quick if case.n <= 20_000]),
                _of_law(23, MOVED.quick),
                Share(9, layouts.long_intervals, {"cases": LONG_INTERVALS.quick[:2]}),
                Share(20, layouts.batches, {"groups": [(257, grid(["skewed"], [3], [-2, 1]))]}),
            ),
        ),
    ),
    Claim(
        "lib:counts",
        "",
        "Counted data and real Dirichlet parameters",
        "The same accuracy holds for counts up to $10^{19}$, however unequal, and for real counts from "
        "0.001 up. A tail that rests on a smaller count loses digits in proportion.",
        (
            _law("whole counts", "totals from 12 to nearly $10^{19}$", COUNTED),
            _law("real counts", "totals from 0.05 up, with counts down to 0.001", REAL),
            _interpreted(
                _of_law(17, COUNTED.quick), _of_law(41, [case for case in REAL.quick if case.n > 1])
            ),
        ),
    ),
    Claim(
        "lib:other-rules",
        "",
        "The other merging rules and their intervals",
        "The methods admissible, sympol, kl-inf and product, symmetric_means and combine_evalues_randomized "
        "have the same accuracy, and neither overflow nor underflow. The comparators move with the bounds.",
        (
            _rule("admissible", "pairs and their intervals", growing(PAIRS + E_VALUES[3:9])),
            _rule("sympol", "up to 3,000 values", growing(E_VALUES + LONG + FEW_COUNTED, (), MORE_E_VALUES)),
            _rule(
                "kl-inf",
                "up to 3,000 values, and counts of $10^{13}$",
                growing(E_VALUES + LONG + FEW_COUNTED + HUGE_COUNTS, (), MORE_E_VALUES),
            ),
            _check(
                "vast ratios",
                "KL-inf bounds $10^{310}$ times below a value",
                rivals.vast_ratios,
                rounds=ROUNDS,
            ),
            _rule("product", "up to 3,000 values", growing(E_VALUES + LONG, (), MORE_E_VALUES)),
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
                cases=growing(E_VALUES[:-1] + grid(["of every magnitude"], [80], [None]), (), MORE_E_VALUES),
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
            _interpreted(
                *(
                    Share(3, rivals.merging_rule, {"method": method, "cases": E_VALUES[:-3]})
                    for method in ("sympol", "kl-inf", "product")
                ),
                Share(1, rivals.vast_ratios, {}),
                Share(3, rivals.symmetric_means, {"cases": E_VALUES[:-3]}),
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
            _interpreted(Share(19, closed_forms.ends_of_domains, {})),
        ),
    ),
    Claim(
        "lib:certified",
        "",
        "Certified results",
        "gaffke.certified encloses $K_n$ and the test's p-value to a relative width of $10^{-10}$, and "
        "rounds the interval outward.",
        (
            *_certified(
                "enclosures",
                "<<cases>> enclosures contain the oracle's ball and are narrow.",
                certified.encloses_k,
                growing(E_VALUES, grid(["skewed"], [20_000], [-3]), MORE_E_VALUES),
            ),
            *_certified(
                "tests",
                "<<cases>> enclosures of the test's p-value contain the oracle's ball and are narrow.",
                certified.encloses_tests,
                growing(
                    grid(["skewed"], [1, 20, 300], [-2, -11, 1])
                    + FEW_COUNTED
                    + (*(Case("uniform", 9, -2, *frame) for frame in FRAMES), *OVERFLOWING),
                    (),
                    MORE_E_VALUES,
                ),
            ),
            *_certified(
                "outward ends",
                "<<cases>> ends lie outside the exact ones, by at most twice the error allowed elsewhere.",
                certified.rounds_outward,
                growing(
                    grid(["skewed"], [1, 20], [-2, -11, 2])
                    + FEW_COUNTED
                    + grid(["binary"], [1000], [-2])
                    + (*(Case("uniform", 9, -2, *frame) for frame in FRAMES), *OVERFLOWING),
                    (),
                    MORE_E_VALUES + grid(["skewed"], [20_000], [-2]),
                ),
            ),
        ),
    ),
)

SECTION = Section("The gaffke library", CLAIMS, of_paper=False)
