"""Asking Coq what a theorem says and what it rests on."""

import csv
import re
import textwrap
from pathlib import Path
from typing import NamedTuple

SAFEGUARD = "-"
"""In place of a claim id: a theorem that vouches for the definitions."""

ALLOWED_AXIOMS = frozenset(
    {
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
        "Classical_Prop.classic",
    }
)
"""The three on which the standard library builds the reals, and the excluded middle."""

PRELUDE = """\
From Coq Require Import QArith Reals List Permutation.
From Gaffke Require Import Definitions.
Import ListNotations.
Open Scope R_scope.
Set Printing Width 100.
Set Printing Depth 100000.
"""

_FORBIDDEN = re.compile(
    r"\b(Admitted|admit|Admit|give_up|Axioms?|Parameters?|Conjectures?|bypass_check"
    r"|Unset\s+(?:Guard|Positivity|Universe)\s+Checking)\b"
)


class Theorem(NamedTuple):
    """A row of theorems.tsv."""

    claim: str
    statement: str
    file: str
    theorem: str
    leaves: str
    """The part of the claim that the formal statement leaves out, if any."""


def read_theorems(folder: Path) -> list[Theorem]:
    lines = (folder / "theorems.tsv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
    return [Theorem(*(row[field] for field in Theorem._fields)) for row in rows]


def questions(row: Theorem, name: str) -> str:
    """A source that compiles only if the theorem proves its statement, and saves what Coq says of the two.

    The proof's file is loaded last and never imported, so its notations cannot change how a statement reads.
    """
    theorem, statement = f"Gaffke.{row.file}.{row.theorem}", f"Gaffke.Statements.{row.statement}"
    return (
        f"{PRELUDE}From Gaffke Require Import Statements.\n"
        f'Redirect "{name}_statement" Print {statement}.\n'
        f"From Gaffke Require {row.file}.\n"
        f"Definition accepted : {statement} := {theorem}.\n"
        f'Redirect "{name}_axioms" Print Assumptions accepted.\n'
    )


def printed_statement(text: str) -> str:
    """The body of `name = body : Prop`."""
    body = re.sub(r"\A\S+ =\s*?\n?|\s*: Prop\s*\Z", "", text)
    return textwrap.dedent(body).strip()


def printed_axioms(text: str) -> list[str]:
    """The names under `Axioms:`. Any other line, as on a check that was turned off, is kept whole."""
    entries = [" ".join(entry.split()) for entry in re.split(r"\n(?=\S)", text.strip())]
    known = ("Axioms:", "Closed under the global context")
    return sorted(entry.partition(" :")[0] for entry in entries if entry not in known)


def comment_on(statements: str, name: str) -> str:
    """The comment that stands just before a statement, and says it in words."""
    found = re.search(rf"\(\*+((?:(?!\*\)).)*)\*\)\s*Definition {re.escape(name)}\b", statements, re.DOTALL)
    return " ".join(found[1].split()) if found else ""


def forbidden_words(source: str) -> list[tuple[int, str]]:
    """Each line, outside comments, that assumes something or turns a check off."""
    code = re.sub(r"\(\*.*?\*\)", lambda comment: "\n" * comment[0].count("\n"), source, flags=re.DOTALL)
    return [(code.count("\n", 0, word.start()) + 1, word[0]) for word in _FORBIDDEN.finditer(code)]
