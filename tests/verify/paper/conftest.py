"""The project does not ship the paper, so the tests of its real source exist only where it is given."""

import os

import pytest

from verify.paper import read_paper
from verify.paper.formulas.sentences import clauses, rows

collect_ignore = [] if os.environ.get("GAFFKE_PAPER") else ["test_real_source.py"]


@pytest.fixture
def write(tmp_path):
    """Write a small document, whose body begins on line 3."""

    def write(body, preamble="", name="draft.tex"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(
            f"\\documentclass{{article}}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n".encode()
        )
        return path

    return write


@pytest.fixture
def present(write):
    """The passages of a small document, without the many that it lacks."""
    return lambda *text: [p for p in read_paper(write(*text))["passages"] if p["state"] != "missing"]


@pytest.fixture(scope="session")
def clause():
    def clause(latex):
        (row,) = rows(latex)
        (only,) = clauses(row.lexemes)
        return only

    return clause
