"""The exported vectors are right, exact, and stay as they were published."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from scipy.stats import beta, gamma

from proofs.oracle import dirichlet
from verify.referee import export_vectors
from verify.referee.numerics.regenerate import reference
from verify.referee.numerics.vectors import KEYWORDS, REFERENCES, vectors
from verify.referee.questions import OUTPUTS


@pytest.fixture(scope="module")
def exported():
    document = export_vectors(["pvalue", "interval", "lower", "upper"], with_bounds=True, with_counts=True)
    return json.loads(json.dumps(document, allow_nan=False))


def test_the_plain_export_has_nothing_that_a_reader_of_version_1_would_misread():
    inputs = {(vector["kind"], *vector["input"]) for vector in export_vectors()["vectors"]}
    assert inputs == {("pvalue", "e"), ("interval", "x", "confidence_level")}


@pytest.mark.parametrize(("file", "version"), [("vectors-schema-1.json", 1), ("vectors-version-2.json", 2)])
def test_a_stored_file_still_says_what_it_said(exported, file, version):
    old = json.loads(Path(__file__).with_name(file).read_text())
    assert (old["schema"], old["version"]) == (1, version) and exported["version"] >= version
    assert {(v["kind"], v["family"]) for v in old["vectors"]} == {
        (f["kind"], f["name"]) for f in old["families"]
    }
    today = {vector["id"]: vector for vector in exported["vectors"]}
    for vector in old["vectors"]:
        assert {name: today[vector["id"]][name] for name in vector} == vector


def test_every_vector_has_its_own_input_comment_and_reference(exported):
    for name in ("id", "input", "comment"):
        values = [(vector["kind"], str(vector[name])) for vector in exported["vectors"]]
        assert len(set(values)) == len(values) > 400
    assert list(json.loads(REFERENCES.read_text())["references"]) == [v["id"] for v in exported["vectors"]]


def test_the_doubles_agree_with_the_exact_fields(exported):
    for vector in exported["vectors"]:
        values = "e" if vector["kind"] == "pvalue" else "x"
        assert list(map(Fraction, vector["input_exact"][values])) == vector["input"][values]
        for name, expected in vector["expected"].items():
            low, high = map(Fraction, vector["enclosure"][name])
            is_plain = len(vector["input"][values]) < 40 and not set(KEYWORDS) & set(vector["input"])
            scale = max(abs(high), high - Fraction(vector["input"].get("bounds", [0])[0]))
            assert 0 <= high - low <= scale / 10 ** (23 if is_plain else 14), vector["id"]
            assert float(low) <= expected <= float(high)
            assert vector["exact"][name] == (str(low) if low == high else None)


def test_the_stored_references_are_the_oracles():
    quick = [v for v in vectors("pvalue") if len(v.values) <= 200] + list(vectors("interval"))[::12]
    quick += [v for kind in ("lower", "upper") for v in list(vectors(kind, KEYWORDS, defaults=False))[::23]]
    for vector in quick:
        for fresh, stored in zip(reference(vector), vector.references, strict=True):
            assert max(map(Fraction, (fresh[0], stored[0]))) <= min(map(Fraction, (fresh[-1], stored[-1]))), (
                vector.id
            )


def test_each_enclosure_holds_its_quantile():
    for vector in (v for v in vectors("interval") if len(v.values) <= 12):
        tail = (1 - Fraction(vector.confidence)) / 2
        for knot, level, ends in zip((0.0, 1.0), (tail, 1 - tail), vector.references, strict=True):
            if set(vector.values) == {knot}:
                assert ends == [str(int(knot))]
            else:
                low, high = (
                    dirichlet.cdf([knot, *vector.values], Fraction(end)) for end in (ends[0], ends[-1])
                )
                assert low <= level <= high, vector.id


@pytest.mark.parametrize("kind", ["interval", "lower", "upper"])
def test_enclosures_with_bounds_and_counts_hold_their_quantiles(kind):
    """In rationals, where the stored ones come from ball arithmetic."""
    small = [v for v in vectors(kind, KEYWORDS, defaults=False) if (v.bounds or v.counts) and v.n <= 20]
    assert len(small) > 80
    for vector in small:
        for name, ends in zip(OUTPUTS[kind], vector.references, strict=True):
            knot, level = (
                (vector.range[1], 1 - vector.tail) if name == "high" else (vector.range[0], vector.tail)
            )
            knots, counts = [knot, *vector.values], [1, *(vector.counts or [1] * vector.n)]
            low, high = Fraction(ends[0]), Fraction(ends[-1])
            if len(dirichlet.tally(knots, counts)) == 1:
                assert low <= knot <= high
            else:
                assert dirichlet.cdf(knots, low, counts) <= level <= dirichlet.cdf(knots, high, counts)


def test_rare_ones_among_huge_counts_give_poissons_limits():
    rare = [v for v in vectors("interval", ["counts"]) if v.values == (0, 1) and v.counts[0] > 2**52]
    assert len(rare) == 3
    for vector in rare:
        limits = [gamma.ppf(0.025, 3), gamma.isf(0.025, 4)]
        assert [end * vector.n for end in vector.expected] == pytest.approx(limits, rel=1e-12)


def test_the_switch_points_are_where_their_comments_say():
    sums = [
        (len(v.values), sum(map(Fraction, v.values)))
        for v in vectors("pvalue")
        if v.family == "switch-points"
    ]
    for extra in (0, 1):
        assert len({n for n, total in sums if total == n + extra}) > 25
        assert sum(0 < abs(total - n - extra) < 1e-12 for n, total in sums) == 8
    ends = [v for v in vectors("upper") if v.comment.endswith("with the upper end at the sample mean.")]
    assert len(ends) == 5
    assert [v.expected[0] for v in ends] == pytest.approx([sum(v.values) / v.n for v in ends], rel=1e-14)


def test_binary_samples_give_clopper_pearson():
    binary = [vector for vector in vectors("interval") if set(vector.values) == {0, 1}]
    assert len(binary) > 20
    for vector in binary:
        ones, zeros, tail = vector.values.count(1), vector.values.count(0), (1 - vector.confidence) / 2
        ends = [beta.ppf(tail, ones, zeros + 1), beta.isf(tail, ones + 1, zeros)]
        assert vector.expected == pytest.approx(ends, rel=1e-11, abs=0)
