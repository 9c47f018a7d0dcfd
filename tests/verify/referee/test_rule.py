"""The search refutes wrong rules with witnesses that stand alone, and accuses no valid one."""

import itertools
import math
import runpy
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import gaffke
from proofs.oracle.rules import gaffke_k
from verify.referee import check_rule
from verify.referee.rule import nulls, proposals

GALLERY = runpy.run_path(str(Path(__file__).parents[3] / "examples" / "rules.py"))
k, product, markov = GALLERY["k"], GALLERY["product"], GALLERY["markov"]
LONG_SEARCHES = {"dent_two_low", "dent_two_high", "dent_close"}


def assert_refutes(document, rule):
    """A reader's check, from the JSON alone."""
    assert document["verdict"] == "refuted"
    alpha = Fraction(document["alpha"])
    laws = [[(Fraction(atom), Fraction(mass)) for atom, mass in law] for law in document["laws"]]
    assert len(laws) == document["n"]
    for law in laws:
        assert all(0 <= atom == float(atom) and mass > 0 for atom, mass in law)
        assert sum(mass for _, mass in law) == 1
        assert sum(atom * mass for atom, mass in law) <= 1
    exactly = in_doubles = 0
    for state in itertools.product(*laws):
        value = float(rule(np.array([float(atom) for atom, _ in state])))
        exactly += math.prod(mass for _, mass in state) * (Fraction(value) <= alpha)
        in_doubles += math.prod(mass for _, mass in state) * (value <= float(alpha))
    assert exactly == in_doubles == Fraction(document["probability"]) > alpha


@pytest.mark.parametrize(
    ("rule", "n"),
    [(rule, sizes[0]) for rule, sizes in GALLERY["WRONG"].items() if rule.__name__ not in LONG_SEARCHES]
    + [(GALLERY[name], 8) for name in ("largest", "drop_smallest", "shaved")]
    + [(GALLERY["inflated_inputs"], 1), (GALLERY["mid_p"], 10)],
)
def test_a_wrong_rule_is_refuted(rule, n):
    assert_refutes(check_rule(rule, n, evaluations=1_000_000).to_json(), rule)


@pytest.mark.parametrize(
    "rule",
    [
        pytest.param(lambda e: 0.999 if (e == 1).all() else k(e), id="the point mass at 1"),
        pytest.param(lambda e: 0.999 if not e.any() else k(e), id="the point mass at 0"),
        pytest.param(lambda e: 0.999 if 0.3 < e[0] < 0.4 < e[1] < 0.5 else k(e), id="point masses below 1"),
        pytest.param(lambda e: k(e) / 2 if e[1] > 1e9 else k(e), id="huge atoms"),
        pytest.param(lambda e: k(e) / 2 if e[1] > 1e30 else k(e), id="levels under the absolute allowance"),
    ],
)
def test_each_kind_of_law_is_searched(rule):
    assert_refutes(check_rule(rule, 2, evaluations=30_000).to_json(), rule)


def test_the_witness_is_simple():
    report = check_rule(GALLERY["largest"], 2, evaluations=5000)
    assert report.to_json()["laws"] == [[["0", "1/2"], ["2", "1/2"]]] * 2
    assert "P(p <= 1/2) = 3/4" in str(report)
    assert report.survey.points >= 3000 and not report


def sidak(e):
    return 1 - (1 - markov(max(e))) ** len(e)


def by_logarithms(e):
    return min(1, math.exp(-np.log(e).sum())) if e.all() else 1.0


def by_complement(e):
    return 1 - (1 - k(e))


def ten_digits(e):
    return float(f"{k(e):.10g}")


def fourteen_decimals(e):
    return round(k(e), 14)


@pytest.mark.parametrize(
    ("rule", "n"),
    [(rule, 2) for rule in GALLERY["VALID"]]
    + [(rule, 3) for rule in (sidak, by_logarithms, by_complement, ten_digits, fourteen_decimals)]
    + [(k, 8), (product, 8)],
)
def test_a_valid_rule_is_not_accused(rule, n):
    report = check_rule(rule, n, evaluations=6_000 * n)
    assert report.verdict == "no violation found", str(report)
    assert 0.99 < report.closest.probability / report.closest.alpha < 1 + 1e-6


@pytest.mark.parametrize(("method", "n"), [("gaffke", 3), ("admissible", 2), ("sympol", 4), ("product", 5)])
def test_production_is_not_accused(method, n):
    def rule(rows):
        return gaffke.combine_evalues(rows, method=method, axis=1)

    rule(np.full((2, n), 2.0))
    report = check_rule(rule, n, vectorized=True, evaluations=60_000)
    assert report.passed, str(report)


def k2_over_one_denominator(e):
    a, b = sorted(e)
    return min(1, max(0, (2 * b - a * b - 1) / (b * (b - a)))) if a < 1 < b else markov(a * b)


def test_cancellation_is_a_remark_and_hides_no_violation():
    report = check_rule(k2_over_one_denominator, 2, evaluations=300_000)
    assert report.passed and [remark.kind for remark in report.remarks] == ["cancellation"]
    assert check_rule(k2_over_one_denominator, 2, evaluations=300_000, rtol=0, atol=1e-6).verdict == "refuted"

    def shaved(e):
        return k2_over_one_denominator(e) * (0.999 if max(e) > 2 else 1)

    assert_refutes(check_rule(shaved, 2, evaluations=60_000).to_json(), shaved)


@pytest.mark.parametrize(
    "rule",
    [
        pytest.param(lambda e: 0.5 if 1 < e[0] < 1 + 1e-12 else k(e), id="a jump next to 1"),
        pytest.param(lambda e: hash(tuple(e)) % 1000 / 1000, id="noise everywhere"),
    ],
)
def test_what_only_looks_like_cancellation_is_refuted(rule):
    assert_refutes(check_rule(rule, 2, evaluations=30_000).to_json(), rule)


def test_finding_nothing_is_not_called_valid():
    report = check_rule(product, 2, evaluations=2000)
    document = report.to_json()
    assert (document["alpha"], document["probability"], document["laws"]) == (None, None, None)
    assert document["effort"]["evaluations"] >= 2000 and document["effort"]["laws"] > 0
    assert "not a proof" in str(report) and "Closest approach" in str(report)


def test_rtol_decides_what_counts_as_rounding():
    def single(e):
        return np.float32(product(e))

    assert "raise rtol" in str(check_rule(single, 2, evaluations=2000))
    assert check_rule(single, 2, evaluations=2000, rtol=1e-6).passed


def test_a_vectorized_rule_is_refuted():
    report = check_rule(lambda rows: 1 / rows.max(axis=1).clip(1), 3, vectorized=True, evaluations=5000)
    assert_refutes(report.to_json(), GALLERY["largest"])


def test_the_seed_fixes_the_result():
    def outcome(seed):
        document = check_rule(GALLERY["mean"], 3, seed=seed, evaluations=2000).to_json()
        return document["survey"], document["closest"], document["effort"]["laws"]

    assert outcome(1) == outcome(1) != outcome(2)


def test_the_clock_cuts_a_search_short():
    report = check_rule(lambda e: time.sleep(0.001) or product(e), 2, seconds=0.05)
    assert report.out_of_time and report.verdict != "refuted"


@pytest.mark.parametrize(
    ("rule", "seen"),
    [
        (k, set()),
        (product, {"above"}),
        (GALLERY["k2_admissible"], {"below"}),
        (lambda e: markov(e[0]), {"above", "below", "not_symmetric"}),
        (lambda e: 1.0 if max(e) > 5 else k(e), {"above", "not_monotone"}),
    ],
)
def test_the_survey_shows_what_is_there_and_no_more(rule, seen):
    survey = check_rule(rule, 2, evaluations=2000).to_json()["survey"]
    assert {name for name in ("above", "below", "not_monotone", "not_symmetric") if survey[name]} == seen
    for side in seen & {"above", "below"}:
        point = survey[side]["point"]
        assert (rule(point) > gaffke_k(point)) == (side == "above")
    if "not_monotone" in seen:
        low, high = survey["not_monotone"]["points"]
        assert np.less_equal(low, high).all() and rule(low) < rule(high)
    if "not_symmetric" in seen:
        one, other = survey["not_symmetric"]["points"]
        assert sorted(one) == sorted(other) and rule(one) != rule(other)


@pytest.mark.parametrize("n", [1, 3, 8])
def test_the_search_has_k_right(n):
    points = proposals.random_points(np.random.default_rng(0), 40, n)
    exact = [float(gaffke_k(point)) for point in points.tolist()]
    assert nulls.gaffke_k(points) == pytest.approx(exact, rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n": 0}, ValueError, "n must be from 1 to 10, not 0"),
        ({"n": 2.0}, TypeError, "n must be a whole number"),
        ({"seed": -1}, ValueError, "seed must be at least 0"),
        ({"evaluations": 10}, ValueError, "evaluations must be at least 1000"),
        ({"rtol": math.nan}, ValueError, "rtol must be finite"),
        ({"seconds": 0}, ValueError, "seconds must be finite and above 0"),
        ({"rule": 3}, TypeError, "expected a function"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        check_rule(**{"rule": k, "n": 2, **options})
