"""`rule`, `numerics` and `vectors` from the command line: files, exit statuses and streams."""

import json

import pytest

from verify.cli import main
from verify.referee import export_vectors

RULES = """
print("loading")
def product(e): return 1 / max(1, e.prod())
def products(rows): return 1 / rows.prod(axis=1).clip(1)
def largest(e): print(e); return 1 / max(1, e.max())
def infinite(e): return float("inf")
def whole(x, level, bounds): return bounds[1]
constant = 3
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(RULES)
    return lambda line: (main(line.split()), *capfd.readouterr())


@pytest.mark.parametrize(
    ("line", "status", "verdict"),
    [
        ("rule mine.py:product --n 2 --evaluations 1000", 0, "no violation found"),
        ("rule mine.py:products --n 2 --evaluations 1000 --vectorized --seed 3", 0, "no violation found"),
        ("rule mine.py:largest --n 2", 1, "refuted"),
        ("rule mine.py:infinite --n 2 --evaluations 1000", 1, "undecided"),
        ("numerics mine.py:product --kind pvalue --family ties", 1, "fails"),
        ("numerics mine.py:product --kind pvalue --family ties --atol 1", 0, "conforms"),
        ("numerics mine.py:infinite --kind pvalue --family ties", 1, "fails"),
        ("numerics mine.py:product --kind pvalue --family ties --allow conservative", 0, "conforms"),
        ("numerics mine.py:whole --kind upper --with bounds --family bounds", 1, "fails"),
        (
            "numerics mine.py:whole --kind upper --with bounds --fuzz 0.1 --seed 2 --atol 1",
            0,
            "conforms",
        ),
        ("numerics --command true --kind interval", 1, "fails"),
    ],
)
def test_text_json_and_status_agree(run, line, status, verdict):
    code, out, err = run(line)
    assert (code, err) == (status, "") and out.lower().startswith(verdict)
    code, out, err = run(f"{line} --json")
    assert (code, json.loads(out, parse_constant=pytest.fail)["verdict"], err) == (status, verdict, "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rule absent.py:f --n 2", "no such file: absent.py"),
        ("rule mine.py:absent --n 2", "has no function 'absent'; it defines product, products"),
        ("rule mine.py:constant --n 2", "not a function"),
        ("rule mine.py --n 2", "FILE.py:FUNCTION"),
        ("rule .:f --n 2", "is a folder"),
        ("rule mine.py:product --n 11", "from 1 to 10"),
        ("numerics absent.py:f --kind pvalue", "no such file"),
        ("numerics mine.py:absent --kind interval --json", "has no function"),
        ("numerics --kind pvalue", "give either"),
        ("numerics mine.py:product --command cat --kind pvalue", "not both"),
        ("numerics mine.py:whole --kind upper --with weights", "'weights' is not one of"),
        ("numerics mine.py:whole --kind upper --skip-family tie", "no upper family 'tie'"),
        ("numerics mine.py:whole --kind upper --baseline absent.json", "cannot read the baseline"),
        ("numerics mine.py:whole --kind upper --junit absent/junit.xml", "cannot write"),
        ("numerics mine.py:whole --kind upper --junit mine.py", "would overwrite"),
        ("numerics mine.py:whole --kind upper --write-baseline mine.py", "not a baseline"),
        ("vectors --out absent/vectors.json", "cannot write"),
    ],
)
def test_bad_usage_gets_one_line(run, line, message):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def f(:", "SyntaxError"),
        ("\nimport absent_module", "No module named 'absent_module' (line 2)"),
        ("raise SystemExit", "SystemExit"),
        ("import os; os._exit(4)", "exited with status 4"),
        ("input()", "EOFError"),
    ],
)
def test_a_file_that_does_not_load_gets_one_line(run, tmp_path, source, message):
    (tmp_path / "broken.py").write_text(source)
    code, out, err = run("rule broken.py:f --n 2")
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_is_loaded_as_a_module_of_its_package(run, tmp_path, encoding):
    package = tmp_path / "package"
    package.mkdir()
    (package / "__init__.py").write_text(RULES)
    source = "from . import product\nif __name__ == '__main__': raise SystemExit"
    (package / "rule.py").write_text(source, encoding=encoding)
    assert run("rule package/rule.py:product --n 2 --evaluations 1000")[0] == 0


def test_vectors_are_written(run, tmp_path):
    assert run("vectors --out vectors.json") == (0, "", "")
    assert json.loads((tmp_path / "vectors.json").read_text()) == export_vectors()
    assert run("vectors --out vectors.json --kind upper --with counts") == (0, "", "")
    assert json.loads((tmp_path / "vectors.json").read_text()) == export_vectors(["upper"], with_counts=True)


def test_a_baseline_is_written_and_read(run, tmp_path):
    line = "numerics mine.py:product --kind pvalue --family ties"
    assert run(f"{line} --write-baseline known.json")[0] == 1
    assert run(f"{line} --baseline known.json --junit junit.xml")[0] == 0
    assert 'failures="0"' in (tmp_path / "junit.xml").read_text()
