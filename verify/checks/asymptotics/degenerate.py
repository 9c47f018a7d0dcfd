"""Production on constant samples, where the interval has a closed form."""

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from verify.checks.intervals.endpoints import RTOL, TAILS


def constant_samples(extra: int = 0) -> Evidence:
    """The closed form with the exponent 1/(n + `extra`)."""
    cases = 0
    for n in (1, 2, 30, 1000, 10**6, 10**9):
        for mu in (0.0, 0.3, 1.0):
            for tails in TAILS:
                given = {"x": [mu] * n} if n <= 1000 else {"x": [mu], "counts": [n]}
                ends = gaffke.mean_interval(**given, tails=tails)
                with np.errstate(divide="ignore"):
                    lower, upper = np.log(tails) / (n + extra)
                printed = (mu * np.exp(lower), mu - (1 - mu) * np.expm1(upper))
                close = np.allclose(ends, printed, rtol=RTOL, atol=0)
                require(close, "the closed form fails", n=n, mu=mu, tails=tails, ends=ends, printed=printed)
                cases += 1
    return {"summary": f"Production has the closed form to a relative {RTOL:g}.", "cases": cases}
