"""`--formal`: compile the installed Coq sources afresh, and record what Coq accepted in this run."""

import tempfile
from collections.abc import Collection, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from verify.formal import audit, values
from verify.formal.audit import ALLOWED_AXIOMS, SAFEGUARD, Theorem
from verify.formal.compiler import CoqMissing, Failure, Progress, compile_folder, coq_version
from verify.serialize import plain

__all__ = ["CoqMissing", "check_development", "coq_version"]

VALUES = "audit_values"


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def _accept(row: Theorem, name: str, folder: Path, failures: Mapping[str, Failure]) -> dict[str, Any] | str:
    """A claim's `formal` field, or why it has none."""
    if failure := failures.get(name):
        if failure.module == name:
            return f"{row.file}.{row.theorem} is no proof of {row.statement} ({failure.message})"
        return f"it needs {failure.module}.v, which does not compile"
    axioms = audit.printed_axioms(_text(folder / f"{name}_axioms.out"))
    if others := [axiom for axiom in axioms if axiom not in ALLOWED_AXIOMS]:
        return f"it assumes what the standard library does not: {'; '.join(others)}"
    return {
        "theorem": f"{row.file}.{row.theorem}",
        "statement": audit.printed_statement(_text(folder / f"{name}_statement.out")),
        "axioms": axioms,
        "in_words": audit.comment_on(_text(folder / "Statements.v"), row.statement),
        "leaves": row.leaves,
        "source": f"proofs/formal/{row.file}.v",
    }


def check_development(
    sources: Path | None = None,
    *,
    claims: Collection[str] | None = None,
    seed: int = 0,
    jobs: int = 1,
    timeout: float = 300,
    progress: Progress = lambda done, total, running: None,
) -> dict[str, Any]:
    """`theorems` holds each claim's `formal` field. The run is clean only if `problems` is empty.

    Every source is compiled. Listing a theorem's axioms is slow, so `claims` can name those to ask about.
    """
    version = coq_version()
    sources = sources or Path(str(files("proofs.formal")))
    own = {path.stem: _text(path) for path in sorted(sources.glob("*.v"))}
    rows = {
        f"audit_{i}_{row.statement}": row
        for i, row in enumerate(audit.read_theorems(sources))
        if claims is None or row.claim in (SAFEGUARD, *claims)
    }
    xs = values.points(seed)
    asked = {name: audit.questions(row, name) for name, row in rows.items()}
    with tempfile.TemporaryDirectory(prefix="gaffke-formal-") as place:
        folder = Path(place)
        for name, source in {**own, **asked, VALUES: values.questions(xs, VALUES)}.items():
            (folder / f"{name}.v").write_text(source, encoding="utf-8")
        failures = compile_folder(folder, jobs, timeout, progress)
        answers = [(row, _accept(row, name, folder, failures)) for name, row in rows.items()]
        found = [] if VALUES in failures else values.printed_values(_text(folder / f"{VALUES}.out"))

    problems = [
        f"{module}.v does not compile: {message}"
        for module, message in sorted(set(failures.values()))
        if module in own
    ]
    problems += [
        f"{name}.v, line {line}, has the forbidden '{word}'"
        for name, source in own.items()
        for line, word in audit.forbidden_words(source)
    ]
    problems += [
        f"{row.statement if row.claim == SAFEGUARD else row.claim} is not proved in Coq: {answer}"
        for row, answer in answers
        if isinstance(answer, str)
    ]
    accepted = [(row.claim, answer) for row, answer in answers if not isinstance(answer, str)]
    compared = plain(values.compare(xs, found)) if len(found) == len(xs) else []
    # Unless Coq's K is the paper's, its theorems are about something else.
    if not compared:
        problems.append("Coq did not evaluate its K, so no theorem counts")
        accepted = []
    elif wrong := next((row for row in compared if row["coq"] != row["oracle"]), None):
        problems.append(
            f"at ({', '.join(wrong['x'])}) Coq's K is {wrong['coq']} and the oracle's is {wrong['oracle']}, "
            "so no theorem counts"
        )
        accepted = []
    elif wrong := next((row for row in compared if not row["close"]), None):
        problems.append(
            f"at ({', '.join(wrong['x'])}) Coq's K is {wrong['coq']} and gaffke's is {wrong['gaffke']}"
        )
    return {
        "version": version,
        "problems": problems,
        "theorems": {claim: answer for claim, answer in accepted if claim != SAFEGUARD},
        "safeguards": [answer for claim, answer in accepted if claim == SAFEGUARD],
        "values": compared,
        "definitions": own.get("Definitions", ""),
    }
