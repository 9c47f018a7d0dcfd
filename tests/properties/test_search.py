import os
import subprocess
import sys

import pytest
from hypothesis import strategies as st

from proofs.evidence import Refuted, require
from properties import search as driver
from properties.search import search


def drawn(seed):
    seen = []
    count = search(seen.append, st.integers(0, 10**6), seed=seed, examples=50, landmarks=[7, 7])
    assert count == len(seen) == len(set(seen))
    return seen


def test_the_seed_fixes_the_cases_and_landmarks_come_first():
    assert drawn(1) == drawn(1) != drawn(2)
    assert drawn(1)[0] == 7


def test_the_refutation_is_shrunk_and_silent(capsys):
    with pytest.raises(Refuted) as caught:
        search(lambda k: require(k < 1234, "large", k=k), st.integers(0, 10**6), seed=0, examples=200)
    assert caught.value.counterexample == {"k": 1234}
    assert capsys.readouterr() == ("", "")


def test_shrinking_stops_at_its_count(monkeypatch):
    monkeypatch.setattr(driver, "SHRINK_CALLS", 3)
    verdicts = []

    def examine(k):
        verdicts.append(k < 1234)
        require(k < 1234, "large", k=k)

    with pytest.raises(Refuted):
        search(examine, st.integers(0, 10**6), seed=0, examples=200)
    assert len(verdicts) - verdicts.index(False) <= 4


def test_a_crash_is_not_a_refutation():
    with pytest.raises(ZeroDivisionError):
        search(lambda k: 1 / k, st.integers(0, 5), seed=0, examples=20)


def test_loaded_modules_change_nothing_and_no_folder_is_left(tmp_path):
    (tmp_path / "literals.py").write_text(f"VALUES = {list(range(1000, 900_000, 997))}\n")
    program = (
        "from hypothesis import strategies as st\n"
        "from properties.search import search\n"
        "search(print, st.integers(0, 10**6), seed=3, examples=300)\n"
    )
    outputs = [
        subprocess.run(
            [sys.executable, "-B", "-c", prefix + program],
            cwd=tmp_path,
            env={**os.environ, **variables},
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        for prefix, variables in [("", {}), ("import literals\n", {"CI": "true", "PYTHONHASHSEED": "5"})]
    ]
    assert outputs[0] == outputs[1] != ""
    assert [path.name for path in tmp_path.iterdir()] == ["literals.py"]
