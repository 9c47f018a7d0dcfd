"""Usage: python -m mutation.paper FILE.tex [--sample N] [--seed N] [--show]

Changes one token of the paper's mathematics at a time, and reads each changed copy as `gaffke-verify paper`
does. See docs/reference/paper.md.
"""

import argparse
import gc
import random
import re
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from verify.paper import BadSource, read_paper
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import interpret
from verify.paper.formulas.parser import Unreadable, parse
from verify.paper.formulas.sentences import clauses, relates
from verify.paper.latex.source import open_source
from verify.paper.latex.structure import Document, Span

SAMPLE = 500
_TOKEN = re.compile(
    r"\\(?:label|begin|end|text|mbox|mathrm|operatorname|hspace)\s*\{[^{}]*\}|\\rm\s+\w+|\\\\\[[^\]]*\]"
    r"|\\[a-zA-Z]+|\\.|\S"
)
_REVERSED = {"<": ">", ">": "<", r"\le": r"\ge", r"\ge": r"\le", r"\leq": r"\geq", r"\geq": r"\leq"}
_INDICES = "ijkmn"


CLAIM, CONDITION = "a formula or a figure", "a condition or a name"
HYPOTHESIS = "the same, within a statement"
_ROWS = (
    "all",
    CLAIM,
    CONDITION,
    HYPOTHESIS,
    "displayed",
    "inline",
    "in a table",
    "digit",
    "exponent or index",
    "sign",
    "inequality",
)


class Site(NamedTuple):
    kind: str
    start: int
    end: int
    replacements: tuple[str, ...]
    line: int = 0
    place: str = ""
    role: str = ""
    stated: bool = False


def _role(clause: list[Lexeme]) -> str:
    """By syntax alone: a name asserts nothing, and a condition compares letters, numbers and intervals."""
    try:
        tree = interpret(parse(clause))
    except Unreadable:
        return CLAIM
    if tree.kind in ("number", "sum") and sum(lexeme.kind != "SIGN" for lexeme in clause) == 1:
        return CLAIM
    outer = [tree]
    for node in outer:
        outer += node.parts if node.kind != "name" else ()
    computes = any(
        node.kind not in ("chain", "RELATION", "name", "number", "items", "tuple", "dots", "such_that")
        and not (node.kind == "power" and node.parts[0].kind == "tuple")
        for node in outer
    )
    return CLAIM if computes and relates(clause) else CONDITION


def sites(document: Document) -> Iterator[Site]:
    """Every digit, sign, inequality and index letter in the formulas, numbers and tables of a file."""
    text = document.source.texts[document.source.main]
    for cell in (cell for table in document.tables for row in table.rows for cell in row if cell.latex):
        for site in _within(text, cell.span):
            yield site._replace(line=cell.span.line, place="in a table", role=CLAIM)
    for formula in document.formulas:
        starts = [(document.span(c[0].at, c[0].at + 1).start, _role(c)) for c in clauses(formula.lexemes)]
        for site in _within(text, formula.span) if starts else ():
            role = max((pair for pair in starts if pair[0] <= site.start), default=starts[0])[1]
            line = formula.span.line + text.count("\n", formula.span.start, site.start)
            yield site._replace(
                line=line,
                place="displayed" if formula.display else "inline",
                role=role,
                stated=formula.statement is not None,
            )


def _within(text: str, span: Span) -> Iterator[Site]:
    scripts: list[bool] = []
    previous = ""
    for match in _TOKEN.finditer(text, span.start, span.end):
        token = match[0]
        in_script = previous in ("_", "^") or any(scripts)
        if token == "{":
            scripts.append(in_script)
        elif token == "}" and scripts:
            scripts.pop()
        elif token.isdigit():
            # The neighbouring digits are the hardest to tell from the right one.
            near = tuple(str(d) for d in (int(token) - 1, int(token) + 1) if 0 <= d <= 9)
            yield Site("exponent or index" if in_script else "digit", *match.span(), near)
        elif token in "+-":
            yield Site("sign", *match.span(), ("+" if token == "-" else "-",))
        elif token in _REVERSED:
            yield Site("inequality", *match.span(), (_REVERSED[token],))
        elif token in _INDICES and in_script:
            yield Site("exponent or index", *match.span(), tuple(_INDICES.replace(token, "")))
        previous = token


def outcome(edited: str, folder: Path) -> str:
    path = folder / "edited.tex"
    path.write_text(edited, "utf-8")
    try:
        return {"agrees": "unnoticed", "changed": "changed", "refuted": "refuted"}[
            read_paper(path)["verdict"]
        ]
    except BadSource:
        return "changed"


def experiment(file: Path, sample: int, seed: int) -> Iterator[tuple[Site, str, str]]:
    """Each edit, with its text and what became of it."""
    document = Document(open_source(file))
    text = document.source.texts[document.source.main]
    found = list(sites(document))
    rng = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        if outcome(text, Path(folder)) != "unnoticed":
            raise BadSource(f"{file} does not agree with the ledger even as it is, or is not one file")
        # Collecting among the points and proofs that the first reading keeps would slow every other one.
        gc.freeze()
        for site in rng.sample(found, min(sample, len(found))):
            before, new, after = text[: site.start], rng.choice(site.replacements), text[site.end :]
            shown = " ".join(f"{before[-25:]}[{text[site.start : site.end]} -> {new}]{after[:15]}".split())
            yield site, shown, outcome(before + new + after, Path(folder))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutation.paper", description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--sample", type=int, default=SAMPLE, metavar="N")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--show", action="store_true", help="list each edit that is not refuted")
    options = parser.parse_args()
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    try:
        for site, shown, fate in experiment(options.file, options.sample, options.seed):
            within = [HYPOTHESIS] * (site.stated and site.role == CONDITION)
            for row in ("all", site.place, site.role, site.kind, *within):
                counts[row][fate] += 1
            if fate == "unnoticed" or (options.show and fate != "refuted"):
                print(f"{fate}, line {site.line}, {site.role}: {shown}", flush=True)
    except BadSource as error:
        parser.error(str(error))
    print(f"{'':28}{'edits':>7}{'refuted':>15}{'changed':>9}{'unnoticed':>11}")
    for row in filter(counts.__contains__, _ROWS):
        own, total = counts[row], counts[row].total()
        share = f"{own['refuted']} ({own['refuted'] / total:.0%})"
        print(f"{row:28}{total:7}{share:>15}{own['changed']:9}{own['unnoticed']:11}")
    return int(counts["all"]["unnoticed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
