"""The exported vectors are right, exact, and stay as they were published."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from scipy.stats import beta

from proofs.oracle import dirichlet
from verify.referee import export_vectors
from verify.referee.numerics.regenerate import reference
from verify.referee.numerics.vectors import REFERENCES, vectors


@pytest.fixture(scope="module")
def exported():
    return json.loads(json.dumps(export_vectors(), allow_nan=False))


def test_a_file_of_schema_1_still_says_what_it_said(exported):
    old = json.loads(Path(__file__).with_name("vectors-schema-1.json").read_text())
    assert (old["schema"], old["version"]) == (1, 1) and exported["version"] >= 1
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
            assert 0 <= high - low <= high / 10 ** (23 if len(vector["input"][values]) < 40 else 14), vector[
                "id"
            ]
            assert float(low) <= expected <= float(high)
            assert vector["exact"][name] == (str(low) if low == high else None)


def test_the_stored_references_are_the_oracles():
    quick = [v for v in vectors("pvalue") if len(v.values) <= 200] + list(vectors("interval"))[::12]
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


def test_binary_samples_give_clopper_pearson():
    binary = [vector for vector in vectors("interval") if set(vector.values) == {0, 1}]
    assert len(binary) > 20
    for vector in binary:
        ones, zeros, tail = vector.values.count(1), vector.values.count(0), (1 - vector.confidence) / 2
        ends = [beta.ppf(tail, ones, zeros + 1), beta.isf(tail, ones + 1, zeros)]
        assert vector.expected == pytest.approx(ends, rel=1e-11, abs=0)
