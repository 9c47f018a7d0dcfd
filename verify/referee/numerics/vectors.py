"""The reference vectors: the inputs of `families` joined to the oracle's answers in references.json."""

import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from verify.referee.faults import BadRequest
from verify.referee.numerics.cases import Case, Family
from verify.referee.numerics.families import FAMILIES
from verify.referee.questions import OUTPUTS

REFERENCES = Path(__file__).with_name("references.json")
VERSION = 2
"""Goes up when vectors are added."""
KEYWORDS = ("bounds", "counts")
UNIT = (0.0, 1.0)


@dataclass(frozen=True)
class Vector:
    id: str
    kind: str
    family: str
    comment: str
    values: tuple[float, ...]
    confidence: float
    bounds: tuple[float, float] | None = None
    counts: tuple[int, ...] | None = None
    computed: list[list[str]] | None = field(default=None, compare=False)
    """The references of an input that has no stored ones."""

    @property
    def input(self) -> dict[str, Any]:
        if self.kind == "pvalue":
            return {"e": list(self.values)}
        given = {name: list(value) for name in KEYWORDS if (value := getattr(self, name)) is not None}
        return {"x": list(self.values), "confidence_level": self.confidence, **given}

    @property
    def range(self) -> tuple[float, float]:
        """Where an answer must lie."""
        return self.bounds or UNIT

    @property
    def n(self) -> int:
        return len(self.values) if self.counts is None else sum(self.counts)

    @property
    def tail(self) -> Fraction:
        """The error probability of each end."""
        return (1 - Fraction(self.confidence)) / len(OUTPUTS[self.kind])

    @cached_property
    def size(self) -> tuple[int, int]:
        return len(self.values), len(repr(self.input))

    @property
    def references(self) -> list[list[str]]:
        """For each output, its exact value alone or two exact numbers that enclose it."""
        return self.computed or _stored()[self.id]

    @property
    def expected(self) -> list[float]:
        return [float(sum(map(Fraction, ends)) / len(ends)) for ends in self.references]


@cache
def _stored() -> dict[str, list[list[str]]]:
    return json.loads(REFERENCES.read_text(encoding="utf-8"))["references"]


def wanted_keywords(with_bounds: bool, with_counts: bool) -> tuple[str, ...]:
    return ("bounds",) * bool(with_bounds) + ("counts",) * bool(with_counts)


def families_of(kind: str, keywords: Collection[str] = ()) -> list[Family]:
    if kind not in FAMILIES:
        raise BadRequest(f"kind must be 'pvalue', 'interval', 'lower' or 'upper', not {kind!r}")
    return [family for family in FAMILIES[kind] if set(family.needs) <= set(keywords)]


def as_vector(case: Case, name: str, kind: str, family: str, keywords: Collection[str]) -> Vector:
    """Code that takes a keyword is given it with every input, so that it need have no default."""
    low, high = case.bounds or UNIT
    bounds = (float(low), float(high)) if "bounds" in keywords else None
    counts = tuple(map(int, case.counts or [1] * len(case.values))) if "counts" in keywords else None
    values = tuple(map(float, case.values))
    return Vector(name, kind, family, case.comment, values, float(case.confidence), bounds, counts)


def vectors(kind: str, keywords: Collection[str] = (), *, defaults: bool = True) -> Iterator[Vector]:
    """Without `defaults`, an input has only the keywords that its family is about."""
    for family in families_of(kind, keywords):
        for number, case in enumerate(family.cases(), 1):
            name = f"{kind}/{family.name}/{number}"
            yield as_vector(case, name, kind, family.name, keywords if defaults else family.needs)


def _exactly(value: list[float] | float) -> list[str] | str:
    return [str(Fraction(item)) for item in value] if isinstance(value, list) else str(Fraction(value))


def _exported(vector: Vector) -> dict[str, Any]:
    references = dict(zip(OUTPUTS[vector.kind], vector.references, strict=True))
    return {
        "id": vector.id,
        "kind": vector.kind,
        "family": vector.family,
        "comment": vector.comment,
        "input": vector.input,
        "input_exact": {name: _exactly(value) for name, value in vector.input.items()},
        "expected": dict(zip(references, vector.expected, strict=True)),
        "exact": {name: ends[0] if len(ends) == 1 else None for name, ends in references.items()},
        "enclosure": {
            name: [str(Fraction(ends[0])), str(Fraction(ends[-1]))] for name, ends in references.items()
        },
    }


def export_vectors(
    kinds: Iterable[str] = ("pvalue", "interval"), *, with_bounds: bool = False, with_counts: bool = False
) -> dict[str, Any]:
    """The document that `gaffke-verify vectors` writes.

    Other kinds and keywords come only on request: a program that does not know them would misread them.
    """
    if isinstance(kinds, str):
        raise TypeError(f"kinds must be a list of names, not the string {kinds!r}")
    kinds, keywords = list(dict.fromkeys(kinds)), wanted_keywords(with_bounds, with_counts)
    return {
        "schema": 1,
        "version": VERSION,
        "families": [
            {"kind": kind, "name": family.name, "catches": family.catches}
            for kind in kinds
            for family in families_of(kind, keywords)
        ],
        "vectors": [_exported(v) for kind in kinds for v in vectors(kind, keywords, defaults=False)],
    }
