"""The comparators themselves, on which every comparison rests."""

from verify.checks.comparisons import references
from verify.checks.comparisons.sampling import RISK, RUN_RISK
from verify.claims import ByEffort, Check, Claim, Control

FALSE_ALARMS = (
    f" The false-alarm rate is at most {RISK:.5f} here and {RUN_RISK} over the whole run, with means taken "
    "as normal."
)
"""The end of the scope of every check that sampling error could fail."""

_SIZES = ByEffort((20,), (8, 40, 100), (3, 8, 40, 100, 400))
_FAULT = Control("the library's values are too large by a relative 1e-9", fault=1e-9)
_EXPLICIT = ((3, 0.05, 0.05), (4, 0.5, 0.001), (12, 0.3, 1e-8), (30, 0.49, 0.3))
_COUPLED = ((10_000, 0.4, 0.01, False), (10_000, 0.2, 0.049, True), (100_000, 0.2, 0.01, False))

CLAIM = Claim(
    "text:comparators",
    "",
    "The comparators are the published ones",
    "The comparisons use three intervals from other papers: the hedged capital interval of Waudby-Smith and "
    "Ramdas (W-S&R), STaR-Bets of Voracek and Orabona, and the empirical Berry-Esseen interval (EBE) of "
    "Austern and Mackey. The intervals that this suite runs under those names are these.",
    (
        Check(
            "W-S&R",
            "tested",
            "<<cases>> ends under three limits on the bets: against a 30-digit transcription to a relative "
            "1e-10, and against the authors' program to its grid.",
            references.hedged,
            _FAULT,
            {"sizes": _SIZES},
        ),
        Check(
            "STaR",
            "tested",
            "<<cases>> ends: against the authors' program, and against a 30-digit transcription whose "
            "wealth must agree to a relative 1e-10, plus what rounding moves it by where it is "
            "ill-conditioned. Algorithm 4 as printed has no program, so only the transcription.",
            references.star,
            Control("the library's wealth is too large by a relative 1e-9", fault=1e-9),
            {"sizes": _SIZES},
        ),
        Check(
            "EBE against its program",
            "tested",
            "<<cases>> values from the authors' program: intervals at the true supremum, bounds on the "
            "standard deviation and single ingredients to a relative 1e-10, the whole known-variance bound "
            "to 1e-7.",
            references.ebe_published,
            _FAULT,
            {"stride": ByEffort(3, 1, 1)},
        ),
        Check(
            "EBE against its definition",
            "tested",
            "<<cases>> values of single ingredients to a relative 1e-10, among them the two in which the "
            "library is more conservative than the authors' program.",
            references.ebe_transcribed,
            _FAULT,
            {"explicit": _EXPLICIT, "coupled": ByEffort(_COUPLED[:1], _COUPLED, _COUPLED)},
        ),
    ),
    assumes=(
        "The paper gives no tuning constants: W-S&R is run with truncation 1/2, and Algorithm 4 with 0.05 "
        "for its second parameter.",
        "The published programs for W-S&R and EBE compute what their articles describe: this suite follows "
        "the programs.",
    ),
)
