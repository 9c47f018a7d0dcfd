"""The tie between Coq's K and the one that users call: both, and the oracle, at the same rational points."""

import re
from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import Any

import gaffke
from proofs.evidence import Refuted
from proofs.oracle.laws import Point
from proofs.oracle.rules import gaffke_k
from properties.rounding import require_close
from verify.formal.audit import PRELUDE

EDGES = (
    "",
    "0",
    "1",
    "4",
    "0 0",
    "1/2 2",
    "2 1/2",
    "1/2 2 2",
    "3 0 0 0",
    "1 1 1",
    "2 2 2",
    "0 1 1/2 1/2 2 2",
)
DRAWN, LARGEST_N = 48, 10


def points(seed: int) -> list[Point]:
    """Each coordinate is exact as a double. Zeros, ones and ties are frequent."""
    rng = Random(seed)
    found = [tuple(map(Fraction, edge.split())) for edge in EDGES]
    for case in range(DRAWN):
        x: list[Fraction] = []
        for _ in range(1 + case % LARGEST_N):
            fresh = Fraction(rng.randrange(64), 16)
            x.append(rng.choice([Fraction(0), Fraction(1), rng.choice(x or [fresh]), fresh, fresh, fresh]))
        found.append(tuple(x))
    return found


def questions(xs: Sequence[Point], name: str) -> str:
    """A source that saves the numerator and the denominator of K at each point."""
    rows = ";\n".join("[" + "; ".join(f"{v.numerator} # {v.denominator}" for v in x) + "]" for x in xs)
    return (
        f"{PRELUDE}Open Scope Z_scope.\n"
        f'Redirect "{name}" Eval vm_compute in\n'
        f"map (fun x => let k := K_rational x in (Qnum k, Zpos (Qden k))) [{rows}]%Q.\n"
    )


def printed_values(text: str) -> list[Fraction]:
    return [Fraction(int(top), int(bottom)) for top, bottom in re.findall(r"(-?\d+),\s+(\d+)", text)]


def compare(xs: Sequence[Point], values: Sequence[Fraction]) -> list[dict[str, Any]]:
    """Coq's value must equal the oracle's, and the library's must be that value up to rounding."""
    rows = []
    for x, value in zip(xs, values, strict=True):
        library = float(gaffke.combine_evalues([float(v) for v in x]))
        try:
            require_close(library, value)
            close = True
        except Refuted:
            close = False
        rows.append({"x": x, "coq": value, "oracle": gaffke_k(x), "gaffke": library, "close": close})
    return rows
