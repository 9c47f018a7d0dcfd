import ast
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from math import prod
from pathlib import Path
from random import Random

import pytest

from proofs.improvement import checker
from proofs.improvement.checker import Rejected, Unreadable
from proofs.oracle.rules import gaffke_k

STORED = Path(__file__).with_name("certificate-schema-1.json")


def stored():
    return json.loads(STORED.read_text())


def with_case(**changes):
    document = stored()
    document["cases"][0] |= changes
    return document


CASES = stored()["cases"]
TREE, BOX = CASES[0]["tree"], CASES[0]["box"]


def test_a_stored_certificate_of_schema_1_still_proves_its_theorem():
    assert checker.check(checker.read(STORED)) == (
        (Fraction(1, 2), 2, 2),
        Fraction(7, 18),
        Fraction(7, 20),
        204,
    )


def test_the_checker_imports_the_standard_library_alone():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert "fractions" in modules
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("document", "status", "word"),
    [(stored(), 0, "certified:"), (stored() | {"cap": "1/3"}, 1, "rejected:"), ([], 2, "unreadable:")],
)
def test_a_copy_of_the_checker_runs_with_no_package_in_reach(tmp_path, document, status, word):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "cap.json").write_text(json.dumps(document))
    command = [sys.executable, "-I", "-S", "checker.py", "cap.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, (done.stdout + done.stderr).split()[0]) == (status, word)


def test_its_own_formula_for_k_is_the_oracles():
    rng = Random(0)
    for _ in range(300):
        y = [Fraction(rng.randrange(13), rng.randint(1, 4)) for _ in range(rng.randint(1, 8))]
        assert checker.gaffke_k(y) == gaffke_k(y)


def test_the_leaves_tile_the_starting_box():
    box = checker.starting_box([Fraction(1, 2), Fraction(2), Fraction(2)], (False, True, True))
    pieces, rng = list(checker.leaves(box, TREE)), Random(0)
    volumes = [prod(high - low for low, high in piece) for piece in (box, *pieces)]
    assert volumes[0] == sum(volumes[1:])
    for _ in range(50):
        point = [low + (high - low) * Fraction(rng.randint(1, 1008), 1009) for low, high in box]
        holds = [all(low <= v <= high for v, (low, high) in zip(point, p, strict=True)) for p in pieces]
        assert sum(holds) == 1


FALSE = {
    "a cap below the floor": (stored() | {"cap": "343/1000"}, "not closed"),
    "a cap that improves nothing": (stored() | {"cap": "7/18"}, "strictly between"),
    "a cap of 0": (stored() | {"cap": "0"}, "strictly between"),
    "a flattering value": (stored() | {"value": "1/2"}, "is 7/18"),
    "another point": (stored() | {"x": ["1/4", "2", "2"], "value": "22/49"}, "does not start from"),
    "an unsorted point": (stored() | {"x": ["2", "1/2", "2"]}, "increasing order"),
    "a case left out": (stored() | {"cases": CASES[1:]}, "needs 2 cases"),
    "the easy case twice": (stored() | {"cases": [CASES[1]] * 2}, "out of place"),
    "a smaller starting box": (with_case(box=[["3/4", "1"], *BOX[1:]]), "does not start from"),
    "no cuts": (with_case(tree="."), "not closed"),
    "two leaves merged": (with_case(tree=TREE.replace("A..", ".", 1)), "not closed"),
    "cuts along other axes": (with_case(tree=TREE.swapcase()), "not closed"),
    "an empty tree": (with_case(tree=""), "ends early"),
    "the last leaf dropped": (with_case(tree=TREE[:-1]), "ends early"),
    "a leaf too many": (with_case(tree=TREE + "."), "goes on"),
}


@pytest.mark.parametrize(("document", "reason"), FALSE.values(), ids=FALSE)
def test_a_tampered_certificate_is_rejected(document, reason):
    with pytest.raises(Rejected, match=reason):
        checker.check(document)


def full_tree(depth):
    return "a" + 2 * full_tree(depth - 1) if depth else "."


MALFORMED = {
    "another format": (stored() | {"format": "report"}, "no certificate"),
    "a later schema": (stored() | {"schema": 2}, "schema is 2"),
    "true as the schema": (stored() | {"schema": True}, "schema is True"),
    "a field that nothing checks": (stored() | {"note": "valid at n = 9"}, "exactly the fields"),
    "a float": (stored() | {"cap": 0.35}, "not a string"),
    "an exponent": (stored() | {"cap": "1e999999999"}, "not a string"),
    "a zero denominator": (stored() | {"cap": "1/0"}, "not a string"),
    "a negative coordinate": (stored() | {"x": ["-1", "2", "2"]}, "not a string"),
    "too many digits": (stored() | {"cap": "1/" + "3" * 31}, "30 digits"),
    "too many inputs": (stored() | {"x": ["2"] * 9}, "1 to 8"),
    "an axis that is not there": (with_case(tree="d.."), "neither"),
    "a tree that is no string": (with_case(tree=["."]), "not a string"),
    "too deep": (with_case(tree="a" * 300 + "." * 301), "cuts deep"),
    "too many leaves": (with_case(tree=full_tree(19)), "past the limit"),
}


@pytest.mark.parametrize(("document", "reason"), MALFORMED.values(), ids=MALFORMED)
def test_a_malformed_certificate_is_refused_before_any_leaf_is_tested(document, reason, monkeypatch):
    monkeypatch.delattr(checker, "check_leaf")
    with pytest.raises(Unreadable, match=reason):
        checker.check(document)


def test_a_file_cut_short_anywhere_is_refused(tmp_path):
    data, path = STORED.read_bytes().rstrip(), tmp_path / "cap.json"
    for length in range(0, len(data), 7):
        path.write_bytes(data[:length])
        with pytest.raises(Unreadable, match="cut short"):
            checker.read(path)


BAD_FILES = {
    "oversized": (STORED.read_bytes() + b" " * checker.MAX_BYTES, "past the limit"),
    "a field twice": (STORED.read_bytes().replace(b'"cap"', b'"cap": "1/9", "cap"'), "twice"),
    "nested without end": (b"[" * 500_000, "not JSON"),
    "a huge integer": (b"9" * 100_000, "not JSON"),
    "not text": (b"\x89PNG\xff\xfe", "not JSON"),
}


@pytest.mark.parametrize(("data", "reason"), BAD_FILES.values(), ids=BAD_FILES)
def test_a_bad_file_is_refused(tmp_path, data, reason):
    (tmp_path / "cap.json").write_bytes(data)
    with pytest.raises(Unreadable, match=reason):
        checker.read(tmp_path / "cap.json")
