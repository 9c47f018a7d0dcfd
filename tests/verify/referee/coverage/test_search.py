"""What the search finds, and that its witnesses add up."""

from fractions import Fraction

import numpy as np
import pytest

import gaffke
from verify.referee import check_coverage
from verify.referee.coverage.claim import stated
from verify.referee.coverage.probabilities import Found
from verify.referee.coverage.shrinking import simple_law
from verify.referee.coverage.tables import Table, all_samples


def lower(x, level, bounds=(0, 1)):
    return gaffke.mean_interval(x, level, alternative="greater", bounds=bounds).low


def refuted(function, n, recount, **options):
    report = check_coverage(function, n, **options)
    assert (report.verdict, report.method, report.faults) == ("refuted", "exact", ())
    assert recount(function, report.to_json()) == report.coverage < report.claim.level
    return report


def test_wilson(known, recount):
    report = refuted(known.wilson, 20, recount, support=[0, 1])
    assert report.coverage < 0.837 and report.mean.denominator <= 1000


def test_student(known, recount):
    assert refuted(known.student, 30, recount).coverage < 0.001


def test_stringer(known, recount):
    options = {"confidence_level": 0.3, "alternative": "less", "evaluations": 130_000}
    report = refuted(known.stringer, 50, recount, **options)
    assert report.coverage < 0.2995 and len(report.law) == 3
    assert all(atom.denominator <= 4096 and mass.denominator <= 10_000 for atom, mass in report.law)


@pytest.mark.parametrize(
    ("when", "atoms"),
    [
        (lambda x: True, 2),
        (lambda x: ((x > 0.6) & (x < 0.7)).any(), 2),
        (lambda x: len(set(x.tolist())) > 2, 3),
    ],
    ids=["always", "inner atom", "three atoms"],
)
def test_a_slight_shortfall_in_a_tight_bound(when, atoms, recount):
    def bound(x, level):
        return lower(x, level - 0.002 * when(x))

    report = refuted(bound, 15, recount, alternative="greater", evaluations=25_000)
    assert 0.948 <= report.coverage < 0.9485 and len(report.law) == atoms


def test_other_bounds_and_a_support_of_several_values(recount):
    def bound(x, level):
        return lower(x, level - 0.002 * (x == 4).any(), (-1, 5))

    options = {"alternative": "greater", "bounds": (-1, 5), "evaluations": 8_000}
    report = refuted(bound, 8, recount, support=[-1, 2, 4, 5], **options)
    assert [atom for atom, _ in report.law] == [-1, 4]
    assert check_coverage(bound, 8, support=[-1, 2, 5], **options).verdict == "no violation found"


def test_a_point_mass_can_be_the_witness(known, recount):
    report = refuted(lambda x, level: known.clopper_pearson(x.round(), level), 20, recount, evaluations=5000)
    assert report.coverage == 0 and len(report.law) == 1


@pytest.mark.parametrize(
    ("level", "bounds"),
    [(0.95, (0, 1)), (0.3, (-3e-200, 1e-200)), (0.999999, (1e9, 1e9 + 1)), (0.9, (-1e300, 1e300))],
)
def test_a_tight_valid_bound_is_not_accused(level, bounds):
    options = {"confidence_level": level, "bounds": bounds, "evaluations": 8_000}
    report = check_coverage(lower, 6, alternative="greater", **options)
    assert report.verdict == "no violation found" and report.given_bounds == (bounds != (0, 1))
    assert 0 <= report.coverage - report.claim.level < 0.02 * (1 - level)


def test_ends_outside_the_bounds_are_no_fault(known):
    assert check_coverage(known.hoeffding, 3, evaluations=2_000).passed
    assert check_coverage(lambda x, level: (-np.inf, np.inf), 3, evaluations=2_000).coverage == 1


def test_the_ends_count_as_covered():
    """Only the point masses are covered, and only because they lie on an end."""
    report = check_coverage(lambda x, level: (x[0], x[0]), 1, support=[0, 1])
    assert report.coverage == 0 and report.mean == Fraction(1, 2)


def test_a_seed_fixes_the_report():
    def run(seed):
        report = check_coverage(
            lambda x, level: (x.mean() - 0.3, x.mean() + 0.3), 5, seed=seed, evaluations=3000
        )
        return report.law, report.effort.evaluations

    assert run(1) == run(1) != run(2)


def test_rounding_in_a_sum_is_not_taken_for_dependence_on_order(known):
    report = check_coverage(
        lambda x, c: known.clopper_pearson(np.array([0, np.floor(x.sum()) / 5]), c), 10, evaluations=5000
    )
    assert report.method == "exact"


def test_a_law_far_from_the_samples_of_its_table_can_be_simplified():
    claim = stated(200, 0.95, "two-sided", (0, 1), None, 1e-9)
    plan = all_samples(200, [0, 1]).likely(np.array([0.99, 0.01]), 1e-6)
    table = Table(claim, plan, np.tile([0.0, 1.0], (len(plan.counts), 1)))
    assert simple_law(Found(0.0, table, np.array([0.01, 0.99])), 0.0) == ((1, 1),)
