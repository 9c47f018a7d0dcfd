"""The tables of docs/reference/coverage.md, as `check_coverage` produces them.

python examples/coverage_tables.py [known] [held-out] [tuned]
"""

import os
import sys
from functools import partial

import held_out_intervals
import interval_faults
import intervals
import numpy as np

import gaffke
from verify.referee import check_coverage
from verify.referee.coverage.wording import beside, spelled

# A number of samples in place of the clock, so that a busy machine finds the same.
EVALUATIONS = 300_000
FEWER = {"evaluations": 30_000}
"""For the comparators, which are slow."""


def method(name):
    return partial(gaffke.mean_interval, method=name)


KNOWN = {
    "Wilson, on {0, 1}": (intervals.wilson, {"n": 20, "support": (0, 1)}),
    "Student's t": (intervals.student, {"n": 30}),
    "Stringer's upper bound": (intervals.stringer, {"n": 50, "confidence_level": 0.3, "alternative": "less"}),
    "Percentile bootstrap": (intervals.percentile_bootstrap, {"n": 30}),
    "Clopper-Pearson, on {0, 1}": (intervals.clopper_pearson, {"n": 20, "support": (0, 1)}),
    "Hoeffding": (intervals.hoeffding, {"n": 20}),
    "Gaffke": (gaffke.mean_interval, {"n": 20}),
    "Gaffke's lower bound": (interval_faults.lower, {"n": 20, "alternative": "greater"}),
    "SymPol": (method("sympol"), {"n": 20, **FEWER}),
    "KL-inf": (method("kl-inf"), {"n": 20, **FEWER}),
    "Hedged capital": (method("hedged"), {"n": 20, **FEWER}),
    "STaR, deterministic": (method("star"), {"n": 20, **FEWER}),
    "STaR, randomized": (
        lambda x, level: method("star")(x, level, rng=np.random.default_rng()),
        {"n": 20, **FEWER},
    ),
    "Empirical Berry-Esseen": (method("berry-esseen"), {"n": 20, **FEWER}),
}


def timed(function, keywords):
    before = sum(os.times()[:4])
    report = check_coverage(function, **{"evaluations": EVALUATIONS, **keywords})
    return report, sum(os.times()[:4]) - before


def print_known():
    print("| Interval | n | Level | Verdict | Method | Least coverage | Atoms | Mean | Samples asked |")
    print("|---" * 9 + "|")
    for name, case in KNOWN.items():
        report, _ = timed(*case)
        claim, atoms = report.claim, [spelled(atom) for atom, _ in report.law]
        exact = report.method == "exact"
        cells = [
            *(name, claim.n, f"{claim.confidence:.0%}", report.verdict, report.method),
            beside(report.coverage, claim.level) if exact else f"{float(report.coverage):.3f}",
            ", ".join(atoms) if len(atoms) < 5 else f"{len(atoms)} atoms",
            *(f"{float(report.mean):.3g}", f"{report.effort.evaluations:,}"),
        ]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_rates(gallery):
    for heading, cases in (("wrong", gallery.WRONG), ("valid", gallery.VALID)):
        refuted = 0
        for name, case in cases.items():
            report, seconds = timed(*case)
            refuted += report.verdict == "refuted"
            found = f"{report.verdict}, {report.method}, {beside(report.coverage, report.claim.level)}"
            print(f"  {name}: {found}, {seconds:.1f} CPU s", flush=True)
        print(f"{gallery.__name__}, {heading}: refuted {refuted} of {len(cases)}")


PARTS = {
    "known": print_known,
    "held-out": partial(print_rates, held_out_intervals),
    "tuned": partial(print_rates, interval_faults),
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"choose from {', '.join(PARTS)}")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
