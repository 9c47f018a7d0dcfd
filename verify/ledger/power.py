"""Section 7.2 of the paper: the power of the two tests."""

from fractions import Fraction

from verify.checks.power import quotations, simulation
from verify.checks.power.published import TABLE_1, TABLE_2
from verify.claims import ByEffort, Check, Claim, Control, Finding

_OTHER_ALTERNATIVE = Control("the alternative has mean 1.25", alternative_mean=1.25)
_TABLE_SCOPE = "All <<entries>> entries, by production with <<replications>> replications: <<agreement>>."

CLAIMS = (
    Claim(
        "tab:continuous",
        "1",
        "Size and power in seven models",
        "At $n = 30$ and the level 0.05, Gaffke's test and SymPol have the printed null rejection rates, "
        "powers at mean 1.2 and size-matched powers.",
        (
            Check(
                "from the seeds",
                "reproduced",
                _TABLE_SCOPE,
                simulation.reproduce,
                _OTHER_ALTERNATIVE,
                {"table": TABLE_1},
            ),
        ),
    ),
    Claim(
        "text:power-figures",
        "",
        "The figures quoted from Table 1",
        "The standard error is at most 0.00224. Gaffke's power is 1.30 to 2.61 times SymPol's. Under the "
        "null they reject about 1.6% to 2.8% and 0.6% to 0.9% of samples. Matched for size they differ by "
        "at most 0.80 points, so calibration explains most of the lead.",
        (
            Check(
                "ranges and ratios",
                "reproduced",
                "The seven figures, from the table's entries, to half a unit in the last quoted place.",
                quotations.quoted_figures,
                Control("the ratios reach 2.62", power_ratios=("1.30", "2.62")),
            ),
            Check(
                "standard error",
                "reproduced",
                "At 50,000 replications and a probability of 1/2, where it is largest.",
                quotations.largest_standard_error,
                Control("it is the same at 49,000 replications", replications=49_000),
            ),
            Check(
                "the lead is calibration",
                "certified",
                "The order of the nominal entries in both tables; more than half of the lead in each row of "
                "Table 1.",
                quotations.advantage_is_calibration,
                Control("matching removes over 95% in each row", share=Fraction(95, 100)),
            ),
        ),
        uses=("tab:continuous",),
    ),
    Claim(
        "tab:sample-size",
        "2",
        "Power by sample size",
        "Against an exponential law of mean 1.2, for $n$ from 5 to 100, both tests have the printed nominal "
        "and size-matched powers.",
        (
            Check(
                "from the seeds",
                "reproduced",
                _TABLE_SCOPE,
                simulation.reproduce,
                _OTHER_ALTERNATIVE,
                {"table": TABLE_2},
            ),
        ),
    ),
    Claim(
        "text:table-2-replications",
        "",
        "The replications behind Table 2",
        "Section 7.2 states one replication count, 50,000.",
        (
            Check(
                "both counts from the seeds",
                "reproduced",
                "<<rows>> of the table's 6 rows, at 30,000 and at 50,000 replications.",
                simulation.replication_count,
                Control("the table comes out with 31,000 replications", used=31_000, stated=30_000, rows=1),
                {"rows": ByEffort(3, 6, 6)},
                role="grounds",
            ),
        ),
        uses=("tab:sample-size",),
        finding=Finding(
            "query",
            "Table 2 has no replication count of its own. The stated seeds give its digits with 30,000 "
            "replications, and not with the 50,000 of Table 1.",
            "Should its caption say 30,000 replications?",
            "Every entry of the table, and what the paper concludes from it.",
            on="tab:sample-size",
        ),
    ),
)
