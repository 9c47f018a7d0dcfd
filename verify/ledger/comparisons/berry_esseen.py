"""Section 7.4: Gaffke's interval beside the empirical Berry-Esseen interval."""

from verify.checks.comparisons import design, grid, limits, ranges, table3
from verify.checks.comparisons.design import EBE, GAFFKE, SIZES, TABLE_3
from verify.checks.comparisons.laws import BETA_20_20, FAIR_COIN
from verify.claims import ByEffort, Check, Claim, Control, Finding
from verify.ledger.comparisons.comparators import FALSE_ALARMS

_SIZES = ByEffort((100, 1000), SIZES, SIZES)
_CELL_REPLICATIONS = ByEffort(100, 1000, 10_000)
_ROW_REPLICATIONS = ByEffort(250, 1500, 10_000)
_DECADES = [1000, 10_000, 100_000, 1_000_000]
_READING = (
    "The paper's EBE is taken to leave out the Bentkus bound at n = 1000 alone, as inferred from the printed "
    "widths (text:table-3-ebe-widths)."
)

GRID = Claim(
    "text:ebe-grid",
    "",
    "The grid overstates EBE's width, and Gaffke's interval is shorter without it",
    r"Maximizing over an 11-point grid of $\sigma$ changed EBE's half-width by $-0.0013$, $0.0105$ and "
    "$0.0091$ in checks at $n = 25$, $100$ and $500$. The reported widths are approximate upper estimates, "
    "materially so at low variance, and Gaffke's interval is the shorter in every cell.",
    (
        Check(
            "the three direct checks",
            "tested",
            "Each of the 3 differences is within the range that the grid can produce at its n. The paper "
            "does not give the samples, so the digits cannot be reproduced.",
            grid.direct_checks,
            Control("at n = 100 the difference is -0.0013 too", printed={100: -0.0013}),
        ),
        Check(
            "EBE at its supremum",
            "tested",
            "On each of <<cases>> samples in <<cells>> cells, EBE with no grid is wider than Gaffke's "
            "interval, and the paper's version is at most 2% narrower than it; for Beta(20,20) from n = "
            "100, over 10% wider.",
            grid.without_the_grid,
            Control(
                "the grid never understates the width",
                shortfall=0,
                laws=(FAIR_COIN,),
                sizes=(25,),
                replications=2,
            ),
            {"sizes": _SIZES, "replications": ByEffort(2, 6, 100)},
        ),
    ),
    uses=("text:comparators",),
    assumes=(_READING,),
)

DESIGN = Claim(
    "text:ebe-design",
    "",
    "The design has 26,250 replications",
    "Six distributions at six sample sizes, with 1,000 replications in the first 23 cells and 250 in the "
    "rest, give 26,250 intervals.",
    (
        Check(
            "the counts add up",
            "certified",
            "The total, the column N of Table 3, and that each printed coverage is a whole count out of its "
            "N.",
            design.design_adds_up,
            Control("the first 24 cells have 1,000, for 27,000 in all", full_cells=24, total=27_000),
        ),
    ),
)

TABLE = Claim(
    "tab:gaffke-ebe-main",
    "3",
    "Coverage and width of Gaffke's interval and EBE",
    "The coverages and mean widths of the two 95% intervals, for six distributions at $n = 100$ and "
    "$n = 1000$, are as printed, up to sampling error.",
    (
        Check(
            "the Gaffke columns",
            "reproduced",
            "All 12 rows, within the paper's sampling error and ours: the Bernoulli rows by summation, the "
            "others from <<replications>> samples." + FALSE_ALARMS,
            table3.reproduce,
            Control(
                "the width in the first row is 0.2030, not 0.2024",
                rows=(TABLE_3[0]._replace(widths=(0.2030, 0.2505)),),
            ),
            {"method": GAFFKE, "replications": _ROW_REPLICATIONS},
        ),
        Check(
            "the EBE columns",
            "reproduced",
            "All 12 rows, within the paper's sampling error and ours, from <<replications>> samples on the "
            "paper's grid; at n = 1000 without the Bentkus bound." + FALSE_ALARMS,
            table3.reproduce,
            Control(
                "the width in the first row is 0.2512, its value without the grid",
                rows=(TABLE_3[0]._replace(widths=(0.2024, 0.2512)),),
            ),
            {"method": EBE, "replications": _ROW_REPLICATIONS},
        ),
    ),
    uses=("text:comparators",),
    assumes=(_READING,),
)

BERNOULLI_COVERAGE = Claim(
    "text:table-3-bernoulli-coverage",
    "",
    "One coverage in Table 3 is improbably high",
    "For Bernoulli(0.5) at $n = 1000$, Gaffke's interval covered the mean in 0.975 of 1,000 replications.",
    (
        Check(
            "against the exact coverage",
            "tested",
            "The coverage is summed in integers over all 1,001 counts, and the printed figure given a "
            "two-sided binomial test. Nothing is simulated.",
            table3.bernoulli_coverage_is_high,
            Control(
                "a printed 0.965 would be as improbable", row=TABLE_3[1]._replace(coverages=(0.965, 0.989))
            ),
            role="grounds",
        ),
    ),
    uses=("cor:CP",),
    finding=Finding(
        "query",
        "This cell's coverage can be computed exactly, and the printed figure is over three standard errors "
        "above it.",
        "Is 0.975 a lucky draw or a misprint? The Bernoulli rows could be given exactly.",
        "The interval is valid here, and the row's mean width is right. At the stricter level set for the "
        "whole table, the entry passes.",
        on="tab:gaffke-ebe-main",
    ),
)

EBE_WIDTHS = Claim(
    "text:table-3-ebe-widths",
    "",
    "Table 3's EBE widths seem to come from two different bounds",
    "The EBE widths in Table 3 come from Austern and Mackey's quantile bound, maximized over the 11-point "
    "grid.",
    (
        Check(
            "with and without the Bentkus bound",
            "reproduced",
            "All 12 widths under both readings, from <<replications>> samples each. This is a fit to the "
            "printed figures: the paper's own code was not run." + FALSE_ALARMS,
            table3.no_one_bound_fits,
            Control(
                "the Bernoulli(0.5) width at n = 1000 also fits only without it",
                rows=(TABLE_3[1],),
                replications=50,
            ),
            {"replications": ByEffort(100, 500, 5000)},
            role="grounds",
        ),
    ),
    uses=("text:comparators",),
    finding=Finding(
        "query",
        "The quantile bound of Austern and Mackey's program is the least of eight, one of them Bentkus's. "
        "The widths at $n = 100$ are reproduced only with it, and those at $n = 1000$ only without it. The "
        "whole bound gives EBE shorter intervals there than the table does.",
        "Was the Bentkus bound left out at $n = 1000$? If so, the table should say so or be rerun.",
        "Gaffke's interval is the shorter in every row under either reading.",
        on="tab:gaffke-ebe-main",
    ),
)

COVERAGE = Claim(
    "fig:coverage-gaffke",
    "2",
    "Coverage across the design",
    "Gaffke's empirical coverage ranges from 0.940 to 1.000, the lowest from 250 replications and within two "
    "standard errors of 0.95. EBE's ranges from 0.979 to 1.000, and is conservative.",
    (
        Check(
            "the ranges of coverage",
            "reproduced",
            "<<cells>> of the 36 cells, from <<replications>> samples each: no coverage is significantly "
            "below 0.95 for Gaffke or 0.97 for EBE, and our extremes agree with the printed ones. The "
            "plotted points are not compared." + FALSE_ALARMS,
            ranges.coverages,
            Control(
                "Gaffke's coverage is at least 0.97 too",
                floors=(0.97, 0.97),
                laws=(FAIR_COIN,),
                sizes=(100,),
            ),
            {"sizes": _SIZES, "replications": _CELL_REPLICATIONS},
        ),
    ),
    uses=("text:comparators",),
    assumes=(_READING,),
)

RATIO = Claim(
    "fig:width-ratio",
    "3",
    "The ratio of EBE's width to Gaffke's",
    "The ratio of mean widths ranges from 1.18, for Bernoulli(0.5) at $n = 1000$, to 4.40, for Beta(20,20) "
    "at $n = 100$. It is least for the first distribution and greatest for the second.",
    (
        Check(
            "the range of ratios",
            "reproduced",
            "<<cells>> of the 36 cells, from <<replications>> samples each: both extremes within sampling "
            "error, and every other ratio between them. The plotted points are not compared." + FALSE_ALARMS,
            ranges.ratios,
            Control(
                "the greatest ratio is 4.20",
                greatest=(BETA_20_20, 100, 4.20),
                laws=(FAIR_COIN, BETA_20_20),
                sizes=(100,),
            ),
            {"sizes": _SIZES, "replications": _CELL_REPLICATIONS},
        ),
    ),
    uses=("text:comparators",),
    assumes=(_READING,),
)

VALID_AND_EFFICIENT = Claim(
    "text:ebe-valid-and-efficient",
    "",
    "EBE is valid and first-order efficient too",
    r"Like Gaffke's interval, EBE is valid at every sample size, and its width tends to "
    r"$2 \sigma z_{1 - \alpha/2} / \sqrt{n}$.",
    (
        Check(
            "the known-variance bound holds",
            "tested",
            "<<cases>> two-point laws, at the sizes in the list <<sizes>>, with their binomial tails summed.",
            limits.ebe_bound_is_valid,
            Control("three quarters of the bound is enough", shrink=0.75, sizes=[100]),
            {"sizes": ByEffort([5, 100], [5, 100, 1000, 10_000], [1, 5, 25, 100, 1000, 10_000, 100_000])},
        ),
        Check(
            "the width approaches the Gaussian width",
            "tested",
            "One uniform sample of each size in the list <<sizes>>: the excess over the Gaussian width falls "
            "by over 30% a step. With the variance known, it is below 0.1% at $n = 10^{10}$.",
            limits.ebe_is_efficient,
            Control("it approaches 1.02 times the Gaussian width", limit=1.02, sizes=[1000]),
            {"sizes": ByEffort(_DECADES[:3], _DECADES, _DECADES)},
        ),
    ),
    uses=("text:comparators", "thm:width"),
)

CLAIMS = (GRID, DESIGN, TABLE, BERNOULLI_COVERAGE, EBE_WIDTHS, COVERAGE, RATIO, VALID_AND_EFFICIENT)
