"""The decision for all laws on two values."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest

from verify.referee import check_coverage
from verify.referee.coverage.claim import stated
from verify.referee.coverage.tables import Table, all_samples
from verify.referee.coverage.two_values import violation


def table(ends, level):
    n = len(ends) - 1
    return Table(
        stated(n, level, "two-sided", (0, 1), (0, 1), 1e-9), all_samples(n, [0, 1]), np.array(ends, float)
    )


def coverage(ends, p):
    n = len(ends) - 1
    return sum(
        comb(n, k) * p**k * (1 - p) ** (n - k) for k, (low, high) in enumerate(ends) if low <= p <= high
    )


@pytest.mark.parametrize(("n", "level"), [(1, 0.95), (20, 0.95), (33, 0.3), (300, 0.99)])
def test_clopper_pearson_holds(known, n, level):
    report = check_coverage(known.clopper_pearson, n, confidence_level=level, support=[0, 1])
    assert report.verdict == "holds" and report.passed and report.coverage >= report.claim.level


@pytest.mark.parametrize(
    ("shift", "tolerance", "verdict"),
    [
        (0, 0, "holds"),
        (1e-12, 1e-9, "holds"),
        (5e-10, 1e-9, "holds"),
        (1e-8, 1e-9, "refuted"),
        (1e-8, 1e-7, "holds"),
    ],
)
def test_rounding_of_the_ends(known, shift, tolerance, verdict):
    def bound(x, level):
        return known.clopper_pearson(x, 2 * level - 1)[0] + shift * x.max()

    report = check_coverage(bound, 20, alternative="greater", support=[0, 1], tolerance=tolerance)
    assert report.verdict == verdict
    assert ("raise the tolerance" in str(report)) == (verdict == "refuted")


@pytest.mark.parametrize(
    ("level", "verdict"), [(0.5, "holds"), (0.5 + 1e-12, "holds"), (0.5 + 1e-8, "refuted")]
)
def test_rounding_of_the_level(level, verdict):
    """Coverage is 1 - 2p(1 - p), whose least value 1/2 is not at a jump."""
    report = check_coverage(
        lambda x, _: (0, 1) if x[0] == x[1] else (2, 2), 2, confidence_level=level, support=[0, 1]
    )
    assert report.verdict == verdict


def test_a_least_value_inside_a_cell():
    """Coverage is 1 - 3p(1 - p)^2, which is 5/9 at p = 1/3."""
    ends = [(0, 1), (2, 2), (0, 1), (0, 1)]
    assert violation(table(ends, 0.5555555555)) is None
    assert coverage(ends, violation(table(ends, 0.55555556))) < Fraction("0.55555556")


def test_a_gap_far_narrower_than_any_grid():
    ends = [(0, 0.3), (0.3 + 1e-8, 1)]
    assert coverage(ends, violation(table(ends, 0.25))) == 0
    assert violation(table([(0, 0.3), (0.3, 1)], 0.25)) is None


def test_random_ends_against_a_dense_scan():
    rng = np.random.default_rng(0)
    for _ in range(40):
        n = int(rng.integers(1, 8))
        centres = np.arange(n + 1)[:, None] / n
        ends = (centres + rng.uniform(0.05, 0.9, (n + 1, 2)) * [-1, 1]).tolist()
        points = np.concatenate([np.linspace(0, 1, 401), np.ravel(ends) - 1e-7, np.ravel(ends) + 1e-7])
        least = min(coverage(ends, p) for p in points.clip(0, 1).tolist())
        if 0.01 < least < 0.99:
            assert violation(table(ends, least - 1e-4)) is None
            assert coverage(ends, violation(table(ends, least + 1e-6))) < least + 1e-6


def test_a_support_other_than_zero_and_one(known):
    def interval(x, level):
        return [10 + 5 * end for end in known.clopper_pearson((x - 10) / 5, level)]

    assert check_coverage(interval, 12, bounds=(0, 100), support=[15, 10]).verdict == "holds"
    assert check_coverage(interval, 12, bounds=(0, 100), support=[10, 12]).verdict != "undecided"


def test_no_decision_when_the_time_runs_out(known):
    report = check_coverage(known.clopper_pearson, 2000, support=[0, 1], seconds=0.01)
    assert report.verdict == "undecided" and "the time ran out" in str(report)
