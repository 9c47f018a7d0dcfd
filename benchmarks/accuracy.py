"""Signed errors against the oracle, by domain, as a Markdown table: `python -m benchmarks.accuracy`."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np
from flint import arb, ctx

import gaffke
from benchmarks.table import header, row
from gaffke import execution
from proofs.oracle.enclosures import PRECISION
from verify.checks.library.comparison import SMALLEST
from verify.checks.library.law import Reference
from verify.checks.library.samples import SHAPES, TABLES, Case

_EXTREME = ["clustered", "of every magnitude", "one huge"]
_ORDINARY = [shape for shape in SHAPES if shape not in _EXTREME]
_DEPTHS = [1, -2, -11, -35, -300]
_COLUMNS = ["p-value", "log p below 1e-300", "end, of the range", "end, relative"]


def _cases(*axes: list) -> list[Case]:
    return [Case(*case) for case in product(*axes)]


DOMAINS = {
    "n = 1 to 79": _cases(_ORDINARY, [1, 2, 5, 30, 79], _DEPTHS),
    "n = 80 to 199": _cases(_ORDINARY, [80, 191, 192, 199], _DEPTHS),
    "n = 200 to 1,000": _cases(_ORDINARY, [200, 1000], _DEPTHS),
    "n = 10,000": _cases(_ORDINARY, [10_000], _DEPTHS),
    "n = 10^6": _cases(
        ["uniform", "heavy-tailed", "binary", "rare", "one outlier"], [10**6], [-2, -11, -300]
    ),
    "counts, 10^3 to 10^13": _cases(list(TABLES), [1e3, 1e6, 1e9, 1e13], _DEPTHS),
    "clusters 1e-13 wide": _cases(_EXTREME[:1], [2, 5, 30, 100, 300, 1000], [None, *_DEPTHS]),
    "values 1e-300 to 1e300": _cases(_EXTREME[1:], [2, 3, 5, 10, 30, 100] * 3, [None]),
}


def _errors(truth: Reference) -> Iterator[tuple[str, float]]:
    sample = truth.sample
    x, counts, bounds = sample.x, sample.counts, truth.bounds(1)
    test = gaffke.mean_test(x, sample.t, bounds=bounds, counts=counts, alternative="greater")
    level = float(truth.cdf)
    with ctx.workprec(PRECISION):
        if level < SMALLEST:
            yield _COLUMNS[1], float((arb(test.log_pvalue) - truth.logcdf) / abs(truth.logcdf))
            return
        yield _COLUMNS[0], float(arb(test.pvalue) / truth.cdf - 1)
        if truth.inside and level < 0.9:
            # The level is the tail at t, rounded, so the true end is a tiny Newton step away from t.
            end = sample.t + (level - truth.cdf) / truth.pdf
            error = arb(gaffke.mean_interval(x, bounds=bounds, counts=counts, tails=(level, 0)).low) - end
            yield _COLUMNS[2], float(error / truth.top)
            yield _COLUMNS[3], float(error / end)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--every", type=int, default=1, metavar="K", help="take only every K-th sample")
    parser.add_argument("--kernels", choices=["compiled", "interpreted"], default="compiled")
    arguments = parser.parse_args()
    if arguments.seed < 0 or arguments.every < 1:
        parser.error("--seed must be at least 0 and --every at least 1")
    rng = np.random.default_rng(arguments.seed)
    print(header("Domain", "Samples", *_COLUMNS))
    for domain, cases in DOMAINS.items():
        chosen, found = cases[arguments.every - 1 :: arguments.every], defaultdict(list)
        for case in chosen:
            with execution.using(arguments.kernels):
                for column, error in _errors(Reference(case.draw(rng))):
                    found[column].append(error)
        spans = (f"{np.min(found[c]):+.0e} to {np.max(found[c]):+.0e}" if found[c] else "" for c in _COLUMNS)
        print(row(domain, str(len(chosen)), *spans), flush=True)


if __name__ == "__main__":
    main()
