"""Section 7.3: widths beside W-S&R, STaR, SymPol and KL-inf."""

from verify.checks.comparisons import limits, widths
from verify.checks.comparisons.laws import BETA_10_30, BETA_100_100, FAIR_COIN, UNIFORM
from verify.claims import ByEffort, Check, Claim, Control, Finding
from verify.ledger.comparisons.comparators import FALSE_ALARMS

_REPLICATIONS = ByEffort(
    {10: 20, 30: 20, 100: 10, 300: 5},
    {10: 200, 30: 200, 100: 120, 300: 50, 1000: 30},
    {10: 2000, 30: 2000, 100: 1000, 300: 500, 1000: 300},
)

SHORTEST = Claim(
    "text:shortest-throughout",
    "",
    "Gaffke's interval is the shortest throughout",
    "On Bernoulli(0.1), Bernoulli(0.5), Unif(0,1), Beta(10,30) and Beta(100,100) data, at every sample size "
    "examined, Gaffke's 95% interval is shorter than those of W-S&R, STaR, SymPol and KL-inf, on average "
    "over 5 replications.",
    (
        Check(
            "randomized STaR is shorter",
            "tested",
            "Unif(0,1) at n = <<n>>, on <<replications>> paired samples." + FALSE_ALARMS,
            widths.shorter_than_gaffke,
            Control("Algorithm 4 as printed is shorter too", method=widths.PRINTED, replications=20),
            {
                "method": widths.RANDOMIZED,
                "law": UNIFORM,
                "n": 30,
                "replications": ByEffort(250, 1000, 10_000),
            },
            role="grounds",
        ),
        Check(
            "deterministic STaR is shorter",
            "tested",
            "Bernoulli(0.5) at n = <<n>>, on <<replications>> paired samples." + FALSE_ALARMS,
            widths.shorter_than_gaffke,
            Control("it is shorter on Beta(100,100) too", law=BETA_100_100, replications=20),
            {
                "method": widths.DETERMINISTIC,
                "law": FAIR_COIN,
                "n": 30,
                "replications": ByEffort(800, 1500, 10_000),
            },
            role="grounds",
        ),
        Check(
            "the comparators as cited",
            "tested",
            "<<cells>> cells and <<samples>> paired samples, at sizes of our choice: W-S&R, Algorithm 4 as "
            "printed, SymPol and KL-inf are nowhere significantly shorter, and no method covers "
            "significantly less than 95%." + FALSE_ALARMS,
            widths.shortest_as_cited,
            Control(
                "each is at least 1% longer than Gaffke's interval",
                factor=1.01,
                laws=(BETA_100_100,),
                replications={10: 20},
            ),
            {"replications": _REPLICATIONS},
        ),
    ),
    uses=("text:comparators",),
    finding=Finding(
        "query",
        "The claim depends on which STaR is meant. The paper cites Algorithm 4, which as printed is "
        "often far wider than the program that its authors publish and run. On some of the paper's "
        "distributions that program's interval is shorter than Gaffke's on average: clearly when it is "
        "randomized, as its authors run it, and slightly when it is not.",
        "Which form of STaR was run, and at which sample sizes? If it was Algorithm 4 as printed, the claim "
        "in Section 7.3, the abstract and the discussion should say so.",
        "No cell was found in which W-S&R, Algorithm 4 as printed, SymPol or KL-inf is shorter, though the "
        "last two can tie on small concentrated samples. Gaffke's interval needs no randomization and "
        "ignores the data's order.",
    ),
)

BEST_CHANGES = Claim(
    "text:best-comparator-changes",
    "",
    "The best comparator changes with the setting",
    "Which of W-S&R, STaR, SymPol and KL-inf is the shortest depends on the distribution and the sample "
    "size.",
    (
        Check(
            "two cells with different winners",
            "tested",
            "Beta(100,100) at n = 30 and Unif(0,1) at n = 100, on <<replications>> paired samples each, "
            "with STaR in its two forms that are not randomized." + FALSE_ALARMS,
            widths.best_comparator_changes,
            Control("W-S&R also beats SymPol on Beta(10,30)", spread=(BETA_10_30, 30), replications=10),
            {
                "concentrated": (BETA_100_100, 30),
                "spread": (UNIFORM, 100),
                "replications": ByEffort(70, 150, 1000),
            },
        ),
    ),
    uses=("text:comparators",),
)

CONSTANTS = Claim(
    "text:larger-limiting-constants",
    "",
    "The comparators of Section 7.3 are not first-order efficient",
    r"Gaffke's width tends to the Gaussian width $2 \sigma z_{1 - \alpha/2} / \sqrt{n}$, while W-S&R, STaR, "
    "SymPol and KL-inf keep larger limiting constants.",
    (
        Check(
            "W-S&R, SymPol and KL-inf at large n",
            "tested",
            "<<replications>> uniform samples of each size in the list <<sizes>>: these three exceed 1.05 "
            "times the Gaussian width on average, and Gaffke's interval does not." + FALSE_ALARMS,
            limits.larger_constants,
            Control("they exceed 1.5 times the Gaussian width", divide=1.5, sizes=(1000,), replications=40),
            {
                "sizes": ByEffort([1500], [1500, 6000], [1500, 6000, 24_000]),
                "replications": ByEffort(80, 80, 200),
            },
        ),
        Check(
            "STaR in its diffusion limit",
            "tested",
            "The limit of STaR's betting rule at level 95%, by finite differences on two grids; not the "
            "program itself.",
            limits.star_constant,
            Control("its constant is at least 5% larger", above=1.05),
        ),
    ),
    uses=("text:comparators", "thm:width"),
    assumes=("STaR's wealth converges to the diffusion that its betting rule suggests.",),
)

CLAIMS = (SHORTEST, BEST_CHANGES, CONSTANTS)
