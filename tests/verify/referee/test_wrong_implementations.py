"""Production with one plausible fault at a time: the vectors must catch each, in the family made for it."""

import math

import numpy as np
import pytest

import gaffke
from verify.referee import check_numerics

k, interval = gaffke.combine_evalues, gaffke.mean_interval


def merged(values, gap):
    values = np.sort(values)
    for i in range(1, len(values)):
        if values[i] - values[i - 1] < gap:
            values[i] = values[i - 1]
    return values


def normal_pvalue(e):
    knots = np.append(e, 0)
    return math.erfc((knots.mean() - 1) / knots.std() * math.sqrt((len(knots) + 1) / 2)) / 2


def thinned(x, most):
    return x if len(x) <= most else np.quantile(x, np.linspace(0, 1, most))


def bootstrap(x, level):
    if np.ptp(x) == 0:
        return interval(x, level)
    law = gaffke.DirichletAverage(x)
    return law.ppf((1 - level) / 2), law.isf((1 - level) / 2)


PVALUES = {
    "zeros dropped": ("neutral-and-zero", lambda e: k(e[e > 0])),
    "duplicates removed": ("ties", lambda e: k(np.unique(e))),
    "ties jittered by 1e-8": ("ties", lambda e: k(e + 1e-8 * np.arange(len(e)) * (len(set(e)) < len(e)))),
    "knots within 1e-7 merged": ("near-ties", lambda e: k(merged(e, 1e-7))),
    "inputs within 1e-5 of 1 dropped": ("near-ties", lambda e: k(e[abs(e - 1) > 1e-5])),
    "inputs in single precision": ("ordinary", lambda e: k(np.minimum(e, 1e38).astype(np.float32))),
    "inputs capped at 1e250": ("extreme-scales", lambda e: k(np.minimum(e, 1e250))),
    "zeros raised to 1e-8": ("neutral-and-zero", lambda e: k(np.maximum(e, 1e-8))),
    "p floored at 1e-16": ("deep-tails", lambda e: max(k(e), 1e-16)),
    "p under 1e-290 flushed": ("deep-tails", lambda e: k(e) * (k(e) > 1e-290)),
    "one minus the other tail": ("deep-tails", lambda e: 1 - (1 - k(e))),
    "normal beyond n = 500": ("large-n", lambda e: normal_pvalue(e) if len(e) > 500 else k(e)),
    "a buffer of 256": ("large-n", lambda e: k(e[:256])),
    "a buffer of 1024": ("large-n", lambda e: k(e[:1024])),
    "admissible at n = 2": ("ordinary", lambda e: k(e, method="admissible" if len(e) == 2 else "gaffke")),
    "1 if the mean is at most 1": ("ordinary", lambda e: k(e) if e.mean() > 1 else 1.0),
    "1 if the product is 0": ("neutral-and-zero", lambda e: k(e) if e.all() else 1.0),
    "a strict inequality": ("neutral-and-zero", lambda e: 0.0 if (e == 1).all() else k(e)),
    "p near 1 taken for 1": ("near-ties", lambda e: 1.0 if k(e) > 0.9999 else k(e)),
    "the last input taken for the largest": ("ordinary", lambda e: k(e) if e[-1] > 1 else 1.0),
    "counts held in a byte": (
        "large-n",
        lambda e: k(np.repeat(np.unique(e), np.unique(e, return_counts=True)[1] % 256)),
    ),
}

INTERVALS = {
    "alpha not split": ("ordinary", lambda x, c: interval(x, tails=(min(1 - c, 0.49),) * 2)),
    "95% always": ("ordinary", lambda x, c: interval(x)),
    "level to six decimals": ("deep-tails", lambda x, c: interval(x, min(round(c, 6), 0.999999))),
    "alpha floored at 1e-12": ("deep-tails", lambda x, c: interval(x, min(c, 1 - 1e-12))),
    "no added knots": ("ordinary", bootstrap),
    "roots to 1e-8": ("ordinary", lambda x, c: np.round(interval(x, c), 8)),
    "roots to 1e-14": ("extreme-scales", lambda x, c: np.round(interval(x, c), 14)),
    "the lower end by reflection": (
        "extreme-scales",
        lambda x, c: (1 - interval(1 - x, c)[1], interval(x, c)[1]),
    ),
    "the sample kept off the bounds": ("boundary-samples", lambda x, c: interval(x.clip(1e-8, 1 - 1e-8), c)),
    "no width on a constant sample": ("ties", lambda x, c: interval(x, c) if np.ptp(x) else (x[0], x[0])),
    "any two values taken for binary": (
        "ties",
        lambda x, c: interval(1.0 * (x == x.max()) if len(set(x)) == 2 else x, c),
    ),
    "duplicates removed": ("ties", lambda x, c: interval(np.unique(x), c)),
    "points within 1e-5 merged": ("near-ties", lambda x, c: interval(merged(x, 1e-5), c)),
    "roots sought within the sample's range": (
        "ordinary",
        lambda x, c: np.clip(interval(x, c), min(x), max(x)),
    ),
    "ends swapped": ("ordinary", lambda x, c: interval(x, c)[::-1]),
    "thinned to 256 points": ("large-n", lambda x, c: interval(thinned(x, 256), c)),
    "thinned to 1000 points": ("large-n", lambda x, c: interval(thinned(x, 1000), c)),
    "admissible at n = 2": (
        "ordinary",
        lambda x, c: interval(x, c, method="admissible" if len(x) == 2 else "gaffke"),
    ),
}


@pytest.fixture(scope="module", autouse=True)
def kernels():
    """Loaded here once, and not again in every forked process."""
    k([0.5, 2])
    interval([0.2, 0.5, 0.7])


@pytest.mark.parametrize(("kind", "function", "cases"), [("pvalue", k, 200), ("interval", interval, 190)])
def test_production_passes_every_vector(kind, function, cases):
    report = check_numerics(function, kind=kind, rtol=1e-12)
    assert report.verdict == "conforms", report
    assert sum(len(family.outcomes) for family in report.families) >= cases


@pytest.mark.parametrize(
    ("kind", "family", "function"),
    [
        pytest.param(kind, *entry, id=f"{kind}: {name}")
        for kind, table in (("pvalue", PVALUES), ("interval", INTERVALS))
        for name, entry in table.items()
    ],
)
def test_a_fault_is_caught_by_its_numbers(kind, family, function):
    report = check_numerics(function, kind=kind, families=[family])
    assert report.verdict == "fails"
    assert not report.faults
