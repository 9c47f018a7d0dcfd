"""Slips of editing in the paper. They change no result, and are counted apart from errata and queries."""

from verify.claims import Slip

SLIPS = (
    Slip(
        "slip:unfinished-sentence",
        "def:merger",
        "Section 3.1, after Definition 3.1",
        "The sentence that states the null hypothesis $H_0$ stops before its last noun.",
        r"End it by naming the random variables $X_1, \dots, X_n$.",
    ),
    Slip(
        "slip:observed-for-random",
        "thm:CI",
        "Theorem 5.1, equation eq:coverage",
        "The coverage probability is written with the observed sample $x$, which is not random.",
        "Write the random sample $X$.",
    ),
    Slip(
        "slip:undefined-density",
        "cor:equal-tails",
        "Proof of Corollary 6.3",
        r"The symbol $\phi$ is used without a definition.",
        "Say that it is the standard normal density.",
    ),
)
