"""Wrong implementations of each kind: each is caught, classed by its harm, and hinted at only on evidence."""

import math

import numpy as np
import pytest
from scipy.stats import norm

import gaffke
from examples.production import interval, lower, upper
from examples.production import pvalue as k
from verify.referee import check_numerics


@pytest.fixture(scope="module", autouse=True)
def kernels():
    """Loaded here once, and not again in every forked process."""
    k([0.5, 2])
    interval([0.2, 0.5, 0.7], counts=[1, 2, 3])


def rescaled(back, forth=lambda x, a, b: (x - a) / (b - a)):
    return lambda x, c, bounds: [back(u, *bounds) for u in interval(forth(x, *bounds), c)]


def stretch(u, a, b):
    return a + (b - a) * u


def saddlepoint(e):
    """Lugannani and Rice's formula is 0/0 at the mean of the knots, and 1/2 is a tempting patch."""
    return 0.5 if len(e) > 20 and abs(e.sum() - len(e) - 1) < 1e-6 else k(e)


def normal_near_the_median(x, c):
    knots = np.append(x, 0)
    if abs(c - 0.5) < 0.15:
        return knots.mean() - norm.ppf(c) * knots.std() / math.sqrt(len(x) + 2)
    return lower(x, c)


def counted(change):
    return lambda x, c, counts: interval(x, c, counts=change(counts))


# Each row: the kind, the families to run, the code, its worst class, and words of the hint, if one is due.
WRONG = {
    "a two-sided end as a bound": (
        "upper",
        "ordinary",
        lambda x, c: interval(x, c)[1],
        "conservative",
        "halved",
    ),
    "the wrong side": ("upper", "ordinary", lower, "unsafe", "lower and upper are swapped"),
    "alpha for the level": ("lower", "ordinary", lambda x, c: lower(x, 1 - c), "unsafe", "taken for alpha"),
    "the Bayesian bootstrap": (
        "upper",
        "ordinary",
        lambda x, c: gaffke.DirichletAverage(x).ppf(c),
        "unsafe",
        "no knot is added",
    ),
    "alpha not split": (
        "interval",
        "ordinary",
        lambda x, c: (lower(x, c), upper(x, c)),
        "unsafe",
        "not split",
    ),
    "no shift back": (
        "interval",
        "bounds",
        rescaled(lambda u, a, b: (b - a) * u),
        "unsafe",
        "not added back",
    ),
    "no way back": ("interval", "bounds", rescaled(lambda u, a, b: u), "unsafe", "not mapped back"),
    "stretched by the upper bound": (
        "interval",
        "bounds",
        rescaled(lambda u, a, b: a + b * u),
        "unsafe",
        "by the upper bound",
    ),
    "the lower knot left at 0": (
        "lower",
        "bounds",
        lambda x, c, bounds: gaffke.DirichletAverage([0, *x]).isf(c),
        "unsafe",
        "knots stay at 0",
    ),
    "negative bounds refused": (
        "interval",
        "ordinary bounds",
        rescaled(lambda u, a, b: stretch(u, a, b) + 0 * math.sqrt(a)),
        "fault",
        "a negative lower bound",
    ),
    "ends to twelve decimals": (
        "interval",
        "bounds extreme-bounds",
        rescaled(lambda u, a, b: round(stretch(u, a, b), 12)),
        "unsafe",
        "less than 1e-5 apart",
    ),
    "a width that overflows": (
        "interval",
        "extreme-bounds",
        rescaled(stretch),
        "fault",
        "distance overflows",
    ),
    "single precision far from 0": (
        "lower",
        "extreme-bounds",
        lambda x, c, bounds: lower(
            x.clip(*bounds) if abs(bounds[0]) != 1e6 else x.astype("f4"), c, bounds=bounds
        ),
        "unsafe",
        None,
    ),
    "counts ignored": ("interval", "counts", counted(np.ones_like), "unsafe", "counts are ignored"),
    "zero counts raised to 1": (
        "interval",
        "counts",
        counted(lambda n: n.clip(1)),
        "unsafe",
        "0 is taken for 1",
    ),
    "counts in 32 bits": (
        "interval",
        "huge-counts",
        counted(lambda n: n.astype(np.uint32)),
        "unsafe",
        "2^32",
    ),
    "counts in signed 32 bits": (
        "upper",
        "counts huge-counts",
        lambda x, c, counts: upper(x, c, counts=counts.clip(0, 2**31 - 1)),
        "unsafe",
        "capped at 2^31",
    ),
    "counts capped at 2^53": (
        "lower",
        "counts huge-counts",
        lambda x, c, counts: lower(x, c, counts=counts.clip(0, 2**53)),
        "unsafe",
        None,
    ),
    "a patch at the mean of the knots": ("pvalue", None, saddlepoint, "unsafe", "n + 1"),
    "a patch at the sample mean": (
        "pvalue",
        None,
        lambda e: 0.5 if len(e) > 30 and e.sum() == len(e) else k(e),
        "unsafe",
        "exactly n",
    ),
    "1 up to the sample mean": (
        "pvalue",
        None,
        lambda e: 1.0 if e.mean() <= 1 else k(e),
        "conservative",
        "at most n",
    ),
    "a normal law near the median": ("lower", None, normal_near_the_median, "unsafe", "near the mean"),
    "a table that ends at n = 64": (
        "pvalue",
        None,
        lambda e: math.nan if len(e) > 64 else k(e),
        "fault",
        "n of 65 or more",
    ),
    "duplicates removed": (
        "pvalue",
        "ordinary ties",
        lambda e: k(np.unique(e)),
        "unsafe",
        "duplicates are removed",
    ),
    "a floor": (
        "pvalue",
        "ordinary deep-tails",
        lambda e: max(k(e), 1e-16),
        "conservative",
        "returned 1e-16",
    ),
    "a result in single precision": ("pvalue", "ordinary", lambda e: np.float32(k(e)), "rounding", None),
    "a bound to eight digits": (
        "upper",
        "ordinary",
        lambda x, c: float(f"{upper(x, c):.8g}"),
        "rounding",
        None,
    ),
    "one in a thousand too small": ("pvalue", None, lambda e: 0.999 * k(e), "unsafe", None),
    "failures with nothing in common": (
        "pvalue",
        None,
        lambda e: k(e) * (0.9 if hash(tuple(e)) % 11 == 0 else 1),
        "unsafe",
        None,
    ),
    "a single failure": (
        "pvalue",
        None,
        lambda e: 0.1 if e.tolist() == [0.5, 2, 2] else k(e),
        "unsafe",
        None,
    ),
}


@pytest.mark.parametrize(("kind", "families", "code", "worst", "hint"), WRONG.values(), ids=WRONG)
def test_a_wrong_implementation(kind, families, code, worst, hint):
    keywords = {f"with_{name}": name in (families or "") for name in ("bounds", "counts")}
    report = check_numerics(code, kind=kind, families=families and families.split(), **keywords)
    assert (report.verdict, report.worst, report.to_json()["worst"]) == ("fails", worst, worst), report
    assert hint in " ".join(report.hints) if hint else report.hints == (), report


def test_the_worst_comes_first_however_rare():
    def code(e):
        if len(e) == 12:
            return k(e) / 2
        return math.nan if len(e) == 3 else min(1, k(e) * (1.5 if len(e) == 2 else 1 + 1e-8))

    report = check_numerics(code, kind="pvalue", families=["ordinary"])
    headings = [line.split()[0] for line in str(report).splitlines() if line.endswith("):")]
    assert headings == ["Unsafe", "Fault", "Conservative", "Rounding"]
    document = report.to_json()
    assert (document["classes"]["unsafe"], len(document["worst_failure"]["input"]["e"])) == (3, 12)
    assert document["smallest_failure"]["class"] == "rounding"


def test_two_faults_get_a_hint_each():
    report = check_numerics(
        lambda e: math.nan if len(e) > 200 else 0.3 if e.sum() == len(e) else k(e), kind="pvalue"
    )
    assert [("unsafe" in hint, "exactly n" in hint, "n of 257" in hint) for hint in report.hints] == [
        (True, True, False),
        (False, False, True),
    ]


def test_an_honest_rescaling_is_not_accused_of_the_shifts_rounding():
    report = check_numerics(
        rescaled(stretch), kind="interval", with_bounds=True, fuzz=0.5, families=["bounds", "extreme-bounds"]
    )
    assert {outcome.vector.bounds for outcome in report.failures} == {(-1.5e308, 1.5e308)}


@pytest.mark.parametrize("kind", ["interval", "lower", "upper"])
def test_production_passes_with_every_option(kind):
    report = check_numerics(
        globals()[kind], kind=kind, with_bounds=True, with_counts=True, rtol=1e-12, fuzz=0.3
    )
    assert (report.verdict, report.worst, report.remarks) == ("conforms", None, ()), report
    assert len(report.families) == 14 and all(family.cases for family in report.families)
